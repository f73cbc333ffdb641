package io.mcdata.tests.architecture;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.testing.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Keeps the links from docs/architecture.md to the sources true when classes move or are renamed. */
class ArchitecturePageTest {
    private static final Path PAGE = Prerequisites.ROOT.resolve("docs/architecture.md");

    /** Matches a line such as {@code [Outbox]: ../mcdata-core/src/.../Outbox.java}. */
    private static final Pattern LINK_DEFINITION = Pattern.compile("(?m)^\\[(\\w+)]: (\\S+)$");

    private static final Pattern CLASS_REFERENCE = Pattern.compile("\\[([A-Z]\\w+)](?![(:])");

    @Test
    void everyLinkedClassHasItsSourceFile() throws IOException {
        assertThat(matches(LINK_DEFINITION))
                .isNotEmpty()
                .allSatisfy(link -> assertThat(PAGE.resolveSibling(link.group(2)))
                        .isRegularFile()
                        .hasFileName(link.group(1) + ".java"));
    }

    @Test
    void everyClassInBracketsHasALink() throws IOException {
        assertThat(names(CLASS_REFERENCE)).isNotEmpty().isSubsetOf(names(LINK_DEFINITION));
    }

    private static List<String> names(Pattern pattern) throws IOException {
        return matches(pattern).stream().map(match -> match.group(1)).toList();
    }

    private static List<MatchResult> matches(Pattern pattern) throws IOException {
        return pattern.matcher(Files.readString(PAGE)).results().toList();
    }
}
