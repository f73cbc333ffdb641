package io.mcdata.cli.internal.messaging;

import io.mcdata.cli.internal.client.ClientConnector;
import io.mcdata.cli.internal.client.ClientOpener;
import io.mcdata.cli.internal.client.ClientResources;
import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.cli.internal.options.ClientOptions;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.core.Alert;
import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentAlert;
import io.mcdata.core.StoreException;
import io.mcdata.sip.McDataClient;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code alert} command, which raises or cancels an emergency alert. */
@Command(
        name = "alert",
        sortOptions = false,
        customSynopsis = "mcdata alert --group ID [--location LAT,LON | --cancel [--originated-by ID]] [OPTIONS]",
        description = "Raise an emergency alert, which stands until someone cancels it; or cancel one.",
        footer = {
            "",
            "Examples:",
            "  mcdata alert --profile ann.properties --group sip:fire@example.org --location 51.5,-0.12",
            "  mcdata alert --profile bob.properties --group sip:fire@example.org --cancel \\",
            "      --originated-by sip:ann@example.org"
        })
public final class AlertCommand implements Callable<Integer> {
    /** Not every server sends a receipt, and the 200 has already said as much, so the wait is short. */
    private static final Duration RECEIPT_WAIT = Duration.ofSeconds(2);

    @Option(names = "--group", paramLabel = "ID", description = "The group to alert.")
    @Nullable
    String group;

    @Option(
            names = "--location",
            paramLabel = "LAT,LON",
            preprocessor = PositionArgument.class,
            description = "Your position, in degrees.")
    @Nullable
    String location;

    @Option(names = "--cancel", description = "Cancel your alert in that group.")
    boolean cancel;

    @Option(names = "--originated-by", paramLabel = "ID", description = "With --cancel: cancel this user's alert.")
    @Nullable
    String originatedBy;

    private final ClientOptions options;
    private final Terminal terminal;

    public AlertCommand(Terminal terminal, ClientOptions options) {
        this.terminal = terminal;
        this.options = options;
    }

    @Override
    public Integer call() throws StoreException {
        if (group == null) {
            throw CommandFailure.usage("give --group");
        } else if (originatedBy != null && !cancel) {
            throw CommandFailure.usage("--originated-by needs --cancel");
        } else if (location != null && cancel) {
            throw CommandFailure.usage("a cancellation has no position, so --location does not go with --cancel");
        }
        options.requireServer("an alert");
        McDataId target = OptionParsers.of("--group", group, McDataId::of);
        McDataId originator =
                originatedBy == null ? null : OptionParsers.of("--originated-by", originatedBy, McDataId::of);
        Location position = location == null
                ? null
                : Location.of(OptionParsers.of("--location", location, OptionParsers::position));
        try (ClientResources session = ClientOpener.open(options, UnaryOperator.identity())) {
            McDataClient client = session.onNetwork().orElseThrow();
            NoticeListeners.noteAlerts(client, options);
            McDataId user = originator == null ? client.id() : originator;
            connect(client, user.equals(client.id()));
            Instant now = Instant.now();
            SentAlert sent = cancel
                    ? client.alerts().cancel(target, user)
                    : client.alerts().raise(target, position);
            SendResult result = awaitResult(client, sent);
            boolean receipt = result.isAccepted()
                    && sent.receipt()
                            .copy()
                            .completeOnTimeout(false, RECEIPT_WAIT.toMillis(), TimeUnit.MILLISECONDS)
                            .join();
            Alert.Builder alert = Alert.builder(user, now).group(target).location(position);
            options.alerts().sent((cancel ? ended(alert, client.id(), now) : alert).build(), result, receipt);
            if (!result.isAccepted()) {
                throw CommandFailure.ofProcedure(
                        result,
                        cancel
                                ? "The alert stands. Check --group, and that this user may cancel it."
                                : "Nobody was alerted. Check --group, and that this user may raise alerts in it.");
            }
        }
        return 0;
    }

    private static Alert.Builder ended(Alert.Builder alert, McDataId by, Instant now) {
        return alert.state(Alert.State.CANCELLED).endedBy(by).endedAt(now);
    }

    /**
     * Signs on. A refused {@code --affiliate} or {@code --alias} does not stop an alert, and for the user's own alert
     * the client keeps trying a server that cannot be reached.
     */
    private void connect(McDataClient client, boolean own) {
        try {
            ClientConnector.connect(client);
        } catch (CommandFailure failure) {
            if (!own || failure.exit != CommandFailure.Exit.UNREACHABLE) {
                throw failure;
            }
            options.warnOnce(failure.getMessage() + "; trying on until --timeout");
            client.start();
        }
    }

    /** The client never gives up on its own alert, so the command closes the client when the time is up. */
    private SendResult awaitResult(McDataClient client, SentAlert sent) {
        CompletableFuture<Void> enough = terminal.stopRequested()
                .copy()
                .completeOnTimeout(null, options.timeout().toMillis(), TimeUnit.MILLISECONDS);
        CompletableFuture.anyOf(sent.result(), enough).join();
        if (!sent.result().isDone()) {
            options.stopReportingProblems();
            client.close();
        }
        return sent.result().join();
    }
}
