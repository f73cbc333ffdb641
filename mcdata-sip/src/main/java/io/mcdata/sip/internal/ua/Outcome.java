package io.mcdata.sip.internal.ua;

import io.mcdata.core.SendResult;
import io.mcdata.sip.internal.wire.SipResponse;

/** How a request ended. */
public sealed interface Outcome {
    default boolean isSuccess() {
        return this instanceof Answered answered && answered.response().isSuccess();
    }

    /** A final response came. */
    record Answered(SipResponse response) implements Outcome {}

    /** It left, and may have arrived. */
    record Unanswered(String cause) implements Outcome {}

    /** It never left. */
    record Unsent(SendResult.Obstacle obstacle, String cause) implements Outcome {}
}
