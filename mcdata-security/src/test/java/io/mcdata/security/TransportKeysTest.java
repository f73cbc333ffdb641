package io.mcdata.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.kms.KmsXml;
import io.mcdata.security.internal.transport.SignedKmsRequest;
import io.mcdata.security.internal.transport.TransportKeyFile;
import io.mcdata.testing.SignOnData;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks saved KMS messages against the samples, which xmlsec1 and OpenSSL made. */
class TransportKeysTest {
    private static final String TRK = "404142434445464748494a4b4c4d4e4f505152535455565758595a5b5c5d5e5f";
    private static final String INK = "606162636465666768696a6b6c6d6e6f707172737475767778797a7b7c7d7e7f";
    private static final String TEXT = "TrK 0a0b0c01 " + TRK + "\nInK 0a0b0c02 " + INK + "\n";
    private static final String NEW_TRK =
            "TrK 86532eee ef49a7893432e836beb6ed6a5a08a66a1f566d40c31d123ed3b5a8c78bd740ba";
    private static final String BEN = "sip:ben@example.org";

    @TempDir
    Path folder;

    private static List<Path> samples(String... names) {
        return Stream.of(names).map(name -> SignOnData.path("kms/" + name)).toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"keyprov.xml", "keyprov-enveloped-trk-only.xml", "keyprov-new-trk.xml"})
    void wrappedKeysAreThoseOfTheClearResponse(String file) throws Exception {
        TransportKeys keys = TransportKeys.parse(TEXT).whenRenewed(renewed -> {});

        KmsKeys issued = KeyMaterial.of(KeySource.kmsFiles(samples("init.xml", file), keys))
                .issued();

        // A key set is made only from keys that are valid under the certificate.
        KmsKeys clear = KeyMaterial.of(KeySource.kmsFiles(samples("init.xml", "keyprov.clear.xml")))
                .issued();
        assertThat(issued.keySets())
                .singleElement()
                .extracting(KeySet::uid)
                .isEqualTo(clear.keySets().get(0).uid());
    }

    @ParameterizedTest
    @CsvSource({
        "bad-init-changed.xml, does not match its signature",
        "bad-init-signature-removed.xml, is not signed",
        "bad-init-unsigned-response-first.xml, must hold one KmsResponse",
        "keyprov.clear.xml, is not signed"
    })
    void aResponseThatIsNotWhollySignedIsRefused(String file, String cause) {
        assertThatThrownBy(() -> KeySource.kmsFiles(samples(file), TransportKeys.parse(TEXT)))
                .hasMessageContainingAll(file, cause);
    }

    @Test
    void aMissingOrWrongKeyIsNamed() {
        TransportKeys wrong = TransportKeys.of("0a0b0c01", new byte[32]);
        List<Path> files = samples("init.xml", "keyprov.xml");

        assertThatThrownBy(() -> KeySource.kmsFiles(files)).hasMessageContaining("no transport key was given");
        assertThatThrownBy(() -> KeySource.kmsFiles(files, wrong))
                .hasMessageContaining("key 0a0b0c02, which is not at hand");
        assertThatThrownBy(() -> KeySource.kmsFiles(
                        files, wrong.withIntegrityKey("0a0b0c02", HexFormat.of().parseHex(INK))))
                .hasMessageContaining("does not unwrap under the transport key");
    }

    @Test
    void aNewTransportKeyIsSavedBesideTheOldKey() throws Exception {
        Path file = Files.writeString(folder.resolve("transport.keys"), TEXT);

        KeySource.kmsFiles(samples("init.xml", "keyprov-new-trk.xml"), TransportKeys.file(file));

        assertThat(Files.readAllLines(file)).containsExactly("TrK 0a0b0c01 " + TRK, NEW_TRK, "InK 0a0b0c02 " + INK);
        assertThat(folder.toFile().list()).containsExactly("transport.keys");
    }

    @Test
    void aNewKeyThatNobodySavesIsAnError() {
        assertThatThrownBy(
                        () -> KeySource.kmsFiles(samples("init.xml", "keyprov-new-trk.xml"), TransportKeys.parse(TEXT)))
                .hasMessageContaining("new transport keys are not saved");
    }

    @Test
    void ourRequestHasTheSignatureOfTheSample() throws Exception {
        byte[] request = SignedKmsRequest.write(
                BEN,
                "kms.example.org",
                Instant.parse("2026-12-24T00:00:00.5Z"),
                "https://kms.example.org/keymanagement/identity/v1/keyprov/sip%3Aben%40example.org",
                TransportKeyFile.parse(TEXT).signing().get(0));

        assertThat(KmsXml.parse(request).text("SignatureValue"))
                .isPresent()
                .isEqualTo(KmsXml.parse(SignOnData.bytes("kms/request.xml")).text("SignatureValue"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aFileAsPeopleSaveItIsRead(String charset) throws Exception {
        String typed = "\uFEFF# Ben\r\n\r\n trk:\t0x0A0B0C01  " + TRK.toUpperCase(Locale.ROOT)
                + " # old\r\nINK = 0a0b0c02 " + INK;
        Path file = Files.write(folder.resolve("typed.keys"), typed.getBytes(charset));

        assertThat(TransportKeys.file(file).export()).isEqualTo(TEXT);
    }

    @ParameterizedTest
    @CsvSource({
        "'', no TrK and no InK",
        "TrK 0a0b0c01 404142434445464748494a4b4c4d4e4f, line 1: a TrK has 64 hex digits",
        "0a0b0c01 404142434445464748494a4b4c4d4e4f, line 1: it must be TrK or InK"
    })
    void anErrorNamesTheLineAndQuotesNoKey(String text, String cause) {
        assertThatThrownBy(() -> TransportKeys.parse(text))
                .hasMessageContaining(cause)
                .hasMessageNotContaining("4041");
    }
}
