package io.mcdata.core.internal.history;

import io.mcdata.core.MessageStore;
import io.mcdata.core.Problem;
import io.mcdata.core.StoreException;
import io.mcdata.core.internal.events.EventDispatcher;
import java.util.Optional;

/** The store, for the calls after whose failure the client goes on. Each failure is reported. */
public record GuardedStore(MessageStore store, EventDispatcher listeners) {
    /** A call on the store that has a result. */
    public interface Call<T> {
        T on(MessageStore store) throws StoreException;
    }

    /** A call on the store that has no result. */
    public interface Action {
        void on(MessageStore store) throws StoreException;
    }

    /** Empty if it failed. {@code what} is worded only then. */
    public <T> Optional<T> get(String verb, Object what, Call<T> call) {
        try {
            return Optional.of(call.on(store));
        } catch (StoreException | RuntimeException e) {
            report(verb, what, e);
            return Optional.empty();
        }
    }

    public void run(String verb, Object what, Action action) {
        get(verb, what, same -> {
            action.on(same);
            return true;
        });
    }

    public void report(String verb, Object what, Exception cause) {
        listeners.report(Problem.Kind.STORE_FAILED, "cannot " + verb + " " + what + ": " + cause.getMessage());
    }
}
