package io.mcdata.cli.internal.account;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.Json;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.cli.internal.options.ClientOptions;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.oidc.OidcLogin;
import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code login} command, which logs in afresh and saves the tokens for later commands. */
@Command(
        name = "login",
        sortOptions = false,
        customSynopsis = "mcdata login (--login-user NAME | --browser) [OPTIONS]",
        description = "Log in at the operator's identity server, and keep the tokens for later commands.",
        footer = {
            "",
            "Example, with the password in MCDATA_LOGIN_PASSWORD:",
            "  mcdata login --issuer https://idms.example.org --login-user ann \\",
            "      --oauth-client console --redirect-uri http://127.0.0.1/cb"
        })
public final class LoginCommand implements Runnable {
    @Option(names = "--browser", description = "Print a URL to open in a browser, as a second factor needs.")
    boolean browser;

    private final Terminal terminal;
    private final ClientOptions options;

    public LoginCommand(Terminal terminal, ClientOptions options) {
        this.terminal = terminal;
        this.options = options;
    }

    @Override
    public void run() {
        options.requireServer("login");
        LayeredSettings given = options.settings();
        OidcLogin login = options.requiredLogin();
        Path file = options.loginFile()
                .orElseThrow(() -> CommandFailure.usage("there is nowhere to keep the tokens; give --login-file FILE"));
        if (browser) {
            logInWithBrowser(login);
        } else if (given.isByHand("login-user")
                && given.secret("login-password").isPresent()) {
            login.logIn();
        } else {
            throw CommandFailure.usage(
                    "give --login-user with MCDATA_LOGIN_PASSWORD or --login-password-file, or give --browser");
        }
        Optional<String> id = login.mcDataId();
        terminal.print(
                given.isOn("json")
                        ? new Json()
                                .put("event", "login")
                                .put("id", id.orElse(null))
                                .put("file", file.toString())
                                .toString()
                        : "logged in" + id.map(" as "::concat).orElse("") + "; the tokens are in " + file);
    }

    private void logInWithBrowser(OidcLogin login) {
        terminal.stopRequested().thenRun(login::close);
        try {
            login.logInWithBrowser(url -> terminal.note("Open this URL in a browser on this computer: " + url));
        } catch (IllegalStateException e) {
            throw CommandFailure.usage("--redirect-uri: " + e.getMessage());
        }
    }
}
