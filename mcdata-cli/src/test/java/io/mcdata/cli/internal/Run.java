package io.mcdata.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The command, run on a thread of the test's JVM. */
final class Run {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteArrayOutputStream err = new ByteArrayOutputStream();
    private final Terminal terminal;
    private final CompletableFuture<Integer> code;

    Run(byte[] stdin, Map<String, String> environment, String... arguments) {
        terminal =
                new Terminal(new ByteArrayInputStream(stdin), out, err, environment, environment.containsKey("TERM"));
        code = CompletableFuture.supplyAsync(() -> Main.run(terminal, arguments), task -> new Thread(task).start());
    }

    static Run of(String... arguments) {
        return new Run(new byte[0], Map.of(), arguments);
    }

    int code() {
        return code.join();
    }

    /** Once it has exited with 0. */
    String out() {
        assertThat(code()).as(this::errSoFar).isZero();
        return outSoFar();
    }

    String outSoFar() {
        return out.toString(UTF_8).replace(System.lineSeparator(), "\n");
    }

    String errSoFar() {
        return err.toString(UTF_8).replace(System.lineSeparator(), "\n");
    }

    List<JsonNode> json() throws IOException {
        return parse(out());
    }

    static List<JsonNode> parse(String lines) throws IOException {
        List<JsonNode> objects = new ArrayList<>();
        for (String line : lines.lines().toList()) {
            objects.add(new ObjectMapper().readTree(line));
        }
        return objects;
    }

    Run awaitText(String text) {
        await().atMost(Duration.ofSeconds(30))
                .pollInterval(Duration.ofMillis(5))
                .until(() -> code.isDone() || (outSoFar() + errSoFar()).contains(text));
        assertThat(outSoFar() + errSoFar()).contains(text);
        return this;
    }

    Run stop() {
        terminal.stopAndWait();
        return this;
    }

    void assertFails(int expected, String words) {
        assertThat(code()).as(this::errSoFar).isEqualTo(expected);
        assertThat(errSoFar()).startsWith("mcdata: ").contains(words).doesNotContain("Exception", "\u001b", "\r");
        assertThat(errSoFar().lines().filter(line -> !line.startsWith("mcdata: warning: ")))
                .hasSizeBetween(1, 2);
    }
}
