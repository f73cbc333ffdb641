package io.mcdata.core.internal.util;

import io.mcdata.core.SendResult;
import io.mcdata.core.SendResult.Obstacle;
import java.time.Duration;
import java.util.Set;

/**
 * Decides which failures are tried again, for every request and transfer. Only the MCData server's own refusal is
 * final. Whatever a proxy, the network or a restart causes is a passing fault.
 */
public final class RetryPolicy {
    /** How long recipients may take to sign on again after the server has been away. */
    public static final Duration RESTART_GRACE = Duration.ofSeconds(60);

    /** Kamailio answers 477 if it cannot reach the server, and a proxy turns 503 into 500 (RFC 3261 16.7). */
    private static final Set<Integer> SERVER_AWAY = Set.of(477, 500, 502, 503);

    private static final Set<Integer> NOT_THERE = Set.of(404, 480);
    private static final int NOBODY_AFFILIATED = 198;
    private static final Set<Integer> HTTP_BUSY = Set.of(408, 429, 500, 502, 503, 504);
    private static final Set<Obstacle> PASSING_OBSTACLES =
            Set.of(Obstacle.OFFLINE, Obstacle.QUEUE_FULL, Obstacle.CLOSED, Obstacle.NO_CONNECTION);

    private RetryPolicy() {}

    /** Whether the request is worth repeating, with back-off, until the caller's expiry. */
    public static boolean isPassing(SendResult result) {
        if (result instanceof SendResult.Refused refused) {
            return isServerAway(result) || refused.retryAfter().isPresent();
        }
        return result instanceof SendResult.Unconfirmed
                || (result instanceof SendResult.NotSent notSent && PASSING_OBSTACLES.contains(notSent.obstacle()));
    }

    /** Whether the answer says that the MCData server is down or overloaded. An MCData warning shows that it is up. */
    public static boolean isServerAway(SendResult result) {
        return result instanceof SendResult.Refused refused
                && SERVER_AWAY.contains(refused.sipStatus())
                && (refused.warning().isEmpty() || refused.sipStatus() == 503);
    }

    /**
     * Whether the answer says that the addressee is not there. For the server's own address that is a passing fault.
     * For a recipient it is passing only around a restart, while everybody signs on again.
     */
    public static boolean isNotThere(SendResult result) {
        return result instanceof SendResult.Refused refused
                && refused.warning()
                        .map(warning -> warning.code() == NOBODY_AFFILIATED)
                        .orElse(NOT_THERE.contains(refused.sipStatus()));
    }

    /** Whether an HTTP server that answered with this status may well serve the same request later. */
    public static boolean isPassingHttp(int status) {
        return HTTP_BUSY.contains(status);
    }
}
