package io.mcdata.tests.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.testkit.Scenario;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class FuzzTest {
    @Test
    void everyTargetTakesEachOfItsSeeds() throws Exception {
        Map<String, List<byte[]>> seeds = FuzzSeeds.from(Scenario.BINARY);

        assertThat(seeds).containsOnlyKeys(Fuzz.TARGETS.keySet());
        for (String target : seeds.keySet()) {
            for (byte[] seed : seeds.get(target)) {
                assertThat(Fuzz.accepted(target, seed))
                        .as("%s, seed %d", target, seeds.get(target).indexOf(seed))
                        .isTrue();
            }
        }
    }
}
