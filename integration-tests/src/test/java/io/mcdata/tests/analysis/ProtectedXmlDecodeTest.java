package io.mcdata.tests.analysis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.security.KeySource;
import io.mcdata.security.internal.xml.EncryptedUris;
import io.mcdata.security.internal.xml.XmlKey;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.SipPacket;
import io.mcdata.sip.XmlProtection;
import io.mcdata.sip.internal.xml.ProtectedBodies;
import io.mcdata.testing.RawSip;
import io.mcdata.testing.SignOnData;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.CommandRun;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Decodes each protected sample request, with and without its key. */
class ProtectedXmlDecodeTest {
    private static final String CSK = "--key-file csk.keyfile";
    private static final String BENS_KEYS = "--kms-file kms/init.xml --kms-file kms/keyprov.clear.xml";
    private static final String SERVERS_KEYS = "--kms-file kms/init.xml --kms-file kms/keyprov-server.clear.xml";

    @TempDir
    Path folder;

    private static CommandRun decode(String words) {
        return CommandRun.of(Stream.of(("decode " + words).split(" "))
                .map(word -> word.matches("(sip|kms)/.*|csk.keyfile")
                        ? SignOnData.path(word).toString()
                        : word)
                .toArray(String[]::new));
    }

    private static JsonNode json(String words) throws IOException {
        CommandRun run = decode("--json " + words);
        assertThat(run.code()).as(run.errSoFar()).isZero();
        return run.json().get(0);
    }

    static Stream<String> everyRequest() throws IOException {
        try (Stream<Path> files = Files.list(SignOnData.path("sip/group.sip").getParent())) {
            return files.map(file -> "sip/" + file.getFileName()).sorted().toList().stream();
        }
    }

    @ParameterizedTest
    @MethodSource("everyRequest")
    void withoutAKeyThereIsNoFailureAndNoFalseFinding(String file) throws IOException {
        JsonNode message = json(file);

        // One sample has a prefix on its elements, which earns a note.
        assertThat(message.get("findings").findValuesAsText("id")).isSubsetOf("xml-prefix");
        assertThat(message.get("to").asText()).doesNotContain("key-id");
        if (!file.contains("download")) {
            assertThat(message.at("/xmlProtection/opened").asText()).isEqualTo("false");
            assertThat(decode(file).out()).contains("XML protection", "that needs CSK 2");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "one-to-one.sip, one to one, true, null",
        "group.sip, group, true, sip:fire@example.org",
        "signed-only.sip, signed only, true, null",
        "reference-without-cid.sip, reference without cid, true, null",
        "bad-unsigned.sip, , false, null"
    })
    void theKeyOpensARequest(String file, String text, boolean signed, String group) throws IOException {
        JsonNode message = json(CSK + " sip/" + file);

        assertThat(message.get("from").asText()).isEqualTo("sip:ann@example.org");
        assertThat(message.get("group").asText()).isEqualTo(group);
        assertThat(message.at("/xmlProtection/verified").asBoolean()).isEqualTo(signed);
        assertThat(message.get("findings").findValuesAsText("id")).isSubsetOf("xml-prefix");
        assertThat(message.toString()).contains(requireNonNullElse(text, "")).doesNotContain("CipherValue");
    }

    @ParameterizedTest
    @CsvSource({
        "bad-body-changed.sip, does not match its signature",
        "bad-signed-with-other-key.sip, was not made with CSK 20000001",
        "bad-ciphertext.sip, warning 140",
        "bad-unknown-key-id.sip, none of the given keys is CSK 2"
    })
    void aBadRequestFailsWithItsCause(String file, String cause) {
        decode(CSK + " sip/" + file).assertFails(1, cause);
    }

    @Test
    void aPartThatNoSignatureCoversFails() throws IOException {
        String whole = new String(SignOnData.bytes("sip/signed-only.sip"), ISO_8859_1);
        String boundary = whole.replaceFirst("(?s).*?boundary=(\\w+).*", "--$1");
        String extra = boundary + "\r\nContent-Type: application/pidf+xml\r\nContent-ID: <x@y>\r\n\r\n<presence/>\r\n";
        String body = extra + whole.substring(whole.indexOf("\r\n\r\n") + 4);
        Path file = Files.writeString(
                folder.resolve("extra.sip"),
                RawSip.request("MESSAGE", body, "Content-Type: multipart/mixed;boundary=" + boundary.substring(2))
                        .replace("To: <sip:ann@", "To: <sip:ben@"),
                ISO_8859_1);

        decode(CSK + " " + file).assertFails(1, "no signature covers the part application/pidf+xml");
    }

    @Test
    void theServersKeysOpenAnUploadAndWhatFollowsAndTheTokenStaysMasked() throws IOException {
        Path file = Files.write(folder.resolve("both.sip"), SignOnData.bytes("sip/csk-upload.sip"));
        Files.write(file, SignOnData.bytes("sip/one-to-one.sip"), StandardOpenOption.APPEND);

        for (String form : List.of("", "--json ")) {
            CommandRun run = decode(form + SERVERS_KEYS + " " + file);

            assertThat(run.code()).isZero();
            assertThat(run.out())
                    .contains("sip:ann@example.org", "***")
                    .doesNotContain("sample.access.token", "CipherValue");
        }
    }

    @Test
    void aDownloadOpensUnlessAUserHasSignedIt() throws IOException {
        assertThat(decode(BENS_KEYS + " sip/csk-download.sip").out()).contains("opened: it brings CSK 2a000b02");
        decode(BENS_KEYS + " sip/bad-csk-download-by-a-user.sip").assertFails(1, "signed neither by its sender");
    }

    @Test
    void transportKeysOpenSavedResponsesAndTheirFileStaysAsItIs() throws IOException {
        String keys = "TrK 0a0b0c01 404142434445464748494a4b4c4d4e4f505152535455565758595a5b5c5d5e5f\n"
                + "InK 0a0b0c02 606162636465666768696a6b6c6d6e6f707172737475767778797a7b7c7d7e7f\n";
        Path file = Files.writeString(folder.resolve("transport.keys"), keys);

        CommandRun run = decode("--transport-key-file " + file
                + " --kms-file kms/init.xml --kms-file kms/keyprov-new-trk.xml sip/csk-download.sip");

        assertThat(run.out()).contains("opened: it brings CSK 2a000b02");
        assertThat(file).hasContent(keys);
    }

    @ParameterizedTest
    @EnumSource(
            value = XmlProtection.class,
            names = {"ENCRYPT", "SIGN", "BOTH"})
    void ourOwnTrafficHasNoFindingsWithOrWithoutTheKey(XmlProtection protection) throws Exception {
        KeySource csk = KeySource.keyFile(SignOnData.path("csk.keyfile"));
        List<SipPacket> trace = new CopyOnWriteArrayList<>();
        try (Lab lab = Lab.builder().keys(csk).xmlProtection(protection).start();
                McDataClient ann = lab.client("sip:ann@example.org")
                        .keys(csk)
                        .xmlProtection(protection)
                        .accessToken(() -> "secret.token")
                        .trace(trace::add)
                        .build()) {
            RecordedEvents events = new RecordedEvents(ann);
            ann.affiliate(Lab.EVERYONE);
            ann.connect();
            ann.send(ShortData.toGroup(Lab.EVERYONE).text("All").build())
                    .result()
                    .get();
            ann.send(ShortData.to("sip:ann@example.org").text("Self").build());
            events.message();
        }
        Path file = Files.createFile(folder.resolve("trace.sip"));
        for (SipPacket packet : trace) {
            Files.write(file, packet.bytes().toByteArray(), StandardOpenOption.APPEND);
        }

        for (String keys : List.of("", CSK + " ")) {
            CommandRun run = decode(keys + file);

            assertThat(run.code()).as(run.errSoFar()).isZero();
            assertThat(run.out()).contains("XML protection").doesNotContain("\n! ", "secret.token");
        }
        assertThat(decode(CSK + " " + file).out())
                .contains("opened for sip:ann@example.org")
                .doesNotContain(";key-id=");
    }

    @Test
    void aSignatureOverAClearTokenIsCheckedBeforeTheTokenIsMasked() throws Exception {
        XmlKey key = XmlKey.derive(
                HexFormat.of().parseHex("202122232425262728292a2b2c2d2e2f"), 0x20000001, "sip:ann@example.org");
        Body body = MultipartCodec.create()
                .pack(ProtectedBodies.protect(
                        List.of(McDataInfo.builder()
                                .accessToken("secret.token")
                                .build()
                                .toBody()),
                        XmlProtection.SIGN,
                        key,
                        EncryptedUris.STANDARD,
                        new SecureRandom()));
        Path file = Files.writeString(
                folder.resolve("publish.sip"),
                RawSip.request("PUBLISH", body.content().toUtf8(), "Content-Type: " + body.contentType()));

        assertThat(decode(CSK + " " + file).out())
                .contains("the signatures are right")
                .doesNotContain("secret.token");
    }
}
