package io.mcdata.core.internal.util;

import java.time.Duration;

/** Checks a builder's arguments. */
public final class Checks {
    private Checks() {}

    public static Duration checked(String what, Duration duration) {
        check(
                duration.compareTo(Duration.ZERO) > 0 && duration.compareTo(Duration.ofDays(1)) <= 0,
                what + " must be above zero and at most a day");
        return duration;
    }

    public static void check(boolean condition, String message) {
        if (!condition) {
            throw new IllegalArgumentException(message);
        }
    }
}
