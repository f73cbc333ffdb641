package io.mcdata.sip.internal.ua;

import io.mcdata.core.SendResult;
import io.mcdata.sip.internal.wire.SipResponse;

/** How a request ended. */
public sealed interface Outcome {
    default boolean isSuccess() {
        return this instanceof Answered answered && answered.response().isSuccess();
    }

    /** What the digest password has to do with a response. */
    enum PasswordUse {
        /** The password was not sent, or the response is about something else. */
        NONE,
        /** The request carried credentials. */
        SENT,
        /** The request carried the answer to an AKA challenge. */
        AKA_SENT,
        /** The client itself ended the authentication. The remark says why, and the response is not the server's. */
        ABORTED,
        /** The challenge could have been answered, but the client has no password. */
        MISSING
    }

    /**
     * A final response came.
     *
     * @param remark what the client knows that may explain a refusal, apart from the peer's own words; often empty
     */
    record Answered(SipResponse response, PasswordUse passwordUse, String remark) implements Outcome {
        public Answered(SipResponse response) {
            this(response, PasswordUse.NONE, "");
        }

        /** Makes the outcome of a request whose authentication the client has ended, whatever the server said. */
        public static Answered aborted(String cause) {
            return new Answered(SipResponse.of(401), PasswordUse.ABORTED, cause);
        }

        /** Replaces the remark. */
        public Answered withRemark(String text) {
            return new Answered(response, passwordUse, text);
        }

        /** Whether credentials were sent, and the status is one that refuses them. An IMS core uses 403. */
        public boolean refusesPassword() {
            int status = response.status();
            return (passwordUse == PasswordUse.SENT || passwordUse == PasswordUse.AKA_SENT)
                    && (status == 401 || status == 403 || status == 407);
        }
    }

    /**
     * It left, and may have arrived.
     *
     * @param timedOut whether the whole wait passed, as against a cancellation or the loss of the flow
     */
    record Unanswered(String cause, boolean timedOut) implements Outcome {
        public Unanswered(String cause) {
            this(cause, false);
        }
    }

    /** It never left. */
    record Unsent(SendResult.Obstacle obstacle, String cause) implements Outcome {}
}
