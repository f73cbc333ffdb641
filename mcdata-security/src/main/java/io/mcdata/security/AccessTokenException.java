package io.mcdata.security;

import static java.util.Objects.requireNonNull;

/**
 * An {@link AccessTokenSource} has no token. The client shows the text to the user and logs it, so the text must hold
 * no token and no password.
 */
public final class AccessTokenException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Why there is no token. A later release may add reasons. */
    public enum Reason {
        /** The name or the password is wrong, or the user must log in again. */
        AUTHENTICATION,
        /** The identity server cannot be reached, or has a fault of its own. A later call may succeed. */
        UNREACHABLE,
        /** The identity server's certificate is untrusted or for another name, or TLS failed. */
        TLS,
        /** The identity server refused for another reason, or its answer or the saved tokens cannot be used. */
        REFUSED
    }

    private final Reason reason;

    public AccessTokenException(Reason reason, String message) {
        super(requireNonNull(message, "message"));
        this.reason = requireNonNull(reason, "reason");
    }

    public Reason reason() {
        return reason;
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }
}
