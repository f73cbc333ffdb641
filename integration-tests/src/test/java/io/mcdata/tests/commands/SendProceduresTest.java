package io.mcdata.tests.commands;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.CommandRun;
import io.mcdata.tests.fixtures.LabCommands;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ad hoc groups, emergency sessions, and protected and withdrawn files, from the command line. */
class SendProceduresTest {
    private static final String BOB = "sip:bob@example.org";

    @AutoClose
    private final Lab lab = Lab.start();

    private final LabCommands as = new LabCommands(lab);

    @TempDir
    private Path folder;

    @Test
    void anAdHocMessageWaitsForEveryUserAndCanBeAnswered() throws IOException {
        CommandRun bob = as.listen("bob", "--count 2 --json");
        CommandRun cat = as.listen("cat", "--count 1");

        List<JsonNode> sent = as.run("ann", "send --json --wait --ad-hoc " + BOB + " --ad-hoc sip:cat@example.org Go")
                .json();
        assertThat(cat.out()).contains("to ad hoc group sip:adhoc-", "| Go");
        String group = sent.get(0).get("group").asText();
        as.run("cat", "send --ad-hoc-group " + group + " Going").out();

        assertThat(sent.get(0).get("participants")).hasSize(2);
        assertThat(sent.subList(1, sent.size()))
                .extracting(line -> line.get("from").asText())
                .containsExactlyInAnyOrder(BOB, "sip:cat@example.org");
        assertThat(bob.json()).hasSize(2).allSatisfy(message -> {
            assertThat(message.get("group").asText()).isEqualTo(group);
            assertThat(message.get("adHoc").asBoolean()).isTrue();
        });
    }

    @ParameterizedTest
    @CsvSource({"--emergency, emergency, mcpttp.15", "--imminent-peril, imminentPeril, mcpttp.10"})
    void anUrgentSessionIsMarkedAtBothEnds(String flag, String field, String header) throws IOException {
        CommandRun bob = as.listen("bob", "--count 1 --json");

        CommandRun ann = as.run(
                "ann",
                "send --trace --session --wait --group " + Lab.EVERYONE + " Help " + flag + " --resource-priorities",
                "mcpttp.15, mcpttp.10, mcpttp.0");

        assertThat(ann.out()).contains("DELIVERED");
        assertThat(ann.errSoFar()).contains("Resource-Priority: " + header);
        assertThat(bob.json())
                .filteredOn(line -> line.path(field).asBoolean())
                .extracting(line -> line.get("event").asText())
                .containsExactlyInAnyOrder("groupState", "session", "message");
    }

    @Test
    void listenMarksAnEmergencyAndShowsAReleaseWarning() {
        CommandRun bob = as.listen("bob", "");
        CommandRun ann = as.run("ann", "send --session --emergency --disposition read --wait Help --to " + BOB);
        bob.awaitText("| Help");

        lab.announceRelease(BOB, "time limit expiry");

        assertThat(bob.awaitText("time limit expiry").stop().out())
                .containsSubsequence("!!! EMERGENCY: the session with sip:ann@", "  !!! EMERGENCY", "about to release");
        ann.stop();
    }

    @Test
    void listenJoinsAGroupOnCommandOnlyIfToldTo() {
        CommandRun bob = as.listen("bob", "--accept-affiliation-commands --trace");
        CommandRun cat = as.listen("cat", "--trace");

        List.of(BOB, "sip:cat@example.org")
                .forEach(user -> lab.commandAffiliation(user, List.of(Lab.EVERYONE), List.of()));

        bob.awaitText("; accepted");
        await().until(() -> bob.errSoFar().contains("PUBLISH sip:"));
        assertThat(cat.awaitText("not carried out").stop().errSoFar()).doesNotContain("PUBLISH sip:");
        bob.stop();
    }

    @ParameterizedTest
    @ValueSource(strings = {"--mandatory", "--msrp"})
    void aProtectedFileIsSavedInTheClearAndSaysThatItWasProtected(String way) throws IOException {
        String keys = Files.writeString(folder.resolve("keys"), "1abcdef0 " + "5a".repeat(16))
                .toString();
        Path plan = Files.write(
                folder.resolve("plan.txt"), "gate 2\n".repeat(20_000).getBytes(UTF_8));
        CommandRun bob = as.listen("bob", "--count 1 --json --key-file", keys, "--download-dir", folder + "/in");

        as.run("ann", "send --secure --wait " + way + " --to " + BOB, "--key-file", keys, "--file", plan.toString())
                .out();

        JsonNode download = bob.json().get(1);
        assertThat(Path.of(download.get("path").asText())).hasSameBinaryContentAs(plan);
        assertThat(download.at("/protection/endToEnd").asBoolean()).isTrue();
    }

    @Test
    void theTerminalNamesAFilesProtectionOnce() throws IOException {
        String keys = Files.writeString(folder.resolve("keys"), "1abcdef0 " + "5a".repeat(16))
                .toString();
        String plan = Files.writeString(folder.resolve("plan.txt"), "gate 2").toString();
        CommandRun bob = as.listen("bob", "--count 1 --key-file", keys, "--download-dir", folder + "/in");

        as.run("ann", "send --secure --to " + BOB, "--key-file", keys, "--file", plan)
                .out();

        assertThat(bob.out()).containsOnlyOnce("protected by a pre-shared key");
    }

    @Test
    void aLaterRunWithdrawsAFile() throws IOException {
        String store = folder.resolve("ann.db").toString();
        String file = Files.writeString(folder.resolve("wrong.txt"), "wrong").toString();
        CommandRun bob = as.listen("bob", "--count 1");
        String id = as.run("ann", "send --json --to " + BOB, "--store", store, "--file", file)
                .json()
                .get(0)
                .get("messageId")
                .asText();
        bob.out();

        assertThat(as.run("ann", "withdraw " + id + " --store", store).out()).contains("withdrawn", id);

        as.run("ann", "withdraw " + id + " --store", store).assertFails(5, "404");
        as.run("ann", "withdraw " + UUID.randomUUID() + " --store", store).assertFails(1, "has no sent file");
        as.run("ann", "withdraw " + id).assertFails(2, "--store");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --ad-hoc sip:a@b --to sip:c@d x | give either
            --ad-hoc bob x | --ad-hoc
            --ad-hoc sip:a@b --secure x | no key for --secure
            --ad-hoc sip:a@b --file x | takes no --file
            --ad-hoc sip:a@b --off-network x | needs a server
            --to sip:a@b --emergency x | mcdata alert
            --to sip:a@b --session --imminent-peril x | needs --group
            --to sip:a@b --resource-priorities mcpttp.15 x | expected three values
            --to sip:a@b --resource-priorities 15,10,0 x | --resource-priorities
            """)
    void aMistakeIsAUsageError(String flags, String error) {
        as.run("ann", "send " + flags).assertFails(2, error);
    }
}
