package io.mcdata.cli.internal.io;

import io.mcdata.core.SendResult;
import io.mcdata.sip.ConnectFailedException;
import java.util.Set;

/** Why a command ends badly, and what the user can do about it. */
public final class CommandFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** The exit codes of a command that fails. */
    public enum Exit {
        BAD_INPUT(1),
        USAGE(2),
        UNREACHABLE(3),
        AUTHENTICATION(4),
        REFUSED(5),
        UNCONFIRMED(6);

        public final int code;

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
    public final String nextStep;
    public final Topic topic;

    public CommandFailure(Exit exit, String cause, String nextStep) {
        this(exit, cause, nextStep, Topic.OTHER);
    }

    private CommandFailure(Exit exit, String cause, String nextStep, Topic topic) {
        super(cause);
        this.exit = exit;
        this.nextStep = nextStep;
        this.topic = topic;
    }

    public static CommandFailure badInput(String cause) {
        return new CommandFailure(Exit.BAD_INPUT, cause, "");
    }

    public static CommandFailure usage(String cause) {
        return new CommandFailure(Exit.USAGE, cause, "");
    }

    public static CommandFailure of(ConnectFailedException failure) {
        return FailureAdvice.of(failure);
    }

    /** Creates the failure for a message's result that is not accepted. */
    public static CommandFailure of(SendResult result) {
        return FailureAdvice.of(result);
    }

    /** Creates the failure for a file's result that is not accepted. */
    public static CommandFailure ofFile(SendResult result) {
        return FailureAdvice.ofFile(result);
    }

    /** Creates the failure for an alert or another request without a recipient. The advice is for a 403 or 404. */
    public static CommandFailure ofProcedure(SendResult result, String adviceIfForbidden) {
        return result instanceof SendResult.Refused refused && Set.of(403, 404).contains(refused.sipStatus())
                ? new CommandFailure(Exit.REFUSED, result.toString(), adviceIfForbidden)
                : of(result);
    }

    public CommandFailure about(Topic subject) {
        return new CommandFailure(exit, String.valueOf(getMessage()), nextStep, subject);
    }

    /** The same failure, with one more sentence of advice. */
    public CommandFailure withAdvice(String sentence) {
        return new CommandFailure(exit, String.valueOf(getMessage()), (nextStep + " " + sentence).strip(), topic);
    }
}
