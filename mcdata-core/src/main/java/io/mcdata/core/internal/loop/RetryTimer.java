package io.mcdata.core.internal.loop;

import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.util.BackOff;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Times the wait between two tries of one transfer. Use it only on the event loop. */
public final class RetryTimer {
    private final Scheduler loop;
    private Scheduler.Timer timer = () -> {};
    private @Nullable Runnable nextTry;

    /** The elapsed time before which the peer has asked us not to come back. */
    private Duration earliest = Duration.ZERO;

    private int failures;

    public RetryTimer(Scheduler loop) {
        this.loop = loop;
    }

    /** Counts a failure, and runs the task after the back-off, or after the Retry-After if that is longer. */
    public void schedule(Optional<Duration> retryAfter, Runnable task) {
        nextTry = task;
        earliest = loop.elapsed().plus(retryAfter.orElse(Duration.ZERO));
        timer = loop.schedule(BackOff.after(failures, retryAfter), this::run);
        failures++;
    }

    public boolean isWaiting() {
        return nextTry != null;
    }

    /** Runs the next try now, unless the peer's Retry-After has yet to pass. */
    public void wake() {
        if (loop.elapsed().compareTo(earliest) >= 0) {
            run();
        }
    }

    private void run() {
        Runnable task = nextTry;
        cancel();
        if (task != null) {
            task.run();
        }
    }

    /** Starts again from the shortest gap, as after a try that made progress. */
    public void resetBackOff() {
        failures = 0;
    }

    public void cancel() {
        timer.cancel();
        nextTry = null;
    }
}
