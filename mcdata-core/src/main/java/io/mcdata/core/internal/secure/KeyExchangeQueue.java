package io.mcdata.core.internal.secure;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.Octets;
import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsCertificate;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.kms.Validity;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.security.internal.payload.KeyId;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Takes keys out of received I_MESSAGEs. Each sender has a line of their own and one job at a time, so the worker goes
 * round the senders, and one who floods it delays the others by one job.
 */
final class KeyExchangeQueue {
    static final int MAX_WAITING_PER_SENDER = 4 << 20;
    private static final int MAX_WAITING = 16 << 20;

    /** What a waiting request is taken to cost at least, so that the limits also bound their number. */
    private static final int REQUEST_SIZE = 4_096;

    private static final int MAX_REMEMBERED = 10_000;

    private record Waiter(@Nullable IMessage message, int size, Consumer<Optional<SecurityFault>> then) {}

    private record Sent(Optional<McDataId> sender, KeyId key) {}

    private static final class Line {
        final Queue<Waiter> waiters = new ArrayDeque<>();
        int size;

        /** Whether the KMS has been asked on behalf of the first waiter. */
        boolean kmsAsked;
    }

    private final SecuritySettings settings;
    private final KeyRing keys;
    private final Scheduler clock;
    private final CryptoWorker worker;
    private final Map<Optional<McDataId>, Line> lines = new HashMap<>();

    /** A repeat of one of these costs nothing. They are digests. */
    private final Map<Sent, Octets> accepted = new BoundedMap<>(MAX_REMEMBERED);

    private int waiting;

    KeyExchangeQueue(SecuritySettings settings, KeyRing keys, Scheduler clock, CryptoWorker worker) {
        this.settings = settings;
        this.keys = keys;
        this.clock = clock;
        this.worker = worker;
    }

    boolean isBusyWith(@Nullable McDataId sender) {
        return lines.containsKey(Optional.ofNullable(sender));
    }

    boolean isKnown(@Nullable McDataId sender, IMessage message) {
        return message.digest().equals(accepted.get(new Sent(Optional.ofNullable(sender), message.csbId())))
                && (message.csbId().purpose() == KeyId.Purpose.GMK
                        || keys.pck(sender, message.csbId()).isPresent());
    }

    /**
     * Reports once the message, if there is one, and the sender's earlier ones have been dealt with. Returns false, and
     * does nothing, if too much is waiting.
     */
    boolean inTurn(
            @Nullable McDataId sender, @Nullable IMessage message, int size, Consumer<Optional<SecurityFault>> then) {
        Line line = lines.getOrDefault(Optional.ofNullable(sender), new Line());
        Waiter waiter = new Waiter(message, Math.max(REQUEST_SIZE, size), then);
        // Half of the room is kept for senders who have nothing waiting.
        if (line.size + waiter.size > MAX_WAITING_PER_SENDER
                || waiting + waiter.size > (line.size == 0 ? MAX_WAITING : MAX_WAITING / 2)) {
            return false;
        }
        line.waiters.add(waiter);
        line.size += waiter.size;
        waiting += waiter.size;
        if (lines.putIfAbsent(Optional.ofNullable(sender), line) == null) {
            advance(sender, line);
        }
        return true;
    }

    private void advance(@Nullable McDataId sender, Line line) {
        while (!line.waiters.isEmpty()) {
            IMessage message = line.waiters.element().message;
            try {
                if (message != null && !isKnown(sender, message)) {
                    if (!line.kmsAsked && needsNewKeys(message)) {
                        line.kmsAsked = true;
                        // By way of the loop, since the answer can come at once and the line can be long.
                        keys.renew(() -> worker.loop().offer(() -> advance(sender, line)));
                        return;
                    }
                    worker.run(check(sender, message), result -> {
                        finish(line, keep(sender, message, result));
                        advance(sender, line);
                    });
                    return;
                }
                finish(line, Optional.empty());
            } catch (SecurityFault e) {
                finish(line, Optional.of(e));
            }
        }
        lines.remove(Optional.ofNullable(sender));
    }

    /** A KMS that issues nothing early leaves us without keys for the first message of each period. */
    private boolean needsNewKeys(IMessage message) {
        Instant now = clock.now();
        Instant time = message.time(now);
        return Duration.between(time, now).abs().compareTo(ReplayFilter.FUTURE) <= 0
                && keys.issued(now).current(time).isEmpty();
    }

    private void finish(Line line, Optional<SecurityFault> fault) {
        line.kmsAsked = false;
        Waiter waiter = line.waiters.remove();
        line.size -= waiter.size;
        waiting -= waiter.size;
        try {
            waiter.then.accept(fault);
        } catch (RuntimeException e) {
            LoggerFactory.getLogger(KeyExchangeQueue.class).error("A request failed after its key exchange", e);
        }
    }

    /** The checks that cost little. The result is the rest. */
    private CryptoWorker.Job<IMessage.Delivered> check(@Nullable McDataId sender, IMessage message)
            throws SecurityFault {
        Instant now = clock.now();
        Instant time = message.time(now);
        KmsKeys issued = keys.issued(now);
        KeySet own = message.recipientAmong(issued, now)
                .orElseThrow(() -> new SecurityFault(
                        "the I_MESSAGE is for another user, or for a key period whose keys we do not hold; its time is "
                                + time + ", so check both clocks too"));
        for (String signer : allowedSigners(sender, message)) {
            KmsCertificate kms = issued.responsibleFor(signer, own);
            if (message.isFrom(signer, kms, now)) {
                if (time.isAfter(now.plus(ReplayFilter.FUTURE))
                        || !own.isValidAt(time)
                        || !kms.validity().includes(time)) {
                    throw new SecurityFault("the I_MESSAGE's time, " + time
                            + ", is in the future or outside its keys' validity; check both clocks");
                }
                return () -> message.verify(kms, now).open(own);
            }
        }
        throw new SecurityFault(
                message.csbId().purpose() == KeyId.Purpose.GMK
                        ? "the GMK is not from a group management server that we were told of"
                        : "the I_MESSAGE is not from the sender, " + (sender == null ? "who is not named" : sender));
    }

    /** A UID follows the exact spelling, so a URI in the message counts if it is the same ID as the sender's. */
    private List<String> allowedSigners(@Nullable McDataId sender, IMessage message) throws SecurityFault {
        String named = message.initiator().uri();
        return switch (message.csbId().purpose()) {
            case GMK -> settings.keys().groupKeyServers();
            case PCK ->
                sender == null
                        ? List.of()
                        : List.of(named != null && isSame(named, sender) ? named : sender.toString());
            default -> throw new SecurityFault("an I_MESSAGE may bring a PCK or a GMK, not " + message.csbId());
        };
    }

    /** Strictly: a lenient reading would let the holder of one identity pass for another. */
    private static boolean isSame(String uri, McDataId id) {
        return uri.equalsIgnoreCase(id.toString())
                && uri.chars().allMatch(c -> c < 0x7F)
                && McDataId.of(uri).equals(id);
    }

    private Optional<SecurityFault> keep(
            @Nullable McDataId sender, IMessage message, CryptoWorker.Job<IMessage.Delivered> result) {
        try {
            IMessage.Delivered delivered = result.get();
            Instant time = message.time(clock.now());
            if (delivered.key().id().purpose() == KeyId.Purpose.GMK) {
                keys.addGmk(delivered, time);
            } else if (delivered.parameters().revoked()) {
                throw new SecurityFault(delivered.key() + " is revoked");
            } else {
                Validity stated = delivered.parameters().validity(time);
                Instant end = Collections.min(List.of(stated.to(), time.plus(SecuritySettings.MAX_PCK_LIFETIME)));
                String named = message.initiator().uri();
                McDataId signer = named != null && isSame(named, requireNonNull(sender))
                        ? McDataId.of(named)
                        : requireNonNull(sender);
                keys.addPeersPck(delivered.key(), signer, new Validity(stated.from(), end));
            }
            accepted.put(new Sent(Optional.ofNullable(sender), message.csbId()), message.digest());
            return Optional.empty();
        } catch (SecurityFault e) {
            return Optional.of(e);
        }
    }
}
