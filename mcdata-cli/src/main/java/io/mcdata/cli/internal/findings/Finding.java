package io.mcdata.cli.internal.findings;

import java.util.Locale;

/** One departure from the standard, and its place in the message. */
public record Finding(Rule rule, String place, String text) {
    public String severity() {
        return rule.severity.name().toLowerCase(Locale.ROOT);
    }

    @Override
    public String toString() {
        return severity() + " " + rule.id() + " (" + rule.clause() + ") at " + place + ": " + text;
    }
}
