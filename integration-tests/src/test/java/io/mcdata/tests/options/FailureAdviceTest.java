package io.mcdata.tests.options;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.core.SendResult;
import io.mcdata.testing.RawServer;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.CommandRun;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Some advice rests on the library's words, so most of these failures come from a scripted server's real answers. */
class FailureAdviceTest {
    @TempDir
    private Path folder;

    private static CommandRun send(RawServer server, String arguments) {
        return new CommandRun(
                new byte[0],
                Map.of(
                        "MCDATA_SERVER",
                        "127.0.0.1:" + server.port(),
                        "MCDATA_PSI",
                        Lab.PSI,
                        "MCDATA_USER",
                        "sip:ann@example.org",
                        "MCDATA_PASSWORD",
                        "secret"),
                ("send --to sip:bob@example.org " + arguments).split(" "));
    }

    @ParameterizedTest
    @CsvSource({
        "477 Send Failed, --expires",
        "500 Server Error, --expires",
        "502 Bad Gateway, --expires",
        "503 Service Unavailable, --expires",
        "606 Not Acceptable, both clocks",
        "404 Not Found, signed on"
    })
    void aRefusalNamesItsNextStep(String status, String advice) throws Exception {
        try (RawServer server = RawServer.tcp()) {
            CommandRun run = send(server, "--no-register x");

            server.answer(status);

            run.assertFails(5, advice);
            assertThat(run.errSoFar()).doesNotContain("--clear-signalling");
        }
    }

    @ParameterizedTest
    @CsvSource({"x, true", "--clear-signalling x, false", "--dialect vectorcore x, false"})
    void a606NamesClearSignallingOnlyWhileACskIsInUse(String arguments, boolean named) throws Exception {
        Path keys = Files.writeString(folder.resolve("keys"), "20000001 " + "ab".repeat(16));
        try (RawServer server = RawServer.tcp()) {
            CommandRun run = send(server, "--no-register --key-file " + keys + " " + arguments);

            String signalling = server.answer("606 Not Acceptable")
                    .parts("application/vnd.3gpp.mcdata-signalling")
                    .get(0);

            run.assertFails(5, "606");
            assertThat(signalling.charAt(0)).isEqualTo(named ? '\u0041' : '\u0001');
            assertThat(run.errSoFar().contains("--clear-signalling")).isEqualTo(named);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "x | algorithm=AKAv1-MD5 | Ask the operator for digest",
                "--realm ours --realm also x | algorithm=MD5 | add it with --realm"
            })
    void aChallengeThatIsNotAnsweredDoesNotBlameThePassword(String arguments, String algorithm, String advice)
            throws Exception {
        try (RawServer server = RawServer.tcp()) {
            CommandRun run = send(server, arguments);

            server.answer("401 Unauthorized", "WWW-Authenticate: Digest realm=\"theirs\", nonce=\"n\", " + algorithm);

            run.assertFails(4, advice);
        }
    }

    @ParameterizedTest
    @CsvSource({"1300, TCP, --udp-limit never", "never, UDP, signed on"})
    void aRequestThatMovedToTcpAndWasRefusedSaysSo(String limit, String transport, String advice) throws Exception {
        try (RawServer server = RawServer.udp(true)) {
            CommandRun run = send(server, "--no-register --transport udp --udp-limit " + limit + " " + "x".repeat(500));

            assertThat(server.answer("403 Not registered from this address").transport())
                    .isEqualTo(transport);

            run.assertFails(5, advice);
        }
    }

    @Test
    void aMessageThatIsTooLargeForMsrpTooIsToBeShortened() throws Exception {
        try (RawServer server = RawServer.tcp()) {
            CommandRun run = send(server, "--no-register x");

            assertThat(server.answer("413 Too Large").startLine()).startsWith("MESSAGE");
            assertThat(server.answer("413 Too Large").startLine()).startsWith("INVITE");

            run.assertFails(5, "Shorten it");
        }
    }

    @Test
    void aServerWithoutMsrpIsAnsweredWithTheLargerPayloadLimit() throws Exception {
        try (RawServer server = RawServer.tcp()) {
            CommandRun run = send(server, "--no-register --timeout 3 " + "x".repeat(1_001));

            server.answer("200 OK", "Contact: <sip:focus@127.0.0.1>");

            assertThat(run.code()).isEqualTo(5);
            assertThat(run.errSoFar()).contains("Raise --max-payload");
        }
    }

    @ParameterizedTest
    @CsvSource({"NO_CONNECTION, 3, MSRP port", "EXPIRED, 3, --expires", "UNSUPPORTED, 5, lacks this service"})
    void anObstacleHasItsExitCode(SendResult.Obstacle obstacle, int code, String advice) {
        CommandFailure failure = CommandFailure.of(SendResult.notSent(obstacle, "a cause"));

        assertThat(failure.exit.code).isEqualTo(code);
        assertThat(failure.nextStep).contains(advice);
    }
}
