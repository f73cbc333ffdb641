package io.mcdata.core.internal.keyring;

import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.ProtectionException.Reason;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/** Runs slow jobs on a worker thread, and gives each result to the event loop. Callers bound what they queue. */
public record CryptoWorker(Executor thread, EventLoop loop) {
    /** A job to run, or a finished job's result, which is a value or an exception. */
    public interface Job<T> {
        T get() throws ProtectionException;
    }

    public <T> void run(Job<T> job, Consumer<Job<T>> then) {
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
        } catch (ProtectionException | RuntimeException e) {
            ProtectionException fault = e instanceof ProtectionException known
                    ? known
                    : new ProtectionException(
                            Reason.MALFORMED,
                            "key work failed with " + e.getClass().getName());
            return () -> {
                throw fault;
            };
        }
    }
}
