package io.mcdata.tests.operator;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.sip.SipPacket;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.CommandRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** {@code config} shows each setting and its origin, and neither shows a secret nor signs on. */
class ConfigCommandTest extends OperatorFixture {
    private static Map<String, String> settings(CommandRun run) throws IOException {
        return run.json().stream()
                .filter(line -> line.get("event").asText().equals("setting")
                        && line.get("group").isNull())
                .collect(Collectors.toMap(line -> line.get("name").asText(), ConfigCommandTest::describe));
    }

    private static String describe(JsonNode line) {
        return line.get("value").asText() + "|" + line.get("source").asText() + "|"
                + line.get("origin").asText();
    }

    @Test
    void withoutAnOperatorItNeedsNoServerAndHidesEverySecret() throws Exception {
        Path profile = Files.writeString(
                folder.resolve("p.properties"),
                "timeout = 5\nkeep-alive = 7\ntoken = hush-1\nheader = X-Key: hush-2\n");
        environment.putAll(Map.of("MCDATA_TIMEOUT", "6", "MCDATA_PASSWORD", "hush-3", "MCDATA_DIALECT", "cims"));
        List<String> words = List.of(
                "config",
                "--profile=" + profile,
                "--dialect=openmcx",
                "--kms=https://ann:hush-4@kms.example.org/?key=hush-5");

        assertThat(settings(run(words, "--json")))
                .containsEntry("dialect", "openmcx|flag|--dialect")
                .containsEntry("timeout", "6|environment|MCDATA_TIMEOUT")
                .containsEntry("keep-alive", "7|profile|" + profile + ", line 2: keep-alive")
                .containsEntry("password", "****|environment|MCDATA_PASSWORD")
                .containsEntry("transport", "tcp|default|null");
        assertThat(run(words).out()).containsPattern("timeout +6  \\(environment: MCDATA_TIMEOUT\\)");
        assertThat(started).noneMatch(run -> run.outSoFar().contains("hush"));
    }

    @Test
    void namesTheDocumentAndTheElementAndSendsNoSip() throws Exception {
        List<SipPacket> packets = new CopyOnWriteArrayList<>();
        start(builder -> builder.lab(lab -> lab.maxPayloadSize(600).trace(packets::add)));

        CommandRun run = run(ann("config"), "--json");

        assertThat(settings(run))
                .containsEntry("psi", Lab.PSI + "|document|UE initial configuration, Server-URI")
                .containsEntry("kms", operator.kms().url() + "|document|UE initial configuration, kms")
                .containsEntry("id", ANN + "|login|ID token")
                .containsEntry("max-payload", "600|document|service configuration, max-payload-size-sds-cplane-bytes")
                .hasEntrySatisfying("xml-protection", row -> assertThat(row).startsWith("both|document|service"));
        assertThat(run.out()).contains("\"name\":\"user profile\"", "\"state\":\"CURRENT\"", "protect-media");
        assertThat(operator.identityServer().issuedTokens()).isNotEmpty().noneMatch(run.out()::contains);
        assertThat(run.out()).doesNotContain(operator.loginPassword());
        assertThat(settings(run(ann("config", "--max-payload", "700", "--psi", "sip:other@example.org"), "--json")))
                .containsEntry("max-payload", "700|flag|--max-payload")
                .containsEntry("psi", "sip:other@example.org|flag|--psi");
        assertThat(packets).isEmpty();
    }

    @Test
    void afterAFailureItStillShowsWhatIsKnown() throws Exception {
        start();
        environment.put("MCDATA_LOGIN_PASSWORD", "wrong");
        CommandRun refused = run(ann("config"));
        refused.assertFails(4, "identity server");
        assertThat(refused.outSoFar()).contains("idms-token-endpoint");

        environment.put("MCDATA_LOGIN_PASSWORD", operator.loginPassword());
        operator.documents().editUserProfile(ANN, xml -> "<broken");
        CommandRun incomplete = run(ann("config"));
        incomplete.assertFails(1, "user profile");
        assertThat(incomplete.outSoFar()).contains("the user profile: unavailable", "xml-protection");
    }
}
