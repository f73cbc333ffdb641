package io.mcdata.tests.login;

import static io.mcdata.security.AccessTokenException.Reason.AUTHENTICATION;
import static io.mcdata.security.AccessTokenException.Reason.UNREACHABLE;
import static io.mcdata.tests.login.LabLogins.assertFails;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.oidc.OidcLogin;
import io.mcdata.security.internal.http.OwnHttpClient;
import io.mcdata.testkit.LabIdentityServer;
import io.mcdata.testkit.ManualClock;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A login in which the test plays the browser. */
class BrowserLoginTest {
    private final ManualClock clock = new ManualClock(Instant.now());

    @AutoClose
    private final LabIdentityServer server = LabLogins.server().start();

    @AutoClose
    private final OidcLogin login =
            LabLogins.withoutPassword(server).scheduler(clock).build();

    /** Posts Ann's password and follows the redirect, after an idle connection and two stray requests. */
    static void logInAsBrowser(LabIdentityServer server, URI url) throws IOException {
        try (OwnHttpClient http = new OwnHttpClient(server.clientSslContext())) {
            String form = "username=ann&password=" + URLEncoder.encode(LabLogins.PASSWORD, UTF_8);
            URI redirect =
                    URI.create(send(http, HttpRequest.newBuilder(url).POST(HttpRequest.BodyPublishers.ofString(form)))
                            .headers()
                            .firstValue("Location")
                            .orElseThrow());
            try (Socket idle = new Socket(redirect.getHost(), redirect.getPort())) {
                assertThat(idle.isConnected()).isTrue();
                for (String stray : new String[] {"/favicon.ico", "/cb?code=old&state=old"}) {
                    assertThat(send(http, HttpRequest.newBuilder(redirect.resolve(stray)))
                                    .status())
                            .isEqualTo(404);
                }
                assertThat(send(http, HttpRequest.newBuilder(redirect)).body().toUtf8())
                        .contains("Close this page");
            }
        }
    }

    private static OwnHttpClient.Response send(OwnHttpClient http, HttpRequest.Builder request) throws IOException {
        return http.exchange(request.timeout(Duration.ofSeconds(30)).build(), 10_000);
    }

    @Test
    void takesTheCodeFromTheRedirectToAFreePort() throws Exception {
        CompletableFuture<URI> url = new CompletableFuture<>();
        CompletableFuture<Void> done = CompletableFuture.runAsync(
                () -> login.logInWithBrowser(url::complete), task -> new Thread(task).start());

        logInAsBrowser(server, url.get(30, TimeUnit.SECONDS));

        done.get(30, TimeUnit.SECONDS);
        assertThat(server.mcDataIdOf(login.get())).contains(LabLogins.ANN);
    }

    @Test
    void theWaitEndsAfterFiveMinutesAndAtClosing() {
        assertFails(
                () -> login.logInWithBrowser(url -> clock.advance(Duration.ofMinutes(5))),
                AUTHENTICATION,
                "nobody logged in");
        assertFails(() -> login.logInWithBrowser(url -> login.close()), UNREACHABLE, "was ended");
    }
}
