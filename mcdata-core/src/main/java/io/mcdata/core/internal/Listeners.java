package io.mcdata.core.internal;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.ApplicationId;
import io.mcdata.core.Disposition;
import io.mcdata.core.FileOffer;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.Subscription;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands events to the application on its own executor, in order within each conversation. */
public final class Listeners {
    /** How many events may wait for the application before requests are turned away. */
    static final int MAX_WAITING = 10_000;

    private static final long MAX_WAITING_SIZE = 32 << 20;

    private static final Logger LOG = LoggerFactory.getLogger(Listeners.class);

    /** The queue for events that belong to no conversation. */
    private static final UUID GENERAL = new UUID(0, 0);

    private record Route<T>(Optional<ApplicationId> application, Consumer<T> listener) {}

    private record Ended(Message message, SendResult result) {}

    private final Executor executor;
    private final List<Route<Message>> routes = new CopyOnWriteArrayList<>();
    private final List<Route<FileOffer>> fileRoutes = new CopyOnWriteArrayList<>();
    private final List<Consumer<Disposition>> dispositionListeners = new CopyOnWriteArrayList<>();
    private final List<Consumer<Problem>> problemListeners = new CopyOnWriteArrayList<>();
    private final Map<UUID, Queue<Runnable>> queues = new HashMap<>();
    private final Set<Thread> calling = ConcurrentHashMap.newKeySet();
    private final List<Consumer<Ended>> resultListeners = new CopyOnWriteArrayList<>();
    private final AtomicLong waitingSize = new AtomicLong();
    private volatile Predicate<Problem.Kind> reportable = kind -> true;
    private int waiting;

    public Listeners(Executor executor) {
        this.executor = executor;
    }

    public Subscription onMessage(Optional<ApplicationId> application, Consumer<Message> listener) {
        return subscribe(routes, new Route<>(application, requireNonNull(listener, "listener")));
    }

    public Subscription onFile(Optional<ApplicationId> application, Consumer<FileOffer> listener) {
        return subscribe(fileRoutes, new Route<>(application, requireNonNull(listener, "listener")));
    }

    public Subscription onDisposition(Consumer<Disposition> listener) {
        return subscribe(dispositionListeners, listener);
    }

    public Subscription onResult(BiConsumer<Message, SendResult> listener) {
        requireNonNull(listener, "listener");
        return subscribe(resultListeners, ended -> listener.accept(ended.message, ended.result));
    }

    public Subscription onProblem(Consumer<Problem> listener) {
        return subscribe(problemListeners, listener);
    }

    public static <T> Subscription subscribe(List<T> list, T entry) {
        list.add(requireNonNull(entry, "listener"));
        AtomicBoolean open = new AtomicBoolean(true);
        return () -> {
            if (open.getAndSet(false)) {
                list.remove(entry);
            }
        };
    }

    /** Who takes messages for that application, or for the user. */
    List<Consumer<Message>> takers(Optional<ApplicationId> application) {
        return takers(routes, application);
    }

    List<Consumer<FileOffer>> fileTakers(Optional<ApplicationId> application) {
        return takers(fileRoutes, application);
    }

    private static <T> List<Consumer<T>> takers(List<Route<T>> routes, Optional<ApplicationId> application) {
        List<Consumer<T>> takers = new ArrayList<>(2);
        for (Route<T> route : routes) {
            if (route.application.equals(application)) {
                takers.add(route.listener);
            }
        }
        return takers;
    }

    synchronized boolean isFull() {
        return waiting >= MAX_WAITING || waitingSize.get() >= MAX_WAITING_SIZE;
    }

    synchronized int depth() {
        return waiting;
    }

    /** Afterwards, {@code then} gets the takers that threw. */
    void deliver(Message message, List<Consumer<Message>> takers, Consumer<List<Consumer<Message>>> then) {
        post(message.conversationId(), message, Records.size(message), takers, then);
    }

    /** It may be dropped if a future has it too. A restored message has none, and the outbox bounds those. */
    void deliver(Message sent, SendResult result, boolean restored) {
        if (!resultListeners.isEmpty() && (restored || !isFull())) {
            post(
                    sent.conversationId(),
                    new Ended(sent, result),
                    Records.size(sent),
                    List.copyOf(resultListeners),
                    threw -> {});
        }
    }

    void deliver(Disposition disposition) {
        post(
                disposition.conversationId(),
                disposition,
                disposition.notification().encode().length,
                List.copyOf(dispositionListeners),
                threw -> {});
    }

    /** For events whose number the caller bounds. */
    <T> void deliver(UUID conversation, T event, List<Consumer<T>> listeners) {
        post(conversation, event, 0, listeners, threw -> {});
    }

    public void limitReports(Predicate<Problem.Kind> gate) {
        reportable = gate;
    }

    /** Logs the problem, and tells the application unless it is already far behind. */
    public void report(Problem.Kind kind, String detail) {
        if (!reportable.test(kind)) {
            return;
        }
        Problem problem = Problem.of(kind, detail);
        LOG.warn("{}", problem);
        if (!isFull()) {
            post(GENERAL, problem, problem.detail().length(), List.copyOf(problemListeners), threw -> {});
        }
    }

    /** Hands over an event, unless the application is far behind. Returns whether it did. */
    public <T> boolean offer(T event, int size, List<Consumer<T>> listeners) {
        boolean room = !isFull();
        if (room) {
            post(GENERAL, event, size, listeners, threw -> {});
        }
        return room;
    }

    private <T> void post(
            UUID conversation, T event, int size, List<Consumer<T>> listeners, Consumer<List<Consumer<T>>> then) {
        if (listeners.isEmpty()) {
            return;
        }
        waitingSize.addAndGet(size);
        Runnable task = () -> {
            List<Consumer<T>> threw = new ArrayList<>();
            for (Consumer<T> listener : listeners) {
                if (!call(listener, event)) {
                    threw.add(listener);
                }
            }
            waitingSize.addAndGet(-size);
            then.accept(threw);
        };
        synchronized (this) {
            waiting++;
            boolean draining = queues.containsKey(conversation);
            queues.computeIfAbsent(conversation, unused -> new ArrayDeque<>()).add(task);
            if (draining) {
                return;
            }
        }
        try {
            executor.execute(() -> drain(conversation));
        } catch (RuntimeException e) {
            // The host's executor is full or shut down. Calling from here is slow for us, but loses nothing.
            LOG.warn("The callback executor refused a task, so it runs on the client's own thread");
            drain(conversation);
        }
    }

    private void drain(UUID conversation) {
        boolean outermost = calling.add(Thread.currentThread());
        try {
            for (Runnable task = next(conversation, false); task != null; task = next(conversation, true)) {
                task.run();
            }
        } finally {
            if (outermost) {
                calling.remove(Thread.currentThread());
            }
        }
    }

    private synchronized @Nullable Runnable next(UUID conversation, boolean finishedOne) {
        if (finishedOne && --waiting == 0) {
            notifyAll();
        }
        Runnable task = requireNonNull(queues.get(conversation)).poll();
        if (task == null) {
            queues.remove(conversation);
        }
        return task;
    }

    private <T> boolean call(Consumer<T> listener, T event) {
        try {
            listener.accept(event);
            return true;
        } catch (RuntimeException | Error e) {
            // The exception's own text is left out: it may quote the message.
            String place = e.getStackTrace().length == 0 ? "" : " at " + e.getStackTrace()[0];
            String detail = "a listener threw " + e.getClass().getName() + place + " on " + event;
            if (event instanceof Problem) {
                LOG.warn("{}", detail);
            } else {
                report(Problem.Kind.LISTENER_FAILED, detail);
            }
            return false;
        }
    }

    /** Waits until the application has had every event, unless it is calling from inside one. */
    public synchronized void awaitIdle(Duration limit) throws InterruptedException {
        long deadline = System.nanoTime() + limit.toNanos();
        while (waiting > 0 && !calling.contains(Thread.currentThread()) && deadline - System.nanoTime() > 0) {
            TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        }
        if (waiting > (calling.contains(Thread.currentThread()) ? 1 : 0)) {
            LOG.warn(
                    "Closing with {} events that the listeners have yet to finish; they stay with the executor",
                    waiting);
        }
    }
}
