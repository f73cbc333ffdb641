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

/** Owns one client's threads, event dispatcher, keys and {@link SdsService}, and closes them in the right order. */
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

    /** A step of closing. It runs on the event loop, and closing waits for its future. */
    public interface Step {
        CompletableFuture<Void> run();
    }

    public ClientRuntime(CoreSettings coreSettings) {
        settings = coreSettings.sds();
        loop = new ThreadEventLoop(threads, coreSettings.scheduler());
        Executor applicationExecutor = requireNonNullElse(coreSettings.callbacks(), callbacks);
        // A callback that the application's executor refuses runs on the client's own, so that no event is lost.
        listeners = new EventDispatcher(task -> {
            try {
                applicationExecutor.execute(task);
            } catch (RuntimeException refused) {
                callbacks.execute(task);
            }
        });
        security = new ClientSecurity(coreSettings.security(), loop, this::keyWorker, listeners::report);
    }

    private Executor keyWorker(String role) {
        ExecutorService worker = threads.serial(role);
        keyWorkers.add(worker);
        return worker;
    }

    /** Creates the service on the given carrier. Call this once, while the client is being built. */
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
     * Closes the client. A second call does nothing, and a call from the event loop closes on a new thread.
     *
     * @param stepTimeout the longest wait for each of the steps, which is capped at 5 s
     * @param steps the carrier's steps, such as flushing the outbox and signing off
     * @param lastOnLoop runs on the event loop after the steps
     * @param closeSockets runs off the event loop, just before the loop ends
     */
    public void close(Duration stepTimeout, List<Step> steps, Runnable lastOnLoop, Runnable closeSockets) {
        if (closing.getAndSet(true)) {
            return;
        }
        Runnable shutDown =
                () -> shutDown(Collections.min(List.of(stepTimeout, CLOSE_STEP)), steps, lastOnLoop, closeSockets);
        if (loop.isCurrent()) {
            threads.start("close", shutDown);
        } else {
            shutDown.run();
        }
    }

    /** Runs the steps of closing. The listeners finish first, so that what they send or mark read still goes out. */
    private void shutDown(Duration stepTimeout, List<Step> steps, Runnable lastOnLoop, Runnable closeSockets) {
        boolean interrupted = Thread.interrupted();
        interrupted |= onLoop(CLOSE_STEP, done(service()::stopReceiving));
        interrupted |= waitFor(() -> listeners.awaitIdle(CLOSE_STEP));
        for (Step step : steps) {
            interrupted |= onLoop(stepTimeout, step);
        }
        interrupted |= onLoop(CLOSE_STEP, done(() -> {
            service().close();
            security.close();
            lastOnLoop.run();
            reportWaitingMessages();
            service().lease().close();
        }));
        closeSockets.run();
        loop.close();
        keyWorkers.forEach(ExecutorService::shutdownNow);
        listeners.whenIdle(callbacks::shutdown);
        futures.shutdown();
        if (waitFor(threads::join) || interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /**
     * Reports the received messages that the listeners have not had. With a durable store it also withdraws those
     * messages, because another client may take them as soon as this client's lease ends.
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

    /** Runs the wait, and returns whether the thread was interrupted. An interrupt cuts only this wait short. */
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
