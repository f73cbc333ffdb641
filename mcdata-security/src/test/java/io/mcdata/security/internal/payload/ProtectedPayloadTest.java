package io.mcdata.security.internal.payload;

import static io.mcdata.testing.Bytes.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.MalformedMessageException;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Payload;
import io.mcdata.security.internal.bytes.ByteWriter;
import io.mcdata.security.internal.bytes.FixedRandom;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.keys.SharedKey;
import io.mcdata.testing.Bytes;
import io.mcdata.testing.Vectors;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.modes.AEADCipher;
import org.bouncycastle.crypto.modes.GCMBlockCipher;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ProtectedPayloadTest {
    private static final Dppk KEY = new Dppk(new KeyId(0x1234_5678), hex("000102030405060708090a0b0c0d0e0f"));
    private static final Instant TIME = Instant.ofEpochSecond(0x68df0f28L);
    private static final DataPayload CLEAR =
            DataPayload.of(List.of(Payload.text("Test"), Payload.binary(Bytes.allValues())));

    private static McDataMessage open(byte[] wire, Dppk key) throws Exception {
        McDataMessage message = McDataMessage.decode(wire);
        List<ProtectedPayload> envelopes = Carriage.envelopes(message);
        if (envelopes.isEmpty()) {
            throw new SecurityFault("it is clear");
        }
        return Carriage.open(message, envelopes, key);
    }

    private static byte[] seal(Carriage carriage, DataPayload clear, ProtectedPayload.Framing framing) {
        return carriage.seal(clear, TIME, KEY, framing, new SecureRandom()).encode();
    }

    @Test
    void derivesThePublishedDpck() throws IOException {
        Map<String, String> vector = Vectors.block("5");

        assertThat(new Dppk(new KeyId(HexFormat.fromHexDigits(vector.get("DPPK_ID"))), hex(vector.get("DPPK")))
                        .gcm()
                        .dpck(16)
                        .getEncoded())
                .isEqualTo(hex(vector.get("DPCK")));
    }

    @Test
    void saltsTheGmkIdsOfThreeVendors() throws IOException {
        assertThat(Vectors.rows("6")).hasSize(6).allSatisfy(row -> {
            Dppk gmk = new Dppk(new KeyId(HexFormat.fromHexDigits(row[1])), hex(row[0]));
            assertThat(gmk.saltedFor(row[2]).id().hex()).isEqualTo(row[3]);
            assertThat(gmk.saltedFor(row[2]).saltedFor(row[2])).isEqualTo(gmk);
        });
    }

    @Test
    void opensTheVendorsPayloadsAndSealsThemAgainToTheSameBytes() throws Exception {
        List<Map<String, String>> vectors = new ArrayList<>(Vectors.blocks("7.3"));
        vectors.add(Vectors.block("10"));

        assertThat(vectors).hasSize(5).allSatisfy(vector -> {
            byte[] bytes = hex(vector.get("protected"));
            ProtectedPayload payload = ProtectedPayload.parse(bytes);
            Dppk key = new Dppk(payload.keyId(), hex(vector.get("DPPK")));
            assertThat(key.gcm().dpck(16).getEncoded()).isEqualTo(hex(vector.get("DPCK")));
            assertThat(payload.open(key)).isEqualTo(hex(vector.get("plaintext")));
            assertThat(ProtectedPayload.seal(
                                    payload.type(),
                                    payload.time(),
                                    key,
                                    hex(vector.get("plaintext")),
                                    new ProtectedPayload.Framing(bytes[32], false),
                                    new FixedRandom(Arrays.copyOfRange(bytes, 12, 28)))
                            .encode())
                    .isEqualTo(bytes);
        });
    }

    @ParameterizedTest
    @CsvSource({
        "WHOLE_MESSAGE, 43 0068df0f28",
        "NESTED_IE, 03 02 7a 013f 43 0068df0f28",
        "MERGED_IE, 03 02 7a 0068df0f28"
    })
    void eachCarriageHasItsLayoutAndOpensInEveryFraming(Carriage carriage, String start) throws Exception {
        assertThat(seal(carriage, CLEAR, ProtectedPayload.Framing.USUAL)).startsWith(hex(start + "00000000 00 01"));
        for (int iei : new int[] {0, 0x78}) {
            for (boolean contentType : new boolean[] {false, true}) {
                assertThat(open(seal(carriage, CLEAR, new ProtectedPayload.Framing(iei, contentType)), KEY))
                        .isEqualTo(CLEAR);
            }
        }
    }

    /** At one size the merged IE's time also reads as a length that fits. */
    @ParameterizedTest
    @EnumSource
    void noSizeConfusesTheFramings(Carriage carriage) throws Exception {
        int largest = ProtectedPayload.MAX_PLAINTEXT - 6;
        for (int size :
                IntStream.concat(IntStream.range(0, 300), IntStream.of(largest)).toArray()) {
            DataPayload clear = DataPayload.of(List.of(Payload.binary(new byte[size])));
            assertThat(open(seal(carriage, clear, new ProtectedPayload.Framing(0x78, size == largest)), KEY))
                    .isEqualTo(clear);
        }
    }

    @ParameterizedTest
    @EnumSource
    void changingAnyOctetButTheCiphertextsIeiReleasesNothing(Carriage carriage) {
        DataPayload clear = DataPayload.of(List.of(Payload.text("Test")));
        byte[] good = seal(carriage, clear, ProtectedPayload.Framing.USUAL);
        int iei = good.length - carriage.plaintext(clear).length - 19;

        for (int at = 0; at < good.length; at++) {
            for (int change = 1; change < 256 && at != iei; change += at < 8 ? 1 : 37) {
                byte[] bad = good.clone();
                bad[at] ^= (byte) change;
                assertThatThrownBy(() -> open(bad, KEY), "octet %d ^ %d", at, change)
                        .isInstanceOfAny(SecurityFault.class, MalformedMessageException.class);
            }
        }
    }

    @Test
    void clearPayloadsCannotBeAddedBesideProtectedOnes() {
        byte[] good = seal(Carriage.NESTED_IE, CLEAR, ProtectedPayload.Framing.USUAL);
        byte[] added = new ByteWriter().bytes(good).bytes(hex("78 0002 01 41")).toByteArray();
        added[1]++;

        assertThatThrownBy(() -> open(added, KEY)).hasMessageContaining("clear payloads");
    }

    /** Made with Bouncy Castle's GCM, and the KDF spelled out. */
    @Test
    void readsASignallingAlgorithmOctetThatNamesAes256() throws Exception {
        byte[] csk = hex("0f".repeat(16));
        byte[] clear = hex("05 02 006ab66240" + "11".repeat(32));
        byte[] header = hex("45 006ab66240 00000000 00 01 02" + "aa".repeat(16) + "20000001");
        Mac kdf = Mac.getInstance("HmacSHA256");
        kdf.init(new SecretKeySpec(csk, "HmacSHA256"));
        AEADCipher gcm = GCMBlockCipher.newInstance(AESEngine.newInstance());
        gcm.init(
                true,
                new AEADParameters(
                        new KeyParameter(kdf.doFinal(hex("53 20000001 0004"))), 128, hex("aa".repeat(16)), header));
        byte[] sealed = new byte[clear.length + 16];
        gcm.doFinal(sealed, gcm.processBytes(clear, 0, clear.length, sealed, 0));

        byte[] wire =
                new ByteWriter().bytes(header).octets(0x78).counted(sealed, 2).toByteArray();

        assertThat(open(wire, new Dppk(new KeyId(0x2000_0001), csk)).encode()).isEqualTo(clear);
    }

    @Test
    void noIvIsUsedTwiceAndNoKeyPrints() {
        assertThat(Stream.generate(() -> HexFormat.of()
                                .formatHex(seal(Carriage.WHOLE_MESSAGE, CLEAR, ProtectedPayload.Framing.USUAL), 12, 28))
                        .limit(100))
                .doesNotHaveDuplicates();
        assertThat(new SharedKey(KEY, null)).hasToString("SharedKey[key=PCK 12345678, party=null]");
    }

    @Test
    void payloadsOfTwoMessagesCannotBeSpliced() {
        byte[] first = seal(Carriage.NESTED_IE, CLEAR, ProtectedPayload.Framing.USUAL);
        byte[] second = seal(Carriage.NESTED_IE, CLEAR, ProtectedPayload.Framing.USUAL);
        byte[] both = new ByteWriter()
                .bytes(first)
                .bytes(Arrays.copyOfRange(second, 2, second.length))
                .toByteArray();
        both[1] = 4;

        assertThatThrownBy(() -> open(both, KEY)).hasMessageContaining("spliced");
    }
}
