package io.mcdata.core.internal.secure;

import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.security.MessageKey;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.ProtectionException.Reason;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.TreeSet;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Refuses replays by remembering each protected payload while its authenticated time is inside the replay window.
 *
 * <p>When the filter is full, the peer or key with the most payloads loses its oldest, and nothing older is then
 * accepted from that peer or key. A flood therefore narrows only the flooder's own window. A wrong clock neither makes
 * the filter forget early nor closes the window for the time after the clock has been corrected.
 */
final class ReplayFilter {
    /** How old a payload may be. It allows for a server that stores and forwards. */
    static final Duration PAST = Duration.ofHours(24);

    /** How far ahead the sender's clock may be. */
    static final Duration FUTURE = Duration.ofHours(1);

    private static final Duration WINDOW = PAST.plus(FUTURE);
    private static final int MAX_FLOORS = 8;

    static final int MAX_REMEMBERED = 100_000;
    private static final int EVICTED_AT_ONCE = 1_000;

    /** What identifies a protected payload: its key, its IV and its authenticated time. */
    record Stamp(MessageKey key, UUID nonce, Instant time) {}

    private record Nonce(MessageKey key, UUID iv) {}

    /** A remembered payload. {@code staleAt} is the elapsed time at which the payload leaves the window. */
    private record Seen(Nonce nonce, Instant time, Duration staleAt) {}

    /** The remembered payloads of one peer or key. */
    private static final class Share {
        final Queue<Seen> byTime = new PriorityQueue<>(1, Comparator.comparing(Seen::time));

        /**
         * The times of the latest payloads that were forgotten. Payloads from one window's length before each
         * time are refused. There are several times only if the clock has been stepped.
         */
        final NavigableSet<Instant> floors = new TreeSet<>();

        /** The elapsed time at which the last of this holder's payloads leaves the window. */
        Duration staleAt;

        Share(Duration staleAt) {
            this.staleAt = staleAt;
        }

        boolean isClosedAt(Instant time) {
            Instant floor = floors.ceiling(time);
            return floor != null && !time.isBefore(floor.minus(WINDOW));
        }

        void closeBehind(Instant time) {
            if (!isClosedAt(time)) {
                floors.subSet(time.minus(WINDOW), time).clear();
                floors.add(time);
            }
            if (floors.size() > MAX_FLOORS) {
                floors.pollFirst();
            }
        }
    }

    private final Scheduler clock;

    /** The Message ID that each payload came under. Payloads that we sent have none. */
    private final Map<Nonce, Optional<UUID>> messageIds = new HashMap<>();

    private final Map<Object, Share> shares = new HashMap<>();

    ReplayFilter(Scheduler clock) {
        this.clock = clock;
    }

    /**
     * Returns the peer or key whose limit a payload counts against. A peer can make any number of PCKs, so all of a
     * peer's PCKs share one limit.
     */
    private static Object holder(MessageKey key, @Nullable McDataId exchangedWith) {
        return exchangedWith == null ? key : exchangedWith;
    }

    /** Returns true for another copy of the same message, false for a new payload, and throws for a replay. */
    boolean isCopy(Stamp payload, @Nullable McDataId exchangedWith, UUID messageId) throws ProtectionException {
        Optional<UUID> earlier = messageIds.get(new Nonce(payload.key(), payload.nonce()));
        if (earlier != null) {
            if (earlier.equals(Optional.of(messageId))) {
                return true;
            }
            throw new ProtectionException(
                    Reason.NOT_AUTHENTIC,
                    earlier.isEmpty()
                            ? "it is a replay of a payload of our own"
                            : "it is a replay of message " + earlier.get());
        }
        Instant time = payload.time();
        Instant now = clock.now();
        Share share = shares.get(holder(payload.key(), exchangedWith));
        if (time.isAfter(now.plus(FUTURE))
                || time.isBefore(now.minus(PAST))
                || (share != null && share.isClosedAt(time))) {
            throw new ProtectionException(
                    Reason.NOT_AUTHENTIC, "its time, " + time + ", is outside the replay window; check both clocks");
        }
        return false;
    }

    void remember(Stamp payload, @Nullable McDataId exchangedWith, Optional<UUID> messageId) {
        Nonce nonce = new Nonce(payload.key(), payload.nonce());
        if (messageIds.putIfAbsent(nonce, messageId) == null) {
            Duration staleAt = clock.elapsed().plus(Duration.between(clock.now().minus(PAST), payload.time()));
            Share share = shares.computeIfAbsent(holder(payload.key(), exchangedWith), unused -> new Share(staleAt));
            share.byTime.add(new Seen(nonce, payload.time(), staleAt));
            share.staleAt = Collections.max(List.of(share.staleAt, staleAt));
        }
        if (messageIds.size() > MAX_REMEMBERED) {
            evictPayloads();
        }
    }

    private void evictPayloads() {
        Duration elapsed = clock.elapsed();
        for (Share share : shares.values()) {
            while (!share.byTime.isEmpty() && share.byTime.element().staleAt.compareTo(elapsed) < 0) {
                forgetOldest(share);
            }
        }
        shares.values().removeIf(share -> share.byTime.isEmpty() && share.staleAt.compareTo(elapsed) < 0);
        Queue<Share> bySize = new PriorityQueue<>(Comparator.comparingInt(share -> -share.byTime.size()));
        bySize.addAll(shares.values());
        while (messageIds.size() > MAX_REMEMBERED - EVICTED_AT_ONCE) {
            Share largest = bySize.remove();
            forgetOldest(largest);
            bySize.add(largest);
        }
    }

    private void forgetOldest(Share share) {
        Seen oldest = share.byTime.remove();
        messageIds.remove(oldest.nonce);
        share.closeBehind(oldest.time);
    }
}
