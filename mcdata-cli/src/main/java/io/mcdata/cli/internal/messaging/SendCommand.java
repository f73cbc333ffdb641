package io.mcdata.cli.internal.messaging;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.cli.internal.client.ClientOpener;
import io.mcdata.cli.internal.client.ClientResources;
import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.EventPrinter;
import io.mcdata.cli.internal.io.Inputs;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.cli.internal.options.ClientOptions;
import io.mcdata.cli.internal.options.FileFlags;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.codec.Payload;
import io.mcdata.codec.internal.SavedText;
import io.mcdata.core.Disposition;
import io.mcdata.core.FileData;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.SdsClient;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.StoreException;
import io.mcdata.core.internal.config.SdsSettings;
import io.mcdata.sip.SessionRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Sends one message, and on request waits for its notifications. */
@Command(
        name = "send",
        sortOptions = false,
        description = "Send short data or a file to a user or a group.",
        customSynopsis = "mcdata send (--to ID | --group ID | --to-alias URI | --ad-hoc ID...) [OPTIONS] [TEXT | -]",
        footer = {
            "",
            "Examples:",
            "  mcdata send --profile ann.properties --to sip:bob@example.org --wait 'Use gate 2'",
            "  mcdata send --profile ann.properties --group sip:all@example.org --location 51.5,-0.12",
            "  mcdata send --profile ann.properties --ad-hoc sip:bob@example.org --ad-hoc sip:cat@example.org Go",
            "  mcdata send --profile ann.properties --to sip:bob@example.org --secure --file plan.pdf"
        })
public final class SendCommand implements Callable<Integer> {
    /** Room for the largest payload in UTF-32. */
    private static final int MAX_STDIN = 4 * Payload.MAX_SIZE + 4;

    @Parameters(arity = "0..1", paramLabel = "TEXT", description = "The text, or - to read it from stdin.")
    @Nullable
    String text;

    @Option(names = "--to", paramLabel = "ID", description = "The recipient's MCData ID.")
    @Nullable
    String to;

    @Option(names = "--to-alias", paramLabel = "URI", description = "Or a functional alias, for whoever holds it.")
    @Nullable
    String toAlias;

    @Option(names = "--group", paramLabel = "ID", description = "The group's ID.")
    @Nullable
    String group;

    @Option(names = "--ad-hoc", paramLabel = "ID", description = "A user of a new ad hoc group. Repeatable.")
    List<String> adHoc = new ArrayList<>();

    @Option(names = "--ad-hoc-group", paramLabel = "ID", description = "An ad hoc group that exists, for a reply.")
    @Nullable
    String adHocGroup;

    @Option(names = "--disposition", paramLabel = "delivery|read|both", description = "The notifications to ask for.")
    @Nullable
    String disposition;

    @Option(names = "--wait", description = "Wait for those notifications. Alone, it asks for delivery.")
    boolean await;

    @Option(
            names = "--secure",
            description = "Protect the payloads or the file end to end. Without a key nothing is sent.")
    boolean secure;

    @Option(
            names = "--expires",
            paramLabel = "SECONDS",
            description = "Keep trying for this long; with --store, in later runs too.")
    @Nullable
    String expires;

    @Option(
            names = "--recipients",
            paramLabel = "N",
            description = "How many of a group to wait for. The default is 1, or all of --ad-hoc.")
    @Nullable
    String recipients;

    @Option(
            names = "--location",
            paramLabel = "LAT,LON",
            preprocessor = PositionArgument.class,
            description = "Add a position, in degrees.")
    @Nullable
    String location;

    @Option(names = "--link", paramLabel = "URL", description = "Add a hyperlink. Repeatable.")
    List<String> links = new ArrayList<>();

    @Option(names = "--binary", paramLabel = "FILE", description = "Add a file's bytes, or stdin's for -. Repeatable.")
    List<String> binaries = new ArrayList<>();

    @Option(names = "--status", paramLabel = "N", description = "Add an enhanced status id.")
    @Nullable
    String status;

    @Option(names = "--app-id", paramLabel = "N", description = "Address an application by its Application ID.")
    @Nullable
    String applicationId;

    @Option(names = "--app", paramLabel = "NAME_OR_URI", description = "Or by its Extended application ID.")
    @Nullable
    String application;

    @Option(names = "--conversation", paramLabel = "UUID", description = "Continue this conversation.")
    @Nullable
    String conversation;

    @Option(names = "--reply-to", paramLabel = "UUID", description = "The message that this one answers.")
    @Nullable
    String replyTo;

    @Mixin
    FileFlags flags = new FileFlags();

    private final ClientOptions options;
    private final Terminal terminal;

    public SendCommand(Terminal terminal, ClientOptions options) {
        this.terminal = terminal;
        this.options = options;
    }

    @Override
    public Integer call() throws InterruptedException, StoreException {
        Function<SendOperation, SentMessage> send = compose();
        int wanted = recipients == null
                ? Math.max(1, adHocUsers().size())
                : OptionParsers.of("--recipients", recipients, n -> OptionParsers.number(n, 1, 4_096));
        EventPrinter events = options.events();
        BlockingQueue<Optional<Disposition>> news = new LinkedBlockingQueue<>();
        Optional<CommandFailure> failure = Optional.empty();
        Map<Message, SendResult> results = Collections.synchronizedMap(new LinkedHashMap<>());
        Set<UUID> own = new HashSet<>();
        SentMessage sent;
        try (ClientResources session = ClientOpener.open(options, UnaryOperator.identity())) {
            SdsClient client = session.client();
            client.onDisposition(each -> news.add(Optional.of(each)));
            client.onResult(results::put);
            if (secure
                    && Stream.of("key-file", "kms-file", "kms")
                            .allMatch(key -> options.settings().get(key).isEmpty())) {
                throw CommandFailure.of(
                        SendResult.notSent(SendResult.Obstacle.NO_KEY, "--secure needs a key, and none is given"));
            }
            session.onNetwork().ifPresent(onNetwork -> NoticeListeners.noteAlerts(onNetwork, options));
            SendOperation operation = new SendOperation(terminal, options, session, await, own::add);
            sent = send.apply(operation);
            if (await) {
                terminal.stopRequested().thenRun(() -> news.add(Optional.empty()));
                failure = operation.awaitNotifications(sent, wanted, news);
            }
        } finally {
            printEarlier(results, own, events);
        }
        // Prints the notifications that came in the same aggregate as the last awaited notification.
        news.stream()
                .flatMap(Optional::stream)
                .filter(each -> await && SendOperation.isAbout(each, sent))
                .forEach(events::notified);
        if (failure.isPresent()) {
            throw failure.get();
        }
        return 0;
    }

    /** Tells what became of the messages that earlier runs had left in the store. */
    private void printEarlier(Map<Message, SendResult> results, Set<UUID> own, EventPrinter events) {
        results.forEach((message, result) -> {
            if (!own.contains(message.messageId())) {
                events.sentEarlier(message, result);
                terminal.note("mcdata: the earlier " + message + " is " + result);
            }
        });
    }

    /** Refuses a message that is too large. The client checks that too, but only after connecting. */
    private void checkSize(ShortData data) {
        int size = data.payloads().stream()
                .mapToInt(payload -> payload.data().length())
                .sum();
        if (size > SdsSettings.MAX_MESSAGE_SIZE) {
            throw CommandFailure.of(SendResult.notSent(
                    SendResult.Obstacle.TOO_LARGE,
                    "the payload has " + size + " octets, and the limit is " + SdsSettings.MAX_MESSAGE_SIZE));
        }
    }

    private List<McDataId> adHocUsers() {
        return adHoc.stream()
                .map(user -> OptionParsers.of("--ad-hoc", user, McDataId::of))
                .distinct()
                .toList();
    }

    private ShortData.Builder address() {
        if (to != null) {
            return OptionParsers.of("--to", to, ShortData::to);
        } else if (group != null) {
            return OptionParsers.of("--group", group, ShortData::toGroup);
        } else if (toAlias != null) {
            return OptionParsers.of("--to-alias", toAlias, ShortData::toAlias);
        }
        return adHocGroup != null
                ? OptionParsers.of("--ad-hoc-group", adHocGroup, ShortData::toAdHocGroup)
                : OptionParsers.of("--ad-hoc", "", unused -> ShortData.toUsers(adHocUsers()));
    }

    private Function<SendOperation, SentMessage> compose() {
        checkCombination();
        ShortData.Builder data = address();
        OptionParsers.ifGiven(
                "--expires",
                requireNonNullElse(expires, "0"),
                value -> data.expiry(Duration.ofSeconds(OptionParsers.number(value, 0, 2_592_000))));
        options.aliases().stream().findFirst().ifPresent(data::fromAlias);
        if (options.settings().isFlag("header")) {
            // The client has these headers too, but only a message's own headers stay with it in the store.
            options.settings().wholeLines("header").forEach(each -> each.as(OptionParsers.headerFor(data::header)));
        }
        OptionParsers.ifGiven(
                "--disposition",
                disposition == null && await ? "delivery" : disposition,
                value -> data.request(OptionParsers.disposition(value)));
        OptionParsers.ifGiven(
                "--app-id", applicationId, value -> data.application(OptionParsers.applicationNumber(value)));
        OptionParsers.ifGiven("--app", application, value -> data.application(OptionParsers.application(value)));
        OptionParsers.ifGiven("--conversation", conversation, value -> data.conversation(OptionParsers.uuid(value)));
        OptionParsers.ifGiven("--reply-to", replyTo, value -> data.inReplyTo(OptionParsers.uuid(value)));
        try {
            if (flags.file != null) {
                FileData file = flags.file(
                        data,
                        text == null ? null : readText(text),
                        secure || options.settings().isOn("require-secure"));
                return sending -> sending.send(file);
            }
            if (text != null) {
                data.text(readText(text));
            }
            OptionParsers.ifGiven("--location", location, value -> data.location(OptionParsers.position(value)));
            links.forEach(link -> OptionParsers.ifGiven("--link", link, data::link));
            OptionParsers.ifGiven("--status", status, value -> data.status(OptionParsers.number(value, 0, 0xFFFF)));
            for (String file : binaries) {
                data.binary(
                        file.equals("-")
                                ? Inputs.read(terminal.in, "stdin", Payload.MAX_SIZE)
                                : Inputs.read(Path.of(file), Payload.MAX_SIZE));
            }
            ShortData whole = (secure ? data.secure() : data).build();
            checkSize(whole);
            SessionRequest request = flags.session(whole);
            return sending -> flags.session ? sending.send(whole, request) : sending.send(whole);
        } catch (IllegalArgumentException e) {
            throw CommandFailure.badInput(String.valueOf(e.getMessage()));
        }
    }

    private void checkCombination() {
        boolean payloads = location != null || status != null || !links.isEmpty() || !binaries.isEmpty();
        flags.check(payloads, group != null);
        if (!adHoc.isEmpty() || adHocGroup != null) {
            options.requireServer("an ad hoc group");
            if (flags.file != null || flags.session || secure) {
                throw CommandFailure.usage("an ad hoc group takes no --file or --session, and has no key for --secure");
            }
        }
        if ((flags.file != null || flags.session || toAlias != null) && options.isOffNetwork()) {
            throw CommandFailure.usage(
                    "files, sessions and aliases need a server, so they do not go with --off-network");
        }
        if (Stream.of(to, group, toAlias, adHocGroup).filter(Objects::nonNull).count() != (adHoc.isEmpty() ? 1 : 0)) {
            throw CommandFailure.usage("give either --to or --group, or else --to-alias, --ad-hoc or --ad-hoc-group");
        } else if (text == null && !payloads && flags.file == null) {
            throw CommandFailure.usage("give a TEXT, or --location, --link, --binary, --status or --file");
        } else if (applicationId != null && application != null) {
            throw CommandFailure.usage("give --app-id or --app, not both: the recipient would discard the message");
        } else if (recipients != null && (to != null || toAlias != null || !await)) {
            throw CommandFailure.usage("--recipients needs --group and --wait, or an ad hoc group and --wait");
        } else if (Collections.frequency(binaries, "-") + ("-".equals(text) ? 1 : 0) > 1) {
            throw CommandFailure.usage("stdin can be read only once");
        }
    }

    private String readText(String argument) {
        if (argument.indexOf('\uFFFD') >= 0) {
            throw CommandFailure.badInput("the text is not valid in this locale; give it on stdin in UTF-8, with -");
        }
        String given = argument;
        if (argument.equals("-")) {
            given = SavedText.unicode(Inputs.read(terminal.in, "stdin", MAX_STDIN))
                    .orElseThrow(() ->
                            CommandFailure.badInput("stdin is not UTF-8 or UTF-16 text; send bytes with --binary -"))
                    .replaceFirst("(\\r\\n|\\n|\\r)\\z", "");
        }
        if (given.isEmpty()) {
            throw CommandFailure.badInput("the text is empty");
        }
        return given;
    }
}
