package io.mcdata.security;

import static io.mcdata.testing.Bytes.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.security.internal.kms.Validity;
import io.mcdata.testing.ReferenceFileCipher;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FileProtectorTest {
    private static final String ANN = "sip:ann@example.org";
    private static final byte[] SECRET = hex("0f".repeat(16));
    private static final MessageKey PCK = MessageKey.of("10000001", SECRET);
    private static final int PIECE = 65_519;
    private static final Instant NOW = Instant.parse("2026-01-02T03:04:05Z");

    private final ReferenceFileCipher reference = new ReferenceFileCipher(0x1000_0001, SECRET);
    private final FileProtector ann = protector(ANN).build().forFiles();
    private final FileProtector bob = protector("sip:bob@example.org").build().forFiles();
    private final ByteArrayOutputStream written = new ByteArrayOutputStream();

    @TempDir
    private Path folder;

    private static PayloadProtector.Builder protector(String user) {
        return PayloadProtector.builder(user).clock(Clock.fixed(NOW, ZoneOffset.UTC));
    }

    private static byte[] clear(int size) {
        byte[] bytes = new byte[size];
        new Random(size).nextBytes(bytes);
        return bytes;
    }

    private static byte[] read(FileProtector.Ciphertext ciphertext, byte[] clear) throws IOException {
        return ciphertext.open(new ByteArrayInputStream(clear)).readAllBytes();
    }

    private List<byte[]> piecesOf(byte[] clear) throws Exception {
        return ReferenceFileCipher.split(read(ann.protect(clear.length, PCK), clear));
    }

    private Path file(byte[]... parts) throws IOException {
        return Files.write(folder.resolve("file"), ReferenceFileCipher.join(parts));
    }

    private byte[] opened(byte[]... parts) throws Exception {
        written.reset();
        assertThat(FileProtector.keyIdOf(file(parts))).contains("10000001");
        bob.open(file(parts), ANN, PCK, written);
        return written.toByteArray();
    }

    private void assertRefused(String cause, byte[]... parts) {
        assertThatThrownBy(() -> opened(parts))
                .isInstanceOf(ProtectionException.class)
                .hasMessageContaining(cause);
        assertThat(written.size()).as("clear octets written").isZero();
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "1, 1", "65519, 1", "65520, 2", "131038, 2", "16772864, 256"})
    void theCiphertextHasTheLayoutOfTheStandard(int size, int count) throws Exception {
        byte[] clear = clear(size);
        FileProtector.Ciphertext ciphertext = ann.protect(size, PCK);
        byte[] bytes = read(ciphertext, clear);
        List<byte[]> pieces = ReferenceFileCipher.split(bytes);

        assertThat(List.of((long) bytes.length, ciphertext.size())).containsOnly(size + 51L * count);
        assertThat(pieces).hasSize(count);
        assertThat(Arrays.mismatch(read(ciphertext, clear), bytes))
                .as("a second reading")
                .isEqualTo(-1);
        String payloadId = HexFormat.of().formatHex(bytes, 6, 10);
        for (int number = 0; number < count; number++) {
            assertThat(HexFormat.of().formatHex(pieces.get(number), 0, 33))
                    .matches("42%010x%s%02x01.{32}1000000178".formatted(NOW.getEpochSecond(), payloadId, number));
        }
        assertThat(Arrays.mismatch(reference.decrypt(bytes), clear)).isEqualTo(-1);
        assertThat(Arrays.mismatch(opened(bytes), clear)).isEqualTo(-1);
    }

    @Test
    void theLimitIsExactAndFollowsTheFraming() throws Exception {
        FileProtector withContentType =
                protector(ANN).ciphertextContentType(true).build().forFiles();

        assertThat(List.of(ann.maxSize(), FileProtector.MAX_SIZE)).containsOnly(16_772_864L);
        assertThatThrownBy(() -> ann.protect(16_772_865, PCK)).hasMessageContaining("16772864");
        assertThat(withContentType.maxSize()).isEqualTo(16_772_608);
        assertThat(opened(read(withContentType.protect(PIECE, PCK), clear(PIECE))))
                .isEqualTo(clear(PIECE));
    }

    @Test
    void anIvNeverProtectsTwoPlaintexts() throws Exception {
        byte[] clear = clear(PIECE + 10);
        FileProtector.Ciphertext ciphertext = ann.protect(clear.length, PCK);
        byte[] first = read(ciphertext, clear);
        assertThat(read(ciphertext, clear)).isEqualTo(first);

        clear[PIECE + 1] ^= 1;
        InputStream changed = ciphertext.open(new ByteArrayInputStream(clear));
        assertThat(changed.readNBytes(PIECE + 51)).isEqualTo(Arrays.copyOf(first, PIECE + 51));
        assertThatThrownBy(changed::read).hasMessage("the file changed while it was being sent");
        assertThatThrownBy(() -> read(ciphertext, new byte[1])).hasMessageContaining("shorter");

        Set<String> ivs = new HashSet<>();
        for (List<byte[]> pieces : List.of(ReferenceFileCipher.split(first), piecesOf(clear))) {
            pieces.forEach(piece -> ivs.add(HexFormat.of().formatHex(piece, 12, 28)));
        }
        assertThat(ivs).hasSize(4);
    }

    @Test
    void piecesThatWereMovedRepeatedSplicedChangedOrCutOffAreRefused() throws Exception {
        byte[][] piece = piecesOf(clear(3 * PIECE)).toArray(byte[][]::new);
        byte[] other = piecesOf(clear(3 * PIECE)).get(1);
        byte[] changed = piece[2].clone();
        changed[100] ^= 1;

        assertRefused("piece 2 stands in the place of piece 1", piece[0], piece[2], piece[1]);
        assertRefused("piece 2 stands in the place of piece 0", piece[2], piece[0], piece[1]);
        assertRefused("piece 1 stands in the place of piece 2", piece[0], piece[1], piece[1], piece[2]);
        assertRefused("piece 1 stands in the place of piece 0", piece[1], piece[2]);
        assertRefused("piece 1 belongs to another file", piece[0], other, piece[2]);
        assertRefused("does not open", piece[0], piece[1], changed);
        assertRefused("not the whole file", piece[0], piece[1]);
        assertRefused("not the whole file", piece[0]);
        assertRefused("ends inside piece 2", piece[0], piece[1], Arrays.copyOf(piece[2], 999));
        assertRefused("ends inside piece 3", piece[0], piece[1], piece[2], new byte[3]);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anotherProductsFileOpensButItsLastPieceCannotBeTold(boolean signallingAlgorithm) throws Exception {
        byte[] first = reference.piece(7, 0, signallingAlgorithm, hex("aabb"));
        byte[] second = reference.piece(7, 1, signallingAlgorithm, hex("cc"));

        assertRefused("another file", first, reference.piece(8, 1, signallingAlgorithm, hex("cc")));
        assertThat(opened(first, second)).isEqualTo(hex("aabbcc"));
        assertThat(opened(first)).isEqualTo(hex("aabb"));
    }

    @ParameterizedTest
    @CsvSource({"0x42, true", "0x43, false"})
    void onlyTheTypeOfAFileProvesItsSender(int type, boolean proven) throws Exception {
        MessageKey exchanged = new MessageKey(PCK.secret(), Validity.ALWAYS, ANN, List.of(), false);
        Path file = file(reference.piece(type, 0, 0, false, hex("aabb")));

        assertThat(bob.open(file, ANN, exchanged, written).isSenderProven()).isEqualTo(proven);
    }

    @Test
    void aTotalLengthInFrontIsSkippedOnlyIfItIsRight() throws Exception {
        byte[] piece = reference.piece(0, 0, false, hex("aabb"));

        for (long total : new long[] {2, piece.length, piece.length + 8}) {
            assertThat(opened(ByteBuffer.allocate(8).putLong(total).array(), piece))
                    .isEqualTo(hex("aabb"));
        }
        assertRefused("the length in front", ByteBuffer.allocate(8).putLong(3).array(), piece);
    }

    @Test
    void aKeyOutOfForceAndOurOwnFileInAnothersNameAreRefused() throws Exception {
        MessageKey expired = PCK.withValidity(Instant.EPOCH, NOW.minusSeconds(1));
        Path file = file(piecesOf(clear(5)).get(0));

        assertThatThrownBy(() -> ann.protect(5, expired)).hasMessageContaining("expired");
        assertThatThrownBy(() -> bob.open(file, ANN, expired, written)).hasMessageContaining("expired");
        assertThatThrownBy(() -> ann.open(file, "sip:bob@example.org", PCK, written))
                .hasMessageContaining("a file of our own");
        assertThat(written.size()).isZero();
    }
}
