package io.mcdata.sip.internal.aka;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.sip.AkaCard;
import io.mcdata.sip.AkaResult;
import io.mcdata.sip.Milenage;
import io.mcdata.sip.internal.ua.Digest;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.testing.SignOnData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MilenageTest {
    private static final byte[] KEY = new byte[16];
    private static final byte[] RAND = new byte[16];
    private static final MilenageFunctions NETWORK = new MilenageFunctions(KEY, KEY);

    @TempDir
    Path folder;

    static List<Map<String, String>> vectors() throws Exception {
        List<Map<String, String>> sets = Stream.of(SignOnData.text("aka.txt").split("\n\\["))
                .skip(1)
                .map(set -> set.lines()
                        .map(line -> line.split(" = ", 2))
                        .filter(pair -> pair.length == 2)
                        .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1])))
                .toList();
        assertThat(sets).hasSize(4);
        return sets;
    }

    private static byte[] hex(Map<String, String> set, String name) {
        return HexFormat.of().parseHex(set.get(name));
    }

    private static String response(Map<String, String> set, String algorithm, AkaResult result, boolean qop) {
        Map<String, String> credentials = new HashMap<>(Map.of(
                "username",
                "ben@example.org",
                "realm",
                "example.org",
                "uri",
                "sip:example.org",
                "nonce",
                set.get("nonce"),
                "algorithm",
                algorithm));
        if (qop) {
            credentials.putAll(Map.of("qop", "auth", "nc", "00000001", "cnonce", "0a4f113b"));
        }
        return Digest.response(
                credentials,
                AkaPasswords.of(algorithm, result),
                "REGISTER",
                SipRequest.of("REGISTER", "sip:example.org"));
    }

    @ParameterizedTest(name = "set {index}")
    @MethodSource("vectors")
    void givesTheKeysPasswordsAndResponsesOfTheVectors(Map<String, String> set) throws IOException {
        AkaCard card = Milenage.ofOp(hex(set, "K"), hex(set, "OP"), folder.resolve("sqn"));

        AkaResult result = card.authenticate(hex(set, "RAND"), hex(set, "AUTN"));

        assertThat(MilenageFunctions.opc(hex(set, "K"), hex(set, "OP"))).isEqualTo(hex(set, "OPc"));
        assertThat(result.res()).isEqualTo(hex(set, "RES"));
        assertThat(result.ck()).isEqualTo(hex(set, "CK"));
        assertThat(result.ik()).isEqualTo(hex(set, "IK"));
        assertThat(result).hasToString("AkaResult[ACCEPTED]");
        assertThat(folder.resolve("sqn")).hasContent(set.get("SQN"));
        for (String algorithm : List.of("AKAv1-MD5", "AKAv2-MD5", "AKAv2-SHA-256")) {
            assertThat(response(set, algorithm, result, true)).isEqualTo(set.get(algorithm + " response"));
        }
        for (String algorithm : List.of("AKAv2-MD5", "AKAv2-SHA-256")) {
            assertThat(new String(AkaPasswords.of(algorithm, result), US_ASCII))
                    .isEqualTo(set.get(algorithm + " password"));
        }
        assertThat(response(set, "AKAv1-MD5", result, false)).isEqualTo(set.get("AKAv1-MD5 response without qop"));
    }

    @ParameterizedTest(name = "set {index}")
    @MethodSource("vectors")
    void givesTheResynchronisationOfTheVectors(Map<String, String> set) throws IOException {
        Path file = Files.writeString(folder.resolve("sqn"), set.get("resync SQN_MS") + "\n");

        AkaResult result =
                Milenage.ofOpc(hex(set, "K"), hex(set, "OPc"), file).authenticate(hex(set, "RAND"), hex(set, "AUTN"));

        assertThat(Base64.getEncoder().encodeToString(result.auts())).isEqualTo(set.get("resync auts"));
        assertThat(response(set, "AKAv1-MD5", result, true)).isEqualTo(set.get("resync AKAv1-MD5 response"));
    }

    private AkaResult withNewCard(long sqn) throws IOException {
        return Milenage.ofOpc(KEY, KEY, folder.resolve("sqn")).authenticate(RAND, NETWORK.autn(RAND, sqn, new byte[2]));
    }

    @Test
    void vectorsMayComeOutOfOrderButNeverTwice() throws IOException {
        assertThat(withNewCard(0x421).kind()).isEqualTo(AkaResult.Kind.ACCEPTED);
        assertThat(withNewCard(0x402).kind()).isEqualTo(AkaResult.Kind.ACCEPTED);

        for (long used : List.of(0x421L, 0x401L, 0x402L)) {
            assertThat(NETWORK.sequenceNumberInAuts(RAND, withNewCard(used).auts()))
                    .isEqualTo(0x421);
        }
    }

    @Test
    void everyChangedOctetOfAutnIsAWrongMacAndSavesNothing() throws IOException {
        AkaCard card = Milenage.ofOpc(KEY, KEY, folder.resolve("sqn"));
        for (int i = 0; i < 16; i++) {
            byte[] autn = NETWORK.autn(RAND, 32, new byte[2]);
            autn[i] ^= 1;
            assertThat(card.authenticate(RAND, autn).kind()).isEqualTo(AkaResult.Kind.WRONG_MAC);
        }
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void givesNoAnswerThatItCannotRecordAndOverwritesNoOtherFile() throws IOException {
        Files.writeString(folder.resolve("sqn"), "notes\n");

        assertThatThrownBy(() -> withNewCard(32)).hasMessageEndingWith("something other than sequence numbers");
        assertThat(folder.resolve("sqn")).hasContent("notes");
        AkaCard card = Milenage.ofOpc(KEY, KEY, folder.resolve("absent/sqn"));
        assertThatThrownBy(() -> card.authenticate(RAND, NETWORK.autn(RAND, 32, new byte[2])))
                .hasMessageEndingWith("its folder does not exist");
    }
}
