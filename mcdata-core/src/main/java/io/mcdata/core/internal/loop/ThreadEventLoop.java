package io.mcdata.core.internal.loop;

import io.mcdata.core.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An {@link EventLoop} on a thread of its own. */
public final class ThreadEventLoop implements EventLoop, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ThreadEventLoop.class);

    private final ScheduledThreadPoolExecutor executor;
    private final @Nullable Scheduler clock;
    private volatile @Nullable Thread thread;

    /** Creates a loop whose timers follow the given clock, or the system's clock if that is null. */
    public ThreadEventLoop(ClientThreads threads, @Nullable Scheduler clock) {
        this.clock = clock;
        executor = new ScheduledThreadPoolExecutor(1, task -> {
            Thread made = threads.factory("loop").newThread(task);
            thread = made;
            return made;
        });
        executor.setRemoveOnCancelPolicy(true);
        executor.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    }

    /** Queues the task, or throws {@link RejectedExecutionException} if the loop is closed. */
    @Override
    public void execute(Runnable task) {
        executor.execute(() -> runSafely(task));
    }

    public boolean isCurrent() {
        return Thread.currentThread().equals(thread);
    }

    @Override
    public Instant now() {
        return clock == null ? Instant.now() : clock.now();
    }

    @Override
    public Duration elapsed() {
        return clock == null ? Duration.ofNanos(System.nanoTime()) : clock.elapsed();
    }

    /** Schedules the task. A timer that is cancelled on the loop never runs, even if it was already due. */
    @Override
    public Timer schedule(Duration delay, Runnable task) {
        AtomicBoolean cancelled = new AtomicBoolean();
        Runnable due = () -> {
            if (!cancelled.get()) {
                task.run();
            }
        };
        Timer timer = clock == null ? onSystemClock(delay, due) : clock.schedule(delay, () -> offer(due));
        return () -> {
            cancelled.set(true);
            timer.cancel();
        };
    }

    private Timer onSystemClock(Duration delay, Runnable task) {
        try {
            Future<?> future = executor.schedule(() -> runSafely(task), delay.toNanos(), TimeUnit.NANOSECONDS);
            return () -> future.cancel(false);
        } catch (RejectedExecutionException closed) {
            return () -> {};
        }
    }

    public static void runSafely(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException | Error e) {
            LOG.error("A task failed", e);
        }
    }

    /** Stops the loop. Tasks that are already queued still run, but timers do not. */
    @Override
    public void close() {
        executor.shutdown();
    }
}
