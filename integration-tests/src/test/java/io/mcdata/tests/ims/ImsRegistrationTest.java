package io.mcdata.tests.ims;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.ImsOptions;
import io.mcdata.sip.Transport;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testing.TestCertificate;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.net.InetAddress;
import java.nio.file.Files;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ImsRegistrationTest extends ScriptedServerFixture {
    private static final String CHALLENGE = "WWW-Authenticate: Digest realm=\"example.org\", nonce=\"n\", qop=\"auth\"";
    private static final String EMPTY = "Digest username=\"private@example.org\", realm=\"example.org\","
            + " uri=\"sip:example.org\", nonce=\"\", response=\"\"";

    @BeforeEach
    void givePrivateIdentity() {
        builder.authUser("private@example.org").password("secret");
    }

    private static List<String> field(String name) throws Exception {
        return Files.readAllLines(Prerequisites.sharedData("field/" + name));
    }

    private static String fieldHeader(String name, String header) throws Exception {
        return field(name).stream()
                .filter(line -> line.startsWith(header))
                .findFirst()
                .orElseThrow();
    }

    private static String md5(String text) throws Exception {
        return HexFormat.of().formatHex(MessageDigest.getInstance("MD5").digest(text.getBytes(UTF_8)));
    }

    @Test
    void theFirstRegisterNamesThePrivateIdentityAndTheHomeDomain() throws Exception {
        builder.ims(ImsOptions.defaults().withHomeDomain("ims.example.org"));

        RawSip register = connect();

        assertThat(register.startLine()).isEqualTo("REGISTER sip:ims.example.org SIP/2.0");
        assertThat(register.header("Authorization"))
                .isEqualTo("Digest username=\"private@example.org\", realm=\"ims.example.org\","
                        + " uri=\"sip:ims.example.org\", nonce=\"\", response=\"\"");
        assertThat(register.header("Expires")).isEqualTo("600000");
        assertThat(register.headers("P-Preferred-Identity")).isEmpty();
        client.send(HELLO);
        assertThat(server.next().header("P-Preferred-Identity")).isEqualTo("<sip:ann@example.org>");
    }

    @Test
    void aPlainUserNameChangesNothing() throws Exception {
        builder.authUser("ann");

        assertThat(connect("P-Associated-URI: <sip:+15550100@example.org>, <sip:ANN@example.org;x>")
                        .headers("Authorization"))
                .isEmpty();

        client.send(HELLO);
        RawSip message = server.next();
        assertThat(message.header("From")).startsWith("<sip:ann@example.org>");
        assertThat(message.headers("P-Preferred-Identity")).isEmpty();
    }

    @Test
    void aPlainRegistrarThatGrantsAWeekIsRefreshedAsBefore() throws Exception {
        connect("Expires: 600000");

        assertThat(after(Duration.ofSeconds(300)))
                .singleElement()
                .satisfies(refresh -> assertThat(refresh.header("Expires")).isEqualTo("600"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"400 Bad Request", "403 Forbidden"})
    void aRegistrarThatRefusesTheEmptyCredentialsGetsThePlainForm(String refusal) throws Exception {
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());

        assertThat(server.answer(refusal).header("Authorization")).isEqualTo(EMPTY);
        assertThat(server.answer("401 Unauthorized", CHALLENGE).headers("Authorization"))
                .isEmpty();
        assertThat(server.answer("200 OK").header("Expires")).isEqualTo("600");
        assertThat(failure.get()).isNull();
    }

    @Test
    void anUnknownUserIsToldTheCoresReason() throws Exception {
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());

        server.answer(field("7-unknown-user.sip").get(0).substring(8));
        server.answer("400 No Private Identity");

        assertThat(failure.get()).hasMessage("REGISTER was refused: 403 Forbidden - HSS User Unknown");
    }

    @Test
    void anAkaChallengeWithoutKeysDoesNotBlameThePassword() throws Exception {
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());

        server.answer("401 Unauthorized", fieldHeader("7-aka-challenge.sip", "WWW-Authenticate"));

        assertThat(failure.get())
                .hasMessageContaining("AKAv1-MD5, which needs AKA keys")
                .hasMessageNotContaining("password");
    }

    @Test
    void aBarredIdentityIsUsedOnlyInRegister() throws Exception {
        connect(fieldHeader("7-barred-identity.sip", "P-Associated-URI"), "Expires: 60");
        RawSip subscribe = server.answer("489 Bad Event");
        client.send(HELLO);
        RawSip message = server.answer("202 Accepted");

        assertThat(subscribe.startLine()).isEqualTo("SUBSCRIBE sip:+15550100@example.org SIP/2.0");
        assertThat(message.header("From")).startsWith("<sip:+15550100@example.org>;tag=");
        assertThat(message.header("P-Preferred-Identity")).isEqualTo("<sip:+15550100@example.org>");
        String forDefault = RawSip.sds("Hello", "").replace("sip:ann@", "sip:+15550100@");
        assertThat(server.ask(withLengthOfBody(forDefault)).status()).isEqualTo(200);
        assertThat(after(Duration.ofSeconds(30)))
                .singleElement()
                .satisfies(refresh -> assertThat(refresh.header("From")).startsWith("<sip:ann@example.org>"));
    }

    private static String withLengthOfBody(String request) {
        return request.replaceFirst(
                "Content-Length: \\d+", "Content-Length: " + (request.length() - request.indexOf("\r\n\r\n") - 4));
    }

    private RawSip answerWithProof(String password, String more) throws Exception {
        server.answer("401 Unauthorized", CHALLENGE);
        RawSip second = server.next();
        String cnonce = second.header("Authorization").replaceFirst(".*cnonce=\"([^\"]*).*", "$1");
        String proof = md5(md5("private@example.org:example.org:" + password) + ":n:00000001:" + cnonce + ":auth:"
                + md5(":sip:example.org"));
        server.send(second.reply(
                "200 OK",
                "Expires: 60",
                "Authentication-Info: qop=auth, rspauth=\"" + proof + "\", cnonce=\"" + cnonce + "\", nc=00000001"
                        + more));
        return second;
    }

    @Test
    void aRightProofIsAcceptedAndTheNextNonceIsUsedUntilARefreshFails() throws Exception {
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());
        assertThat(answerWithProof("secret", ", nextnonce=\"m\"").headers("Authorization"))
                .hasSize(1);
        assertThat(failure.get()).isNull();

        RawSip refresh = after(Duration.ofSeconds(30)).get(0);
        assertThat(refresh.header("Authorization")).contains("nonce=\"m\"", "nc=00000001");
        server.send(refresh.reply("500 Server Internal Error"));
        assertThat(after(Duration.ofSeconds(5)).get(0).header("Authorization")).isEqualTo(EMPTY);
    }

    @Test
    void aWrongProofFailsTheRegistration() throws Exception {
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());

        answerWithProof("guessed", "");

        assertThat(failure.get()).hasMessageStartingWith("REGISTER failed: the server's proof (rspauth) is wrong");
        assertThat(failure.get().reason()).isEqualTo(ConnectFailedException.Reason.AUTHENTICATION);
    }

    @ParameterizedTest
    @CsvSource({"494 Security Agreement Required, true", "421 Extension Required, false"})
    void agreesOnTlsWhenTheCoreAsks(String refusal, boolean listsAtOnce) throws Exception {
        String list = "Security-Server: ipsec-3gpp;q=0.9;alg=hmac-sha-1-96, tls;q=0.1";
        TestCertificate certificate = TestCertificate.forLoopback();
        builder.transport(Transport.TLS).sslContext(certificate.anonymousContext());
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.listening(certificate
                .context()
                .getServerSocketFactory()
                .createServerSocket(0, 5, InetAddress.getLoopbackAddress())));

        assertThat(server.answer(refusal, listsAtOnce ? list : "Require: sec-agree")
                        .text())
                .doesNotContain("sec-agree");
        RawSip offer = server.answer("401 Unauthorized", CHALLENGE, list);
        RawSip verified = server.answer("200 OK");
        assertThat(failure.get()).isNull();
        client.send(HELLO);

        assertThat(offer.header("Security-Client")).isEqualTo("tls");
        assertThat(offer.headers("Security-Verify").isEmpty()).isNotEqualTo(listsAtOnce);
        assertThat(List.of(verified, server.next())).allSatisfy(request -> {
            assertThat(String.join(", ", request.headers("Security-Verify"))).isEqualTo(list.substring(17));
            assertThat(request.header("Require")).isEqualTo("sec-agree");
            assertThat(request.header("Proxy-Require")).isEqualTo("sec-agree");
        });
    }

    @ParameterizedTest
    @CsvSource({
        "Security-Server: ipsec-3gpp;alg=hmac-md5-96, the core demands IPsec",
        "Security-Server: tls;q=0.1, the core demands TLS",
        "Security-Server: digest, the core demands the security mechanism digest"
    })
    void aDemandThatCannotBeMetIsNamed(String header, String words) throws Exception {
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());

        server.answer("494 Security Agreement Required", header);

        assertThat(failure.get()).hasMessageContaining(words);
        assertThat(failure.get().reason()).isEqualTo(ConnectFailedException.Reason.REFUSED);
    }
}
