package io.mcdata.mime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.MalformedMessageException;
import io.mcdata.codec.Octets;
import io.mcdata.codec.Payload;
import io.mcdata.codec.SdsSignallingPayload;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class McDataPartsTest {
    private static final McDataInfo INFO =
            McDataInfo.builder().callingUserId("sip:ann@example.org").build();
    private static final DataPayload DATA = DataPayload.of(List.of(Payload.text("secret")));

    private final MultipartCodec codec = MultipartCodec.create();

    @Test
    void partsAreWrittenInOneOrderAndReadByRole() throws Exception {
        SdsSignallingPayload signalling = SdsSignallingPayload.builder(Instant.EPOCH, new UUID(0, 1), new UUID(0, 2))
                .build();
        Body note = Body.of("text/plain", "note".getBytes(UTF_8));

        McDataParts parts = McDataParts.of(codec.unpack(codec.pack(McDataParts.builder()
                .other(note)
                .payload(DATA)
                .mikey(Octets.utf8("key"))
                .signalling(signalling)
                .target("sip:bob@example.org")
                .info(INFO)
                .sdp("v=0\r\n")
                .build())));

        assertThat(parts.bodies())
                .map(Body::mediaType)
                .containsExactly(
                        "application/sdp",
                        "application/vnd.3gpp.mcdata-info+xml",
                        "application/resource-lists+xml",
                        "application/vnd.3gpp.mcdata-signalling",
                        "application/mikey",
                        "application/vnd.3gpp.mcdata-payload",
                        "text/plain");
        assertThat(parts.info()).isEqualTo(INFO);
        assertThat(parts.targets()).containsExactly("sip:bob@example.org");
        assertThat(parts.signalling()).containsExactly(signalling);
        assertThat(parts.payload()).contains(DATA);
        assertThat(parts.mikey()).contains(Octets.utf8("key"));
        assertThat(parts.sdp()).contains("v=0\r\n");
        assertThat(parts.others()).containsExactly(note);
        assertThat(parts.toString()).doesNotContain("secret", "ann");
    }

    @Test
    void aDamagedPayloadIsNamedAndTheSenderIsStillKnown() throws Exception {
        McDataParts parts = McDataParts.of(List.of(INFO.toBody(), Body.of(Body.PAYLOAD, new byte[] {3})));

        assertThat(parts.info().callingUserId()).contains("sip:ann@example.org");
        assertThatExceptionOfType(MalformedBodyException.class)
                .isThrownBy(parts::payload)
                .withCauseInstanceOf(MalformedMessageException.class)
                .satisfies(fault -> assertThat(fault.part()).contains("mcdata-payload"));
    }

    @Test
    void aSecondPayloadOrKeyIsNotSilentlyDropped() throws Exception {
        Body payload = Body.of(Body.PAYLOAD, DATA.encode());
        Body key = Body.of(Body.MIKEY, new byte[1]);
        McDataParts parts = McDataParts.of(List.of(payload, payload, key, key));

        assertThatExceptionOfType(MalformedBodyException.class)
                .isThrownBy(parts::payload)
                .withMessageContaining("more than one");
        assertThatExceptionOfType(MalformedBodyException.class)
                .isThrownBy(parts::mikey)
                .withMessageStartingWith("mikey: ");
    }

    @Test
    void aPartWithARoleCannotBeAddedAsAnother() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> McDataParts.builder().other(INFO.toBody()));
    }

    @Test
    void theServiceHeadersAreSpelledAsAnnexCHasThem() {
        String icsi = "urn%3Aurn-7%3A3gpp-service.ims.icsi.mcdata";

        assertThat(ServiceHeaders.forSds().acceptContact())
                .containsExactly(
                        "*;+g.3gpp.mcdata.sds;require;explicit",
                        "*;+g.3gpp.icsi-ref=\"" + icsi + ".sds\";require;explicit");
        assertThat(ServiceHeaders.forFd().preferredService()).isEqualTo("urn:urn-7:3gpp-service.ims.icsi.mcdata.fd");
        assertThat(ServiceHeaders.forFd().contactParameters())
                .isEqualTo(";+g.3gpp.mcdata.fd;+g.3gpp.icsi-ref=\"" + icsi + ".fd\"");
        assertThat(ServiceHeaders.registerContactParameters())
                .isEqualTo(";+g.3gpp.mcdata;+g.3gpp.mcdata.sds;+g.3gpp.mcdata.fd;+g.3gpp.icsi-ref=\"" + icsi + ","
                        + icsi + ".sds," + icsi + ".fd\"");
    }
}
