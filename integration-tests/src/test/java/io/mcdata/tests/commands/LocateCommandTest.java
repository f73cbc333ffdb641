package io.mcdata.tests.commands;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.CommandRun;
import io.mcdata.tests.fixtures.LabCommands;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code locate}, and the position that {@code listen} gives. */
class LocateCommandTest {
    private static final String LOCATE_BOB = "locate --to sip:bob@example.org";

    @AutoClose
    private final Lab lab = Lab.builder().locationAskers("sip:ann@example.org").start();

    private final LabCommands as = new LabCommands(lab);

    /** A bar separates the arguments, as a shell would have split them. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "--location|-33.8568,-70.65",
                "--location=-33.8568,-70.65",
                "--location|-33.8568,|-70.65",
                "--location|-33.8568|,|-70.65",
                "--location| -33.8568 , -70.65 ",
                "--location|-33.8568 -70.65",
                "--location|(\u221233.8568\u00B0,\u00A0\u221270.65\u00B0)"
            })
    void aPositionIsReadAsPeopleTypeIt(String typed) throws IOException {
        CommandRun bob = as.listen("bob", "", typed.split("\\|"));

        List<JsonNode> answers = as.run("ann", LOCATE_BOB + " --json").json();
        bob.stop();

        assertThat(answers).singleElement().satisfies(answer -> {
            assertThat(answer.get("event").asText()).isEqualTo("location");
            assertThat(answer.get("from").asText()).isEqualTo("sip:bob@example.org");
            assertThat(answer.get("latitude").asDouble()).isCloseTo(-33.8568, within(1e-4));
            assertThat(answer.get("longitude").asDouble()).isCloseTo(-70.65, within(1e-4));
            assertThat(answer.has("time")).isTrue();
        });
    }

    @Test
    void thoseWhoAnswerArePrintedAndThoseWhoDoNotAreNamed() {
        CommandRun bob = as.listen("bob", "--location 45,90");
        CommandRun cat = as.listen("cat", "");

        CommandRun ann = as.run("ann", LOCATE_BOB + " --to sip:cat@example.org --to sip:dan@example.org --timeout 3");

        ann.assertFails(6, "no answer from sip:dan@example.org\n");
        assertThat(ann.outSoFar())
                .contains("sip:bob@example.org is at 45.00000, 90.00000", "sip:cat@example.org gives no position");
        List.of(bob, cat).forEach(CommandRun::stop);
    }

    @Test
    void eachFailureHasItsExitCode() {
        as.run("eve", LOCATE_BOB).assertFails(5, "245");
        as.run("ann", "locate").assertFails(2, "give --to");
        as.run("ann", LOCATE_BOB + " --off-network").assertFails(2, "needs a server");
        as.run("ann", "listen --location", "51,5 -0,12").assertFails(2, "not a decimal comma");
    }
}
