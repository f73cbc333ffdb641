package io.mcdata.sip.internal.signon;

import io.mcdata.core.Scheduler;
import io.mcdata.core.Subscription;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.sip.ClientState;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** Holds the client's state for any thread to read, and notifies the listeners of each change. */
public final class ClientStateHolder {
    private static final Duration BUSY_GAP = Duration.ofMillis(100);

    private final Scheduler loop;
    private final EventDispatcher listeners;
    private final List<Consumer<ClientState>> subscribers = new CopyOnWriteArrayList<>();
    private final List<Consumer<ClientState>> observers = new CopyOnWriteArrayList<>();
    private volatile ClientState state;
    private Scheduler.Timer catchUp = () -> {};

    ClientStateHolder(InetSocketAddress server, Scheduler loop, EventDispatcher listeners) {
        this.loop = loop;
        this.listeners = listeners;
        state = ClientState.of(ClientState.Phase.OFFLINE, "", server, Map.of(), Map.of());
    }

    public ClientState state() {
        return state;
    }

    public Subscription onChange(Consumer<ClientState> listener) {
        return EventDispatcher.subscribe(subscribers, listener);
    }

    /** Adds one of the client's own procedures, which hears of every change at once, on the event loop. */
    public void observe(Consumer<ClientState> observer) {
        observers.add(observer);
    }

    void post(ClientState next) {
        if (!next.equals(state)) {
            state = next;
            observers.forEach(observer -> observer.accept(next));
            notifyListeners();
        }
    }

    /** Offers the state to the listeners. Listeners that are far behind miss some states, but never the latest. */
    private void notifyListeners() {
        catchUp.cancel();
        if (!listeners.offer(
                state, 600 * (1 + state.groups().size() + state.aliases().size()), List.copyOf(subscribers))) {
            catchUp = loop.schedule(BUSY_GAP, this::notifyListeners);
        }
    }
}
