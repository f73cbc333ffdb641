package io.mcdata.oidc.internal.flow;

import com.nimbusds.jose.util.JSONObjectUtils;
import io.mcdata.oidc.internal.config.LoginSettings;
import io.mcdata.security.AccessTokenException;
import io.mcdata.security.internal.http.HttpFailures;
import io.mcdata.security.internal.http.OwnHttpClient;
import io.mcdata.security.internal.http.OwnHttpClient.Response;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.CertificateNotYetValidException;
import java.text.ParseException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLException;

/**
 * Sends every request of a login, by HTTPS with the application's TLS settings. The Nimbus SDK's own HTTP client is
 * never used, because it follows redirects, reads without a limit and leaves a thread behind.
 */
final class IdentityHttp implements AutoCloseable {
    static final int MAX_BODY = 512 * 1024;

    private final LoginSettings settings;
    private final OwnHttpClient http;

    IdentityHttp(LoginSettings settings) {
        this.settings = settings;
        http = new OwnHttpClient(settings.tls());
    }

    static HttpRequest.Builder postForm(URI url, String form) {
        return HttpRequest.newBuilder(url)
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString(form));
    }

    /** Sends a request. A status that tells of a passing fault of the server is thrown as that fault. */
    Response send(HttpRequest.Builder builder) {
        HttpRequest request = builder.timeout(settings.timeout()).build();
        String server = "the identity server at " + request.uri().getAuthority();
        Response response;
        try {
            response = http.exchange(request, MAX_BODY);
        } catch (IOException e) {
            IOException cause =
                    HttpFailures.explained(e, String.valueOf(request.uri().getHost()));
            throw cause instanceof SSLException
                    ? new AccessTokenException(
                            AccessTokenException.Reason.TLS, "TLS with " + server + " failed: " + tlsCause(cause))
                    : LoginFailures.unreachable(
                            "cannot reach " + server + ": " + LoginFailures.quote(String.valueOf(cause.getMessage())));
        }
        if (response.status() >= 500 || response.status() == 429 || response.status() == 408) {
            throw LoginFailures.unreachable(server + " answered " + response.status());
        } else if (response.body().length() > MAX_BODY) {
            throw LoginFailures.refused(server + " sent more than the limit of " + MAX_BODY + " octets");
        }
        return response;
    }

    private static String tlsCause(Throwable thrown) {
        Throwable root = thrown;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        if (root instanceof CertificateExpiredException || root instanceof CertificateNotYetValidException) {
            return "its certificate is not in force by this computer's clock, which says "
                    + Instant.now().truncatedTo(ChronoUnit.SECONDS);
        }
        return root instanceof CertPathBuilderException
                ? "its certificate is not from a trusted CA"
                : LoginFailures.quote(String.valueOf(root.getMessage()));
    }

    /** Fetches a JSON object, which {@code name} names in an error. */
    Map<String, Object> getJson(URI url, String name) {
        Response response = send(HttpRequest.newBuilder(url).header("Accept", "application/json"));
        if (response.status() != 200) {
            throw LoginFailures.refused(
                    "the identity server answered " + response.status() + " for its " + name + " at " + url);
        }
        return json(response)
                .orElseThrow(() -> LoginFailures.refused("the " + name + " at " + url + " is not a JSON object"));
    }

    static Optional<Map<String, Object>> json(Response response) {
        try {
            return Optional.ofNullable(JSONObjectUtils.parse(response.body().toUtf8()));
        } catch (ParseException e) {
            return Optional.empty();
        }
    }

    @Override
    public void close() {
        http.close();
    }
}
