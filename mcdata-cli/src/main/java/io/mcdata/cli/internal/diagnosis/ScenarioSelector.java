package io.mcdata.cli.internal.diagnosis;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.testkit.Scenario;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the scenarios that the names, wildcards and flags of {@code check} ask for, in the order to run them. */
record ScenarioSelector(boolean list, boolean optional, boolean emergencies, BooleanSupplier hasOperator) {
    /** These run first, as a client takes their steps first. */
    private static final Set<Scenario> BEFORE_SIGN_ON = EnumSet.range(Scenario.UE_INITIAL_CONFIGURATION, Scenario.KMS);

    List<Scenario> selected(List<String> names) {
        Set<Scenario> chosen = EnumSet.noneOf(Scenario.class);
        for (String name : names.isEmpty()
                ? List.of("*")
                : names.stream().flatMap(each -> Stream.of(each.split(",", -1))).toList()) {
            String pattern = "(?i)"
                    + Stream.of(name.strip().replace('_', '-').split("\\*+", -1))
                            .map(Pattern::quote)
                            .collect(Collectors.joining(".*"));
            List<Scenario> matching = Stream.of(Scenario.values())
                    .filter(scenario -> scenario.id().matches(pattern))
                    .toList();
            if (matching.isEmpty()) {
                throw CommandFailure.usage("no scenario is called '" + name + "'; --list shows them");
            }
            List<Scenario> allowed = matching.stream()
                    .filter(scenario -> list || !name.contains("*") || isAllowed(scenario.kind()))
                    .toList();
            if (allowed.isEmpty()) {
                throw CommandFailure.usage("'" + name + "' matches only scenarios that must be asked for; add "
                        + flag(matching.get(0).kind()).orElseThrow() + ", or give their whole names");
            }
            chosen.addAll(allowed);
        }
        return chosen.stream()
                .sorted(Comparator.comparing(scenario -> !list && !BEFORE_SIGN_ON.contains(scenario)))
                .toList();
    }

    /** Whether a wildcard may choose scenarios of this kind. An emergency is never raised by accident. */
    private boolean isAllowed(Scenario.Kind kind) {
        return switch (kind) {
            case BASIC -> true;
            case OPTIONAL -> optional;
            case EMERGENCY -> emergencies;
            case OPERATOR -> hasOperator.getAsBoolean();
        };
    }

    /** The flag that lets a wildcard choose scenarios of this kind. */
    static Optional<String> flag(Scenario.Kind kind) {
        return switch (kind) {
            case BASIC -> Optional.empty();
            case OPTIONAL -> Optional.of("--optional");
            case EMERGENCY -> Optional.of("--emergencies");
            case OPERATOR -> Optional.of("--ue-config");
        };
    }
}
