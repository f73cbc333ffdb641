package io.mcdata.core.internal.util;

import io.mcdata.codec.Payload;
import io.mcdata.core.Disposition;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import java.text.Normalizer;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/** The rules that every {@code MessageStore} must apply in the same way. */
public final class StoreRules {
    /** About how many octets the Java objects around one message or disposition take. */
    public static final int OVERHEAD = 400;

    private StoreRules() {}

    /** The other party of a message. */
    public static Optional<McDataId> peer(Message message) {
        return message.direction() == Message.Direction.SENT ? message.to() : message.from();
    }

    /**
     * Whether protection is part of the message's identity, so that a clear message with copied IDs is another message.
     * That holds only for received short data. A file's request is always clear, and takes the file's protection later.
     */
    public static boolean isIdentifiedByProtection(Message message) {
        return message.direction() == Message.Direction.RECEIVED
                && message.file().isEmpty();
    }

    /** Whether the notification shows that a sent message arrived, whatever the server answered. */
    public static boolean provesAcceptance(Message about, Disposition disposition) {
        return about.direction() == Message.Direction.SENT && disposition.type().isDelivered();
    }

    /** Whether the message went to a list of users, and the ad hoc group that the server made is not known yet. */
    public static boolean awaitsAdHocGroup(Message message) {
        return !message.participants().isEmpty() && message.group().isEmpty();
    }

    /** The ad hoc group that a result names. */
    public static Optional<McDataId> adHocGroup(SendResult result) {
        return result instanceof SendResult.Accepted accepted ? accepted.adHocGroup() : Optional.empty();
    }

    /** Gives an ad hoc message the group that the server's answer names, in place of any that a notification named. */
    public static Message withAnsweredGroup(Message message, SendResult result) {
        return adHocGroup(result)
                .filter(group -> !message.participants().isEmpty())
                .map(group -> message.toBuilder().group(group).build())
                .orElse(message);
    }

    /** Gives the message the group that a notification names, if the message awaits its ad hoc group. */
    public static Message withAdHocGroup(Message message, Optional<McDataId> named) {
        return awaitsAdHocGroup(message) && named.isPresent()
                ? message.toBuilder().group(named.get()).build()
                : message;
    }

    /** Normalises text for searching: NFC, in upper case. Lower case would not let a sharp s match ss. */
    public static String folded(String text) {
        return Normalizer.normalize(text, Normalizer.Form.NFC)
                .toUpperCase(Locale.ROOT)
                .replace('\0', ' ');
    }

    /** Estimates the octets of memory that a message holds. */
    public static int size(Message message) {
        int size = OVERHEAD + message.signalling().encode().length;
        for (Payload payload : message.payloads()) {
            size += 64 + payload.data().length();
        }
        for (McDataId participant : message.participants()) {
            size += 128 + 2 * participant.toString().length();
        }
        return size;
    }

    /** Returns a test to apply to each message of one page in turn. It is true once the page has reached its size. */
    public static Predicate<StoredMessage> fillsPage(HistoryQuery query) {
        AtomicLong octets = new AtomicLong();
        return stored -> octets.addAndGet(size(stored.message())
                        + (long) OVERHEAD * stored.dispositions().size())
                >= query.maxOctets();
    }

    /**
     * Returns the latest storage time that pruning believes. A time more than a day ahead of the newest message's came
     * from a fast clock. There is no such bound while the newest message is itself due for pruning, because that
     * message's clock may have been slow.
     */
    public static Instant latestCredibleTime(Instant newest, Instant pruneBefore) {
        return newest.isBefore(pruneBefore) ? Instant.MAX : newest.plus(Duration.ofDays(1));
    }

    public static StoreException ownedBy(McDataId owner, McDataId claimant) {
        return new StoreException("the store belongs to " + owner + ", not " + claimant);
    }
}
