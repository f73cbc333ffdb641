package io.mcdata.oidc.internal.tokens;

import io.mcdata.oidc.internal.config.LoginClock;
import io.mcdata.oidc.internal.flow.Tokens;
import java.time.Duration;

/** Tokens in memory. The two times are values of {@link LoginClock#elapsed()}, so setting the date changes nothing. */
record HeldTokens(Tokens tokens, Duration renewAt, Duration expiresAt) {
    /** Holds tokens that have just been issued. They are renewed at three quarters of their lifetime. */
    static HeldTokens issued(Tokens tokens, LoginClock clock) {
        return aged(tokens, Duration.ZERO, clock);
    }

    /** Holds tokens from the file. Tokens from the future show that the clock has been set back, and are renewed. */
    static HeldTokens saved(Tokens tokens, LoginClock clock) {
        Duration age = Duration.between(tokens.issuedAt(), clock.now());
        return aged(tokens, age.isNegative() ? tokens.lifetime() : age, clock);
    }

    private static HeldTokens aged(Tokens tokens, Duration age, LoginClock clock) {
        Duration issued = clock.elapsed().minus(age);
        return new HeldTokens(
                tokens, issued.plus(tokens.lifetime().multipliedBy(3).dividedBy(4)), issued.plus(tokens.lifetime()));
    }

    boolean isDue(LoginClock clock) {
        return clock.elapsed().compareTo(renewAt) >= 0;
    }

    boolean isInForce(LoginClock clock) {
        return clock.elapsed().compareTo(expiresAt) < 0;
    }

    HeldTokens expired(LoginClock clock) {
        return new HeldTokens(tokens, clock.elapsed(), clock.elapsed());
    }

    /** Puts off a renewal that has failed, by a quarter of the time that the access token has left. */
    HeldTokens postponed(LoginClock clock) {
        Duration now = clock.elapsed();
        return new HeldTokens(tokens, now.plus(expiresAt.minus(now).dividedBy(4)), expiresAt);
    }

    HeldTokens withoutRefreshToken() {
        return new HeldTokens(tokens.withoutRefreshToken(), renewAt, expiresAt);
    }
}
