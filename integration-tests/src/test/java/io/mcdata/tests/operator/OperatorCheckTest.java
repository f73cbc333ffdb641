package io.mcdata.tests.operator;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.sip.XmlProtection;
import io.mcdata.testkit.LabOperator;
import io.mcdata.testkit.Scenario;
import io.mcdata.tests.fixtures.CommandRun;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The scenarios of joining an operator: all pass against the lab's operator, and each can fail. */
class OperatorCheckTest extends OperatorFixture {
    private List<JsonNode> check(String timeout, String... scenarios) throws Exception {
        List<String> words = ann("check", "--second-user", BOB, "--second-login-user", "bob", "--timeout", timeout);
        words.addAll(List.of("--group", LabOperator.GROUP, "--json"));
        CommandRun run = run(words, scenarios);
        assertThat(run.code()).as(run::errSoFar).isIn(0, 1);
        return CommandRun.parse(run.outSoFar());
    }

    static Stream<Scenario> steps() {
        return Stream.of(Scenario.values()).filter(scenario -> scenario.kind() == Scenario.Kind.OPERATOR);
    }

    @Test
    void theLabsOperatorFailsNoScenarioAndTheStepsComeInTheirOrder() throws Exception {
        start(builder -> builder.lab(lab -> lab.maxPayloadSize(1_000).requireAffiliation(true)));

        List<JsonNode> verdicts = check("15", "--optional", "--emergencies");

        assertThat(verdicts).hasSize(Scenario.values().length);
        assertThat(verdicts)
                .filteredOn(line -> !line.get("verdict").asText().equals("pass"))
                .allMatch(line -> line.get("verdict").asText().equals("skipped"))
                .extracting(line -> line.get("scenario").asText())
                .containsExactly("digest", "refuse-password");
        assertThat(verdicts)
                .extracting(line -> line.get("scenario").asText())
                .containsSubsequence("ue-initial-configuration", "login", "user-profile", "kms", "connect");
        assertThat(steps()).allMatch(step -> step.expectation().matches(".*\\((TS|RFC) \\d.*\\)"));
    }

    @ParameterizedTest
    @MethodSource("steps")
    void eachStepFailsWithItsCause(Scenario step) throws Exception {
        start(builder -> switch (step) {
            case KMS -> builder.kms(kms -> kms.tokens(token -> false));
            case XML_PROTECTION -> builder.lab(lab -> lab.xmlProtection(XmlProtection.SIGN));
            default -> builder;
        });
        String cause = breakStep(step);

        JsonNode verdict = check("5", step.id()).get(0);

        assertThat(verdict.get("verdict").asText()).as(verdict::toString).isEqualTo("fail");
        assertThat(verdict.get("observed").asText()).contains(cause).doesNotContain("is broken");
        assertThat(verdict.get("advice").asText()).isNotEmpty();
    }

    /** Breaks the step, and returns words that the verdict must have. */
    private String breakStep(Scenario step) {
        switch (step) {
            case UE_INITIAL_CONFIGURATION -> operator.documents().setAvailable(false);
            case LOGIN -> environment.put("MCDATA_LOGIN_PASSWORD", "wrong");
            case TOKEN_REFRESH -> operator.identityServer().refuseRefreshes(true);
            case SERVICE_CONFIGURATION -> operator.documents().editServiceConfiguration(xml -> "<other/>");
            case USER_PROFILE -> operator.documents().editUserProfile(ANN, xml -> "<other/>");
            case UE_CONFIGURATION -> operator.documents().answerWith("mcdata.ue-config", 403);
            case GROUP_DOCUMENT -> operator.documents().editGroup(LabOperator.GROUP, xml -> "<other/>");
            case XML_PROTECTION -> operator.documents().editServiceConfiguration(xml -> xml.replace("false", "true"));
            case XCAP_DIFF -> operator.documents().refuseSubscriptions(true);
            case GROUP_KEY -> operator.documents().removeGroupKeys(LabOperator.GROUP);
            default -> assertThat(step).isEqualTo(Scenario.KMS);
        }
        return switch (step) {
            case UE_INITIAL_CONFIGURATION -> "503";
            case LOGIN -> "password";
            case TOKEN_REFRESH -> "refused the refresh token";
            case UE_CONFIGURATION -> "403";
            case XCAP_DIFF -> "489";
            case KMS -> "the KMS at";
            case XML_PROTECTION -> "not encrypted";
            case GROUP_KEY -> "key";
            default -> "other";
        };
    }

    @Test
    void afterAWrongPasswordTheRestAreSkippedAndThePasswordIsNotSentAgain() throws Exception {
        start();
        environment.put("MCDATA_LOGIN_PASSWORD", "wrong");

        List<JsonNode> verdicts = check("5");

        assertThat(verdicts).extracting(line -> line.get("verdict").asText()).startsWith("pass", "fail");
        assertThat(verdicts.subList(2, verdicts.size()))
                .isNotEmpty()
                .allMatch(line -> line.get("observed").asText().equals("login is broken"));
        assertThat(operator.identityServer().passwordTries()).isOne();
    }

    @Test
    void withoutAnInitialConfigurationNoStepRuns() {
        List<String> words = List.of(
                "check", "--server=127.0.0.1:1", "--psi=sip:mcdata@example.org", "--user", ANN, "--second-user", BOB);

        run(words, "ue-*").assertFails(2, "add --ue-config");
        assertThat(run(words, "login").out()).contains("skipped", "no UE initial configuration is given");
    }
}
