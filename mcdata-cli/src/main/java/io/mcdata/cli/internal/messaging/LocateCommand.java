package io.mcdata.cli.internal.messaging;

import io.mcdata.cli.internal.client.ClientConnector;
import io.mcdata.cli.internal.client.ClientOpener;
import io.mcdata.cli.internal.client.ClientResources;
import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.NoticePrinter;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.cli.internal.options.ClientOptions;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import io.mcdata.core.StoreException;
import io.mcdata.sip.LocationAnswer;
import io.mcdata.sip.McDataClient;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code locate} command, which asks where users are and prints each answer as it comes. */
@Command(
        name = "locate",
        sortOptions = false,
        customSynopsis = "mcdata locate --to ID [--to ID]... [OPTIONS]",
        description = "Ask where users are, and print each answer. The exit code is 6 if a user does not answer.",
        footer = {
            "",
            "Example:",
            "  mcdata locate --profile ann.properties --to sip:bob@example.org --to sip:cat@example.org"
        })
public final class LocateCommand implements Callable<Integer> {
    private static final int MAX_USERS = 100;

    @Option(names = "--to", paramLabel = "ID", description = "A user's MCData ID. Repeatable.")
    List<String> to = new ArrayList<>();

    private final ClientOptions options;
    private final Terminal terminal;

    public LocateCommand(Terminal terminal, ClientOptions options) {
        this.terminal = terminal;
        this.options = options;
    }

    @Override
    public Integer call() throws InterruptedException, StoreException {
        Set<McDataId> silent = new LinkedHashSet<>();
        to.forEach(user -> silent.add(OptionParsers.of("--to", user, McDataId::of)));
        if (silent.isEmpty() || silent.size() > MAX_USERS) {
            throw CommandFailure.usage("give --to once for each user, for 1 to " + MAX_USERS + " users");
        }
        options.requireServer("locate");
        NoticePrinter notices = options.notices();
        Optional<SendResult> failure = Optional.empty();
        try (ClientResources session = ClientOpener.open(options, UnaryOperator.identity())) {
            McDataClient client = session.onNetwork().orElseThrow();
            NoticeListeners.noteAlerts(client, options);
            ClientConnector.signOn(client);
            BlockingQueue<Optional<LocationAnswer>> answers = new LinkedBlockingQueue<>();
            terminal.stopRequested().thenRun(() -> answers.add(Optional.empty()));
            client.locations()
                    .locate(List.copyOf(silent), options.timeout())
                    .values()
                    .forEach(answer -> answer.thenApply(Optional::of).thenAccept(answers::add));
            for (int left = silent.size(); left > 0; left--) {
                LocationAnswer answer = answers.take().orElse(null);
                if (answer == null) {
                    break;
                } else if (answer.failure().isPresent()) {
                    failure = answer.failure();
                } else if (answer.status() != LocationAnswer.Status.TIMED_OUT) {
                    notices.location(answer.user(), answer.location());
                    silent.remove(answer.user());
                }
            }
        }
        if (failure.isPresent()) {
            throw CommandFailure.ofProcedure(failure.get(), "Check --to, and that this user may ask for locations.");
        } else if (!silent.isEmpty()) {
            throw new CommandFailure(
                    CommandFailure.Exit.UNCONFIRMED,
                    "no answer from " + silent.stream().map(McDataId::toString).collect(Collectors.joining(", ")),
                    "A user who is not signed on, or who shares no position, may stay silent.");
        }
        return 0;
    }
}
