package io.mcdata.core.internal.emergency;

import io.mcdata.core.Subscription;
import io.mcdata.core.internal.events.EventDispatcher;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The listeners for one kind of event that overtakes all others. A new listener first gets what still stands. */
public final class UrgentListeners<T> {
    private final EventDispatcher dispatcher;
    private final Supplier<List<T>> standing;
    private final List<Consumer<T>> listeners = new ArrayList<>();

    public UrgentListeners(EventDispatcher dispatcher, Supplier<List<T>> standing) {
        this.dispatcher = dispatcher;
        this.standing = standing;
    }

    /**
     * Adds a listener, from any thread. The listener joins on the event loop, so that no event falls between the
     * standing values and the later changes.
     */
    public Subscription add(Consumer<T> listener, Executor loop) {
        AtomicBoolean open = new AtomicBoolean(true);
        Consumer<T> whileOpen = event -> {
            if (open.get()) {
                listener.accept(event);
            }
        };
        loop.execute(() -> {
            synchronized (listeners) {
                if (open.get()) {
                    listeners.add(whileOpen);
                }
            }
            standing.get().forEach(event -> dispatcher.deliverFirst(event, List.of(whileOpen)));
        });
        return () -> {
            synchronized (listeners) {
                open.set(false);
                listeners.remove(whileOpen);
            }
        };
    }

    /** Queues the event, and returns whether anybody listens. Call this on the event loop. */
    public boolean tell(T event) {
        List<Consumer<T>> present;
        synchronized (listeners) {
            present = List.copyOf(listeners);
        }
        dispatcher.deliverFirst(event, present);
        return !present.isEmpty();
    }
}
