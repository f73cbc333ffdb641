package io.mcdata.tests.commands;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.cli.internal.Main;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.testing.Child;
import io.mcdata.testing.Prerequisites;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoTest {
    @Test
    void playsTheStoryInAProcessThatEnds(@TempDir Path folder) throws Exception {
        try (Child demo = Child.java(folder, Map.of(), Main.class, "demo")) {
            assertThat(demo.succeeded())
                    .containsSubsequence(
                            "engine7 gets \"Fire at",
                            "control is told DELIVERED by sip:engine7@",
                            "control is told READ by sip:engine7@",
                            "control gets \"Two minutes away.\" at 51.507",
                            "engine7 is told READ by sip:control@",
                            "ladder2 gets \"All units",
                            "control is told READ by sip:ladder2@",
                            "proven to be from sip:control@",
                            "only ciphertext",
                            "control sees an EMERGENCY ALERT from sip:engine7@example.org at 51.50",
                            "rescue5 is at 51.54",
                            "medic3 gets \"Assist engine7",
                            "ladder2 is offered hydrants.csv",
                            "FILE_COMPLETED by sip:ladder2@",
                            "FILE_COMPLETED by sip:medic3@",
                            "engine7 is told that sip:control@example.org has cancelled its alert");
            assertThat(demo.err()).isEmpty();
        }
    }

    @Test
    void theReferenceNamesEveryOption() throws IOException {
        String reference = Files.readString(Prerequisites.ROOT.resolve("docs/cli.md"));
        Terminal terminal = new Terminal(
                InputStream.nullInputStream(),
                OutputStream.nullOutputStream(),
                OutputStream.nullOutputStream(),
                Map.of(),
                false);

        assertThat(Main.commands(terminal, "").getSubcommands().values().stream()
                        .flatMap(command -> command.getCommandSpec().options().stream()))
                .isNotEmpty()
                .allSatisfy(option -> assertThat(reference).containsPattern("`" + option.longestName() + "[ `]"));
    }
}
