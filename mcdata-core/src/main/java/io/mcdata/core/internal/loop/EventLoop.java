package io.mcdata.core.internal.loop;

import io.mcdata.core.Scheduler;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.random.RandomGenerator;

/** Runs tasks and timers one at a time, so the state that they share needs no locks. */
public interface EventLoop extends Executor, Scheduler {
    /** The source of the jitter in back-off. */
    default RandomGenerator random() {
        return ThreadLocalRandom.current();
    }

    /** Queues the task unless the loop is closed, and returns whether the task will run. */
    default boolean offer(Runnable task) {
        try {
            execute(task);
            return true;
        } catch (RejectedExecutionException e) {
            return false;
        }
    }
}
