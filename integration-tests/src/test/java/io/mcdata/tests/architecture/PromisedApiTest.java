package io.mcdata.tests.architecture;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.cli.internal.Main;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.testing.Prerequisites;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * config/api.txt lists the released commands and flags; {@link ReleasedApiTest} guards the Java API. This test writes
 * today's list to target/api.txt, which a release copies to config.
 */
class PromisedApiTest {
    @Test
    void everyReleasedCommandAndFlagRemains() throws IOException {
        List<String> actual = flags().sorted().toList();
        Files.write(Path.of("target", "api.txt"), actual);

        assertThat(Files.readAllLines(Prerequisites.ROOT.resolve("config/api.txt")))
                .isNotEmpty()
                .filteredOn(line -> !actual.contains(line))
                .as("promised, and now gone or changed")
                .isEmpty();
    }

    private static Stream<String> flags() {
        OutputStream nowhere = OutputStream.nullOutputStream();
        Terminal terminal = new Terminal(InputStream.nullInputStream(), nowhere, nowhere, Map.of(), false);
        return Main.commands(terminal, "").getSubcommands().entrySet().stream()
                .flatMap(command -> command.getValue().getCommandSpec().optionsMap().keySet().stream()
                        .map(flag -> "mcdata " + command.getKey() + " " + flag));
    }
}
