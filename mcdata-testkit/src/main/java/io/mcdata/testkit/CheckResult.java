package io.mcdata.testkit;

import io.mcdata.core.internal.util.Printable;
import java.time.Duration;
import java.util.Optional;

/** The verdict on one scenario. Each text is one printable line. */
public final class CheckResult {
    /** A scenario is skipped if the settings do not allow it, or a step before it is broken. */
    public enum Status {
        PASS,
        FAIL,
        SKIPPED
    }

    private final Scenario scenario;
    private final Status status;
    private final String observed;
    private final String advice;
    private final Duration duration;

    CheckResult(Scenario scenario, Status status, String observed, String advice, Duration duration) {
        this.scenario = scenario;
        this.status = status;
        this.observed = Printable.line(observed);
        this.advice = advice;
        this.duration = duration;
    }

    public Scenario scenario() {
        return scenario;
    }

    public Status status() {
        return status;
    }

    public String expected() {
        return scenario.expectation();
    }

    /** What happened, or why the scenario was skipped. */
    public String observed() {
        return observed;
    }

    /** What to try, after a failure. */
    public Optional<String> advice() {
        return Optional.of(advice).filter(text -> !text.isEmpty());
    }

    public Duration duration() {
        return duration;
    }

    @Override
    public String toString() {
        return scenario.id() + ": " + status + ". Expected: " + expected() + ". Observed: " + observed + "."
                + advice().map(text -> " Try: " + text).orElse("");
    }
}
