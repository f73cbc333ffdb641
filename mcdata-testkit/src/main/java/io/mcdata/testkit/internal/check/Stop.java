package io.mcdata.testkit.internal.check;

/** Ends a scenario early, with what was observed. */
public final class Stop extends Exception {
    private static final long serialVersionUID = 1;

    public final boolean failed;
    public final String advice;

    private Stop(boolean failed, String observed, String advice) {
        super(observed, null, false, false);
        this.failed = failed;
        this.advice = advice;
    }

    static Stop fail(String observed, String advice) {
        return new Stop(true, observed, advice);
    }

    static Stop skip(String why) {
        return new Stop(false, why, "");
    }

    static void unless(boolean met, String observed, String advice) throws Stop {
        if (!met) {
            throw fail(observed, advice);
        }
    }
}
