package io.mcdata.core;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** An emergency alert in the history, with its latest state. Immutable. */
public final class StoredAlert {
    private final long sequence;
    private final Alert alert;

    private StoredAlert(long sequence, Alert alert) {
        this.sequence = sequence;
        this.alert = requireNonNull(alert, "alert");
    }

    /** Creates an entry. This is for stores and tests. */
    public static StoredAlert of(long sequence, Alert alert) {
        return new StoredAlert(sequence, alert);
    }

    /** The position in the order of storing, for paging. Alerts are numbered apart from messages. */
    public long sequence() {
        return sequence;
    }

    public Alert alert() {
        return alert;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof StoredAlert that && sequence == that.sequence && alert.equals(that.alert);
    }

    @Override
    public int hashCode() {
        return Long.hashCode(sequence);
    }

    @Override
    public String toString() {
        return sequence + ": " + alert;
    }
}
