package io.mcdata.tests.operator;

import io.mcdata.cli.internal.lab.JoiningLines;
import io.mcdata.testkit.LabOperator;
import io.mcdata.tests.fixtures.CommandRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** A lab operator, and commands that join it with the options that {@code lab --operator} prints. */
abstract class OperatorFixture {
    static final String ANN = "sip:ann@example.org";
    static final String BOB = "sip:bob@example.org";

    final Map<String, String> environment = new HashMap<>();
    final List<CommandRun> started = new ArrayList<>();

    @TempDir
    Path folder;

    LabOperator operator;
    JoiningLines lines;

    void start() throws IOException {
        start(UnaryOperator.identity());
    }

    void start(UnaryOperator<LabOperator.Builder> change) throws IOException {
        operator = change.apply(LabOperator.builder()).start();
        Path ca = Files.writeString(folder.resolve("ca.pem"), operator.certificatePem());
        lines = new JoiningLines(operator, ca, Optional.empty(), false);
        environment.put("MCDATA_LOGIN_PASSWORD", operator.loginPassword());
        environment.put("XDG_STATE_HOME", folder.resolve("state").toString());
    }

    @AfterEach
    void stop() {
        started.forEach(CommandRun::stop);
        if (operator != null) {
            operator.close();
        }
    }

    /** Ann's options for a command. A pair in {@code changes} replaces an option's value, or removes it if empty. */
    List<String> ann(String command, String... changes) {
        List<String> words =
                new ArrayList<>(lines.send().subList(1, lines.send().indexOf("--group")));
        words.set(0, command);
        for (int i = 0; i < changes.length; i += 2) {
            int at = words.indexOf(changes[i]);
            if (at >= 0) {
                words.subList(at, at + 2).clear();
            }
            if (!changes[i + 1].isEmpty()) {
                words.addAll(List.of(changes[i], changes[i + 1]));
            }
        }
        return words;
    }

    CommandRun run(List<String> words, String... more) {
        List<String> all = new ArrayList<>(words);
        all.addAll(List.of(more));
        CommandRun run = new CommandRun(new byte[0], Map.copyOf(environment), all.toArray(String[]::new));
        started.add(run);
        return run;
    }

    CommandRun send(String... changes) {
        return run(ann("send", changes), "--group", LabOperator.GROUP, "Use gate 2");
    }

    CommandRun listen(int count) {
        return run(lines.listen().subList(1, lines.listen().size()), "--json", "--count", "" + count)
                .awaitText("listening as");
    }
}
