package io.mcdata.core;

import static java.util.Objects.requireNonNull;

/** What came of asking the server to withdraw a file (TS 24.282 13.2). {@code toString()} is a sentence for people. */
public final class FileWithdrawal {
    /** Whether the file can still be downloaded. */
    public enum Outcome {
        /** The server has deleted the file. Recipients who have already downloaded the file keep their copies. */
        WITHDRAWN,
        /** The request was not sent or was refused, or the server reported a failure. */
        NOT_WITHDRAWN,
        /** No result came in time, so the file may or may not have been deleted. Asking again is safe. */
        UNCONFIRMED
    }

    private final Outcome outcome;
    private final SendResult request;

    private FileWithdrawal(Outcome outcome, SendResult request) {
        this.outcome = requireNonNull(outcome, "outcome");
        this.request = requireNonNull(request, "request");
    }

    /** Creates a result. This is for tests. */
    public static FileWithdrawal of(Outcome outcome, SendResult request) {
        return new FileWithdrawal(outcome, request);
    }

    public Outcome outcome() {
        return outcome;
    }

    public boolean isWithdrawn() {
        return outcome == Outcome.WITHDRAWN;
    }

    /** The answer to the SIP request. If the server accepts the request, its result follows in a request of its own. */
    public SendResult request() {
        return request;
    }

    @Override
    public String toString() {
        return switch (outcome) {
            case WITHDRAWN -> "withdrawn";
            case NOT_WITHDRAWN ->
                "not withdrawn: "
                        + (request.isAccepted() ? "the server reported a failure" : "the request was " + request);
            case UNCONFIRMED ->
                request.isAccepted()
                        ? "unconfirmed: the server accepted the request, but gave no result"
                        : request.toString();
        };
    }
}
