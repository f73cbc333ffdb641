package io.mcdata.cli.internal.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.cli.internal.capture.Place;
import io.mcdata.cli.internal.findings.Finding;
import io.mcdata.cli.internal.findings.Rule;
import io.mcdata.cli.internal.io.Outputs;
import io.mcdata.testkit.CheckResult;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One page with a ladder diagram, in which each arrow opens its message. It has no script, and loads nothing. */
public final class HtmlReport {
    private static final int MAX_ARROWS = 5_000;
    private static final int MAX_CHARACTERS = 6 << 20;
    private static final int MAX_LINES = 400;
    private static final int MAX_LINE = 1_000;
    private static final int MAX_COLUMNS = 10;

    /** A row with no {@code from} is a heading. */
    private record Row(String time, String from, String to, String label, String severity, String detail) {}

    private final List<Row> rows = new ArrayList<>();
    private final StringBuilder verdicts = new StringBuilder();
    private final StringBuilder warnings = new StringBuilder();
    private final StringBuilder conversations = new StringBuilder();
    private @Nullable Instant start;
    private long characters;
    private long leftOut;

    public void add(ExplainedMessage decoded) {
        String from = decoded.place.map(Place::source).orElse("sender");
        String to = decoded.place.map(Place::destination).orElse("recipient");
        if (rows.size() >= MAX_ARROWS || characters > MAX_CHARACTERS) {
            leftOut++;
            return;
        }
        Instant time = decoded.place.map(Place::time).orElse(Instant.EPOCH);
        start = requireNonNullElse(start, time);
        String detail = block(decoded.lines);
        characters += detail.length();
        rows.add(new Row(
                time.equals(Instant.EPOCH)
                        ? ""
                        : String.format(
                                Locale.ROOT,
                                "%.3f",
                                Duration.between(start, time).toMillis() / 1e3),
                from,
                to,
                shortened(decoded.label, 80),
                decoded.findings.list().stream()
                        .min(Comparator.comparing(finding -> finding.rule().severity))
                        .map(Finding::severity)
                        .orElse(""),
                detail));
    }

    public void add(ConversationSummary.Summary conversation) {
        if (conversations.length() < MAX_CHARACTERS / 4) {
            conversations.append("<pre>").append(block(conversation.lines())).append("</pre>\n");
        } else {
            leftOut++;
        }
    }

    /** Starts a scenario's part of the ladder. */
    public void heading(String id) {
        rows.add(new Row("", "", "", id, "", ""));
    }

    public void add(CheckResult result) {
        String status = result.status().name().toLowerCase(Locale.ROOT);
        verdicts.append("<tr><td><span class=\"tag " + status + "\">" + status + "</span><td><a href=\"#"
                + result.scenario().id() + "\">" + result.scenario().id() + "</a><td>"
                + Outputs.escaped(result.expected()) + "<td>" + Outputs.escaped(result.observed())
                + result.advice()
                        .map(text -> "<br><b>Try:</b> " + Outputs.escaped(text))
                        .orElse("") + "\n");
    }

    public void warn(String text) {
        warnings.append("<p class=\"warning box\">")
                .append(Outputs.escaped(text))
                .append("</p>\n");
    }

    private static String shortened(String text, int max) {
        return text.length() > max ? text.substring(0, max) + ".." : text;
    }

    private static String block(List<String> lines) {
        return lines.stream()
                .limit(MAX_LINES)
                .map(line -> {
                    String text = Outputs.escaped(shortened(line, MAX_LINE));
                    return line.startsWith("! ") || (line.startsWith("    ") && line.contains(" never came from "))
                            ? "<mark>" + text + "</mark>"
                            : text;
                })
                .collect(Collectors.joining("\n", "", lines.size() > MAX_LINES ? "\n.." : ""));
    }

    public String page(String title, Map<Rule, Long> findings) {
        StringBuilder page = new StringBuilder("<!DOCTYPE html>\n<html lang=\"en\"><meta charset=\"utf-8\">\n<meta "
                        + "http-equiv=\"Content-Security-Policy\" "
                        + "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
                        + "<meta name=\"viewport\" content=\"width=device-width\"><title>"
                        + Outputs.escaped(title) + "</title>\n<style>\n" + style() + "</style>\n<h1>"
                        + Outputs.escaped(title) + "</h1>\n")
                .append(warnings);
        if (leftOut > 0) {
            page.append("<p class=\"warning box\">This page leaves out the last " + leftOut
                    + " messages and conversations. The text and JSON output have them all.</p>\n");
        }
        if (!verdicts.isEmpty()) {
            page.append("<h2>Scenarios</h2>\n<table><tr><th>Verdict<th>Scenario<th>Expected<th>Observed\n")
                    .append(verdicts)
                    .append("</table>\n");
        }
        page.append("<h2>Findings</h2>\n")
                .append(
                        findings.isEmpty()
                                ? "<p>None.</p>\n"
                                : "<table><tr><th>Severity<th>Finding<th>Clause<th>Count\n");
        findings.forEach((rule, count) -> {
            String severity = rule.severity.name().toLowerCase(Locale.ROOT);
            page.append("<tr><td><span class=\"tag " + severity + "\">" + severity + "</span><td>" + rule.id() + "<td>"
                    + rule.clause() + "<td>" + count + "\n");
        });
        ladder(page.append(findings.isEmpty() ? "" : "</table>\n"));
        return page.append(conversations.isEmpty() ? "" : "<h2>Conversations</h2>\n")
                .append(conversations)
                .append("</html>\n")
                .toString();
    }

    private void ladder(StringBuilder page) {
        List<String> ends = rows.stream()
                .filter(row -> !row.from.isEmpty())
                .flatMap(row -> Stream.of(row.from, row.to))
                .distinct()
                .toList();
        // With many ports, each host gets one line, unless all is on one host.
        UnaryOperator<String> host = end -> end.replaceFirst(":\\d+$", "");
        UnaryOperator<String> party =
                ends.size() > MAX_COLUMNS && ends.stream().map(host).distinct().count() > 1
                        ? host
                        : UnaryOperator.identity();
        List<String> all = ends.stream().map(party).distinct().toList();
        List<String> columns = all.size() <= MAX_COLUMNS
                ? all
                : Stream.concat(all.stream().limit(MAX_COLUMNS - 1), Stream.of("others"))
                        .toList();
        ToIntFunction<String> column =
                end -> columns.contains(party.apply(end)) ? columns.indexOf(party.apply(end)) : MAX_COLUMNS - 1;
        page.append("<h2>Messages</h2>\n<p>Click an arrow to open its message. "
                + "Times are in seconds.</p>\n<div class=\"ladder\" style=\"--n:" + Math.max(1, columns.size())
                + "\"><header>");
        columns.forEach(name -> page.append("<b>").append(Outputs.escaped(name)).append("</b>"));
        page.append("</header>\n");
        for (Row row : rows) {
            if (row.from.isEmpty()) {
                page.append("<h3 id=\"" + row.label + "\">" + row.label + "</h3>\n");
                continue;
            }
            int from = column.applyAsInt(row.from);
            int to = column.applyAsInt(row.to);
            page.append("<details><summary><time>" + row.time + "</time><span class=\"lines\"><span class=\"arrow "
                    + (to < from ? "left " : "right ") + row.severity + "\" style=\"--a:" + Math.min(from, to) + ";--w:"
                    + (from == to ? "0.4" : Math.abs(to - from)) + "\">" + Outputs.escaped(row.label)
                    + (row.severity.isEmpty() ? "" : " (" + row.severity + ")") + "</span></span></summary><pre>"
                    + row.detail + "</pre></details>\n");
        }
        page.append("</div>\n");
    }

    private static String style() {
        try (InputStream in = requireNonNull(HtmlReport.class.getResourceAsStream("report.css"))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
