package io.mcdata.core;

import java.time.Duration;
import java.time.Instant;

/**
 * The clock and the timers of a client. The default is the system's; tests use the testkit's {@code ManualClock}. It
 * may be implemented, and must then be thread-safe.
 */
public interface Scheduler {
    /** A task that has been scheduled. */
    interface Timer {
        /** Cancels the task. This does nothing if the task has run. */
        void cancel();
    }

    /** The date and time. It may be wrong, and may be set forward or back at any moment. */
    Instant now();

    /**
     * The time that has passed since some fixed moment. Setting the clock does not change it, so the client measures
     * waits and expiries with it. The default follows {@link #now()}.
     */
    default Duration elapsed() {
        return Duration.between(Instant.EPOCH, now());
    }

    /** Runs the task once, on any thread. The client's tasks are brief and never block. */
    Timer schedule(Duration delay, Runnable task);
}
