package io.mcdata.cli.internal.findings;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** One message's findings. */
public final class Findings {
    private static final int MAX = 100;

    private final Set<Finding> all = new LinkedHashSet<>();

    public void add(Rule rule, String place, String text) {
        if (all.size() < MAX) {
            all.add(new Finding(rule, place, text));
        }
    }

    public void addIf(boolean found, Rule rule, String place, String text) {
        if (found) {
            add(rule, place, text);
        }
    }

    public List<Finding> list() {
        return List.copyOf(all);
    }
}
