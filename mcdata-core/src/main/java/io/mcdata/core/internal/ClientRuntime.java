package io.mcdata.core.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.config.CoreSettings;
import io.mcdata.core.internal.config.SdsSettings;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.core.internal.secure.ClientSecurity;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The threads, listeners, keys and service rules of one client, and the order in which they end. */
public final class ClientRuntime {
    /** The longest that each step of closing waits. */
    private static final Duration CLOSE_STEP = Duration.ofSeconds(5);

    public final SdsSettings settings;
    public final ClientThreads threads = new ClientThreads("mcdata");
    public final ExecutorService futures = threads.forFutures();
    public final ThreadEventLoop loop;
    public final EventDispatcher listeners;
    public final ClientSecurity security;

    private final ExecutorService callbacks = threads.serial("callbacks");
    private final List<ExecutorService> keyWorkers = new ArrayList<>();
    private final AtomicBoolean closing = new AtomicBoolean();
    private @Nullable SdsService service;

    /** A step of closing. It runs on the loop, and is waited for. */
    public interface Step {
        CompletableFuture<Void> run();
    }

    public ClientRuntime(CoreSettings given) {
        settings = given.sds();
        loop = new ThreadEventLoop(threads, given.scheduler());
        Executor hosts = requireNonNullElse(given.callbacks(), callbacks);
        // Whatever the host's executor refuses runs on our own, so that no event is lost.
        listeners = new EventDispatcher(task -> {
            try {
                hosts.execute(task);
            } catch (RuntimeException refused) {
                callbacks.execute(task);
            }
        });
        security = new ClientSecurity(given.security(), loop, this::keyWorker, listeners::report);
    }

    private Executor keyWorker(String role) {
        ExecutorService worker = threads.serial(role);
        keyWorkers.add(worker);
        return worker;
    }

    /** Once, while the client is being made. */
    public SdsService serve(Carrier carrier) {
        service = new SdsService(settings, security, loop, carrier, listeners, futures);
        return service;
    }

    public SdsService service() {
        return requireNonNull(service);
    }

    public void onLoopOrThrow(Runnable task) {
        if (closing.get() || !loop.offer(task)) {
            throw new IllegalStateException("the client is closed");
        }
    }

    /**
     * After the carrier's steps, each within its patience, {@code last} runs on the loop and {@code sockets} off it.
     */
    public void close(Duration patience, List<Step> steps, Runnable last, Runnable sockets) {
        if (closing.getAndSet(true)) {
            return;
        }
        Runnable shutDown = () -> shutDown(Collections.min(List.of(patience, CLOSE_STEP)), steps, last, sockets);
        if (loop.isCurrent()) {
            threads.start("close", shutDown);
        } else {
            shutDown.run();
        }
    }

    /** Listeners finish first, so that what they send or mark read still goes out. */
    private void shutDown(Duration patience, List<Step> steps, Runnable last, Runnable sockets) {
        boolean interrupted = Thread.interrupted();
        interrupted |= onLoop(CLOSE_STEP, done(service()::stopReceiving));
        interrupted |= waitFor(() -> listeners.awaitIdle(CLOSE_STEP));
        for (Step step : steps) {
            interrupted |= onLoop(patience, step);
        }
        interrupted |= onLoop(CLOSE_STEP, done(() -> {
            service().close();
            security.close();
            last.run();
            reportWaitingMessages();
            service().lease().close();
        }));
        sockets.run();
        loop.close();
        keyWorkers.forEach(ExecutorService::shutdownNow);
        listeners.whenIdle(callbacks::shutdown);
        futures.shutdown();
        if (waitFor(threads::join) || interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /**
     * Once our lease ends, another client may take what a durable store holds, so our listeners must not get it too.
     */
    private void reportWaitingMessages() {
        boolean durable = settings.store().isDurable();
        int left = (durable ? listeners.withdraw(any -> true, false) : listeners.waitingMessages()).size();
        if (left > 0) {
            listeners.report(
                    Problem.Kind.LISTENER_FAILED,
                    "the client is closing with " + left + " received messages that the listeners have not had; "
                            + (durable
                                    ? "they stay in the store for the next start"
                                    : "call takeWaitingMessages(), or they may be lost at exit"));
        }
    }

    /** See {@link io.mcdata.core.SdsClient#takeWaitingMessages}. */
    public List<Message> takeWaitingMessages() {
        if (!closing.get()) {
            throw new IllegalStateException("the client is not closed");
        }
        return listeners.withdraw(any -> true, true);
    }

    private interface Wait {
        void run() throws InterruptedException;
    }

    /** Returns whether it was interrupted, which cuts short this wait alone. */
    private static boolean waitFor(Wait wait) {
        try {
            wait.run();
            return false;
        } catch (InterruptedException e) {
            return true;
        }
    }

    private static Step done(Runnable task) {
        return () -> CompletableFuture.runAsync(task, Runnable::run);
    }

    private boolean onLoop(Duration limit, Step step) {
        CountDownLatch finished = new CountDownLatch(1);
        loop.offer(() -> step.run().whenComplete((result, failure) -> finished.countDown()));
        return waitFor(() -> finished.await(limit.toNanos(), TimeUnit.NANOSECONDS));
    }
}
