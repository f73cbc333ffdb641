package io.mcdata.security.internal.payload;

import static io.mcdata.testing.Bytes.hex;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.security.internal.bytes.ByteWriter;
import io.mcdata.testing.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProtectedFileTest {
    private static final KeyId PCK = new KeyId(0x1000_0001);

    @TempDir
    private Path folder;

    private Optional<KeyId> keyOf(byte[]... pieces) throws IOException {
        ByteWriter file = new ByteWriter();
        for (byte[] piece : pieces) {
            file.bytes(piece);
        }
        return ProtectedFile.keyOf(Files.write(folder.resolve("file"), file.toByteArray()));
    }

    /** Spelled out from TS 33.180 8.5.4. */
    private static byte[] piece(int sequenceNumber, String algorithms, int length) {
        return hex("42 006ab66240 00000007 %02x".formatted(sequenceNumber)
                + algorithms
                + "ab".repeat(16)
                + "10000001 78 %04x".formatted(length)
                + "cd".repeat(length));
    }

    @Test
    void aVendorsProtectedPayloadIsRecognised() throws Exception {
        String payload = Vectors.blocks("7.3").get(3).get("protected");

        assertThat(keyOf(hex(payload))).map(KeyId::hex).contains(payload.substring(56, 64));
    }

    @Test
    void everyKnownFramingIsRecognised() throws IOException {
        byte[] totalLength = new byte[8];

        assertThat(keyOf(piece(0, "01", 16))).contains(PCK);
        assertThat(keyOf(piece(0, "0201", 100))).contains(PCK);
        assertThat(keyOf(piece(0, "01", 65_535), piece(1, "01", 65_535), piece(2, "01", 20)))
                .contains(PCK);
        assertThat(keyOf(totalLength, piece(0, "01", 100))).contains(PCK);
        assertThat(keyOf(totalLength, piece(0, "0101", 65_535), totalLength, piece(1, "0101", 500)))
                .contains(PCK);
    }

    @ParameterizedTest
    @CsvSource({"0, 2", "0, 130", "10, 9", "11, 3", "28, 32", "34, 99"})
    void oneFieldThatDoesNotFitMakesItAnOrdinaryFile(int offset, int value) throws IOException {
        byte[] file = piece(0, "01", 100);
        file[offset] = (byte) value;

        assertThat(keyOf(file)).isEmpty();
    }

    @Test
    void ordinaryFilesAreNotMistakenForProtectedOnes() throws IOException {
        assertThat(keyOf()).isEmpty();
        assertThat(keyOf(new byte[100_000])).isEmpty();
        assertThat(keyOf("Bridge closed.\n".repeat(10_000).getBytes(UTF_8))).isEmpty();
        assertThat(keyOf(piece(0, "01", 100), new byte[200])).isEmpty();
    }
}
