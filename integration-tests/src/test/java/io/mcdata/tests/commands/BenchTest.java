package io.mcdata.tests.commands;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.core.McDataId;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabFault;
import io.mcdata.tests.fixtures.CommandRun;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BenchTest {
    private static CommandRun bench(Lab lab, String more) {
        String common = "bench --json --count 20 --rate 1000 --server 127.0.0.1:"
                + lab.address().getPort() + " --psi " + Lab.PSI + " ";
        return CommandRun.of((common + more).split(" "));
    }

    private static List<Integer> counts(CommandRun run) throws Exception {
        run.code();
        JsonNode report = CommandRun.parse(run.outSoFar()).get(0);
        return Stream.of("sent", "accepted", "delivered", "lost", "doubled")
                .map(name -> report.get(name).asInt(-1))
                .toList();
    }

    @Test
    void loadsALabOfItsOwn() {
        assertThat(CommandRun.of("bench", "--count", "30", "--warm-up", "5", "--rate", "1000", "--size", "2000")
                        .out())
                .startsWith("30 sent, 30 accepted, 30 delivered, 0 lost, 0 doubled; ")
                .containsPattern("to acceptance, ms: +p50 +[0-9.]+ .* p99.9 .* max ")
                .contains("to delivery, ms:");
    }

    @Test
    void eachClientHasItsOwnIdentity() throws Exception {
        List<String> log = new CopyOnWriteArrayList<>();
        try (Lab lab = Lab.builder().log(log::add).start()) {
            CommandRun run = bench(lab, "--user sip:u{n}@example.org --clients 3");

            assertThat(counts(run)).containsExactly(20, 20, 20, 0, 0);
            assertThat(run.json().get(0).get("deliveryMs").fieldNames())
                    .toIterable()
                    .containsExactly("p50", "p90", "p99", "p999", "max");
            assertThat(String.join("\n", log))
                    .contains("sip:u1@example.org", "sip:u2@example.org", "sip:u3@example.org");
            assertThat(lab.registered()).doesNotContain(McDataId.of("sip:u1@example.org"));
        }
    }

    @Test
    void whatAServerAcceptsAndDropsIsLost() throws Exception {
        try (Lab lab = Lab.builder().misbehave(LabFault.DROP_MESSAGES).start()) {
            CommandRun run = bench(lab, "--user sip:u{n}@example.org --timeout 2");

            assertThat(counts(run)).containsExactly(20, 20, 0, 20, 0);
            assertThat(CommandRun.parse(run.outSoFar())
                            .get(0)
                            .at("/deliveryMs/p99")
                            .isNull())
                    .isTrue();
            run.assertFails(6, "DELIVERED never came for 20 messages");
        }
    }

    @Test
    void aRefusalIsGivenAsTheCause() throws Exception {
        try (Lab lab = Lab.start()) {
            CommandRun run = bench(lab, "--user sip:u{n}@example.org --id sip:unknown{n}@example.org");

            assertThat(counts(run)).containsExactly(20, 0, 0, 20, 0);
            run.assertFails(5, "404");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "--count 0, --count",
        "--count 100000001, 100000000",
        "--rate 1000001, 1000000",
        "--clients 1001, 1000",
        "--size 65535, 65534",
        "--user sip:same@example.org, {n}",
        "--trace, does not take --trace"
    })
    void refusesWhatItCannotDo(String arguments, String words) {
        CommandRun.of(("bench " + arguments).split(" ")).assertFails(2, words);
    }

    @Test
    void theCompletionScriptKnowsEveryCommand() {
        assertThat(CommandRun.of("completion").out()).contains("complete -F _complete_mcdata", "_bench()", "--warm-up");
    }
}
