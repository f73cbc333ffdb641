package io.mcdata.tests.commands;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.testing.Bytes;
import io.mcdata.testing.Ports;
import io.mcdata.testing.Prerequisites;
import io.mcdata.tests.fixtures.CommandRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OffNetworkCommandsTest {
    private static final String HEAD = "07 006ab66240 01" + "01".repeat(32) + "0005" + Bytes.hexOf("sip:a");
    private static final String TEST = "78 0005 01 54657374";

    private final int port = Ports.free();

    OffNetworkCommandsTest() throws IOException {}

    private CommandRun unit(String name, int host, String arguments) {
        return new CommandRun(
                new byte[0],
                Map.of(
                        "MCDATA_PEER",
                        "sip:ann@example.org=127.0.0.1, sip:bob@example.org=127.0.0.2:" + port
                                + " sip:all@example.org=239.255.77.1"),
                (arguments + " --off-network --id sip:" + name + "@example.org --bind 127.0.0." + host + ":" + port)
                        .split(" "));
    }

    @Test
    void sendAndListenNeedNoServer(@TempDir Path folder) throws Exception {
        Prerequisites.require(
                System.getProperty("os.name").equals("Linux"), "only Linux has all of 127.0.0.0/8 on loopback");
        String keys = " --key-file " + Files.writeString(folder.resolve("keys"), "10000001 " + "ab".repeat(16));
        CommandRun bob = unit(
                        "bob", 2, "listen --count 2 --mark-read --json --store " + folder.resolve("bob.db") + keys)
                .awaitText("listening as");

        assertThat(unit("ann", 1, "send --group sip:all@example.org --disposition read --wait --location 1,2")
                        .out())
                .contains("READ from sip:bob@");
        assertThat(unit("ann", 1, "send --to sip:bob@example.org --secure --wait Hello" + keys)
                        .out())
                .contains("DELIVERED from sip:bob@");

        assertThat(bob.json())
                .extracting(
                        line -> line.get("group").asText(),
                        line -> line.at("/protection/endToEnd").asBoolean())
                .containsExactly(tuple("sip:all@example.org", false), tuple("null", true));
        assertThat(CommandRun.of("history", "--store", folder.resolve("bob.db").toString())
                        .out())
                .contains("| Hello");
    }

    @ParameterizedTest
    @CsvSource({
        "--to sip:eve@example.org x, 1, there is no address",
        "--group sip:all@example.org --no-sds sip:all@example.org x, 5, AllowedSDS",
        "--to sip:bob@example.org --peer bob x, 2, ID=ADDRESS",
        "--to sip:bob@example.org --peer sip:bob@example.org=::1 x, 2, IPv4",
        "--to sip:bob@example.org --session x, 2, need a server"
    })
    void mistakesAreNamed(String arguments, int code, String words) {
        unit("ann", 1, "send " + arguments).assertFails(code, words);
    }

    @ParameterizedTest
    @CsvSource({"'', 0", "15, 1", "15 003e, 3"})
    void decodeReadsADatagramWithOrWithoutItsCarrier(String carrier, int offset) throws Exception {
        JsonNode line = CommandRun.of(
                        "decode", "--json", "--hex", carrier + HEAD + "7c 0005" + Bytes.hexOf("sip:b") + TEST)
                .json()
                .get(0);

        assertThat(Stream.of("/type", "/from", "/to", "/payloads/0/text")
                        .map(path -> line.at(path).asText()))
                .containsExactly("SDS_OFF_NETWORK_MESSAGE", "sip:a", "sip:b", "Test");
        assertThat(line.get("fields").get(Math.min(offset, 1)).get("offset").asInt())
                .isEqualTo(offset);
    }

    @Test
    void decodeReadsTheOlderIeisOnRequest() {
        String draft = HEAD + "23 0005" + Bytes.hexOf("sip:g") + "24 0005" + Bytes.hexOf("sip:b") + TEST;
        String v16 = HEAD + "23 006ab66240 0000000000 01" + "ab".repeat(16) + "10000001 78 0018" + "cd".repeat(24)
                + "7c 0005" + Bytes.hexOf("sip:b");

        assertThat(CommandRun.of("decode", "--hex", draft).code()).isEqualTo(1);
        assertThat(CommandRun.of("decode", "--older-ieis", "--hex", draft).out())
                .containsSubsequence("MCData group ID: sip:g", "Recipient MCData user ID: sip:b", "Test");
        assertThat(CommandRun.of("decode", "--older-ieis", "--hex", v16).out())
                .containsSubsequence(
                        "Security parameters", "Recipient MCData user ID: sip:b", "AES-128-GCM", "10000001");
    }
}
