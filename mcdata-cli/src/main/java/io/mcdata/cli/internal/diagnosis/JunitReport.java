package io.mcdata.cli.internal.diagnosis;

import io.mcdata.cli.internal.io.Outputs;
import io.mcdata.testkit.CheckResult;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** Writes the results of a check as JUnit XML. */
final class JunitReport {
    private JunitReport() {}

    static String xml(List<CheckResult> results, Function<CheckResult.Status, Long> count) {
        StringBuilder xml = new StringBuilder(
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuite name=\"mcdata check\" tests=\"" + results.size()
                        + "\" failures=\"" + count.apply(CheckResult.Status.FAIL) + "\" errors=\"0\" skipped=\""
                        + count.apply(CheckResult.Status.SKIPPED) + "\" time=\""
                        + seconds(results.stream().map(CheckResult::duration).reduce(Duration.ZERO, Duration::plus))
                        + "\">\n");
        for (CheckResult result : results) {
            xml.append("  <testcase classname=\"mcdata.check\" name=\""
                    + result.scenario().id() + "\" time=\"" + seconds(result.duration()) + "\">");
            xml.append(
                            switch (result.status()) {
                                case PASS -> "";
                                case SKIPPED -> "<skipped message=\"" + Outputs.escaped(result.observed()) + "\"/>";
                                case FAIL ->
                                    "<failure message=\"" + Outputs.escaped(result.observed()) + "\">"
                                            + Outputs.escaped(result.toString()) + "</failure>";
                            })
                    .append("</testcase>\n");
        }
        return xml.append("</testsuite>\n").toString();
    }

    private static String seconds(Duration time) {
        return String.format(Locale.ROOT, "%.3f", time.toMillis() / 1e3);
    }
}
