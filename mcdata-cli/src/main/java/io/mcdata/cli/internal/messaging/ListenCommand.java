package io.mcdata.cli.internal.messaging;

import io.mcdata.cli.internal.client.ClientConnector;
import io.mcdata.cli.internal.client.ClientOpener;
import io.mcdata.cli.internal.client.ClientResources;
import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.EventPrinter;
import io.mcdata.cli.internal.io.NoticePrinter;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.cli.internal.options.ClientOptions;
import io.mcdata.cli.internal.options.OffNetworkOptions;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.codec.ApplicationId;
import io.mcdata.core.FileOffer;
import io.mcdata.core.Location;
import io.mcdata.core.Message;
import io.mcdata.core.SdsClient;
import io.mcdata.core.StoreException;
import io.mcdata.core.Urgency;
import io.mcdata.offnet.OffNetworkClient;
import io.mcdata.sip.ClientState;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionInvitation;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code listen} command, which prints the messages, files, alerts and notices that arrive. */
@Command(
        name = "listen",
        sortOptions = false,
        customSynopsis = "mcdata listen [OPTIONS]",
        description = "Print the short data, files and alerts that arrive, until Ctrl-C, --count or a --timeout flag.",
        footer = {
            "",
            "Examples:",
            "  mcdata listen --profile bob.properties --mark-read --json",
            "  mcdata listen --profile bob.properties --affiliate sip:fire@example.org --location 51.5,-0.12"
        })
public final class ListenCommand implements Callable<Integer> {
    @Option(
            names = "--count",
            paramLabel = "N",
            description =
                    "Stop after N messages or files, and turn away any more. Alerts are printed, and do not count.")
    @Nullable
    String count;

    @Option(names = "--mark-read", description = "Report each message as read once it is printed.")
    boolean markRead;

    @Option(
            names = "--location",
            paramLabel = "LAT,LON",
            preprocessor = PositionArgument.class,
            description = "The position to report when the server asks. Without it none is given.")
    @Nullable
    String location;

    @Option(names = "--accept-affiliation-commands", description = "Join and leave groups when a supervisor asks.")
    boolean acceptsAffiliationCommands;

    @Option(names = "--app-id", paramLabel = "N", description = "Also take messages for this application. Repeatable.")
    List<String> applicationIds = new ArrayList<>();

    @Option(names = "--app", paramLabel = "NAME_OR_URI", description = "The same, by Extended application ID.")
    List<String> applications = new ArrayList<>();

    private final ClientOptions options;
    private final Terminal terminal;

    public ListenCommand(Terminal terminal, ClientOptions options) {
        this.terminal = terminal;
        this.options = options;
    }

    @Override
    public Integer call() throws StoreException {
        long limit = count == null
                ? Long.MAX_VALUE
                : OptionParsers.of("--count", count, n -> OptionParsers.number(n, 1, Integer.MAX_VALUE));
        Set<ApplicationId> known = new HashSet<>();
        applicationIds.forEach(id -> known.add(OptionParsers.of("--app-id", id, OptionParsers::applicationNumber)));
        applications.forEach(name -> known.add(OptionParsers.of("--app", name, OptionParsers::application)));
        Optional<Location> position = position();
        EventPrinter events = options.events();
        boolean download = options.downloadFolder().isPresent();
        CountLimitedStore admission = new CountLimitedStore(limit, download);
        ListenPrinter printer = new ListenPrinter(terminal, events, admission, limit);
        try (ClientResources session = ClientOpener.open(options, admission::guard)) {
            terminal.beforeForcedExit(
                    () -> printer.noteUnprinted(session.store().isDurable()));
            SdsClient client = session.client();
            Consumer<Message> listener =
                    message -> printer.message(message, markRead ? () -> client.markRead(message) : () -> {});
            Consumer<FileOffer> files = offer -> {
                offer.releaseAnnounced().thenAccept(notice -> options.notices().fileRelease(offer.message(), notice));
                printer.file(offer, download);
            };
            client.onMessage(listener);
            known.forEach(application -> client.onMessage(application, listener));
            session.onNetwork().ifPresent(onNetwork -> {
                onNetwork.onFile(files);
                known.forEach(application -> onNetwork.onFile(application, files));
                onNetwork.onSession(this::join);
                position.ifPresent(onNetwork.locations()::share);
                NoticeListeners.printAll(onNetwork, options, acceptsAffiliationCommands);
            });
            client.onDisposition(events::notified);
            client.onResult((message, result) -> {
                events.sent(message, result);
                if (!result.isAccepted()) {
                    terminal.note("mcdata: the earlier " + message + " is " + result);
                }
            });
            ClientConnector.signOn(client);
            session.onNetwork().ifPresent(onNetwork -> onNetwork.onStateChange(this::note));
            terminal.stopRequested().thenRun(() -> printer.done.complete(null));
            terminal.note("listening as " + client.id());
            if (options.settings().isFlag("timeout")) {
                printer.done.completeOnTimeout(null, options.timeout().toMillis(), TimeUnit.MILLISECONDS);
            }
            printer.done.join();
            // The senders of admitted messages have been told that these arrived, so they are printed however slow the
            // reader is.
            admission.shut().join();
            if (client instanceof OffNetworkClient direct) {
                OffNetworkOptions.dropped(direct).ifPresent(terminal::note);
            }
        }
        if (count != null && printer.unsaved.get() > 0) {
            throw CommandFailure.badInput(printer.unsaved + " of the files could not be saved");
        }
        if (count != null && printer.finished.get() < limit && !terminal.out.checkError()) {
            throw new CommandFailure(
                    CommandFailure.Exit.UNCONFIRMED, printer.finished + " of " + limit + " messages came", "");
        }
        return 0;
    }

    private Optional<Location> position() {
        if (location == null) {
            return Optional.empty();
        }
        options.requireServer("--location");
        return Optional.of(Location.of(OptionParsers.of("--location", location, OptionParsers::position)));
    }

    private void join(SessionInvitation invitation) {
        NoticePrinter notices = options.notices();
        if (invitation.urgency().level() != Urgency.Level.NORMAL) {
            notices.sessionUrgency(invitation.from(), invitation.group(), invitation.urgency());
        }
        SdsSession session = invitation.accept();
        session.onUrgency(urgency -> notices.sessionUrgency(invitation.from(), invitation.group(), urgency));
        session.releaseAnnounced().thenAccept(notice -> notices.sessionRelease(session.peer(), notice));
        terminal.note("joined " + session
                + invitation.priority().stream()
                        .mapToObj(level -> ", priority " + level)
                        .findFirst()
                        .orElse(""));
        session.ended().thenAccept(cause -> terminal.note(session + " is over: " + cause));
    }

    private void note(ClientState state) {
        if (state.phase() != ClientState.Phase.CLOSED) {
            terminal.note(state.toString());
        }
    }
}
