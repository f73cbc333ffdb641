package io.mcdata.tests.security;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.McDataMessage;
import io.mcdata.core.Dialect;
import io.mcdata.core.SentMessage;
import io.mcdata.mime.Body;
import io.mcdata.security.KeyExchange;
import io.mcdata.security.KeySource;
import io.mcdata.security.MessageKey;
import io.mcdata.security.MessageKey.Purpose;
import io.mcdata.security.PayloadProtector;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.security.internal.keys.KeySecrets;
import io.mcdata.security.internal.kms.KeyPeriods;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.security.internal.payload.ProtectedPayload;
import io.mcdata.sip.Authorisation;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testing.SignOnData;
import io.mcdata.testkit.internal.kms.KeyAuthority;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The CSK is uploaded, downloaded, renewed and replaced after a loss, against a server that the test plays. */
class CskLifeTest extends ScriptedServerFixture {
    private static final String ANN = "sip:ann@example.org";
    private static final String PSI = "sip:mcdata@example.org";
    private static final String MALLORY = "sip:mallory@example.org";
    private static final String PRE_SHARED = "20000001";
    private static final String WARNING_139 = "Warning: 399 mcx \"139 integrity protection check failed\"";
    private static final long PERIOD = 1_800;

    private final KeyAuthority kms = new KeyAuthority("kms.example.org", PERIOD);
    private final KeyPeriods periods = new KeyPeriods("kms.example.org", PERIOD, 0);

    @BeforeEach
    void startAtAKeyPeriodWithKeysForTwo() {
        clock.step(Duration.between(clock.now(), periods.start(periods.at(clock.now()) + 1)));
        builder.keys(KeyMaterial.ofIssued(kms.keysOf(ANN, clock.now())
                        .plus(kms.keysOf(ANN, clock.now().plusSeconds(PERIOD)))))
                .accessToken(() -> "token")
                .clientId("urn:uuid:1")
                .authorisation(Authorisation.PUBLISH)
                .subscribe(false)
                .register(false);
    }

    private KeyExchange exchange(String user, Instant time) {
        return KeyExchange.builder(user, KeyMaterial.ofIssued(kms.keysOf(user, time)))
                .clock(Clock.fixed(time, ZoneOffset.UTC))
                .build();
    }

    private static byte[] mikey(RawSip publish) {
        return publish.parts(Body.MIKEY).get(0).getBytes(ISO_8859_1);
    }

    private MessageKey uploaded(RawSip publish) throws Exception {
        return exchange(PSI, clock.now()).unwrap(mikey(publish), ANN);
    }

    private RawSip download(MessageKey key, String signer, Instant time) throws Exception {
        return server.ask(
                RawSip.message(Body.MIKEY, new String(exchange(signer, time).wrap(key, ANN), ISO_8859_1)));
    }

    private static String keyOf(RawSip message) throws Exception {
        return PayloadProtector.keyIdOf(McDataMessage.decode(
                        message.parts(Body.SIGNALLING).get(0).getBytes(ISO_8859_1)))
                .orElseThrow();
    }

    private String keyInUse() throws Exception {
        SentMessage sent = client.send(HELLO);
        RawSip message = server.answer("202 Accepted");
        assertThat(sent.result().get().isAccepted()).isTrue();
        return keyOf(message);
    }

    private int statusOfAMessageUnder(MessageKey key) throws Exception {
        RawSip clear = new RawSip(RawSip.sds("Hello", ""), "TCP");
        McDataMessage signalling =
                McDataMessage.decode(clear.parts(Body.SIGNALLING).get(0).getBytes(ISO_8859_1));
        byte[] encoded = PayloadProtector.builder(PSI)
                .clock(Clock.fixed(clock.now(), ZoneOffset.UTC))
                .build()
                .protect(signalling, key)
                .encode();
        return server.ask(RawSip.message(
                        Body.SIGNALLING,
                        new String(encoded, ISO_8859_1),
                        Body.PAYLOAD,
                        clear.parts(Body.PAYLOAD).get(0)))
                .status();
    }

    @Test
    void anUploadedKeyOpensBeforeTheServerHasAnswered() throws Exception {
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());
        RawSip publish = server.next();

        assertThat(statusOfAMessageUnder(uploaded(publish))).isEqualTo(200);

        server.send(publish.reply("200 OK"));
        assertThat(failure.get()).isNull();
    }

    @Test
    void aDownloadedKeyTakesOverAndTheOldKeyOpensFor32Seconds() throws Exception {
        MessageKey old = uploaded(connect());
        MessageKey fresh = MessageKey.random(Purpose.CSK);

        assertThat(download(fresh, PSI, clock.now()).status()).isEqualTo(200);

        assertThat(keyInUse()).isEqualTo(fresh.id());
        clock.advance(Duration.ofSeconds(32));
        assertThat(statusOfAMessageUnder(old)).isEqualTo(200);
        clock.advance(Duration.ofSeconds(1));
        assertThat(statusOfAMessageUnder(old)).isEqualTo(606);
        assertThat(statusOfAMessageUnder(fresh)).isEqualTo(200);
    }

    @Test
    void aDownloadThatOvertakesTheAnswerToTheUploadStaysInUse() throws Exception {
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());
        RawSip publish = server.next();
        MessageKey fresh = MessageKey.random(Purpose.CSK);

        download(fresh, PSI, clock.now());
        server.send(publish.reply("200 OK"));

        assertThat(failure.get()).isNull();
        assertThat(keyInUse()).isEqualTo(fresh.id());
    }

    @Test
    void aDownloadFromAUserOrFromThePastIsRefused() throws Exception {
        clock.advance(Duration.ofSeconds(400));
        MessageKey own = uploaded(connect());

        for (RawSip answer : List.of(
                download(MessageKey.random(Purpose.CSK), MALLORY, clock.now()),
                download(MessageKey.random(Purpose.CSK), PSI, clock.now().minusSeconds(301)))) {
            assertThat(answer.status()).isEqualTo(488);
            assertThat(answer.header("Warning")).contains("136 ");
        }
        assertThat(keyInUse()).isEqualTo(own.id());
    }

    @Test
    void aServerWhoseClockIsBehindMayFollowAnUploadButNotGoBackOnItsOwnDownload() throws Exception {
        clock.advance(Duration.ofSeconds(400));
        connect();
        MessageKey fresh = MessageKey.random(Purpose.CSK);

        assertThat(download(fresh, PSI, clock.now().minusSeconds(299)).status()).isEqualTo(200);
        assertThat(download(MessageKey.random(Purpose.CSK), PSI, clock.now().minusSeconds(300))
                        .status())
                .isEqualTo(488);
        assertThat(keyInUse()).isEqualTo(fresh.id());
    }

    @Test
    void aDownloadFromBeforeTheStartIsRefusedAlthoughNothingWasUploaded() throws Exception {
        clock.advance(Duration.ofSeconds(400));
        builder.keys(KeySource.preShared(PRE_SHARED, new byte[16]));
        connect();

        assertThat(download(MessageKey.random(Purpose.CSK), PSI, clock.now().minusSeconds(301))
                        .status())
                .isEqualTo(488);
        assertThat(keyInUse()).isEqualTo(PRE_SHARED);
    }

    @Test
    void aClientThatCannotUploadChangesBetweenItsDownloadedAndPreSharedKeysWhenRefused() throws Exception {
        builder.keys(KeySource.preShared(PRE_SHARED, new byte[16])).cskUpload(false);
        connect();
        MessageKey downloaded = MessageKey.random(Purpose.CSK);
        download(downloaded, PSI, clock.now());

        assertThat(keyAfterARecovery()).isEqualTo(PRE_SHARED);
        assertThat(keyInUse()).isEqualTo(PRE_SHARED);
        assertThat(keyAfterARecovery()).isEqualTo(downloaded.id());
    }

    /** Refuses a message with warning 139, and returns the key of the message that follows the new authorisation. */
    private String keyAfterARecovery() throws Exception {
        SentMessage sent = client.send(HELLO);
        server.answer("403 Forbidden", WARNING_139);
        assertThat(server.answer("200 OK").startLine()).startsWith("PUBLISH");
        RawSip again = server.answer("202 Accepted");
        assertThat(sent.result().get().isAccepted()).isTrue();
        return keyOf(again);
    }

    private void assertThatARefusalIsFinal() throws Exception {
        SentMessage sent = client.send(HELLO);
        server.answer("403 Forbidden", WARNING_139);
        assertThat(server.drain()).isEmpty();
        assertThat(sent.result().get(20, TimeUnit.SECONDS).toString()).contains("139");
    }

    @Test
    void aRefusalCausesNoSignOnIfTheServerHadNoKeyToLose() throws Exception {
        builder.cskUpload(false);
        connect();

        assertThatARefusalIsFinal();
    }

    @Test
    void refusalsInQuickSuccessionCauseFiveSignOnsAndThenOneForEachBackOff() throws Exception {
        connect();
        for (int i = 0; i < 5; i++) {
            keyAfterARecovery();
        }
        assertThatARefusalIsFinal();

        clock.advance(Duration.ofSeconds(16));
        keyAfterARecovery();
        assertThatARefusalIsFinal();
    }

    @Test
    void aRepeatedDownloadIsTakenButAReplayWithinTheSameSecondIsNot() throws Exception {
        connect();
        MessageKey first = MessageKey.random(Purpose.CSK);
        MessageKey second = MessageKey.random(Purpose.CSK);
        download(first, PSI, clock.now());
        download(second, PSI, clock.now());

        assertThat(download(second, PSI, clock.now()).status()).isEqualTo(200);
        assertThat(download(first, PSI, clock.now()).status()).isEqualTo(488);
        assertThat(keyInUse()).isEqualTo(second.id());
    }

    @Test
    void theIdentityThatWeUploadToMaySignADownload() throws Exception {
        builder.cskRecipient("sip:mdsi@example.org");
        connect();

        assertThat(download(MessageKey.random(Purpose.CSK), "sip:mdsi@example.org", clock.now())
                        .status())
                .isEqualTo(200);
    }

    @Test
    void aDownloadedKeyIsReplacedAMinuteBeforeItExpires() throws Exception {
        connect();
        download(
                MessageKey.random(Purpose.CSK)
                        .withValidity(clock.now(), clock.now().plusSeconds(200)),
                PSI,
                clock.now());

        assertThat(after(Duration.ofSeconds(139))).isEmpty();
        clock.advance(Duration.ofSeconds(1));
        MessageKey renewed = uploaded(server.answer("200 OK"));

        server.drain();
        assertThat(keyInUse()).isEqualTo(renewed.id());
    }

    @ParameterizedTest
    @ValueSource(strings = {"139 integrity protection check failed", "140 unable to decrypt XML content"})
    void aServerThatHasLostTheKeyGetsANewKeyAndThenTheMessageOnceMore(String warning) throws Exception {
        builder.expiry(Duration.ofMinutes(1));
        MessageKey lost = uploaded(connect());
        SentMessage sent = client.send(HELLO);

        server.answer("403 Forbidden", "Warning: 399 mcx \"" + warning + '"');
        MessageKey fresh = uploaded(server.answer("200 OK"));
        RawSip again = server.answer("403 Forbidden", "Warning: 399 mcx \"" + warning + '"');

        assertThat(keyOf(again)).isEqualTo(fresh.id()).isNotEqualTo(lost.id());
        assertThat(sent.result().get().toString()).contains(warning.substring(0, 3));
        assertThat(server.drain()).isEmpty();
    }

    @Test
    void anAlertSurvivesALostKey() throws Exception {
        connect();
        client.alerts().raise("sip:fire@example.org");

        server.answer("403 Forbidden", "Warning: 399 mcx \"140 unable to decrypt XML content\"");

        assertThat(server.answer("200 OK").startLine()).startsWith("PUBLISH");
        assertThat(server.answer("200 OK").text()).contains("alert-ind");
    }

    @Test
    void openMcxGetsItsOwnFormAndANewKeyWhenTheKeyPeriodEnds() throws Exception {
        builder.dialect(Dialect.openMcx());
        Instant end = clock.now().plusSeconds(PERIOD - 1);
        clock.advance(Duration.ofSeconds(PERIOD - 100));

        RawSip publish = connect();

        MessageKey first = uploaded(publish);
        assertThat(first.validUntil()).isEqualTo(end);
        byte[] message = Base64.getDecoder().decode(mikey(publish));
        // The key parameters lie before the signature: a header of 35 octets, an IE of 20 and a tag of 16.
        byte[] parameters = Arrays.copyOfRange(message, message.length - 131 - 71, message.length - 131);
        assertThat(parameters[0]).isEqualTo((byte) 0x0A);
        assertThat(parameters[32]).isEqualTo((byte) 0x78);
        assertThat(HexFormat.of().formatHex(ProtectedPayload.parse(parameters).open(KeySecrets.of(first))))
                .isEqualTo(
                        "790011" + "02" + "00000001" + "0000000000" + "%010x".formatted(end.getEpochSecond()) + "0000");

        assertThat(after(Duration.ofSeconds(99))).isEmpty();
        clock.advance(Duration.ofSeconds(1));
        RawSip renewal = server.answer("200 OK");
        assertThat(IMessage.parse(mikey(renewal)).time(clock.now())).isEqualTo(clock.now());
        assertThat(uploaded(renewal).id()).isNotEqualTo(first.id());
        assertThat(uploaded(renewal).validUntil()).isEqualTo(end.plusSeconds(PERIOD));
    }

    @ParameterizedTest
    @CsvSource({"csk-download.sip, 200, 2a000b02", "bad-csk-download-by-a-user.sip, 488, 20000001"})
    void theSampleDownloadsYieldWhatIsExpected(String file, int status, String keyId) throws Exception {
        clock.step(Duration.between(clock.now(), Instant.parse("2026-12-24T00:00:00Z")));
        builder.user("sip:ben@example.org")
                .keys(KeySource.kmsFiles(
                        List.of(SignOnData.path("kms/init.xml"), SignOnData.path("kms/keyprov.clear.xml"))))
                .keys(KeySource.keyFile(SignOnData.path("csk.keyfile")));
        connect();

        assertThat(server.ask(new String(SignOnData.bytes("sip/" + file), ISO_8859_1))
                        .status())
                .isEqualTo(status);

        assertThat(keyInUse()).isEqualTo(keyId);
    }
}
