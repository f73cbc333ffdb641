package io.mcdata.oidc.internal.config;

import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** The settings of a login. The issuer, the endpoints or both are set. {@code user} is empty if none is named. */
public record LoginSettings(
        @Nullable URI issuer,
        @Nullable Endpoints endpoints,
        String clientId,
        @Nullable Supplier<String> clientSecret,
        URI redirectUri,
        List<String> scopes,
        String acrValues,
        String user,
        @Nullable Supplier<String> password,
        @Nullable SSLContext tls,
        Duration timeout,
        LoginClock clock) {

    /** The identity server's two endpoints (TS 33.180 B.4.2). */
    public record Endpoints(URI authorisation, URI token) {}

    /** Names the identity server by its issuer or, without an issuer, by its token endpoint. */
    public String server() {
        return endpoints != null && issuer == null
                ? endpoints.token.toString()
                : String.valueOf(issuer).replaceFirst("/$", "");
    }

    @Override
    public String toString() {
        return "client " + clientId + " at " + server();
    }
}
