package io.mcdata.testkit.internal.check;

/** Ends a scenario early, with what was observed. */
public final class ScenarioEnded extends Exception {
    private static final long serialVersionUID = 1;

    public final boolean failed;
    public final String advice;

    private ScenarioEnded(boolean failed, String observed, String advice) {
        super(observed, null, false, false);
        this.failed = failed;
        this.advice = advice;
    }

    public static ScenarioEnded fail(String observed, String advice) {
        return new ScenarioEnded(true, observed, advice);
    }

    public static ScenarioEnded skip(String why) {
        return new ScenarioEnded(false, why, "");
    }

    public static void unless(boolean met, String observed, String advice) throws ScenarioEnded {
        if (!met) {
            throw fail(observed, advice);
        }
    }
}
