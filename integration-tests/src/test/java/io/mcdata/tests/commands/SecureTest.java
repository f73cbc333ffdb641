package io.mcdata.tests.commands;

import static io.mcdata.testing.Bytes.hex;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.cli.internal.Main;
import io.mcdata.mime.Body;
import io.mcdata.testing.Child;
import io.mcdata.testing.Ports;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.Vectors;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.CommandRun;
import io.mcdata.tests.fixtures.Kamailio;
import io.mcdata.tests.fixtures.Tap;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SecureTest {
    private static final String BOB = "sip:bob@example.org";
    private static final String TEXT = "The-code-is-4711";

    @TempDir
    private Path folder;

    private String file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text).toString();
    }

    private static CommandRun client(Lab lab, String name, String... arguments) {
        return new CommandRun(
                new byte[0],
                Map.of(
                        "MCDATA_SERVER",
                        "127.0.0.1:" + lab.address().getPort(),
                        "MCDATA_PSI",
                        Lab.PSI,
                        "MCDATA_USER",
                        "sip:" + name + "@example.org"),
                arguments);
    }

    private static CommandRun decode(byte[] bytes, String... flags) {
        return new CommandRun(
                bytes,
                Map.of(),
                Stream.concat(Stream.of("decode", "-"), Stream.of(flags)).toArray(String[]::new));
    }

    /** The tap records both legs between the clients and Kamailio, outside any code of ours. */
    @Test
    void aProtectedMessageCrossesKamailioAndItsTextIsNowhereOnTheWire() throws Exception {
        int labPort = Ports.free();
        int kmsPort = Ports.free();
        try (Kamailio core = new Kamailio(folder, labPort, List.of());
                Tap tap = new Tap(core.port);
                Child lab = Child.java(
                        folder,
                        Map.of("MCDATA_TOKEN", "token"),
                        Main.class,
                        "lab",
                        "--port",
                        "" + labPort,
                        "--behind",
                        "127.0.0.1:" + core.serverPort,
                        "--kms-port",
                        "" + kmsPort,
                        "--write-ca",
                        "kms.pem",
                        "--trace")) {
            Map<String, String> common = Map.of(
                    "MCDATA_SERVER",
                    "127.0.0.1:" + tap.port(),
                    "MCDATA_PSI",
                    Lab.PSI,
                    "MCDATA_PASSWORD",
                    Kamailio.PASSWORD,
                    "MCDATA_KMS",
                    "https://localhost:" + kmsPort,
                    "MCDATA_CA_FILE",
                    "kms.pem",
                    "MCDATA_TOKEN",
                    "token");
            lab.awaitText("--kms https");
            try (Child bob =
                    Child.java(folder, common, Main.class, "listen", "--user", BOB, "--count", "2", "--json")) {
                bob.awaitText("listening as");
                for (String last : List.of("Sent-in-clear", "--secure " + TEXT)) {
                    try (Child ann = Child.java(
                            folder,
                            common,
                            Main.class,
                            ("send --user sip:ann@example.org --wait --to " + BOB + " " + last).split(" "))) {
                        assertThat(ann.succeeded()).contains("DELIVERED");
                    }
                }

                JsonNode secret = CommandRun.parse(bob.succeeded()).get(1);
                assertThat(secret.findValue("text").textValue()).isEqualTo(TEXT);
                assertThat(secret.findValue("provenSender").textValue()).isEqualTo("sip:ann@example.org");
                assertThat(Instant.parse(secret.at("/protection/protectedAt").textValue()))
                        .isAfterOrEqualTo(Instant.parse(secret.get("sentAt").textValue()));
                assertThat(List.of(tap.up(), tap.down(), lab.err()))
                        .allSatisfy(wire -> assertThat(wire)
                                .contains("Sent-in-clear", Body.MIKEY)
                                .doesNotContain(TEXT));
            }
        }
    }

    @Test
    void keyFilesProtectAGroupAndRequireSecureRefusesClear() throws Exception {
        String keys = file("keys", "00000001 " + "0f".repeat(16) + " " + Lab.EVERYONE);
        try (Lab lab = Lab.start()) {
            CommandRun bob = client(lab, "bob", "listen", "--count", "1", "--require-secure", "--key-file", keys)
                    .awaitText("listening as");

            client(lab, "ann", "send", "--to", BOB, TEXT).assertFails(5, "403");
            client(lab, "ann", "send", "--to", BOB, "--secure", TEXT).assertFails(1, "needs a key");
            client(lab, "ann", "send", "--to", BOB, "--secure", "--key-file", keys, TEXT)
                    .assertFails(1, "no key for " + BOB);
            client(
                            lab,
                            "ann",
                            "send",
                            "--to",
                            BOB,
                            "--secure",
                            "--key-file",
                            file("other", "10000001 " + "0f".repeat(16)),
                            TEXT)
                    .assertFails(5, "warning 136");
            client(lab, "ann", "send", "--to", BOB, "--kms", "https://localhost", TEXT)
                    .assertFails(2, "MCDATA_TOKEN");
            client(lab, "ann", "send", "--group", Lab.EVERYONE, "--secure", "--key-file", keys, "--wait", TEXT)
                    .out();

            assertThat(bob.out())
                    .contains(TEXT)
                    .containsPattern("group key, sender not proven, authenticated time \\d{4}-\\S+Z");
        }
    }

    @Test
    void decodeOpensACapturedRequestWithTheRecipientsKeysAlone() throws Exception {
        List<byte[]> packets = new CopyOnWriteArrayList<>();
        try (LabKms kms = LabKms.start();
                Lab lab = Lab.builder()
                        .trace(packet -> packets.add(packet.bytes().toByteArray()))
                        .start()) {
            String ann = file("ann.xml", kms.response("sip:ann@example.org"));
            String bob = file("bob.xml", kms.response(BOB));
            CommandRun listener = client(
                            lab,
                            "bob",
                            "listen",
                            "--count",
                            "1",
                            "--profile",
                            file("profile", "kms-file=ann.xml\nkms-file=bob.xml"))
                    .awaitText("listening as");
            client(lab, "ann", "send", "--to", BOB, "--secure", "--kms-file", ann, TEXT)
                    .out();
            assertThat(listener.out()).contains(TEXT, "proven to be from sip:ann@example.org");
            String request = packets.stream()
                    .map(bytes -> new String(bytes, ISO_8859_1))
                    .filter(text -> text.startsWith("MESSAGE sip:bob"))
                    .findFirst()
                    .orElseThrow();

            assertThat(decode(request.getBytes(ISO_8859_1)).out())
                    .contains("IDRi: sip:ann@example.org", "DPPK-ID: PCK 1", "not opened")
                    .doesNotContain(TEXT);
            assertThat(decode(request.getBytes(ISO_8859_1), "--kms-file", bob, "--json")
                            .json()
                            .get(0)
                            .get("payloads")
                            .findValuesAsText("text"))
                    .containsExactly(TEXT);
            decode(request.getBytes(ISO_8859_1), "--kms-file", ann).assertFails(1, "recipient");
            decode(
                            request.replaceFirst("<mcdataURI>sip:ann", "<mcdataURI>sip:eve")
                                    .getBytes(ISO_8859_1),
                            "--kms-file",
                            bob)
                    .assertFails(1, "not from the sender");
            byte[] changed = request.getBytes(ISO_8859_1);
            changed[request.lastIndexOf("\r\n--") - 1] ^= 1;
            CommandRun refused = decode(changed, "--kms-file", bob);
            refused.assertFails(1, "does not open");
            assertThat(refused.outSoFar()).doesNotContain(TEXT);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"7.1", "7.2"})
    void decodeOpensTheVendorsIMessagesWhateverTheirAgeAndPrintsNoKey(String section) throws IOException {
        String keys = file("kms.xml", Vectors.kmsXml(section));
        Map<String, String> vector = Vectors.blocks(section).stream()
                .filter(block -> block.containsKey("GMK_ID"))
                .findFirst()
                .orElseThrow();
        byte[] bytes = Base64.getDecoder().decode(vector.get("message_base64"));

        assertThat(decode(vector.get("message_base64").getBytes(UTF_8)).out())
                .contains("CSB ID GMK " + vector.get("CSB_ID"), "not verified");
        assertThat(decode(bytes, "--kms-file", keys).out())
                .contains("signature is right", "brings GMK " + vector.get("GMK_ID"))
                .doesNotContain(vector.get("key"));
        bytes[45] ^= 1;
        decode(bytes, "--kms-file", keys).assertFails(1, "signature is wrong");
    }

    @Test
    void decodeStillShowsARequestWithEncryptedXml() throws IOException {
        assertThat(decode(Files.readAllBytes(Prerequisites.sharedData("sign-on/sip/one-to-one.sip")))
                        .out())
                .contains("one-to-one-sds", "one to one");
    }

    @Test
    void decodeOpensTheVendorsProtectedPayloadsWithAKeyFile() throws IOException {
        List<Map<String, String>> vectors = new ArrayList<>(Vectors.blocks("7.3"));
        vectors.add(Vectors.block("10"));

        for (Map<String, String> vector : vectors) {
            byte[] bytes = hex(vector.get("protected"));
            String keys = file("keys", vector.get("protected").substring(56, 64) + " " + vector.get("DPPK"));
            assertThat(decode(bytes).out()).contains("AES-128-GCM", "not opened");
            assertThat(decode(bytes, "--key-file", keys, "--json")
                            .json()
                            .get(0)
                            .get("protected")
                            .get("opened")
                            .booleanValue())
                    .isTrue();
            bytes[3] ^= 1;
            decode(bytes, "--key-file", keys).assertFails(1, "does not open");
        }
    }
}
