package io.mcdata.core;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** The store is full or has failed. Its text must not quote a message. */
public final class StoreException extends Exception {
    private static final long serialVersionUID = 1;

    /** Why the store failed. A later release may add to these. */
    public enum Reason {
        /** The store or its disk has no room. */
        FULL,
        /** The store, its folder or its disk cannot be written. */
        READ_ONLY,
        /** Another program kept the store locked for too long. */
        LOCKED,
        /** The database's driver could not be loaded. */
        NO_DRIVER,
        /** Anything else, such as a file that is damaged, is not a store, or belongs to another user. */
        OTHER
    }

    private final Reason reason;

    public StoreException(String message) {
        super(message);
        reason = Reason.OTHER;
    }

    public StoreException(String message, Throwable cause) {
        this(Reason.OTHER, message, cause);
    }

    /** For a failure whose reason the store knows. */
    public StoreException(Reason reason, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.reason = requireNonNull(reason, "reason");
    }

    /** Why the store failed. */
    public Reason reason() {
        return reason;
    }
}
