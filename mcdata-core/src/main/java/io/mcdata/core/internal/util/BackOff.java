package io.mcdata.core.internal.util;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.random.RandomGenerator;

/** Computes the gaps between retries. They double up to 30 s, with jitter so that clients do not return together. */
public final class BackOff {
    private static final long FIRST_MILLIS = 500;
    private static final long LAST_MILLIS = 30_000;

    private BackOff() {}

    /** The gap after that many earlier failures in a row. */
    public static Duration after(int failures) {
        return after(failures, Optional.empty());
    }

    private static Duration jittered(int failures, RandomGenerator random) {
        long ceiling = Math.min(LAST_MILLIS, FIRST_MILLIS << Math.min(failures, 16));
        return Duration.ofMillis(random.nextLong(ceiling / 2, ceiling + 1));
    }

    /** Returns the gap after that many failures, or the wait that the peer asked for if that is longer. */
    public static Duration after(int failures, Optional<Duration> asked) {
        return after(failures, asked, ThreadLocalRandom.current());
    }

    /** Like {@link #after(int, Optional)}, with the jitter drawn from the given source. */
    public static Duration after(int failures, Optional<Duration> asked, RandomGenerator random) {
        Duration own = jittered(failures, random);
        return asked.filter(wait -> wait.compareTo(own) > 0).orElse(own);
    }
}
