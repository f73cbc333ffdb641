package io.mcdata.tests.xml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.codec.SignallingPayload;
import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.McDataParts;
import io.mcdata.security.KeyExchange;
import io.mcdata.security.KeySource;
import io.mcdata.security.MessageKey;
import io.mcdata.security.internal.keys.KeySecrets;
import io.mcdata.security.internal.xml.EncryptedUris;
import io.mcdata.security.internal.xml.PartSignatures;
import io.mcdata.security.internal.xml.XmlKey;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.XmlProtection;
import io.mcdata.sip.internal.xml.ProtectedBodies;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testing.SignOnData;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What the client sends under each setting. */
class SendingProtectedXmlTest extends ProtectedXmlFixture {
    SendingProtectedXmlTest() throws IOException {}

    private RawSip sendHello() throws Exception {
        client.send(HELLO);
        return server.answer("202 Accepted");
    }

    @ParameterizedTest
    @EnumSource(XmlProtection.class)
    void theTwoProtectionsAreIndependent(XmlProtection setting) throws Exception {
        builder.xmlProtection(setting);
        connect();
        RawSip message = sendHello();

        assertThat(message.body().contains("sip:bob@example.org")).isEqualTo(!setting.encrypts());
        assertThat(message.body().contains(PartSignatures.MEDIA_TYPE)).isEqualTo(setting.signs());
        assertThat(McDataParts.of(ProtectedBodies.open(parts(message), List.of(KEY), setting.signs()))
                        .targets())
                .containsExactly("sip:bob@example.org");
    }

    @Test
    void clearSignallingLeavesAPreSharedCskToProtectTheXml() throws Exception {
        builder.xmlProtection(XmlProtection.BOTH).dialect(Dialect.named("standard,clear-signalling"));
        connect();
        McDataParts sent = McDataParts.of(ProtectedBodies.open(parts(sendHello()), List.of(KEY), true));

        assertThat(sent.targets()).containsExactly("sip:bob@example.org");
        assertThat(sent.signalling()).singleElement().isInstanceOf(SignallingPayload.class);
    }

    @Test
    void theAlphabetAndTheDomainOfEncryptedUrisCanBeSet() throws Exception {
        builder.xmlProtection(XmlProtection.ENCRYPT)
                .encryptedUriDomain("hidden.example.org")
                .dialect(Dialect.named("standard,url-safe-encrypted-uris"));
        connect();
        assertThat(sendHello().body())
                .containsPattern("\"sip:[\\w-]+;iv=[\\w-]{16};key-id=IAAAAQ;alg=128-aes-gcm@hidden.example.org\"");
        assertThatThrownBy(() -> builder.encryptedUriDomain("a\"b")).hasMessageContaining("not a domain name");
    }

    @Test
    void theAuthorisingRequestIsUnderItsOwnCskWhichOpensBeforeTheServerHasAnswered() throws Exception {
        Path certificate = SignOnData.path("kms/init.xml");
        McDataClientBuilder uploading = McDataClient.builder()
                .user(BEN)
                .psi(Lab.PSI)
                .scheduler(clock)
                .register(false)
                .subscribe(false)
                .keys(KeySource.kmsFiles(List.of(certificate, SignOnData.path("kms/keyprov.clear.xml"))))
                .accessToken(() -> "secret")
                .xmlProtection(XmlProtection.BOTH);
        server = RawServer.tcp();
        client = uploading.server("127.0.0.1", server.port()).build();
        inbox = new RecordedEvents(client);
        client.start();

        List<Body> publish = parts(server.next());
        XmlKey csk = XmlKey.derive(KeySecrets.of(uploadedIn(publish)), BEN);

        assertThat(text(publish.get(0))).doesNotContain("secret");
        assertThat(McDataParts.of(ProtectedBodies.open(publish, List.of(csk), true))
                        .info()
                        .accessToken())
                .contains("secret");
        List<Body> early = ProtectedBodies.protect(
                parts(new RawSip(RawSip.sds("Early", ""), "TCP")),
                XmlProtection.BOTH,
                csk,
                EncryptedUris.STANDARD,
                new SecureRandom());
        assertThat(server.ask(request("MESSAGE", early)).status()).isEqualTo(200);
        assertThat(inbox.message().from()).contains(McDataId.of("sip:bob@example.org"));
    }

    private MessageKey uploadedIn(List<Body> parts) throws Exception {
        List<Path> serversKeys =
                List.of(SignOnData.path("kms/init.xml"), SignOnData.path("kms/keyprov-server.clear.xml"));
        return KeyExchange.builder(Lab.PSI, KeySource.kmsFiles(serversKeys))
                .clock(Clock.fixed(clock.now(), ZoneOffset.UTC))
                .build()
                .unwrap(parts.get(2).content().toByteArray(), BEN);
    }

    @Test
    void theUploadVectorOpensUnderTheCskThatItCarries() throws Exception {
        List<Body> parts = parts(new RawSip(sample("csk-upload"), "TCP"));
        MessageKey csk = uploadedIn(parts);

        McDataInfo info = McDataParts.of(
                        ProtectedBodies.open(parts, List.of(XmlKey.derive(KeySecrets.of(csk), BEN)), true))
                .info();

        assertThat(csk.id()).isEqualTo("20000001");
        assertThat(KeySecrets.of(csk).exposeSecret()).isEqualTo(CSK);
        assertThat(info.accessToken()).contains("sample.access.token");
        assertThat(info.clientId()).contains("urn:uuid:4cc21f4a-f726-42fb-8a4e-544658f744d0");
    }

    @ParameterizedTest
    @CsvSource({"NONE, SIGN, 139", "ENCRYPT, BOTH, 139", "SIGN, BOTH, 140", "NONE, ENCRYPT, 140"})
    void theLabRefusesLessProtectionThanItIsSetTo(XmlProtection sent, XmlProtection required, int warning)
            throws Exception {
        try (Lab lab = Lab.builder()
                        .xmlProtection(required)
                        .keys(KeySource.preShared("20000001", CSK))
                        .start();
                RawServer ben = RawServer.connectedTo(lab.address().getPort())) {
            Body info = McDataInfo.builder()
                    .requestUri("sip:fire@example.org")
                    .build()
                    .toBody();
            RawSip answer = ben.ask(
                    request("MESSAGE", protect(sent, info)).replaceFirst("From: <[^>]*>", "From: <" + BEN + ">"));
            assertThat(answer.status()).isEqualTo(403);
            assertThat(answer.header("Warning")).contains("\"" + warning + " ");
        }
    }
}
