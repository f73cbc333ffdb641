package io.mcdata.testkit;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A {@link Scheduler} whose time stands still until {@link #advance} moves it. It is thread-safe. */
public final class ManualClock implements Scheduler {
    private record Entry(Instant due, long order, Runnable task) {}

    private final NavigableSet<Entry> timers =
            new TreeSet<>(Comparator.comparing(Entry::due).thenComparingLong(Entry::order));
    private Instant now;
    private Duration error = Duration.ZERO;
    private long scheduled;

    public ManualClock(Instant start) {
        now = requireNonNull(start, "start");
    }

    @Override
    public synchronized Instant now() {
        return now.plus(error);
    }

    @Override
    public synchronized Duration elapsed() {
        return Duration.between(Instant.EPOCH, now);
    }

    /**
     * Sets the date and time forward, or back for a negative amount, as an operator or a time server does. No time
     * passes, so no timer runs.
     */
    public synchronized void step(Duration amount) {
        error = error.plus(amount);
    }

    @Override
    public synchronized Timer schedule(Duration delay, Runnable task) {
        Entry entry = new Entry(delay.isNegative() ? now : now.plus(delay), scheduled, task);
        scheduled++;
        timers.add(entry);
        return () -> cancel(entry);
    }

    private synchronized void cancel(Entry entry) {
        timers.remove(entry);
    }

    /**
     * Returns the delay of each timer that is set, soonest first. A client sets its timers on its own thread, so wait
     * until a timer is listed here before you advance the clock to fire it.
     */
    public synchronized List<Duration> pending() {
        return timers.stream().map(entry -> Duration.between(now, entry.due())).toList();
    }

    /** Moves time on, and runs each timer that falls due, in order and on the calling thread. */
    public void advance(Duration duration) {
        if (duration.isNegative()) {
            throw new IllegalArgumentException("time cannot go back");
        }
        Instant target = Instant.EPOCH.plus(elapsed()).plus(duration);
        for (Runnable task = next(target); task != null; task = next(target)) {
            task.run();
        }
    }

    private synchronized @Nullable Runnable next(Instant target) {
        Entry due = timers.isEmpty() || timers.first().due().isAfter(target) ? null : timers.pollFirst();
        Instant reached = due == null ? target : due.due();
        now = reached.isAfter(now) ? reached : now;
        return due == null ? null : due.task();
    }
}
