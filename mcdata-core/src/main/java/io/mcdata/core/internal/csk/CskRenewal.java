package io.mcdata.core.internal.csk;

import io.mcdata.core.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;

/** Asks for a new authorisation, which uploads a new CSK, when the CSK in use runs out. Use it on the event loop. */
public final class CskRenewal {
    /** The longest step of a wait. Timers stand still while a machine sleeps, and the date can be set. */
    private static final Duration LONGEST_WAIT = Duration.ofHours(1);

    private final Scheduler clock;
    private Runnable authorise = () -> {};
    private Scheduler.Timer timer = () -> {};

    public CskRenewal(Scheduler clock) {
        this.clock = clock;
    }

    /** Sets how the client authorises again. That task must itself try again after a failure. */
    public void renewWith(Runnable authorise) {
        this.authorise = authorise;
    }

    /** Replaces the planned renewal. {@link Instant#MAX} means that the key needs none. */
    void planFor(Instant time) {
        cancel();
        if (time.equals(Instant.MAX)) {
            return;
        }
        Duration left = Duration.between(clock.now(), time);
        Duration wait = Collections.min(List.of(left.isNegative() ? Duration.ZERO : left, LONGEST_WAIT));
        timer = clock.schedule(wait, () -> {
            if (clock.now().isBefore(time)) {
                planFor(time);
            } else {
                authorise.run();
            }
        });
    }

    public void cancel() {
        timer.cancel();
    }
}
