package io.mcdata.core.internal.outbox;

import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.core.internal.util.RetryPolicy;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Tracks whether the server may just have restarted. The recipients are then signing on again too, so for a while an
 * answer that a recipient is not there is not final. Loop only.
 */
public final class RestartGrace {
    private final Scheduler clock;
    private final boolean restartsGoUnseen;
    private @Nullable Duration start;
    private boolean expected;

    public RestartGrace(Scheduler clock, boolean restartsGoUnseen) {
        this.clock = clock;
        this.restartsGoUnseen = restartsGoUnseen;
    }

    public void begin() {
        start = clock.elapsed();
    }

    /** Begins the grace when the server itself next answers, however long it stays away. */
    public void beginAtNextAnswer() {
        expected = true;
    }

    /** Notes a try's result, and returns whether it says "not there" during the grace, so that a retry is due. */
    public boolean excuses(SendResult result, @Nullable SendResult previousOfItem, OutboxLane lane) {
        if (RetryPolicy.isServerAway(result)) {
            // One message that keeps failing must not keep the grace on for all the others.
            expected |= previousOfItem == null || !RetryPolicy.isServerAway(previousOfItem);
        } else if (expected && (result.isAccepted() || result instanceof SendResult.Refused)) {
            expected = false;
            begin();
        }
        if (!RetryPolicy.isNotThere(result)) {
            lane.notThereSince = null;
            return false;
        }
        if (lane.notThereSince == null) {
            lane.notThereSince = clock.elapsed();
        }
        return isRecent(start) || (restartsGoUnseen && isRecent(lane.notThereSince));
    }

    private boolean isRecent(@Nullable Duration moment) {
        return moment != null && clock.elapsed().minus(moment).compareTo(RetryPolicy.RESTART_GRACE) < 0;
    }
}
