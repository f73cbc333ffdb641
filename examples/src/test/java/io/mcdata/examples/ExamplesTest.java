package io.mcdata.examples;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.testing.Child;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testkit.Lab;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExamplesTest {
    /** Neither calls System.exit, so their ending also shows that no thread keeps the JVM alive. */
    @Test
    void theSenderReachesTheReceiverAndBothJvmsEnd(@TempDir Path folder) throws Exception {
        try (Lab lab = Lab.start();
                Child receiver = Child.java(
                        folder,
                        Map.of(),
                        Receiver.class,
                        "127.0.0.1",
                        "" + lab.address().getPort())) {
            receiver.awaitText("Listening as");
            try (Child sender = Child.java(
                    folder,
                    Map.of(),
                    Sender.class,
                    "127.0.0.1",
                    "" + lab.address().getPort(),
                    "sip:bob@example.org",
                    "Gate\u001b2")) {
                assertThat(sender.succeeded().lines()).containsExactly("accepted", "read");
            }
            receiver.closeStdin();

            assertThat(receiver.succeeded()).contains("sip:ann@example.org: Gate 2");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "README.md",
                "docs/embedding.md",
                "docs/testing.md",
                "docs/security.md",
                "docs/operator-rules.md",
                "docs/control-room.md",
                "docs/attaching.md"
            })
    void everyJavaSnippetComesFromCompiledCode(String page) throws IOException {
        StringBuilder sources = new StringBuilder();
        try (Stream<Path> files = Files.walk(Prerequisites.ROOT.resolve("examples/src"))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                sources.append(Files.readString(file));
            }
        }

        assertThat(Pattern.compile("(?s)```java(.*?)```")
                        .matcher(Files.readString(Prerequisites.ROOT.resolve(page)))
                        .results())
                .isNotEmpty()
                .allSatisfy(snippet -> assertThat(sources).containsIgnoringWhitespaces(snippet.group(1)));
    }

    @Test
    void theyUseOnlyThePublicApi() throws IOException {
        try (Stream<Path> files = Files.walk(Prerequisites.ROOT.resolve("examples/src/main"))) {
            assertThat(files.filter(Files::isRegularFile))
                    .isNotEmpty()
                    .allSatisfy(file -> assertThat(file).content().doesNotContain(".internal"));
        }
    }
}
