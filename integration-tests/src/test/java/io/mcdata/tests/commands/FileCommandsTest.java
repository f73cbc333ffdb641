package io.mcdata.tests.commands;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.testing.Bytes;
import io.mcdata.testing.Ports;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.CommandRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files and sessions from the command line. */
class FileCommandsTest {
    @AutoClose
    private final Lab lab = Lab.builder().tokens("good"::equals).start();

    @TempDir
    private Path folder;

    private CommandRun run(String name, Map<String, String> more, String... arguments) {
        Map<String, String> environment = new HashMap<>(Map.of(
                "MCDATA_SERVER",
                "127.0.0.1:" + lab.address().getPort(),
                "MCDATA_PSI",
                Lab.PSI,
                "MCDATA_USER",
                "sip:" + name + "@example.org"));
        environment.putAll(more);
        return new CommandRun(new byte[0], environment, arguments);
    }

    private CommandRun send(Map<String, String> more, String... arguments) {
        return run(
                "ann",
                more,
                Stream.concat(Stream.of("send", "--to", "sip:bob@example.org"), Stream.of(arguments))
                        .toArray(String[]::new));
    }

    private String file() throws IOException {
        return Files.write(folder.resolve("plan.pdf"), new byte[3 << 20]).toString();
    }

    @ParameterizedTest
    @ValueSource(strings = {"--mandatory", "--msrp"})
    void aFileIsSavedWithAProgressBarOnlyOnATerminal(String way) throws Exception {
        CommandRun bob = run(
                        "bob",
                        Map.of("TERM", "xterm"),
                        "listen",
                        "--count",
                        "2",
                        "--json",
                        "--download-dir",
                        folder.resolve("new/in").toString())
                .awaitText("listening as");

        CommandRun shown = send(Map.of("TERM", "xterm"), "--file", file(), way, "--wait", "Second floor");
        assertThat(shown.out()).containsSubsequence("accepted", "FILE_COMPLETED from sip:bob@");
        CommandRun piped = send(Map.of(), "--file", file(), way, "--wait");
        piped.out();

        assertThat(piped.errSoFar()).isEmpty();
        assertThat(List.of(shown.errSoFar(), bob.errSoFar()))
                .allSatisfy(text ->
                        assertThat(text).containsPattern("\r\u001b\\[Kplan.pdf \\[[#.]{24}] +\\d+% of 3.0 MiB"));
        List<JsonNode> lines = bob.json();
        assertThat(lines.get(0).get("file").toString())
                .contains("\"size\":3145728", "\"description\":\"Second floor\"", "\"mandatory\":true");
        assertThat(Path.of(lines.get(3).get("path").textValue()))
                .hasFileName("plan (2).pdf")
                .hasSameBinaryContentAs(Path.of(file()));
    }

    @Test
    void eachFailureHasItsExitCode() throws Exception {
        send(Map.of(), "--file", file(), "--secure").assertFails(1, "--secure needs a key");
        send(Map.of("MCDATA_REQUIRE_SECURE", "yes"), "--file", file()).assertFails(1, "Give a key with");
        send(Map.of(), "--file", folder.toString()).assertFails(1, "not a plain file");
        send(Map.of(), "--file", file(), "--status", "1").assertFails(2, "--file goes alone");
        send(Map.of(), "--file", file(), "--content-server", "ftp://127.0.0.1").assertFails(2, "--content-server");
        send(Map.of(), "--file", file(), "--content-server", "http://127.0.0.1:" + Ports.free())
                .assertFails(3, "cannot be reached");
        send(Map.of("MCDATA_TOKEN", "bad"), "--file", file(), "--authorisation", "none")
                .assertFails(4, "403");
        run("bob", Map.of(), "listen", "--download-dir", file()).assertFails(1, "is not a folder");

        CommandRun bob = run(
                        "bob",
                        Map.of(),
                        "listen",
                        "--count",
                        "1",
                        "--max-download",
                        "1M",
                        "--download-dir",
                        folder.toString())
                .awaitText("listening as");
        send(Map.of(), "--file", file(), "--wait").assertFails(5, "FILE_REJECTED");
        assertThat(bob.code()).isEqualTo(1);
        assertThat(bob.outSoFar()).contains("FILE plan.pdf, 3145728 octets, application/pdf", "the limit is 1048576");
    }

    @Test
    void listenEndsAtItsTimeoutWhileADownloadIsStillBeingTried() throws Exception {
        String away = "http://127.0.0.1:" + Ports.free();
        try (RawServer server = RawServer.tcp()) {
            CommandRun bob = run(
                    "ann",
                    Map.of("MCDATA_SERVER", "127.0.0.1:" + server.port()),
                    "listen",
                    "--no-register",
                    "--count",
                    "1",
                    "--timeout",
                    "3",
                    "--content-server",
                    away,
                    "--download-dir",
                    folder.toString());
            bob.awaitText("listening as");
            server.nextConnection();
            String url = "04" + Bytes.hexOf(away + "/1");
            server.send(RawSip.message(
                    "application/vnd.3gpp.mcdata-signalling",
                    RawSip.octets("02 006ab66240" + "01".repeat(32) + "78%04x".formatted(url.length() / 2) + url)));

            assertThat(bob.code()).isEqualTo(1);
            assertThat(bob.outSoFar()).contains("not saved: the client is closed");
            assertThat(bob.errSoFar()).contains("1 of the files could not be saved");
        }
    }

    @Test
    void listenJoinsASession() {
        CommandRun bob =
                run("bob", Map.of(), "listen", "--count", "1", "--mark-read").awaitText("listening as");

        assertThat(send(Map.of(), "--session", "--priority", "3", "--disposition", "read", "--wait", "Hello")
                        .out())
                .contains("READ from");

        assertThat(bob.out()).contains("| Hello");
        assertThat(bob.errSoFar()).contains("joined the session with sip:ann@example.org, priority 3");
    }
}
