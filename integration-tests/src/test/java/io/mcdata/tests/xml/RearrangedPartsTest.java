package io.mcdata.tests.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.mime.Body;
import io.mcdata.mime.Indicator;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.XmlProtection;
import io.mcdata.testing.RawSip;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** With integrity protection on, parts that are added to a signed body or taken from it name no sender. */
class RearrangedPartsTest extends ProtectedXmlFixture {
    private static final String ANN = "sip:ann@example.org";
    private static final McDataInfo FROM_ANN = McDataInfo.builder()
            .callingUserId(ANN)
            .callingGroupId("sip:fire@example.org")
            .build();
    private static final Body NOTE = Body.of("text/plain", "note".getBytes(ISO_8859_1));

    RearrangedPartsTest() throws IOException {}

    @BeforeEach
    void requireSignatures() {
        builder.xmlProtection(XmlProtection.BOTH);
    }

    private static List<Body> binaryParts() throws Exception {
        return parts(new RawSip(RawSip.sds("Hello", ""), "TCP")).subList(1, 3);
    }

    private static String withAnnInFrom(List<Body> parts) {
        return request("MESSAGE", parts).replace("From: <sip:mcdata@example.org>", "From: <" + ANN + ">");
    }

    /** Returns a part that, once it is in a body, holds the content in a multipart at depth 5. */
    private static Body tooDeep(Body content) {
        // The base64 hides the MCData media type, which would make the body malformed.
        Body part = MULTIPART.withBase64Parts().pack(List.of(MULTIPART.pack(List.of(content, NOTE))));
        for (int depth = 4; depth >= 2; depth--) {
            part = MULTIPART.pack(List.of(part, NOTE));
        }
        return part;
    }

    @ParameterizedTest
    @ValueSource(strings = {"MESSAGE", "INVITE", "INFO", "NOTIFY"})
    void unsignedXmlThatLiesTooDeepToBeCheckedIsNotRead(String method) throws Exception {
        connect();
        List<Body> parts =
                protect(XmlProtection.BOTH, Body.of(Body.POC_SETTINGS, "<poc-settings/>".getBytes(ISO_8859_1)));
        parts.add(tooDeep(
                FROM_ANN.toBuilder().indicator(Indicator.ALERT, true).build().toBody()));

        assertRefused(request(method, parts), 139, "could not be checked");
        assertThat(client.alerts().standing()).isEmpty();
    }

    @Test
    void anUnreadableAttachmentThatStaysUnreadCostsNoMessage() throws Exception {
        connect();
        List<Body> parts = protect(XmlProtection.BOTH, FROM_ANN.toBody());
        parts.addAll(binaryParts());
        parts.add(Body.of("multipart/related;boundary=absent", "note".getBytes(ISO_8859_1)));

        assertThat(server.ask(request("MESSAGE", parts)).status()).isEqualTo(200);
        assertThat(inbox.message().from()).contains(McDataId.of(ANN));
    }

    @Test
    void aMessageOrAnInviteWithoutAnyXmlIsRefused() throws Exception {
        connect();

        assertRefused(withAnnInFrom(binaryParts()), 139, "no signed mcdata-info");
        assertRefused(invite("sendonly"), 139, "no signed mcdata-info");
    }

    @Test
    void theSwitchForUnsignedXmlAlsoAdmitsAMessageWithoutXml() throws Exception {
        builder.dialect(Dialect.named("standard,accept-unsigned-xml"));
        connect();

        assertThat(server.ask(withAnnInFrom(binaryParts())).status()).isEqualTo(200);
        assertThat(inbox.message().from()).contains(McDataId.of(ANN));
    }

    @Test
    void theSipHeadersNameNoSenderBesideSignedXmlThatNamesNone() throws Exception {
        connect();
        List<Body> parts = protect(
                XmlProtection.BOTH,
                McDataInfo.builder().requestType("one-to-one-sds").build().toBody());
        parts.addAll(binaryParts());

        assertThat(server.ask(withAnnInFrom(parts)).status()).isEqualTo(200);
        assertThat(inbox.message().from()).isEmpty();
    }

    @Test
    void aSecondSignedMcDataInfoIsRefused() throws Exception {
        connect();
        Body fromBob = FROM_ANN.toBuilder()
                .callingUserId("sip:bob@example.org")
                .build()
                .toBody();
        List<Body> parts = new ArrayList<>(binaryParts());
        parts.addAll(protect(XmlProtection.BOTH, FROM_ANN.toBody(), fromBob));

        assertRefused(request("MESSAGE", parts), 139, "more than one mcdata-info");
    }
}
