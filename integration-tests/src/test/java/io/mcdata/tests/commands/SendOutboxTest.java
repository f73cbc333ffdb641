package io.mcdata.tests.commands;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.testing.Ports;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.CommandRun;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@code send} does about a server that is away, a lost answer and the messages of earlier runs. */
class SendOutboxTest {
    private static final String BOB = "sip:bob@example.org";
    private static final String SIGNALLING = "application/vnd.3gpp.mcdata-signalling";

    @TempDir
    private Path folder;

    private static CommandRun send(int port, String... arguments) {
        Stream<String> common = Stream.of(
                "send",
                "--server",
                "127.0.0.1:" + port,
                "--psi",
                Lab.PSI,
                "--user",
                "sip:ann@example.org",
                "--to",
                BOB);
        return CommandRun.of(Stream.concat(common, Stream.of(arguments)).toArray(String[]::new));
    }

    private String storeWithAQueuedMessage() throws Exception {
        String store = folder.resolve("ann.db").toString();
        CommandRun queued = send(Ports.free(), "--store", store, "--expires", "600", "--timeout", "0.2", "earlier");
        assertThat(queued.code()).as(queued::errSoFar).isEqualTo(6);
        return store;
    }

    @Test
    void theFateOfAnEarlierMessageIsPrintedAfterOurOwn() throws Exception {
        String store = storeWithAQueuedMessage();
        try (RawServer server = RawServer.tcp()) {
            CommandRun run =
                    send(server.port(), "--store", store, "--no-register", "--expires", "600", "--json", "now");
            assertThat(server.answer("403 Forbidden", "Warning: 399 s \"200 not allowed\"")
                            .body())
                    .contains("earlier");
            server.answer("202 Accepted");

            List<JsonNode> lines = run.json();
            assertThat(lines).map(line -> line.get("result").asText()).containsExactly("accepted", "refused");
            assertThat(lines).map(line -> line.get("event").asText()).containsExactly("sent", "earlier");
            assertThat(run.errSoFar())
                    .contains("the earlier message "
                            + lines.get(1).get("messageId").asText() + " is refused: 403");
        }
    }

    @Test
    void aMessageQueuedForTheServerGoesOffTheNetworkOnlyWhenAsked() throws Exception {
        String store = storeWithAQueuedMessage();
        List<String> direct = List.of(
                "send",
                "--off-network",
                "--id",
                "sip:ann@example.org",
                "--bind",
                "127.0.0.1:0",
                "--peer",
                BOB + "=127.0.0.1:" + Ports.free(),
                "--to",
                BOB,
                "--store",
                store,
                "--json",
                "now");
        CommandRun plain = CommandRun.of(direct.toArray(String[]::new));
        assertThat(plain.json()).hasSize(1);
        assertThat(plain.errSoFar()).contains("stays in the outbox: it was queued for a server");

        CommandRun asked = CommandRun.of(Stream.concat(direct.stream(), Stream.of("--send-queued-direct"))
                .toArray(String[]::new));
        assertThat(asked.json()).map(line -> line.get("result").asText()).containsExactly("accepted", "accepted");
    }

    @Test
    void deliveredCountsAlthoughTheServersAnswerWasLost() throws Exception {
        try (RawServer server = RawServer.tcp()) {
            CommandRun run = send(server.port(), "--no-register", "--wait", "help");
            RawSip message = server.answer("408 Request Timeout");
            server.drain();
            // An SDS NOTIFICATION (TS 24.282 15.1.5): DELIVERED, then the time and the two IDs of the message.
            server.send(RawSip.message(
                    SIGNALLING,
                    RawSip.octets("05 02") + message.parts(SIGNALLING).get(0).substring(1, 38)));

            assertThat(run.out()).contains("accepted", "DELIVERED");
        }
    }

    @Test
    void aFileWithAnExpiryWaitsForTheServer() throws Exception {
        int port = Ports.free();
        Path file = Files.writeString(folder.resolve("plan.txt"), "second floor");
        CommandRun run =
                send(port, "--file", file.toString(), "--expires", "600").awaitText("trying on");
        try (Lab lab =
                Lab.builder().address(new InetSocketAddress("127.0.0.1", port)).start()) {
            CommandRun bob = CommandRun.of(
                    "listen",
                    "--server",
                    "127.0.0.1:" + lab.address().getPort(),
                    "--psi",
                    Lab.PSI,
                    "--user",
                    BOB,
                    "--count",
                    "1",
                    "--download-dir",
                    folder.resolve("in").toString());

            assertThat(run.out()).contains("accepted");
            assertThat(run.errSoFar()).doesNotContain("Optional");
            bob.out();
            assertThat(folder.resolve("in/plan.txt")).hasContent("second floor");
        }
    }
}
