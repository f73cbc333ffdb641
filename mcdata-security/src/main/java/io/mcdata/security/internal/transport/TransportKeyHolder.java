package io.mcdata.security.internal.transport;

import java.io.IOException;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Holds a user's transport keys while a KMS renews them, and has each change saved. Thread-safe. */
public final class TransportKeyHolder {
    /** Where the keys are kept between runs. */
    public interface Storage {
        /** The keys as another process may have left them, or empty if the storage cannot be read again. */
        Optional<TransportKeySet> load();

        void save(TransportKeySet keys) throws IOException;
    }

    private final Storage storage;
    private TransportKeySet keys;
    private @Nullable String saveFailure;

    public TransportKeyHolder(TransportKeySet keys, Storage storage) {
        this.keys = keys;
        this.storage = storage;
    }

    /** The keys for the next request. Keys that could not be saved before are saved now. */
    public synchronized TransportKeySet current() {
        if (saveFailure == null) {
            keys = storage.load().orElse(keys);
        } else {
            save();
        }
        return keys;
    }

    public synchronized void update(UnaryOperator<TransportKeySet> change) {
        TransportKeySet changed = change.apply(keys);
        if (!changed.equals(keys)) {
            keys = changed;
            save();
        }
    }

    private void save() {
        try {
            storage.save(keys);
            saveFailure = null;
        } catch (IOException e) {
            saveFailure = String.valueOf(e.getMessage());
        } catch (RuntimeException e) {
            // The text of an application's exception could quote the keys.
            saveFailure = "the application threw " + e.getClass().getName();
        }
    }

    /** Says that the keys in use exist only in memory, and why. */
    public synchronized Optional<String> saveFailure() {
        return Optional.ofNullable(saveFailure)
                .map(why -> "the KMS's new transport keys are not saved, and the next run may need them: " + why);
    }
}
