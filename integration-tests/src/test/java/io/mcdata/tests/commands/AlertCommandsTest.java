package io.mcdata.tests.commands;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.testing.Ports;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.CommandRun;
import io.mcdata.tests.fixtures.LabCommands;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Alerts and the server's notices, in {@code alert}, {@code listen} and {@code history}. */
class AlertCommandsTest {
    private static final String FIRE = "sip:fire@example.org";
    private static final String ANN = "sip:ann@example.org";
    private static final String CAT = "sip:cat@example.org";
    private static final String ALERT = "alert --group " + FIRE;

    @AutoClose
    private final Lab lab = Lab.builder()
            .group(FIRE)
            .alertCancellers(CAT)
            .forbidAlerts("sip:dan@example.org")
            .start();

    private final LabCommands as = new LabCommands(lab);

    @TempDir
    private Path folder;

    private static List<String> texts(List<JsonNode> lines, String field) {
        return lines.stream().map(line -> line.get(field).asText()).toList();
    }

    @Test
    void anAlertAndItsEndArePrintedAndDoNotCount() throws IOException {
        CommandRun bob = as.listen("bob", "--count 1 --json --affiliate " + FIRE);

        JsonNode sent = as.run("ann", ALERT + " --json --location -33.8568,151.2153")
                .json()
                .get(0);
        bob.awaitText("\"active\":true");
        assertThat(as.run("cat", ALERT + " --cancel --originated-by " + ANN).out())
                .isEqualTo("accepted: the cancellation of the emergency alert of " + ANN + " in " + FIRE + "\n");
        bob.awaitText("\"active\":false");
        as.run("ann", "send --to sip:bob@example.org Thanks").out();

        assertThat(sent.toString()).contains("\"event\":\"alert\"", "\"result\":\"accepted\"", "\"receipt\":true");
        List<JsonNode> lines = bob.json();
        assertThat(texts(lines, "event")).containsExactly("alert", "alert", "message");
        assertThat(texts(lines, "from")).containsExactly(ANN, CAT, ANN);
        assertThat(texts(lines.subList(0, 2), "originatedBy")).containsExactly("null", ANN);
        assertThat(lines.get(0).get("group").asText()).isEqualTo(FIRE);
        assertThat(lines.get(0).get("latitude").asDouble()).isCloseTo(-33.8568, within(1e-4));
        assertThat(lines.get(0).get("longitude").asDouble()).isCloseTo(151.2153, within(1e-4));
        assertThat(lines.get(2).get("emergency").toString()).isEqualTo("false");
        assertThat(bob.errSoFar()).contains("EMERGENCY ALERT of " + ANN);
    }

    @Test
    void historyShowsWhoWhereAndWhoEndedIt() throws IOException {
        String store = folder.resolve("bob.db").toString();
        CommandRun bob = as.listen("bob", "--count 2 --affiliate " + FIRE + " --store", store);
        as.run("ann", "send --to sip:bob@example.org Before").out();
        as.run("ann", ALERT + " --location 51.5,-0.12").out();
        bob.awaitText("EMERGENCY ALERT");
        as.run("ann", ALERT + " --cancel").out();
        bob.awaitText("is cancelled by " + ANN);
        as.run("ann", ALERT).out();
        bob.awaitText("no position");
        as.run("ann", "send --to sip:bob@example.org After").out();
        assertThat(bob.out()).containsPattern("(?m)^!!! \\S+ EMERGENCY ALERT of " + ANN + " in " + FIRE + "\n  at 51.");

        assertThat(as.run("bob", "history --store", store).out())
                .containsSubsequence("Before", "ALERT of " + ANN, "at 51.", "cancelled by " + ANN, "active", "After");
        assertThat(texts(
                        as.run("bob", "history --json --newest-first --store", store)
                                .json(),
                        "event"))
                .containsExactly("stored", "storedAlert", "storedAlert", "stored");
        assertThat(as.run("bob", "history --group sip:other@example.org --store", store)
                        .out())
                .isEmpty();
        CommandRun table = as.run("bob", "history --csv --store", store);
        assertThat(table.out().lines()).hasSize(3);
        assertThat(table.errSoFar()).contains("--alerts lists them");
        CommandRun page = as.run("bob", "history --alerts --csv --limit 1 --store", store);
        assertThat(page.out().lines()).hasSize(2).last().asString().contains(ANN, ",-0.12", "CANCELLED");
        assertThat(page.errSoFar()).contains("continue with --after");
    }

    @Test
    void aCommandThatDoesNotListenShowsAnAlertOnStderr() {
        as.run("ann", ALERT).out();
        CommandRun bob = as.run("bob", "locate --json --to sip:eve@example.org --affiliate " + FIRE);

        assertThat(bob.awaitText("EMERGENCY ALERT of " + ANN).stop().outSoFar()).isEmpty();
    }

    @Test
    void eachRefusalIsExitCodeFive() {
        as.run("dan", ALERT).assertFails(5, "Nobody was alerted");
        as.run("ann", "alert --group sip:unknown@example.org").assertFails(5, "404");
        as.run("ann", ALERT).out();
        as.run("bob", ALERT + " --cancel --originated-by " + ANN).assertFails(5, "The alert stands");
    }

    @Test
    void anAlertThatFindsNoServerIsSentByTheNextRunOnItsStore() throws IOException {
        String store = folder.resolve("ann.db").toString();
        LabCommands away = new LabCommands(Ports.free());
        away.run("ann", ALERT + " --timeout 0.5").assertFails(3, "not sent");
        away.run("ann", ALERT + " --timeout 0.5 --store", store).assertFails(6, "with this --store sends it");
        CommandRun bob = as.listen("bob", "--affiliate " + FIRE);

        CommandRun ann = as.listen("ann", "--store", store);

        bob.awaitText("EMERGENCY ALERT of " + ANN).stop();
        assertThat(ann.stop().code()).isZero();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            alert | give --group
            alert --group fire | --group
            alert --group sip:f@b --originated-by sip:a@b | needs --cancel
            alert --group sip:f@b --cancel --location 1,2 | does not go with --cancel
            alert --group sip:f@b --off-network | needs a server
            alert --group sip:f@b --location 51,5,-0,12 | not a decimal comma
            alert --group sip:f@b --location 51,5, -0,12 | not a decimal comma
            alert --group sip:f@b --location 91,0 | latitude must be between
            alert --group sip:f@b --location 51.5 | LAT,LON in degrees
            """)
    void aMistakeIsAUsageError(String words, String error) {
        as.run("ann", words).assertFails(2, error);
    }

    private static String example(String name) throws IOException {
        return Files.readString(Prerequisites.sharedData(name + ".sip"), ISO_8859_1);
    }

    /** Plays one request to a listening command, and returns the command once it has printed the words. */
    private static CommandRun hear(String request, String flags, String words) throws Exception {
        String user = request.replaceFirst("(?s)^MESSAGE sip:(\\w+)@.*", "$1");
        try (RawServer server = RawServer.tcp()) {
            CommandRun run = new LabCommands(server.port()).listen(user, "--no-register " + flags);
            server.nextConnection();
            RawSip answer = server.ask(request.replaceAll("192\\.0\\.2\\.\\d+:5060", "127.0.0.1:" + server.port()));
            assertThat(answer.status()).isEqualTo(200);
            return run.awaitText(words).stop();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            procedure-examples/alert-down | alert | "organisation":"Example Fire Service" | as sip:engine7@
            procedure-examples/adhoc-alert-down | alert | "adHoc":true | in ad hoc group sip:adhoc-7@
            procedure-examples/alert-cancel-down | alert | "originatedBy":"sip:ann@example.org" | cancelled by sip:cat@
            server-messages/openmcx-emergency-alert | alert | "latitude":null | no position
            server-messages/openmcx-group-in-emergency | groupState | "emergency":true | !!! EMERGENCY in sip:fire@
            procedure-examples/alert-area-down | area | "inside":true | entered an emergency alert area
            procedure-examples/location-report-down | location | "time":"2026-01-01T12:00:00Z" | is at 51.50719
            procedure-examples/regroup-create-down | regroup | "active":true | is created from sip:fire@
            procedure-examples/affiliation-command-down | affiliationCommand | "accepted":false | not carried out
            procedure-examples/fd-stopped-down | fileStop | "stopped":true | data volume limit
            """)
    void listenPrintsEachNotice(String name, String event, String field, String words) throws Exception {
        assertThat(texts(hear(example(name), "--json", field).json(), "event")).containsExactly(event);
        assertThat(hear(example(name), "", words).out()).contains(words);
    }

    @ParameterizedTest
    @CsvSource({"sip:other@example.org, sip:eve@example.org", "sip:eve@example.org, null"})
    void anAlertNamesItsSenderUnlessThatIsAServerIdentity(String identity, String unverified) throws Exception {
        String store = folder.resolve("ben.db").toString();
        String alert = example("procedure-examples/alert-down")
                .replace("Identity: <sip:mcdata@example.org", "Identity: <sip:eve@example.org");
        boolean marked = !unverified.equals("null");

        CommandRun heard =
                hear(alert, "--json --server-identity " + identity + " --store " + store, "unverifiedSender");

        assertThat(texts(heard.json(), "unverifiedSender")).containsExactly(unverified);
        assertThat(texts(as.run("ben", "history --json --store", store).json(), "unverifiedSender"))
                .containsExactly(unverified);
        assertThat(as.run("ben", "history --store", store).out().lines())
                .filteredOn("  not from the server, but sent by sip:eve@example.org"::equals)
                .hasSize(marked ? 1 : 0);
        assertThat(as.run("ben", "history --alerts --csv --store", store).out().lines())
                .filteredOn(line -> line.contains("sip:eve@example.org"))
                .hasSize(marked ? 1 : 0);
    }

    @Test
    void aPeersTextCannotPassForAnAlert() throws Exception {
        String forged =
                example("procedure-examples/alert-down").replace("Example Fire Service", "x&#10;!!! y&#x202E;.");

        assertThat(hear(forged, "", "organisation").out().lines())
                .filteredOn(line -> line.startsWith("!!!"))
                .hasSize(1);
    }
}
