package io.mcdata.tests.transport;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Digest against servers that reuse, drop and replace their nonces, or ask for what the client cannot give. */
class DigestExchangesTest extends ScriptedServerFixture {
    private static final String UNAUTHORIZED = "401 Unauthorized";
    private static final String PROXY_AUTHENTICATION = "407 Proxy Authentication Required";

    DigestExchangesTest() {
        builder.password("secret");
    }

    private static String challenge(String header, String nonce) {
        return header + "-Authenticate: Digest realm=\"example.org\", nonce=\"" + nonce + "\", qop=\"auth\"";
    }

    /** The nonce and the count of a request's credentials, or "none". */
    private static String credentials(RawSip request) {
        String value =
                request.header(request.header("Authorization") == null ? "Proxy-Authorization" : "Authorization");
        return value == null ? "none" : value.replaceFirst(".* nonce=\"(.*?)\".* nc=0*(\\w+).*", "$1 $2");
    }

    private void registerWith(String nonce, String... grantHeaders) throws Exception {
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());
        server.answer(UNAUTHORIZED, challenge("WWW", nonce));
        assertThat(credentials(server.answer("200 OK", grantHeaders))).isEqualTo(nonce + " 1");
        assertThat(failure.get()).isNull();
    }

    private void keepProxyNonce(String nonce, String... acceptHeaders) throws Exception {
        connect();
        SentMessage sent = client.send(HELLO);
        server.answer(PROXY_AUTHENTICATION, challenge("Proxy", nonce));
        assertThat(credentials(server.answer("202 Accepted", acceptHeaders))).isEqualTo(nonce + " 1");
        sent.result().get();
    }

    private void reachRefresh() throws Exception {
        assertThat(server.drain()).isEmpty();
        clock.advance(Duration.ofSeconds(300));
    }

    @Test
    void oneNonceIsCountedAcrossMethods() throws Exception {
        registerWith("12345678");

        client.send(HELLO);
        server.answer(UNAUTHORIZED, challenge("WWW", "12345678"));
        assertThat(credentials(server.answer("202 Accepted"))).isEqualTo("12345678 2");
        reachRefresh();

        assertThat(credentials(server.answer("200 OK"))).isEqualTo("12345678 3");
    }

    @Test
    void aChallengeThatRepeatsTheNonceDoesNotRestartTheCount() throws Exception {
        registerWith("12345678");
        reachRefresh();

        assertThat(credentials(server.answer(UNAUTHORIZED, challenge("WWW", "12345678"))))
                .isEqualTo("12345678 2");
        assertThat(credentials(server.answer("200 OK"))).isEqualTo("12345678 3");
    }

    @ParameterizedTest
    @ValueSource(strings = {"403 Forbidden", UNAUTHORIZED, PROXY_AUTHENTICATION})
    void anOldNonceThatIsRefusedWithoutAChallengeIsDropped(String refusal) throws Exception {
        keepProxyNonce("aaaa");

        SentMessage sent = client.send(HELLO);

        assertThat(credentials(server.answer(refusal))).isEqualTo("aaaa 2");
        assertThat(credentials(server.answer(PROXY_AUTHENTICATION, challenge("Proxy", "bbbb"))))
                .isEqualTo("none");
        assertThat(credentials(server.answer("202 Accepted"))).isEqualTo("bbbb 1");
        assertThat(sent.result().get().isAccepted()).isTrue();
    }

    @Test
    void aRegistrationOutlivesItsNonce() throws Exception {
        registerWith("aaaa");
        reachRefresh();

        server.answer("403 Forbidden");

        assertThat(credentials(server.answer(UNAUTHORIZED, challenge("WWW", "bbbb"))))
                .isEqualTo("none");
        assertThat(credentials(server.answer("200 OK"))).isEqualTo("bbbb 1");
    }

    @Test
    void theMcDataServersOwnRefusalIsNotRepeatedAndCostsNoNonce() throws Exception {
        keepProxyNonce("aaaa");

        SentMessage sent = client.send(HELLO);
        server.answer("403 Forbidden", "Warning: 399 mcdata \"200 user not authorised to transmit data\"");

        assertThat(sent.result().get()).isInstanceOf(SendResult.Refused.class);
        client.send(HELLO);
        assertThat(credentials(server.answer("202 Accepted"))).isEqualTo("aaaa 3");
    }

    @Test
    void aWrongPasswordIsSentOnceForEachSignOn() throws Exception {
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());
        server.answer(UNAUTHORIZED, challenge("WWW", "aaaa"));
        server.answer("403 Wrong Response");

        assertThat(failure.get()).hasMessage("the server did not accept the password for ann (403 Wrong Response)");
        assertThat(failure.get().reason()).isEqualTo(ConnectFailedException.Reason.AUTHENTICATION);
        assertThat(server.drain()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"Proxy-Authentication-Info, next 1", "Authentication-Info, aaaa 2"})
    void theNextNonceOfTheSameChallengerIsUsed(String header, String expected) throws Exception {
        keepProxyNonce("aaaa", header + ": nextnonce=\"next\"");

        client.send(HELLO);

        assertThat(credentials(server.answer("202 Accepted"))).isEqualTo(expected);
    }

    @Test
    void theRegistrarsNextNonceIsUsedAndItsProofIsMasked() throws Exception {
        List<String> trace = new CopyOnWriteArrayList<>();
        builder.trace(packet -> trace.add(packet.bytes().toUtf8()));
        registerWith("aaaa", "Authentication-Info: qop=auth, rspauth=\"0badc0de\", nextnonce=\"next\"");
        reachRefresh();

        assertThat(credentials(server.answer("200 OK"))).isEqualTo("next 1");
        Awaitility.await().until(() -> trace.toString().contains("rspauth"));
        assertThat(trace.toString()).contains("rspauth=\"********\"");
    }

    @Test
    void aRealmThatIsNotAllowedGetsNoCredentialsAndIsNamed() throws Exception {
        builder.digestRealm("Example.org");
        registerWith("aaaa");

        SentMessage sent = client.send(HELLO);
        server.answer(PROXY_AUTHENTICATION, "Proxy-Authenticate: Digest realm=\"other.example\", nonce=\"n\"");

        assertThat(sent.result().get())
                .asString()
                .contains("407", "the realm 'other.example', which is not among the allowed realms");
        assertThat(server.drain()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Digest realm=\"r\", nonce=\"AAEC=\", algorithm=AKAv1-MD5 | algorithm AKAv1-MD5, which",
                "Digest realm=\"r\", nonce=\"n\", qop=\"auth-conf\" | qop auth-conf, which this client lacks",
                "Basic realm=\"r\" | scheme Basic, which this client lacks",
                "Digest realm=\"r\" | no challenge that has both a realm and a nonce"
            })
    void aChallengeThatCannotBeAnsweredIsNotBlamedOnThePassword(String challenge, String words) throws Exception {
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());

        server.answer(UNAUTHORIZED, "WWW-Authenticate: " + challenge);

        assertThat(failure.get()).hasMessageContaining(words).hasMessageNotContaining("password");
        assertThat(failure.get().reason()).isEqualTo(ConnectFailedException.Reason.AUTHENTICATION);
    }

    @Test
    void aRefusalBeforeAnyChallengeShowsTheServersReason() throws Exception {
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());

        server.answer("403 Forbidden - HSS User Unknown");

        assertThat(failure.get()).hasMessage("REGISTER was refused: 403 Forbidden - HSS User Unknown");
        assertThat(failure.get().reason()).isEqualTo(ConnectFailedException.Reason.REFUSED);
    }
}
