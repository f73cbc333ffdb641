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

    /** Who takes messages for that application, or for the user. */
    public List<Consumer<Message>> takers(Optional<ApplicationId> application) {
        return takers(routes, application);
    }

    public List<Consumer<FileOffer>> fileTakers(Optional<ApplicationId> application) {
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

    public boolean isFull() {
        return queues.count() >= MAX_WAITING || queues.size() >= MAX_WAITING_SIZE;
    }

    public int depth() {
        return queues.count();
    }

    /** Afterwards, {@code then} gets the takers that threw. */
    public void deliver(Message message, List<Consumer<Message>> takers, Consumer<List<Consumer<Message>>> then) {
        post(message.conversationId(), message, StoreRules.size(message), takers, then);
    }

    /** It may be dropped if a future has it too. A restored message has none, and the outbox bounds those. */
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

    /** For events whose number the caller bounds. */
    <T> void deliver(UUID conversation, T event, List<Consumer<T>> listeners) {
        post(conversation, event, 0, listeners, threw -> {});
    }

    /** The same. Afterwards, {@code then} gets the listeners that threw. */
    public <T> void deliver(UUID conversation, T event, List<Consumer<T>> listeners, Consumer<List<Consumer<T>>> then) {
        post(conversation, event, 0, listeners, then);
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
        Runnable call = () -> {
            List<Consumer<T>> threw = new ArrayList<>();
            for (Consumer<T> listener : listeners) {
                if (!call(listener, event)) {
                    threw.add(listener);
                }
            }
            then.accept(threw);
        };
        queues.add(conversation, event, size, call, () -> then.accept(List.of()));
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

    /** The received messages on which no listener has begun, oldest first. */
    public List<Message> waitingMessages() {
        return messages(queues.waiting());
    }

    /** Keeps the matching {@link #waitingMessages} from the listeners. With {@code handedOver} they count as taken. */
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

    /** Waits until the application has had every event, unless it is calling from inside one. */
    public void awaitIdle(Duration limit) throws InterruptedException {
        queues.awaitIdle(limit);
    }

    /** Runs the brief task once the application has had every event. */
    public void whenIdle(Runnable task) {
        queues.whenIdle(task);
    }
}
