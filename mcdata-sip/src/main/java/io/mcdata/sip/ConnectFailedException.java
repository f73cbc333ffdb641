package io.mcdata.sip;

import io.mcdata.core.internal.util.Printable;
import java.io.IOException;

/** The client could not get on the network. The message is one printable line. */
public final class ConnectFailedException extends IOException {
    private static final long serialVersionUID = 1;

    /** The step that failed. A later release may add to these. */
    public enum Reason {
        /** No such host, no connection, or no answer. */
        UNREACHABLE,
        /**
         * The server's certificate is untrusted or for another name, the client's certificate is missing or refused, or
         * TLS failed.
         */
        TLS,
        /** The password or the access token is missing or wrong, or the challenge cannot be answered. */
        AUTHENTICATION,
        /** The registrar, the MCData server or the KMS refused for another reason. */
        REFUSED,
        /** The KMS's keys or a given group key cannot be used, or the server refused the client's CSK. */
        KEYS,
        /** The waiting thread was interrupted, and its flag is set again. The attempt goes on. */
        INTERRUPTED
    }

    private final Reason reason;

    public ConnectFailedException(Reason reason, String message) {
        super(Printable.line(message));
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }
}
