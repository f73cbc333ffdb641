package io.mcdata.core.internal.history;

import io.mcdata.codec.DispositionType;
import io.mcdata.core.Disposition;
import io.mcdata.core.McDataId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Collects one message's notifications, keeping each type once for each notifier. It is not thread-safe. */
public final class DispositionLog {
    /** Beyond this many, notifications are still passed on, but no longer kept. */
    static final int MAX_SIZE = 4_096;

    private record Key(Optional<McDataId> from, DispositionType type) {}

    private final Map<Key, Disposition> entries = new LinkedHashMap<>(2);

    /** Adds the notification, and returns false if that notifier has already reported that type. */
    public boolean add(Disposition disposition) {
        Key key = new Key(disposition.from(), disposition.type());
        if (entries.containsKey(key)) {
            // Unnamed members of a group cannot be told apart, so none of them counts as a repeat.
            return disposition.from().isEmpty();
        }
        if (entries.size() < MAX_SIZE) {
            entries.put(key, disposition);
        }
        return true;
    }

    int size() {
        return entries.size();
    }

    public List<Disposition> list() {
        return List.copyOf(entries.values());
    }
}
