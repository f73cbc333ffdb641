package io.mcdata.core.internal.secure;

import io.mcdata.codec.Octets;
import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.keyring.CryptoWorker;
import io.mcdata.core.internal.keyring.KeyRing;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.security.KeyExchange;
import io.mcdata.security.MessageKey;
import io.mcdata.security.MessageKey.Purpose;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.ProtectionException.Reason;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.security.internal.payload.KeyId;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Takes keys out of received I_MESSAGEs. Each sender has a queue of their own and one job at a time, so the worker
 * serves the senders in turn, and a flood from one sender delays another by one job. Use it only on the event loop.
 */
final class KeyExchangeQueue {
    static final int MAX_WAITING_PER_SENDER = 4 << 20;
    private static final int MAX_WAITING = 16 << 20;

    /** The least size that a waiting request counts for, so that the limits also bound the number of requests. */
    private static final int REQUEST_SIZE = 4_096;

    private static final int MAX_REMEMBERED = 10_000;

    private record Waiter(@Nullable IMessage message, int size, Consumer<Optional<ProtectionException>> then) {}

    private record Sent(Optional<McDataId> sender, KeyId key) {}

    private static final class SenderQueue {
        final Queue<Waiter> waiters = new ArrayDeque<>();
        int size;

        /** Whether the KMS has been asked on behalf of the first waiter. */
        boolean kmsAsked;
    }

    private final SecuritySettings settings;
    private final KeyRing keys;
    private final Scheduler clock;
    private final CryptoWorker worker;
    private final Map<Optional<McDataId>, SenderQueue> queues = new HashMap<>();

    /** The digests of the I_MESSAGEs that were accepted, so that a repeated I_MESSAGE is not opened again. */
    private final Map<Sent, Octets> accepted = new BoundedMap<>(MAX_REMEMBERED);

    private int waiting;

    KeyExchangeQueue(SecuritySettings settings, KeyRing keys, Scheduler clock, CryptoWorker worker) {
        this.settings = settings;
        this.keys = keys;
        this.clock = clock;
        this.worker = worker;
    }

    boolean isBusyWith(@Nullable McDataId sender) {
        return queues.containsKey(Optional.ofNullable(sender));
    }

    boolean isKnown(@Nullable McDataId sender, IMessage message) {
        return message.digest().equals(accepted.get(new Sent(Optional.ofNullable(sender), message.csbId())))
                && (message.csbId().purpose() == KeyId.Purpose.GMK
                        || keys.pck(sender, message.csbId().hex()).isPresent());
    }

    /**
     * Reports when the sender's earlier I_MESSAGEs, and this I_MESSAGE if there is one, have been opened or refused.
     * Returns false, and does nothing, if too much is waiting.
     */
    boolean inTurn(
            @Nullable McDataId sender,
            @Nullable IMessage message,
            int size,
            Consumer<Optional<ProtectionException>> then) {
        SenderQueue queue = queues.getOrDefault(Optional.ofNullable(sender), new SenderQueue());
        Waiter waiter = new Waiter(message, Math.max(REQUEST_SIZE, size), then);
        // Half of the total limit is kept for senders who have nothing waiting.
        if (queue.size + waiter.size > MAX_WAITING_PER_SENDER
                || waiting + waiter.size > (queue.size == 0 ? MAX_WAITING : MAX_WAITING / 2)) {
            return false;
        }
        queue.waiters.add(waiter);
        queue.size += waiter.size;
        waiting += waiter.size;
        if (queues.putIfAbsent(Optional.ofNullable(sender), queue) == null) {
            advance(sender, queue);
        }
        return true;
    }

    private void advance(@Nullable McDataId sender, SenderQueue queue) {
        while (!queue.waiters.isEmpty()) {
            IMessage message = queue.waiters.element().message;
            try {
                if (message != null && !isKnown(sender, message)) {
                    if (!queue.kmsAsked && needsNewKeys(message)) {
                        queue.kmsAsked = true;
                        // The loop is used because an answer that comes at once would recurse through a long queue.
                        keys.renew(() -> worker.loop().offer(() -> advance(sender, queue)));
                        return;
                    }
                    worker.run(unwrapping(sender, message), result -> {
                        finish(queue, keep(sender, message, result));
                        advance(sender, queue);
                    });
                    return;
                }
                finish(queue, Optional.empty());
            } catch (ProtectionException e) {
                finish(queue, Optional.of(e));
            }
        }
        queues.remove(Optional.ofNullable(sender));
    }

    /**
     * Whether the KMS must be asked before this I_MESSAGE is opened. A KMS that issues no keys early leaves us without
     * keys for the first message of each period.
     */
    private boolean needsNewKeys(IMessage message) {
        Instant now = clock.now();
        Instant time = message.time(now);
        return Duration.between(time, now).abs().compareTo(ReplayFilter.FUTURE) <= 0
                && keys.issued(now).current(time).isEmpty();
    }

    private void finish(SenderQueue queue, Optional<ProtectionException> fault) {
        queue.kmsAsked = false;
        Waiter waiter = queue.waiters.remove();
        queue.size -= waiter.size;
        waiting -= waiter.size;
        try {
            waiter.then.accept(fault);
        } catch (RuntimeException e) {
            LoggerFactory.getLogger(KeyExchangeQueue.class).error("A request failed after its key exchange", e);
        }
    }

    /** Returns the job that checks the signer and decrypts the key. */
    private CryptoWorker.Job<MessageKey> unwrapping(@Nullable McDataId sender, IMessage message)
            throws ProtectionException {
        KeyExchange exchange = settings.keyExchange(keys.kmsKeys(), clock.now());
        byte[] bytes = message.octets().toByteArray();
        return switch (message.csbId().purpose()) {
            case GMK -> () -> exchange.unwrapGroupKey(bytes, settings.keys().groupKeyServers());
            case PCK -> {
                if (sender == null) {
                    throw new ProtectionException(
                            Reason.NOT_AUTHENTIC, "the I_MESSAGE is not from the sender, who is not named");
                }
                yield () -> exchange.unwrap(bytes, sender.toString());
            }
            default ->
                throw new ProtectionException(
                        Reason.MALFORMED, "an I_MESSAGE may bring a PCK or a GMK, not " + message.csbId());
        };
    }

    private Optional<ProtectionException> keep(
            @Nullable McDataId sender, IMessage message, CryptoWorker.Job<MessageKey> result) {
        try {
            MessageKey key = result.get();
            if (key.purpose() == Purpose.GMK) {
                keys.addGmk(key, key.groups(), key.isRevoked(), message.time(clock.now()));
            } else {
                keys.addPeersPck(key, McDataId.of(key.peer().orElseThrow()));
            }
            accepted.put(new Sent(Optional.ofNullable(sender), message.csbId()), message.digest());
            return Optional.empty();
        } catch (ProtectionException e) {
            return Optional.of(e);
        }
    }
}
