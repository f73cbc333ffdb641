package io.mcdata.core.internal.secure;

import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.security.internal.bytes.SecurityFault;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/** Does slow work away from the loop, and reports on it. Its users bound what they queue. */
record CryptoWorker(Executor thread, EventLoop loop) {
    /** Some work, or its result. */
    interface Job<T> {
        T get() throws SecurityFault;
    }

    <T> void run(Job<T> job, Consumer<Job<T>> then) {
        submit(thread, () -> {
            Job<T> result = attempt(job);
            submit(loop, () -> then.accept(result));
        });
    }

    private static void submit(Executor executor, Runnable task) {
        try {
            executor.execute(task);
        } catch (RejectedExecutionException closed) {
            LoggerFactory.getLogger(CryptoWorker.class).debug("The client closed during key work");
        }
    }

    private static <T> Job<T> attempt(Job<T> job) {
        try {
            T value = job.get();
            return () -> value;
        } catch (SecurityFault | RuntimeException e) {
            SecurityFault fault = e instanceof SecurityFault known
                    ? known
                    : new SecurityFault("key work failed with " + e.getClass().getName());
            return () -> {
                throw fault;
            };
        }
    }
}
