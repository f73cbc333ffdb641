package io.mcdata.core.internal.gmk;

import io.mcdata.core.Scheduler;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;

/**
 * Holds requests back for a moment while a group's key may be on its way. The key and the first message under that key
 * come from different servers, so either can be first. Use it only on the event loop.
 */
public final class GroupKeyWaits {
    /** The longest wait. It stays well below the 32 s after which SIP gives a request up. */
    public static final Duration WAIT = Duration.ofSeconds(5);

    private static final int MAX_WAITING = 4 << 20;

    /** The least size that a request counts for, so that the limit also bounds the number of requests. */
    private static final int REQUEST_SIZE = 4_096;

    private static final class Waiter {
        final BooleanSupplier hasKey;
        final Runnable then;
        final int size;
        Scheduler.Timer deadline = () -> {};

        Waiter(BooleanSupplier hasKey, Runnable then, int size) {
            this.hasKey = hasKey;
            this.then = then;
            this.size = size;
        }
    }

    private final Scheduler loop;
    private final Set<Waiter> waiters = new LinkedHashSet<>();
    private Runnable keyMissed = () -> {};
    private int waiting;
    private boolean expected;
    private boolean closed;

    public GroupKeyWaits(Scheduler loop) {
        this.loop = loop;
    }

    /** Notes that the client subscribes to its groups' keys. Without that, no request waits. */
    public void expectKeys() {
        expected = true;
    }

    /** Sets what runs whenever a request starts to wait. */
    void onKeyMissed(Runnable task) {
        keyMissed = task;
    }

    /** Whether a key may still come. */
    public boolean expectsKeys() {
        return expected && !closed;
    }

    /**
     * Runs {@code then} once {@code hasKey} holds, or when the wait is over. Returns false, and does nothing, if too
     * much is waiting.
     */
    public boolean await(int size, BooleanSupplier hasKey, Runnable then) {
        Waiter waiter = new Waiter(hasKey, then, Math.max(REQUEST_SIZE, size));
        if (waiting + waiter.size > MAX_WAITING) {
            return false;
        }
        waiting += waiter.size;
        waiters.add(waiter);
        waiter.deadline = loop.schedule(WAIT, () -> release(waiter));
        keyMissed.run();
        return true;
    }

    /** Releases the requests whose keys have come, in the order in which the requests came. */
    void keysChanged() {
        for (Waiter waiter : List.copyOf(waiters)) {
            if (waiter.hasKey.getAsBoolean()) {
                release(waiter);
            }
        }
    }

    /** Ends all waits, because a closing client must still answer each request. */
    public void close() {
        closed = true;
        List.copyOf(waiters).forEach(this::release);
    }

    private void release(Waiter waiter) {
        if (waiters.remove(waiter)) {
            waiting -= waiter.size;
            waiter.deadline.cancel();
            waiter.then.run();
        }
    }
}
