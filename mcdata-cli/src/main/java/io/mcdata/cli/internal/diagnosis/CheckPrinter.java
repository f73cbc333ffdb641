package io.mcdata.cli.internal.diagnosis;

import io.mcdata.cli.internal.io.Json;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.testkit.CheckResult;
import io.mcdata.testkit.Scenario;
import java.util.List;
import java.util.Locale;

/** Prints scenarios and their verdicts, as text or as JSON. */
record CheckPrinter(Terminal terminal, boolean json) {
    void list(Scenario scenario) {
        terminal.print(
                json
                        ? describe("scenario", scenario).toString()
                        : String.format(
                                Locale.ROOT,
                                "%-28s %s%s%s",
                                scenario.id(),
                                scenario.expectation(),
                                scenario.mirrors()
                                        .map(test -> " (" + test + ")")
                                        .orElse(""),
                                ScenarioSelector.flag(scenario.kind())
                                        .map(flag -> " [" + flag + "]")
                                        .orElse("")));
    }

    private static Json describe(String event, Scenario scenario) {
        return new Json()
                .put("event", event)
                .put("scenario", scenario.id())
                .put("expected", scenario.expectation())
                .put("mirrors", scenario.mirrors())
                .put("kind", scenario.kind().name().toLowerCase(Locale.ROOT));
    }

    void print(CheckResult result) {
        if (json) {
            terminal.print(describe("verdict", result.scenario())
                    .put("expected", result.expected())
                    .put("verdict", result.status().name().toLowerCase(Locale.ROOT))
                    .put("observed", result.observed())
                    .put("advice", result.advice())
                    .put("durationMs", result.duration().toMillis())
                    .toString());
        } else if (result.status() == CheckResult.Status.FAIL) {
            terminal.print(List.of(
                    "FAIL     " + result.scenario().id(),
                    "           expected: " + result.expected(),
                    "           observed: " + result.observed(),
                    "           try: " + result.advice().orElse("")));
        } else {
            terminal.print(String.format(
                    Locale.ROOT,
                    "%-8s %-28s %s",
                    result.status().name().toLowerCase(Locale.ROOT),
                    result.scenario().id(),
                    result.observed()));
        }
    }
}
