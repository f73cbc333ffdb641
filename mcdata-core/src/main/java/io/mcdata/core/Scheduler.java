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
        /** Does nothing if the task has run. */
        void cancel();
    }

    Instant now();

    /** Runs the task once, on any thread. The client's tasks are brief and never block. */
    Timer schedule(Duration delay, Runnable task);
}
