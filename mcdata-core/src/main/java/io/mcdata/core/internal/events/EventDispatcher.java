package io.mcdata.core.internal.events;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.ApplicationId;
import io.mcdata.core.Disposition;
import io.mcdata.core.FileOffer;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.Subscription;
import io.mcdata.core.internal.util.StoreRules;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands events to the application on its own executor, in order within each conversation. */
public final class EventDispatcher {
    /** How many events may wait for the application before requests are turned away. */
    static final int MAX_WAITING = 10_000;

    /** How many events about emergencies may wait. A new listener may get 10,000 standing alerts at once. */
    static final int MAX_URGENT = 30_000;

    private static final long MAX_WAITING_SIZE = 32 << 20;

    private static final Logger LOG = LoggerFactory.getLogger(EventDispatcher.class);

    /** The queue for events that belong to no conversation. */
    private static final UUID GENERAL = new UUID(0, 0);

    private record Route<T>(Optional<ApplicationId> application, Consumer<T> listener) {}

    private record Ended(Message message, SendResult result) {}

    private final CallbackQueues queues;
    private final List<Route<Message>> routes = new CopyOnWriteArrayList<>();
    private final List<Route<FileOffer>> fileRoutes = new CopyOnWriteArrayList<>();
    private final List<Consumer<Disposition>> dispositionListeners = new CopyOnWriteArrayList<>();
    private final List<Consumer<Problem>> problemListeners = new CopyOnWriteArrayList<>();
    private final List<Consumer<Ended>> resultListeners = new CopyOnWriteArrayList<>();
    private final AtomicBoolean urgentOverflow = new AtomicBoolean();
    private volatile Predicate<Problem.Kind> reportable = kind -> true;

    public EventDispatcher(Executor executor) {
        queues = new CallbackQueues(executor);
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

    /** Returns the message listeners for that application ID, or for the user if the ID is empty. */
    public List<Consumer<Message>> messageListeners(Optional<ApplicationId> application) {
        return listenersFor(routes, application);
    }

    public List<Consumer<FileOffer>> fileListeners(Optional<ApplicationId> application) {
        return listenersFor(fileRoutes, application);
    }

    private static <T> List<Consumer<T>> listenersFor(List<Route<T>> routes, Optional<ApplicationId> application) {
        List<Consumer<T>> listeners = new ArrayList<>(2);
        for (Route<T> route : routes) {
            if (route.application.equals(application)) {
                listeners.add(route.listener);
            }
        }
        return listeners;
    }

    public boolean isFull() {
        return queues.count() >= MAX_WAITING || queues.size() >= MAX_WAITING_SIZE;
    }

    public int depth() {
        return queues.count();
    }

    /** Queues a message for the listeners. When they have run, {@code afterwards} gets the listeners that threw. */
    public void deliver(
            Message message, List<Consumer<Message>> listeners, Consumer<List<Consumer<Message>>> afterwards) {
        post(message.conversationId(), message, StoreRules.size(message), listeners, afterwards);
    }

    /**
     * Queues the result of a sent message. While the queues are full the result is dropped, since the message's future
     * has it too. A message restored from the store has no future, so its result is always queued; the outbox bounds
     * the number of those.
     */
    public void deliver(Message sent, SendResult result, boolean restored) {
        if (!resultListeners.isEmpty() && (restored || !isFull())) {
            post(
                    sent.conversationId(),
                    new Ended(sent, result),
                    StoreRules.size(sent),
                    List.copyOf(resultListeners),
                    threw -> {});
        }
    }

    public void deliver(Disposition disposition) {
        post(
                disposition.conversationId(),
                disposition,
                disposition.notification().encode().length,
                List.copyOf(dispositionListeners),
                threw -> {});
    }

    /** Queues an event however full the queues are, so the caller must bound the number of such events. */
    <T> void deliver(UUID conversation, T event, List<Consumer<T>> listeners) {
        post(conversation, event, 0, listeners, threw -> {});
    }

    /** Queues an event however full the queues are. Then {@code afterwards} gets the listeners that threw. */
    public <T> void deliver(
            UUID conversation, T event, List<Consumer<T>> listeners, Consumer<List<Consumer<T>>> afterwards) {
        post(conversation, event, 0, listeners, afterwards);
    }

    public void limitReports(Predicate<Problem.Kind> filter) {
        reportable = filter;
    }

    /** Logs the problem, and queues it for the application unless the queues are full. */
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

    /** Logs the problem, and queues it as {@link #deliverFirst} does. */
    public void reportFirst(Problem.Kind kind, String detail) {
        Problem problem = Problem.of(kind, detail);
        LOG.warn("{}", problem);
        deliverFirst(problem, List.copyOf(problemListeners));
    }

    /**
     * Queues an event about an emergency ahead of all other events, however full the queues are. Only if the listeners
     * are {@link #MAX_URGENT} such events behind is the event left out, and that is logged and reported.
     */
    public <T> void deliverFirst(T event, List<Consumer<T>> listeners) {
        if (listeners.isEmpty()) {
            return;
        }
        if (queues.urgentCount() < MAX_URGENT) {
            queues.addUrgent(event, () -> listeners.forEach(listener -> call(listener, event)));
            return;
        }
        LOG.error("The listeners are {} events behind, and miss: {}", MAX_URGENT, event);
        if (!urgentOverflow.getAndSet(true)) {
            Problem problem = Problem.of(
                    Problem.Kind.ALERT,
                    "the listeners fell " + MAX_URGENT + " events behind and missed some; read the standing alerts");
            queues.addUrgent(problem, () -> {
                urgentOverflow.set(false);
                problemListeners.forEach(listener -> call(listener, problem));
            });
        }
    }

    /** Queues an event that belongs to no conversation, or returns false if the queues are full. */
    public <T> boolean offer(T event, int size, List<Consumer<T>> listeners) {
        boolean hasRoom = !isFull();
        if (hasRoom) {
            post(GENERAL, event, size, listeners, threw -> {});
        }
        return hasRoom;
    }

    private <T> void post(
            UUID conversation, T event, int size, List<Consumer<T>> listeners, Consumer<List<Consumer<T>>> afterwards) {
        if (listeners.isEmpty()) {
            return;
        }
        Runnable call = () -> {
            List<Consumer<T>> threw = new ArrayList<>();
            for (Consumer<T> listener : listeners) {
                if (!call(listener, event)) {
                    threw.add(listener);
                }
            }
            afterwards.accept(threw);
        };
        queues.add(conversation, event, size, call, () -> afterwards.accept(List.of()));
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

    /** Returns the received messages that no listener has begun to handle, oldest first. */
    public List<Message> waitingMessages() {
        return messages(queues.waiting());
    }

    /**
     * Removes the matching {@link #waitingMessages}, so that no listener gets them, and returns them.
     *
     * @param handedOver whether the messages count as handed over, as if the listeners had returned
     */
    public List<Message> withdraw(Predicate<Message> which, boolean handedOver) {
        List<CallbackQueues.Callback> withdrawn =
                queues.withdraw(event -> event instanceof Message message && which.test(message));
        if (handedOver) {
            withdrawn.forEach(callback -> callback.skip().run());
        }
        return messages(withdrawn);
    }

    private static List<Message> messages(List<CallbackQueues.Callback> callbacks) {
        return callbacks.stream()
                .map(CallbackQueues.Callback::event)
                .filter(Message.class::isInstance)
                .map(Message.class::cast)
                .toList();
    }

    /** Waits until the listeners have had every event, unless the caller is itself a listener. */
    public void awaitIdle(Duration limit) throws InterruptedException {
        queues.awaitIdle(limit);
    }

    /** Runs the task, which must be brief, once the listeners have had every event. */
    public void whenIdle(Runnable task) {
        queues.whenIdle(task);
    }
}
