package io.mcdata.core.internal.history;

import io.mcdata.core.MessageStore;
import io.mcdata.core.Problem;
import io.mcdata.core.StoreException;
import io.mcdata.core.internal.events.EventDispatcher;
import java.util.Optional;

/** Makes the calls on the store that the client survives: a failure is reported as a problem instead of thrown. */
public record GuardedStore(MessageStore store, EventDispatcher listeners) {
    /** A call on the store that has a result. */
    public interface Call<T> {
        T on(MessageStore store) throws StoreException;
    }

    /** A call on the store that has no result. */
    public interface Action {
        void on(MessageStore store) throws StoreException;
    }

    /**
     * Returns the call's result, or reports "cannot VERB WHAT" and returns empty. Only then is {@code what} printed.
     */
    public <T> Optional<T> get(String verb, Object what, Call<T> call) {
        try {
            return Optional.of(call.on(store));
        } catch (StoreException | RuntimeException e) {
            report(verb, what, e);
            return Optional.empty();
        }
    }

    public void run(String verb, Object what, Action action) {
        get(verb, what, messageStore -> {
            action.on(messageStore);
            return true;
        });
    }

    public void report(String verb, Object what, Exception cause) {
        listeners.report(Problem.Kind.STORE_FAILED, "cannot " + verb + " " + what + ": " + cause.getMessage());
    }
}
