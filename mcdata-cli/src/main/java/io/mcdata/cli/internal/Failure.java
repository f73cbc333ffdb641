package io.mcdata.cli.internal;

import io.mcdata.cli.internal.io.FailureAdvice;
import io.mcdata.core.SendResult;
import io.mcdata.sip.ConnectFailedException;

/** Why a command ends badly, and what the user can do about it. */
public final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** The exit codes of a command that fails. */
    public enum Exit {
        BAD_INPUT(1),
        USAGE(2),
        UNREACHABLE(3),
        AUTHENTICATION(4),
        REFUSED(5),
        UNCONFIRMED(6);

        final int code;

        Exit(int code) {
            this.code = code;
        }
    }

    /** What a failure is about, where the settings may hold a cause that the failure itself does not show. */
    public enum Topic {
        OTHER,
        PASSWORD,
        PROTECTION
    }

    public final Exit exit;
    final String nextStep;
    final Topic topic;

    public Failure(Exit exit, String cause, String nextStep) {
        this(exit, cause, nextStep, Topic.OTHER);
    }

    private Failure(Exit exit, String cause, String nextStep, Topic topic) {
        super(cause);
        this.exit = exit;
        this.nextStep = nextStep;
        this.topic = topic;
    }

    public static Failure badInput(String cause) {
        return new Failure(Exit.BAD_INPUT, cause, "");
    }

    public static Failure usage(String cause) {
        return new Failure(Exit.USAGE, cause, "");
    }

    static Failure of(ConnectFailedException failure) {
        return FailureAdvice.of(failure);
    }

    /** For any result but accepted. */
    static Failure of(SendResult result) {
        return FailureAdvice.of(result);
    }

    /** For a file's result, when that is not accepted. */
    static Failure ofFile(SendResult result) {
        return FailureAdvice.ofFile(result);
    }

    public Failure about(Topic subject) {
        return new Failure(exit, String.valueOf(getMessage()), nextStep, subject);
    }

    /** The same failure, with one more sentence of advice. */
    Failure withAdvice(String sentence) {
        return new Failure(exit, String.valueOf(getMessage()), (nextStep + " " + sentence).strip(), topic);
    }
}
