package io.mcdata.core.internal.loop;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Creates one client's daemon threads, and remembers them so that closing can wait until all have ended. */
public final class ClientThreads {
    private static final Duration JOIN_LIMIT = Duration.ofSeconds(5);

    private final String prefix;
    private final List<Thread> made = new ArrayList<>();

    public ClientThreads(String prefix) {
        this.prefix = prefix;
    }

    public ThreadFactory factory(String role) {
        return task -> adopt(new Thread(task), role);
    }

    public void start(String role, Runnable task) {
        factory(role).newThread(task).start();
    }

    public synchronized <T extends Thread> T adopt(T thread, String role) {
        thread.setName(prefix + "-" + role);
        thread.setDaemon(true);
        made.removeIf(old -> old.getState() == Thread.State.TERMINATED);
        made.add(thread);
        return thread;
    }

    /** Returns an executor with one thread, which ends after 10 s without work. The caller must bound its queue. */
    public ExecutorService serial(String role) {
        ThreadPoolExecutor executor =
                new ThreadPoolExecutor(1, 1, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), factory(role));
        executor.allowCoreThreadTimeOut(true);
        return executor;
    }

    /**
     * Returns the pool on which the application's futures complete. The pool starts up to eight threads as needed, and
     * more while some wait on a future, so that stages can wait for each other.
     */
    public ExecutorService forFutures() {
        return new ForkJoinPool(8, pool -> adopt(new ForkJoinWorkerThread(pool) {}, "futures"), null, true);
    }

    /** Completes an application's future on the given pool, so that its stages never run on the event loop. */
    public static <T> void complete(Executor futures, CompletableFuture<T> future, T value) {
        try {
            futures.execute(() -> future.complete(value));
        } catch (RejectedExecutionException closed) {
            future.complete(value);
        }
    }

    /** Waits up to 5 s for the threads to end. A thread that an application's callback still holds is left running. */
    public void join() throws InterruptedException {
        List<Thread> threads;
        synchronized (this) {
            threads = List.copyOf(made);
        }
        long deadline = System.nanoTime() + JOIN_LIMIT.toNanos();
        for (Thread thread : threads) {
            if (!thread.equals(Thread.currentThread())) {
                TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
            }
        }
    }
}
