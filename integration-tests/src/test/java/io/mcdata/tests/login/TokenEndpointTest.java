package io.mcdata.tests.login;

import static io.mcdata.security.AccessTokenException.Reason.REFUSED;
import static io.mcdata.security.AccessTokenException.Reason.UNREACHABLE;
import static io.mcdata.tests.login.LabLogins.assertFails;
import static io.mcdata.tests.login.ScriptedIdentityServer.signed;
import static io.mcdata.tests.login.ScriptedIdentityServer.tokens;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.PlainJWT;
import com.nimbusds.jwt.SignedJWT;
import io.mcdata.oidc.OidcLogin;
import io.mcdata.testkit.ManualClock;
import io.mcdata.tests.login.ScriptedIdentityServer.Answer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a login makes of the token endpoint's answers, and of the ID token in them. */
class TokenEndpointTest {
    private static final String TOKEN = "POST /token";

    private final ManualClock clock = new ManualClock(Instant.now());

    @AutoClose
    private final ScriptedIdentityServer server = new ScriptedIdentityServer();

    @AutoClose
    private final OidcLogin login =
            server.login().issuer(server.issuer).scheduler(clock).build();

    TokenEndpointTest() throws Exception {}

    private void assertRefused(JWTClaimsSet.Builder claims, String words) throws Exception {
        server.issue(signed(claims, server.key));
        assertFails(login::get, REFUSED, words);
    }

    @Test
    void refusesAnIdTokenForAnotherClientLoginOrIssuer() throws Exception {
        assertRefused(server.claims().audience("other"), "is for another client");
        assertRefused(server.claims().claim("azp", "other"), "is for another client");
        assertRefused(server.claims().claim("nonce", "old"), "is for another login");
        assertRefused(server.claims().issuer("https://idms.example.org"), "is from the issuer");
        assertRefused(server.claims().expirationTime(null), "has no expiry");
    }

    @Test
    void refusesAnIdTokenThatTheIssuerHasNotSigned() throws Exception {
        server.issue(signed(server.claims(), new ECKeyGenerator(Curve.P_256).generate()));
        assertFails(login::get, REFUSED, "is not signed with");

        SignedJWT symmetric =
                new SignedJWT(new JWSHeader(JWSAlgorithm.HS256), server.claims().build());
        symmetric.sign(new MACSigner(new byte[32]));
        server.issue(symmetric.serialize());
        assertFails(login::get, REFUSED, "is not signed with");

        server.issue(new PlainJWT(server.claims().build()).serialize());
        try (OidcLogin withoutIssuer = server.login().build()) {
            assertFails(withoutIssuer::get, REFUSED, "is not a signed JSON Web Token");
        }
    }

    @Test
    void aWrongIssuerShowsBeforeThePasswordIsSent() {
        server.on("GET /.well-known/openid-configuration", Answer.page("{\"issuer\":\"https://idms.example.org\"}"));

        assertFails(login::get, REFUSED, "names its issuer https://idms.example.org");
        assertThat(server.requests).hasSize(1);
    }

    @Test
    void aWrongClockIsNamed() {
        clock.step(Duration.ofMinutes(12));
        assertFails(login::get, REFUSED, "this computer's clock or the identity server's is wrong");

        clock.step(Duration.ofSeconds(-90));
        assertThat(login.get()).isEqualTo("first");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "null", "<html>", "[]", "{\"access_token\":\"first\"", "{\"access_token\":\"\"}"})
    void anAnswerThatIsNoTokenResponseIsNotQuoted(String body) {
        server.on(TOKEN, Answer.page(body));

        assertFails(login::get, REFUSED, "the answer of the identity server's token endpoint is no token response");
    }

    @Test
    void aRefreshTokenOutlivesFaultsAndAnswersWithoutASuccessor() {
        login.get();
        clock.advance(Duration.ofHours(1));
        server.on(TOKEN, new Answer(502, "", ""));
        assertFails(login::get, UNREACHABLE, "answered 502");
        server.on(TOKEN, new Answer(400, "", "{\"error\":\"odd\",\"error_description\":\"not the-refresh\"}"));
        assertFails(login::get, REFUSED, "refused the refresh token: odd (not ...)");
        server.on(TOKEN, tokens("second", ",\"expires_in\":\"40\""));

        assertThat(login.get()).isEqualTo("second");
        assertThat(login.renewIn()).contains(Duration.ofSeconds(30));
        assertThat(login.refresh()).isTrue();
        assertThat(server.requests)
                .filteredOn(request -> request.contains("refresh_token=the-refresh"))
                .hasSize(4);
    }

    @Test
    void aCallerThatGivesUpDoesNotLoseTheRotatedToken() {
        login.get();
        clock.advance(Duration.ofHours(1));
        CompletableFuture<Answer> late = new CompletableFuture<>();
        server.answers.put(TOKEN, late::join);

        Thread.currentThread().interrupt();
        assertFails(login::get, UNREACHABLE, "was interrupted");
        assertThat(Thread.interrupted()).isTrue();
        late.complete(tokens("second", ",\"refresh_token\":\"rotated\""));

        assertThat(login.get()).isEqualTo("second");
        assertThat(server.requests)
                .filteredOn(request -> request.contains("refresh_token="))
                .hasSize(1);
    }

    @Test
    void closingWaitsForARefreshSoThatTheFileGetsTheRotatedToken(@TempDir Path folder) throws Exception {
        Path file = folder.resolve("tokens.json");
        OidcLogin saving = server.login().scheduler(clock).tokenFile(file).build();
        saving.get();
        clock.advance(Duration.ofMinutes(8));
        CompletableFuture<Answer> late = new CompletableFuture<>();
        server.answers.put(TOKEN, late::join);
        Thread closing = new Thread(saving::close);
        try {
            assertThat(saving.get()).isEqualTo("first");
            closing.start();
            // The thread waits without a time limit only once the two seconds for other exchanges are over.
            await().until(() -> closing.getState() == Thread.State.WAITING || !closing.isAlive());
        } finally {
            late.complete(tokens("second", ",\"refresh_token\":\"rotated\""));
        }
        closing.join();

        assertThat(file).content().contains("rotated");
    }

    @Test
    void aSilentServerIsGivenUp() throws Exception {
        CompletableFuture<Answer> late = new CompletableFuture<>();
        server.answers.put("GET /idms/authorize", late::join);
        try (OidcLogin impatient =
                server.login().timeout(Duration.ofMillis(200)).build()) {
            assertFails(impatient::get, UNREACHABLE, "timed out");
        } finally {
            late.complete(Answer.page(""));
        }
    }

    @Test
    void aClientSecretGoesByBasicToTheTokenEndpointAlone() throws Exception {
        try (OidcLogin confidential = server.login().clientSecret(() -> "s3").build()) {
            confidential.get();
        }

        assertThat(server.authorizations).containsExactly("Basic Y29uc29sZTpzMw==");
    }
}
