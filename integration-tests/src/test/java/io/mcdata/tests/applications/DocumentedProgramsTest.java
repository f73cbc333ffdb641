package io.mcdata.tests.applications;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.testing.Prerequisites;
import io.mcdata.testkit.LabKms;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The whole programs on a module's page run with only the dependencies that the page names. */
class DocumentedProgramsTest {
    private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w*)\\R(.*?)^```");
    private static final Pattern ARTIFACT = Pattern.compile("<artifactId>(mcdata-(?!bom)\\w+)</artifactId>");
    private static final Pattern CLASS_NAME = Pattern.compile("(?m)^(?:public )?(?:final )?class (\\w+)");

    @TempDir
    Path folder;

    /** The program that exchanges keys takes these two files as its arguments, and the others ignore them. */
    @BeforeEach
    void saveKmsResponses() throws IOException {
        try (LabKms kms = LabKms.start()) {
            Files.writeString(folder.resolve("ann.xml"), kms.response("sip:ann@example.org"));
            Files.writeString(folder.resolve("bob.xml"), kms.response("sip:bob@example.org"));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "codec.md",
                "mime.md",
                "protecting.md",
                "location.md",
                "alerts.md",
                "login.md",
                "documents.md",
                "joining.md"
            })
    void eachProgramPrintsWhatThePageSays(String name) throws Exception {
        String page = Files.readString(Prerequisites.ROOT.resolve("docs").resolve(name));
        List<Path> jars = BuiltJars.of(
                ARTIFACT.matcher(page).results().map(match -> match.group(1)).toArray(String[]::new));
        List<MatchResult> blocks = BLOCK.matcher(page).results().toList();
        List<MatchResult> programs = blocks.stream()
                .filter(block -> block.group(1).equals("java") && block.group(2).contains(" void main("))
                .toList();

        assertThat(programs).isNotEmpty();
        for (MatchResult program : programs) {
            List<String> output = run(program.group(2), jars);

            assertThat(output).isNotEmpty();
            int next = blocks.indexOf(program) + 1;
            if (next < blocks.size() && blocks.get(next).group(1).equals("text")) {
                assertThat(output).isEqualTo(blocks.get(next).group(2).lines().toList());
            }
        }
    }

    private List<String> run(String source, List<Path> jars) throws Exception {
        assertThat(source).doesNotContain(".internal");
        String main =
                CLASS_NAME.matcher(source).results().findFirst().orElseThrow().group(1);
        Path program = Files.createDirectory(folder.resolve(main));
        Files.writeString(program.resolve(main + ".java"), source);
        JdkTools.compile(program, program, "-cp", JdkTools.searchPath(jars));
        return JdkTools.outputOf(folder, "-cp", JdkTools.searchPath(jars, program), main, "ann.xml", "bob.xml");
    }
}
