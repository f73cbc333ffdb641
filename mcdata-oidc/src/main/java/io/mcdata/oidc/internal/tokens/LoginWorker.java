package io.mcdata.oidc.internal.tokens;

import io.mcdata.oidc.internal.flow.LoginFailures;
import io.mcdata.security.AccessTokenException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs a login's exchanges one after another, on a thread that ends when it has no work. A caller that gives up or is
 * interrupted then does not break off a refresh, whose answer holds the only valid refresh token.
 */
final class LoginWorker {
    private static final Duration CLOSING_WAIT = Duration.ofSeconds(2);

    private final ThreadPoolExecutor executor;
    private final Lock unbreakable = new ReentrantLock(true);
    private volatile @Nullable Thread thread;

    LoginWorker() {
        executor = new ThreadPoolExecutor(0, 1, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), task -> {
            Thread made = new Thread(task, "mcdata-login");
            made.setDaemon(true);
            thread = made;
            return made;
        });
    }

    <T> Future<T> submit(Callable<T> task) {
        try {
            return executor.submit(task);
        } catch (RejectedExecutionException e) {
            throw closed();
        }
    }

    /** Runs the task and waits for the result. Each step of a task has its own time limit. */
    <T> T call(Callable<T> task) {
        return await(submit(task));
    }

    /** Runs a part of a task that {@link #close} waits for. The part must have a time limit of its own. */
    <T> T unbroken(Supplier<T> part) {
        try {
            unbreakable.lockInterruptibly();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw closed();
        }
        try {
            return part.get();
        } finally {
            unbreakable.unlock();
        }
    }

    static <T> T await(Future<T> result) {
        return await(result, Duration.ofNanos(Long.MAX_VALUE)).orElseThrow();
    }

    /** Returns the task's result, or nothing if the task is still running after the wait. */
    static <T> Optional<T> await(Future<T> result, Duration wait) {
        try {
            return Optional.of(result.get(wait.toNanos(), TimeUnit.NANOSECONDS));
        } catch (TimeoutException e) {
            return Optional.empty();
        } catch (CancellationException e) {
            throw closed();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw LoginFailures.unreachable("the wait for the identity server was interrupted");
        } catch (ExecutionException e) {
            throw e.getCause() instanceof AccessTokenException known
                    ? new AccessTokenException(known.reason(), known.getMessage())
                    : LoginFailures.refused("the login failed with an unexpected "
                            + Optional.ofNullable(e.getCause())
                                    .orElse(e)
                                    .getClass()
                                    .getName());
        }
    }

    static AccessTokenException closed() {
        return LoginFailures.unreachable("the login is closed");
    }

    boolean isClosed() {
        return executor.isShutdown();
    }

    /** Gives the task under way a moment, and its unbroken part all the time it needs. Then ends the thread. */
    void close() {
        executor.shutdown();
        try {
            if (!executor.awaitTermination(CLOSING_WAIT.toMillis(), TimeUnit.MILLISECONDS)) {
                unbreakable.lockInterruptibly();
                try {
                    abort();
                } finally {
                    unbreakable.unlock();
                }
            }
            Thread last = thread;
            if (last != null) {
                last.join(CLOSING_WAIT.toMillis());
            }
        } catch (InterruptedException e) {
            abort();
            Thread.currentThread().interrupt();
        }
    }

    private void abort() {
        executor.shutdownNow().forEach(task -> ((Future<?>) task).cancel(false));
    }
}
