package io.mcdata.core.internal.util;

import io.mcdata.codec.Payload;
import io.mcdata.core.Disposition;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import java.text.Normalizer;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/** What every store must work out in the same way. */
public final class StoreRules {
    /** About what the objects around a message or a disposition take. */
    public static final int OVERHEAD = 400;

    private StoreRules() {}

    /** The other party of a message. */
    public static Optional<McDataId> peer(Message message) {
        return message.direction() == Message.Direction.SENT ? message.to() : message.from();
    }

    /** Whether the notification shows that a message of ours arrived, whatever the server answered. */
    public static boolean provesAcceptance(Message about, Disposition disposition) {
        return about.direction() == Message.Direction.SENT && disposition.type().isDelivered();
    }

    /** For searching: composed, and without letter case. By way of upper case, so that a sharp s matches ss. */
    public static String folded(String text) {
        return Normalizer.normalize(text, Normalizer.Form.NFC)
                .toUpperCase(Locale.ROOT)
                .replace('\0', ' ');
    }

    /** About how much memory it holds. */
    public static int size(Message message) {
        int size = OVERHEAD + message.signalling().encode().length;
        for (Payload payload : message.payloads()) {
            size += 64 + payload.data().length();
        }
        return size;
    }

    /** Is asked about each message of one page in turn, and says whether the page has now reached its size. */
    public static Predicate<StoredMessage> fillsPage(HistoryQuery query) {
        AtomicLong octets = new AtomicLong();
        return stored -> octets.addAndGet(size(stored.message())
                        + (long) OVERHEAD * stored.dispositions().size())
                >= query.maxOctets();
    }

    /**
     * For pruning: a message with a later time than this was stored under a fast clock, since it lies well ahead of the
     * newest message. That cannot be told while the newest message is itself due, because its clock may have been slow.
     */
    public static Instant latestCredibleTime(Instant newest, Instant pruneBefore) {
        return newest.isBefore(pruneBefore) ? Instant.MAX : newest.plus(Duration.ofDays(1));
    }

    public static StoreException ownedBy(McDataId owner, McDataId claimant) {
        return new StoreException("the store belongs to " + owner + ", not " + claimant);
    }
}
