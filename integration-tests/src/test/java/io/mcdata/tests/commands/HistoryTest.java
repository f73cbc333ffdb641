package io.mcdata.tests.commands;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.testing.Ports;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.CommandRun;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HistoryTest {
    private static final String BOB = "sip:bob@example.org";

    @TempDir
    private Path folder;

    private final int port = Ports.free();

    HistoryTest() throws IOException {}

    private CommandRun run(String name, String... arguments) {
        return new CommandRun(
                new byte[0],
                Map.of(
                        "MCDATA_SERVER",
                        "127.0.0.1:" + port,
                        "MCDATA_PSI",
                        Lab.PSI,
                        "MCDATA_USER",
                        "sip:" + name + "@example.org",
                        "MCDATA_STORE",
                        folder.resolve(name + ".db").toString(),
                        "MCDATA_TOKEN",
                        "token"),
                arguments);
    }

    private Lab lab() {
        return Lab.builder()
                .address(new InetSocketAddress(InetAddress.getLoopbackAddress(), port))
                .requireAuthorisation(true)
                .requireAffiliation(true)
                .start();
    }

    private List<String> texts(String... arguments) throws IOException {
        return run(
                        "bob",
                        Stream.concat(Stream.of("history", "--json"), Stream.of(arguments))
                                .toArray(String[]::new))
                .json()
                .stream()
                .map(line -> line.findValue("text").textValue())
                .toList();
    }

    @Test
    void aShiftIsRecordedFilteredPagedAndExported() throws Exception {
        String formula = "=HYPERLINK(\"x\");+1\r\n @a\u001b";
        try (Lab lab = lab()) {
            CommandRun bob = run(
                            "bob",
                            "listen",
                            "--count",
                            "3",
                            "--mark-read",
                            "--affiliate",
                            Lab.EVERYONE,
                            "--alias",
                            "sip:chief@example.org")
                    .awaitText("listening as");
            run(
                            "ann",
                            "send",
                            "--to-alias",
                            "sip:chief@example.org",
                            "--alias",
                            "sip:desk@example.org",
                            "--disposition",
                            "read",
                            "--wait",
                            "Mill Lane")
                    .out();
            run(
                            "ann",
                            "send",
                            "--group",
                            Lab.EVERYONE,
                            "--affiliate",
                            Lab.EVERYONE,
                            "--location",
                            "-33.9,-70.6",
                            "Here")
                    .out();
            run("cat", "send", "--to", BOB, "--affiliate", "sip:none@example.org", "x")
                    .assertFails(5, "did not grant sip:none@");
            run("cat", "send", "--to", BOB, "--authorisation", "none", "x").assertFails(5, "warning 141");
            run("cat", "send", "--to", BOB, formula).out();
            assertThat(bob.out()).contains("as sip:desk@example.org to alias sip:chief@example.org");
            assertThat(lab.registered()).isEmpty();
        }

        assertThat(texts("--peer", "sip:ann@example.org", "--verify")).containsExactly("Mill Lane", "Here");
        assertThat(texts("--group", Lab.EVERYONE, "--since", "2020-01-01")).containsExactly("Here");
        assertThat(texts("--text", "mill LANE", "--until", "2999-01-01 06:00+01:00"))
                .containsExactly("Mill Lane");
        assertThat(texts("--newest-first", "--before", "3", "--limit", "1")).containsExactly("Here");
        assertThat(run("bob", "history", "--limit", "2")
                        .awaitText("continue with --after 2")
                        .out())
                .contains("#1 ", "handed over", "READ from " + BOB);
        JsonNode sent = run("ann", "history", "--json").json().get(0);
        assertThat(List.of(
                        sent.get("state").textValue(),
                        sent.at("/dispositions/0/disposition").textValue()))
                .containsExactly("ACCEPTED", "READ");
        assertThat(run("bob", "history", "--csv").out())
                .startsWith("\uFEFFsequence,")
                .contains(",-33.90000,", "\"'=HYPERLINK(\"\"x\"\");'+1\n' @a\\u001b\"");
    }

    @Test
    void aMessageQueuedWhileTheServerIsDownGoesWithTheNextRun() throws Exception {
        run("ann", "send", "--to", BOB, "Never").assertFails(3, "cannot reach");
        CommandRun queued = run("ann", "send", "--to", BOB, "--expires", "600", "--timeout", "1", "--json", "Later");
        assertThat(queued.code()).isEqualTo(6);
        JsonNode line = CommandRun.parse(queued.outSoFar()).get(0);
        assertThat(line.get("result").textValue()).isEqualTo("queued");

        try (Lab lab = lab()) {
            CommandRun bob = run("bob", "listen", "--count", "2", "--json").awaitText("listening as");
            run("ann", "send", "--to", BOB, "Now").out();

            assertThat(bob.json().get(0).get("messageId")).isEqualTo(line.get("messageId"));
            assertThat(lab.registered()).isEmpty();
        }
        assertThat(texts()).containsExactly("Later", "Now");
    }

    @Test
    void aBadStoreIsAClearError() throws Exception {
        run("bob", "history").assertFails(1, "no such store");
        run("bob", "history", "--since", "31/01/2026").assertFails(2, "2026-01-31");
        Files.writeString(folder.resolve("cat.db"), "notes");
        run("cat", "listen").assertFails(1, "not an MCData store");
        run("ann", "listen").code();
        run("ann", "listen", "--user", BOB).assertFails(1, "belongs to sip:ann@");
    }
}
