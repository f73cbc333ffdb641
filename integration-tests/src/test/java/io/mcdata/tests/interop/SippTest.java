package io.mcdata.tests.interop;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.testing.Bytes;
import io.mcdata.testing.Child;
import io.mcdata.testing.Ports;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.CommandRun;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SippTest {
    @TempDir
    private Path folder;

    private Child sipp(String scenario, String transport, int port, String... more) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Prerequisites.program("sipp"),
                "-sf",
                Prerequisites.ROOT.resolve("examples/sipp/" + scenario).toString(),
                "-t",
                transport.charAt(0) + "1",
                "-i",
                "127.0.0.1",
                "-p",
                "" + port,
                "-ci",
                "127.0.0.1",
                "-mi",
                "127.0.0.1",
                "-m",
                "1",
                "-nostdin",
                "-timeout",
                "40s",
                "-timeout_error"));
        command.addAll(List.of(more));
        return new Child(folder, Map.of(), command);
    }

    /** Seen in /proc, because SIPp would take a probe for the one call that it waits for. */
    private static boolean isBound(String transport, int port) {
        try {
            return Files.readString(Path.of("/proc/net", transport))
                    .contains("0100007F:%04X 00000000:0000".formatted(port));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"udp", "tcp"})
    void sippDrivesOurReceiver(String transport) throws Exception {
        Prerequisites.require(Files.exists(Path.of("/proc/net/udp")), "this test needs Linux");
        int serverPort = Ports.free();
        String address = "127.0.0.1:" + Ports.free();
        try (Child taker = sipp("server-takes-notification.xml", transport, serverPort)) {
            taker.awaitUntil(() -> isBound(transport, serverPort));
            CommandRun bob = CommandRun.of(
                            "listen",
                            "--no-register",
                            "--transport",
                            transport,
                            "--bind",
                            address,
                            "--server",
                            "127.0.0.1:" + serverPort,
                            "--user",
                            "sip:bob@example.org",
                            "--psi",
                            Lab.PSI,
                            "--count",
                            "1",
                            "--json")
                    .awaitText("listening as");
            try (Child sender = sipp("server-sends-sds.xml", transport, Ports.free(), address)) {
                sender.succeeded();
                taker.succeeded();

                JsonNode message = bob.json().get(0);
                assertThat(message.get("conversationId").textValue().replace("-", ""))
                        .isEqualTo(Bytes.hexOf("conversation-001"));
                assertThat(message.get("payloads"))
                        .hasToString("[{\"type\":\"TEXT\",\"text\":\"Hello from SIPp\"},"
                                + "{\"type\":\"BINARY\",\"base64\":\"AP8A\"}]");
                assertThat(bob.errSoFar()).contains("MALFORMED").doesNotContain("NOTIFICATION_FAILED");
            } finally {
                bob.stop();
            }
        }
    }
}
