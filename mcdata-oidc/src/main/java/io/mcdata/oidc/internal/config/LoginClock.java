package io.mcdata.oidc.internal.config;

import java.time.Duration;
import java.time.Instant;
import java.util.function.Supplier;

/** The two readings of a scheduler's clock. A login sets no timer, so it needs no more of the scheduler. */
public final class LoginClock {
    private final Supplier<Instant> date;
    private final Supplier<Duration> elapsed;

    public LoginClock(Supplier<Instant> date, Supplier<Duration> elapsed) {
        this.date = date;
        this.elapsed = elapsed;
    }

    public static LoginClock system() {
        return new LoginClock(Instant::now, () -> Duration.ofNanos(System.nanoTime()));
    }

    public Instant now() {
        return date.get();
    }

    public Duration elapsed() {
        return elapsed.get();
    }
}
