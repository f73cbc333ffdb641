package io.mcdata.sip.internal.documents.source;

import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.ConnectFailedException.Reason;

/** A document could not be had. The text gives the cause without naming the document. */
public final class FetchFailure extends Exception {
    private static final long serialVersionUID = 1;

    /** How far a failure reaches. */
    public enum Scope {
        /** The server has answered, and other documents may fare better. */
        DOCUMENT,
        /** The server has not answered, so it is not asked for more documents in this round. */
        SERVER,
        /** There is no access token, so no request can be made. */
        TOKEN
    }

    private final Reason reason;
    private final Scope scope;

    public FetchFailure(Reason reason, Scope scope, String cause) {
        super(cause, null, false, false);
        this.reason = reason;
        this.scope = scope;
    }

    public Scope scope() {
        return scope;
    }

    /** Whether the same request may well succeed soon. */
    public boolean isPassing() {
        return reason == Reason.UNREACHABLE;
    }

    /** Makes the failure of signing on. A missing token is the login's failure, and keeps the login's words. */
    public ConnectFailedException toConnectFailure(String document) {
        return new ConnectFailedException(
                reason, (scope == Scope.TOKEN ? "" : "cannot fetch the " + document + ": ") + getMessage());
    }
}
