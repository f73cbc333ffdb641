package io.mcdata.oidc.internal.flow;

import java.time.Duration;
import java.time.Instant;

/** What a login or a refresh has given. The refresh token and the MCData ID are empty if the server sent none. */
public record Tokens(String accessToken, Instant issuedAt, Duration lifetime, String refreshToken, String mcDataId) {
    public Tokens withoutRefreshToken() {
        return new Tokens(accessToken, issuedAt, lifetime, "", mcDataId);
    }

    @Override
    public String toString() {
        return "tokens issued at " + issuedAt;
    }
}
