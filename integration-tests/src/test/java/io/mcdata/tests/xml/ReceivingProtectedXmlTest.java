package io.mcdata.tests.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.Position;
import io.mcdata.core.Alert;
import io.mcdata.core.Dialect;
import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.SentMessage;
import io.mcdata.mime.Body;
import io.mcdata.mime.Indicator;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.XmlProtection;
import io.mcdata.sip.internal.request.LocationParts;
import io.mcdata.testing.RawMsrp;
import io.mcdata.testing.RawSip;
import io.mcdata.testing.SignOnData;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What arrives protected is verified and opened, whatever the settings. */
class ReceivingProtectedXmlTest extends ProtectedXmlFixture {
    private static final Body POSITION = LocationParts.emergencyReport(Location.of(Position.of(51.5, -0.12)));
    private static final McDataInfo FROM_ANN = McDataInfo.builder()
            .callingUserId("sip:ann@example.org")
            .callingGroupId("sip:fire@example.org")
            .build();

    ReceivingProtectedXmlTest() throws IOException {}

    @ParameterizedTest
    @CsvSource({
        "one-to-one, NONE, one to one,,",
        "one-to-one, BOTH, one to one,,",
        "group, NONE, group, sip:fire@example.org, sip:chief@example.org",
        "signed-only, SIGN, signed only,,",
        "reference-without-cid, BOTH, reference without cid,,"
    })
    void theVectorsOpen(String name, XmlProtection setting, String text, String group, String alias) throws Exception {
        builder.xmlProtection(setting);
        connect();
        assertThat(server.ask(sample(name)).status()).isEqualTo(200);
        Message message = inbox.message();
        assertThat(message.text()).isEqualTo(text);
        assertThat(message.from()).contains(McDataId.of("sip:ann@example.org"));
        assertThat(message.group().map(McDataId::toString)).isEqualTo(Optional.ofNullable(group));
        assertThat(message.fromAlias().map(McDataId::toString)).isEqualTo(Optional.ofNullable(alias));
    }

    @ParameterizedTest
    @CsvSource({
        "bad-body-changed, NONE, 139, does not match its signature",
        "bad-signed-with-other-key, NONE, 139, not made with CSK 20000001",
        "bad-unsigned, SIGN, 139, not signed",
        "bad-ciphertext, NONE, 140, does not decrypt",
        "bad-unknown-key-id, BOTH, 140, not at hand"
    })
    void theBadVectorsAreRefused(String name, XmlProtection setting, int warning, String cause) throws Exception {
        builder.xmlProtection(setting);
        connect();
        assertRefused(sample(name), warning, cause);
    }

    @ParameterizedTest
    @CsvSource({"ENCRYPT, standard", "BOTH, 'standard,accept-unsigned-xml'"})
    void unsignedXmlIsTakenWithIntegrityOffOrRelaxed(XmlProtection setting, String dialect) throws Exception {
        builder.xmlProtection(setting).dialect(Dialect.named(dialect));
        connect();
        assertRefused(sample("bad-body-changed"), 139, "does not match");
        assertThat(server.ask(sample("bad-unsigned")).status()).isEqualTo(200);
        assertThat(inbox.message().from()).contains(McDataId.of("sip:ann@example.org"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"MESSAGE", "INVITE", "INFO", "UPDATE", "NOTIFY"})
    void everyMethodIsCheckedForAPartThatNoSignatureCovers(String method) throws Exception {
        connect();
        List<Body> parts = protect(XmlProtection.BOTH, FROM_ANN.toBody());
        parts.add(POSITION.withContentId("more@example.org"));
        assertRefused(request(method, parts), 139, "no signature covers");
    }

    @Test
    void aSignedPartUnderAnotherTypeIsRefused() throws Exception {
        connect();
        assertRefused(sample("group").replace("mcdata-info+xml", "mcdata-jnfo+xml"), 139, "Content-Type");
    }

    @Test
    void theSipCoresOwnXmlNeedsNoSignature() throws Exception {
        builder.xmlProtection(XmlProtection.BOTH);
        connect();
        Body reginfo = Body.of("application/reginfo+xml", SignOnData.bytes("documents/reginfo.xml"));
        assertThat(server.ask(request("NOTIFY", List.of(reginfo))).status()).isEqualTo(481);
        assertRefused(
                request("NOTIFY", List.of(reginfo, Body.of(Body.PIDF, SignOnData.bytes("xml/pidf.xml")))),
                139,
                "not signed");
    }

    @ParameterizedTest
    @CsvSource({"BOTH, true", "BOTH, false", "ENCRYPT, true"})
    void aSpoiltLocationCostsAnAlertOnlyItsPosition(XmlProtection protection, boolean spoilt) throws Exception {
        connect();
        BlockingQueue<Alert> alerts = new LinkedBlockingQueue<>();
        client.alerts().onAlert(alerts::add);
        List<Body> parts = protect(
                protection,
                FROM_ANN.toBuilder().indicator(Indicator.ALERT, true).build().toBody(),
                POSITION);
        assertThat(text(parts.get(1))).contains("EncryptedData").doesNotContain("threebytes");
        String request = request("MESSAGE", spoilt ? spoil(parts, 1) : parts);

        assertThat(server.ask(request).status()).isEqualTo(200);

        Alert alert = alerts.take();
        assertThat(alert.location().isEmpty()).isEqualTo(spoilt);
        if (spoilt) {
            assertThat(inbox.problem().detail()).contains("the location in an emergency alert is dropped");
        }
    }

    @Test
    void aSpoiltAlertIsRefusedAndSoIsASpoiltLocationOutsideAnAlert() throws Exception {
        connect();
        Body alert =
                FROM_ANN.toBuilder().indicator(Indicator.ALERT, true).build().toBody();
        assertRefused(request("MESSAGE", spoil(protect(XmlProtection.BOTH, alert, POSITION), 0)), 139, "mcdata-info");
        assertRefused(
                request("MESSAGE", spoil(protect(XmlProtection.BOTH, FROM_ANN.toBody(), POSITION), 1)),
                139,
                "location-info");
        assertThat(client.alerts().standing()).isEmpty();
    }

    private static List<Body> spoil(List<Body> parts, int index) {
        Body part = parts.get(index);
        Body spoilt = Body.of(
                part.contentType(),
                text(part).replace("<CipherValue>", "<CipherValue>AAAA").getBytes(ISO_8859_1));
        parts.set(index, part.contentId().map(spoilt::withContentId).orElse(spoilt));
        return parts;
    }

    @ParameterizedTest
    @CsvSource({"false, 200", "true, 403"})
    void xmlBesideAMessageOnMsrpIsChecked(boolean spoilt, int status) throws Exception {
        connect();
        RawSip success = server.ask(invite("sendonly"));
        server.send(inDialog("ACK", success));
        List<Body> parts = protect(
                XmlProtection.BOTH,
                parts(new RawSip(RawSip.sds("By MSRP", ""), "TCP")).toArray(Body[]::new));
        Body body = MULTIPART.pack(spoilt ? spoil(parts, 0) : parts);

        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            assertThat(msrp.ask(RawMsrp.send("send", path(success), "1", "1-*/*", body.contentType(), text(body), '$')))
                    .isEqualTo(status);
        }
        assertThat(spoilt ? inbox.problem().detail() : inbox.message().text()).contains("y MSRP");
    }

    @Test
    void aResponseThatFailsKeepsItsStatusAndIsReported() throws Exception {
        connect();
        SentMessage sent = client.send(HELLO);
        Body body = MULTIPART.pack(spoil(protect(XmlProtection.BOTH, FROM_ANN.toBody()), 0));
        server.send(server.next()
                        .reply("202 Accepted", "Content-Type: " + body.contentType())
                        .replace("Length: 0", "Length: " + body.content().length())
                + text(body));

        assertThat(sent.result().get().isAccepted()).isTrue();
        assertThat(inbox.problem().detail()).contains("the body of the 202 response to MESSAGE is dropped");
    }
}
