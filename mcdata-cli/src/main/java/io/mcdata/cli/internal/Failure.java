package io.mcdata.cli.internal;

import io.mcdata.core.SendResult;
import io.mcdata.sip.ConnectFailedException;

/** Why a command ends badly, and what the user can do about it. */
public final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1;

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

    private static final String CHECK_SERVER = "Check --server and --transport, and that the server is running.";
    private static final String CHECK_PASSWORD = "Set MCDATA_PASSWORD or --password-file, and check --auth-user.";

    final Exit exit;
    final String nextStep;

    public Failure(Exit exit, String cause, String nextStep) {
        super(cause);
        this.exit = exit;
        this.nextStep = nextStep;
    }

    public static Failure badInput(String cause) {
        return new Failure(Exit.BAD_INPUT, cause, "");
    }

    public static Failure usage(String cause) {
        return new Failure(Exit.USAGE, cause, "");
    }

    static Failure of(ConnectFailedException failure) {
        String cause = String.valueOf(failure.getMessage());
        boolean kms = cause.contains("the KMS at ");
        return switch (failure.reason()) {
            case UNREACHABLE, INTERRUPTED ->
                new Failure(Exit.UNREACHABLE, cause, kms ? "Check --kms, and that the KMS is running." : CHECK_SERVER);
            case TLS ->
                new Failure(
                        Exit.UNREACHABLE,
                        cause,
                        "Give the server's CA as --ca-file, and name the server as its certificate does.");
            case AUTHENTICATION ->
                new Failure(
                        Exit.AUTHENTICATION,
                        cause,
                        kms || !cause.contains("password") ? "Check MCDATA_TOKEN or --token-file." : CHECK_PASSWORD);
            case KEYS ->
                cause.startsWith("service auth")
                        ? new Failure(
                                Exit.REFUSED,
                                cause,
                                "Check --csk-recipient; if the server takes no CSK, give --no-csk-upload.")
                        : new Failure(Exit.BAD_INPUT, cause, "Check --id against the keys, and the clock.");
            case REFUSED ->
                new Failure(
                        Exit.REFUSED,
                        cause,
                        kms
                                ? "Check --kms and --id."
                                : cause.startsWith("service auth")
                                        ? "Check --psi; if the server lacks this step, give --authorisation none."
                                        : "Check --user; --trace shows the exchange.");
        };
    }

    /** For a file's result, when that is not accepted. */
    static Failure ofFile(SendResult result) {
        String text = result.toString();
        if (result instanceof SendResult.NotSent notSent && notSent.obstacle() == SendResult.Obstacle.UNREADABLE) {
            return badInput(text);
        }
        if (result instanceof SendResult.Refused refused && text.contains("the content server answered")) {
            return refused.sipStatus() == 401 || refused.sipStatus() == 403
                    ? new Failure(Exit.AUTHENTICATION, text, "Check MCDATA_TOKEN or --token-file.")
                    : new Failure(Exit.REFUSED, text, "Check the file's size, and --content-server.");
        }
        Failure usual = of(result);
        return usual.exit == Exit.UNREACHABLE || text.contains("content server")
                ? new Failure(usual.exit, text, "Check --content-server and --ca-file, or try --msrp.")
                : usual;
    }

    /** For any result but accepted. */
    static Failure of(SendResult result) {
        if (result instanceof SendResult.NotSent notSent && notSent.obstacle() == SendResult.Obstacle.NO_KEY) {
            return new Failure(
                    Exit.BAD_INPUT, result.toString(), "Give a key with --kms, --kms-file, --key-file or --gmk-file.");
        }
        if (result instanceof SendResult.NotSent notSent && notSent.obstacle() == SendResult.Obstacle.NO_ADDRESS) {
            return new Failure(Exit.BAD_INPUT, result.toString(), "Give it with --peer ID=ADDRESS.");
        }
        if (result instanceof SendResult.NotSent notSent && notSent.obstacle() == SendResult.Obstacle.NOT_ALLOWED) {
            return new Failure(Exit.REFUSED, result.toString(), "");
        }
        if (result instanceof SendResult.Refused refused && refused.sipStatus() == 606) {
            return new Failure(
                    Exit.REFUSED,
                    result.toString(),
                    "The recipient could not open it. Check that both ends have the same KMS or key.");
        }
        if (result instanceof SendResult.Refused refused) {
            return refused.sipStatus() == 401 || refused.sipStatus() == 407
                    ? new Failure(Exit.AUTHENTICATION, result.toString(), CHECK_PASSWORD)
                    : new Failure(
                            Exit.REFUSED,
                            result.toString(),
                            "Check --psi and that the recipient is signed on; --trace shows the exchange.");
        }
        if (result instanceof SendResult.NotSent notSent) {
            return notSent.obstacle() == SendResult.Obstacle.TOO_LARGE
                    ? new Failure(Exit.BAD_INPUT, result.toString(), "Shorten it, or send it in pieces.")
                    : new Failure(Exit.UNREACHABLE, result.toString(), CHECK_SERVER);
        }
        if (result instanceof SendResult.Queued) {
            return new Failure(
                    Exit.UNCONFIRMED, result.toString(), "The next send or listen with this --store sends it.");
        }
        return new Failure(Exit.UNCONFIRMED, result.toString(), "It may have arrived; --trace shows the exchange.");
    }
}
