package io.mcdata.security;

import static java.util.Objects.requireNonNull;

/**
 * A message or a key could not be protected or opened. The text holds no key and no plaintext, but it may quote an
 * identity that a peer wrote.
 *
 * <p>The reason and the text are for your own log. Give a peer the same answer for every reason except {@link
 * Reason#UNAVAILABLE}, so that a forger learns nothing.
 */
public class ProtectionException extends Exception {
    private static final long serialVersionUID = 1;

    /** What went wrong. A later release may add reasons. */
    public enum Reason {
        /** The key, or the KMS keys for that time, are not at hand. */
        NO_KEY,
        /** The bytes do not have the format of TS 33.180, or are past a limit. */
        MALFORMED,
        /** The bytes were changed, are not protected, or do not come from the stated sender. */
        NOT_AUTHENTIC,
        /** The key has expired, is revoked or is not yet in force, or a time is not believable. */
        EXPIRED,
        /** The {@link KeyLookup} failed. The same call may succeed later. */
        UNAVAILABLE
    }

    private final Reason reason;

    public ProtectionException(Reason reason, String message) {
        super(requireNonNull(message, "message"));
        this.reason = requireNonNull(reason, "reason");
    }

    public final Reason reason() {
        return reason;
    }

    @Override
    public final String getMessage() {
        return String.valueOf(super.getMessage());
    }
}
