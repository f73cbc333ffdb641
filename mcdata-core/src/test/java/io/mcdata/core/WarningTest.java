package io.mcdata.core;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WarningTest {
    /** TS 24.282 table 4.9.2-2. The gaps between these ranges are MCPTT's and MCVideo's codes. */
    @ParameterizedTest
    @CsvSource({
        "101, 102",
        "113, 116",
        "136, 142",
        "148, 150",
        "160, 163",
        "165, 165",
        "167, 168",
        "176, 180",
        "198, 250"
    })
    void everyCodeHasAMeaning(int first, int last) {
        for (int code = first; code <= last; code++) {
            assertThat(Warning.of(code, "").meaning()).as("code %d", code).isPresent();
        }
    }

    @ParameterizedTest
    @CsvSource({"188, 241, may not take part", "189, 242, too many participants"})
    void mcpttsAdHocCodesAreSynonyms(int mcptt, int mcdata, String words) {
        assertThat(Warning.of(mcptt, "").meaning())
                .isEqualTo(Warning.of(mcdata, "").meaning())
                .get()
                .asString()
                .contains(words);
    }

    @Test
    void anUnknownCodeShowsTheServersOwnText() {
        assertThat(Warning.of(251, "new")).hasToString("warning 251 (new)");
    }
}
