package io.mcdata.core.internal.util;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SafeFileNamesTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "../../etc/passwd|passwd",
                "C:\\Windows\\a.dll|a.dll",
                "..|file",
                "''|file",
                "a/|file",
                ".bashrc|bashrc",
                "-rf|rf",
                "'a.exe. '|a.exe",
                "a.txt:stream|a.txt_stream",
                "nul.txt|_nul.txt",
                "COM1|_COM1",
                "a\u202Efdp.exe|a_fdp.exe",
                "'a\nb\u001b'|a_b_",
                "Lageplan Süd 現場.pdf|Lageplan Süd 現場.pdf"
            })
    void makesANameHarmless(String given, String safe) {
        assertThat(SafeFileNames.safe(given)).isEqualTo(safe);
    }

    @Test
    void aLongNameKeepsItsExtensionAndItsCharactersWhole() {
        assertThat(SafeFileNames.safe("\uD83D\uDE92".repeat(300) + ".png"))
                .isEqualTo("\uD83D\uDE92".repeat(49) + ".png");
    }

    @Property
    void anyNameStaysInItsFolder(@ForAll String given) {
        String safe = SafeFileNames.safe(given);
        assertThat(safe).isNotBlank().doesNotStartWith(".").doesNotContain("/", "\\", "\0");
        assertThat(SafeFileNames.numbered(safe, 10_000).getBytes(UTF_8).length).isLessThan(256);
    }
}
