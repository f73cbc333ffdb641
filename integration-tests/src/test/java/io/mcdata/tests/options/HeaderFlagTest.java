package io.mcdata.tests.options;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.testing.Ports;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.CommandRun;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HeaderFlagTest {
    @TempDir
    private Path folder;

    private static CommandRun send(int port, Map<String, String> environment, String... arguments) {
        String common = "send --psi sip:mcdata@example.org --user sip:ann@example.org --to sip:bob@example.org"
                + " --server 127.0.0.1:" + port;
        return new CommandRun(
                new byte[0],
                environment,
                Stream.concat(Stream.of(common.split(" ")), Stream.of(arguments))
                        .toArray(String[]::new));
    }

    private static CommandRun send(int port, String... arguments) {
        return send(port, Map.of(), arguments);
    }

    @Test
    void eachHeaderIsOnTheRegisterAndOnceOnTheMessage() throws Exception {
        try (RawServer server = RawServer.tcp()) {
            CommandRun run = send(
                    server.port(),
                    "--header",
                    " Subject : gate 2: open",
                    "--header",
                    "Require:resource-priority",
                    "Hi");

            for (RawSip request : new RawSip[] {server.answer("200 OK"), server.answer("202 Accepted")}) {
                assertThat(request.headers("Subject")).containsExactly("gate 2: open");
                assertThat(request.headers("Require")).containsExactly("resource-priority");
            }
            server.answer("200 OK");
            assertThat(run.code()).as(run::errSoFar).isZero();
        }
    }

    @Test
    void aQueuedMessageKeepsItsHeadersForALaterRun() throws Exception {
        String store = folder.resolve("ann.db").toString();
        CommandRun queued = send(
                Ports.free(), "--store", store, "--expires", "600", "--timeout", "0.2", "--header", "X-Unit: 7", "one");
        assertThat(queued.code()).as(queued::errSoFar).isEqualTo(6);

        try (RawServer server = RawServer.tcp()) {
            CommandRun run = send(server.port(), "--store", store, "--no-register", "--expires", "600", "two");

            assertThat(server.answer("202 Accepted").headers("X-Unit")).containsExactly("7");
            assertThat(server.answer("202 Accepted").headers("X-Unit")).isEmpty();
            assertThat(run.code()).as(run::errSoFar).isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aProfileOrAVariableGivesWholeHeaders(boolean byVariable) throws Exception {
        String header = "X-Unit: a, b ;c=\"d\"";
        Path profile = Files.writeString(
                folder.resolve("ann.properties"), "header = " + header + " \r\n", StandardCharsets.UTF_16);
        Map<String, String> environment =
                byVariable ? Map.of("MCDATA_HEADER", header) : Map.of("MCDATA_PROFILE", profile.toString());
        try (RawServer server = RawServer.tcp()) {
            CommandRun run = send(server.port(), environment, "--no-register", "Hi");

            assertThat(server.answer("202 Accepted").text()).containsOnlyOnce("\r\n" + header + "\r\n");
            assertThat(run.code()).as(run::errSoFar).isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"A: b\r\nC: d", "A: b\nC: d", "A: b\rC: d", "A: b\n", "A: b\u2028C: d"})
    void aLineEndIsAUsageError(String header) throws Exception {
        send(Ports.free(), "--header", header, "Hi").assertFails(2, "line end");
    }

    @Test
    void aLineEndInTheVariableIsAUsageError() throws Exception {
        send(Ports.free(), Map.of("MCDATA_HEADER", "A: b\nC: d"), "Hi").assertFails(2, "line end");
    }

    @ParameterizedTest
    @CsvSource({"secret, with a colon", "'', is empty", "a b: secret, one word", "v: secret, writes that header itself"
    })
    void anotherBadHeaderIsAUsageErrorThatQuotesNoValue(String header, String words) throws Exception {
        CommandRun run = send(Ports.free(), "--header", header, "Hi");

        run.assertFails(2, words);
        assertThat(run.errSoFar()).doesNotContain("secret");
    }

    @Test
    void offTheNetworkTheFlagIsRefused() throws Exception {
        send(Ports.free(), "--off-network", "--header", "A: b", "Hi").assertFails(2, "--header needs a server");
    }
}
