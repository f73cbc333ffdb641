package io.mcdata.cli.internal.io;

import io.mcdata.cli.internal.io.CommandFailure.Exit;
import io.mcdata.security.AccessTokenException;

/** Gives each way in which a login can fail its exit code, and the next step for the user. */
public final class LoginAdvice {
    private LoginAdvice() {}

    public static CommandFailure of(AccessTokenException failure) {
        String cause = failure.getMessage();
        boolean browser = cause.endsWith("log in with a browser");
        return switch (failure.reason()) {
            case AUTHENTICATION ->
                new CommandFailure(
                        Exit.AUTHENTICATION,
                        cause,
                        browser
                                ? "Run 'mcdata login --browser'."
                                : cause.contains("invalid_client")
                                        ? "Check --oauth-client, and MCDATA_OAUTH_SECRET or --oauth-secret-file."
                                        : "Check --login-user, and MCDATA_LOGIN_PASSWORD or --login-password-file.");
            case UNREACHABLE ->
                new CommandFailure(
                        Exit.UNREACHABLE,
                        cause,
                        cause.contains("identity server")
                                ? "Check that the identity server is running, and that no firewall blocks its port."
                                : "");
            case TLS ->
                new CommandFailure(
                        Exit.UNREACHABLE,
                        cause,
                        "Give the identity server's CA as --ca-file, and name that server as its certificate does.");
            case REFUSED ->
                cause.contains("token file")
                        ? new CommandFailure(Exit.BAD_INPUT, cause, "Check --login-file.")
                        : new CommandFailure(
                                Exit.REFUSED, cause, browser ? "Run 'mcdata login --browser'." : forRefusal(cause));
        };
    }

    private static String forRefusal(String cause) {
        if (cause.contains("clock")) {
            return "Set this computer's clock.";
        }
        return cause.contains("invalid_scope")
                ? "Ask the operator which scopes to use, and give them as --oauth-scopes."
                : "Check --oauth-client, --redirect-uri and --issuer against what the operator has registered.";
    }
}
