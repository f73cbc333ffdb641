package io.mcdata.cli.internal.account;

import static java.util.Objects.requireNonNull;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.Json;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.cli.internal.login.Logins;
import io.mcdata.cli.internal.operator.SettingsInForce;
import io.mcdata.cli.internal.options.ClientFlags;
import io.mcdata.cli.internal.options.ClientOptions;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.oidc.OidcLogin;
import io.mcdata.sip.DocumentStatus;
import io.mcdata.sip.McDataClient;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

/** Shows the settings in force. It never signs on or opens the store, so it takes none of the user's messages. */
@Command(
        name = "config",
        sortOptions = false,
        customSynopsis = "mcdata config [OPTIONS]",
        description = {
            "Show each setting in force, and where it came from.",
            "With --ue-config, it logs in and fetches the operator's documents. It sends no SIP, and shows no secret."
        },
        footer = {"", "Example:", "  mcdata config --profile ann.properties"})
public final class ConfigCommand implements Callable<Integer> {
    private final Terminal terminal;
    private final ClientOptions options;
    private final SettingsInForce inForce = new SettingsInForce();
    private List<DocumentStatus> documents = List.of();

    public ConfigCommand(Terminal terminal, ClientOptions options) {
        this.terminal = terminal;
        this.options = options;
    }

    @Override
    public Integer call() {
        LayeredSettings given = options.settings();
        boolean json = given.isOn("json");
        inForce.addGiven(given, ClientFlags.names());
        // What is known is printed also after a failure, because a wrong setting is the likely cause.
        try {
            if (options.operator().isInUse()) {
                inForce.addInitialConfiguration(given, ClientFlags.names());
                options.operator()
                        .folder()
                        .ifPresent(
                                folder -> inForce.add("document-dir", folder.toString(), "default", Optional.empty()));
                addDocuments();
            }
            if (Logins.isWanted(given)) {
                options.loginFile()
                        .ifPresent(file -> inForce.add("login-file", file.toString(), "default", Optional.empty()));
            }
            inForce.addDefaults(given);
        } finally {
            inForce.rows().forEach(row -> terminal.print(json ? row.toJson().toString() : row.toString()));
            documents.forEach(status -> terminal.print(json ? toJson(status) : toText(status)));
        }
        for (DocumentStatus status : documents) {
            if (status.state() == DocumentStatus.State.UNAVAILABLE) {
                throw new CommandFailure(
                        CommandFailure.Exit.BAD_INPUT,
                        "cannot fetch the " + status.name() + ": "
                                + status.failure().orElse("no answer"),
                        "The settings of that document are missing from the list.");
            }
        }
        return 0;
    }

    private void addDocuments() {
        try (McDataClient client = options.builder().build()) {
            // A failed login would otherwise show only as the status of each document.
            requireNonNull(options.requiredToken().get());
            options.login()
                    .flatMap(OidcLogin::mcDataId)
                    .ifPresent(id -> inForce.add("id", id, "login", Optional.of("ID token")));
            client.documents().fetch().join();
            documents = client.documents().statuses();
            inForce.addClient(client.settings());
        } catch (IllegalStateException e) {
            throw CommandFailure.usage(String.valueOf(e.getMessage()));
        }
    }

    private static String toJson(DocumentStatus status) {
        return new Json()
                .put("event", "document")
                .put("name", status.name())
                .put("url", status.url())
                .put("state", status.state())
                .put("failure", status.failure())
                .toString();
    }

    private static String toText(DocumentStatus status) {
        return "the " + status.name() + ": "
                + status.state().name().toLowerCase(Locale.ROOT).replace('_', ' ')
                + " (" + status.failure().orElse(status.url().toString()) + ")";
    }
}
