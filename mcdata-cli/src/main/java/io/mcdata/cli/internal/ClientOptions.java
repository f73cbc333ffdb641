package io.mcdata.cli.internal;

import io.mcdata.cli.internal.options.FileTransferOptions;
import io.mcdata.cli.internal.options.ServerOptions;
import io.mcdata.cli.internal.options.TlsOptions;
import io.mcdata.cli.internal.options.TokenOptions;
import io.mcdata.core.McDataId;
import io.mcdata.core.MessageStore;
import io.mcdata.core.SdsClient;
import io.mcdata.core.SdsClientBuilder;
import io.mcdata.core.StoreException;
import io.mcdata.offnet.OffNetworkClient;
import io.mcdata.offnet.OffNetworkClientBuilder;
import io.mcdata.sip.ClientState;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Membership;
import io.mcdata.sip.SipPacket;
import io.mcdata.sip.Transport;
import io.mcdata.store.SqliteStore;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Makes a client from the options that every client command shares. */
final class ClientOptions {
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(32);

    private final ClientFlags flags = new ClientFlags(this);
    private final Terminal terminal;

    /** The warnings that were printed, which all the clients of a check or a load share. */
    private final Set<String> warned;

    private @Nullable Settings settings;
    private boolean sendsWithoutStore;

    private ClientOptions(Terminal terminal, Set<String> warned) {
        this.terminal = terminal;
        this.warned = warned;
    }

    /** Adds the options of {@code check}. */
    ClientOptions forCheck() {
        flags.addForCheck();
        return this;
    }

    /** For {@code send}: a message may be a call for help, so a full or read-only disk does not hold it back. */
    ClientOptions forSend() {
        sendsWithoutStore = true;
        return this;
    }

    /** The same options, as the second user of a check has them. */
    ClientOptions second() {
        ClientOptions second = new ClientOptions(terminal, warned);
        second.settings = settings().second();
        return second;
    }

    /** The same options, as one client of a load has them. */
    ClientOptions numbered(int n, Map<String, String> defaults) {
        ClientOptions one = new ClientOptions(terminal, warned);
        one.settings = settings().numbered(n, defaults);
        return one;
    }

    Recording recording() {
        return new Recording(settings().get("pcap").map(Settings.Value::path));
    }

    /** The command, with these options after its own. */
    static CommandLine command(Terminal terminal, BiFunction<Terminal, ClientOptions, Object> constructor) {
        ClientOptions options = new ClientOptions(terminal, ConcurrentHashMap.newKeySet());
        return new CommandLine(constructor.apply(terminal, options)).addMixin("client", options.flags.spec);
    }

    /** The options of a command, if it is a client command. */
    static Optional<ClientOptions> of(CommandLine command) {
        return Optional.ofNullable((ClientOptions) command.getMixins().get("client"));
    }

    Settings settings() {
        if (settings == null) {
            settings = new Settings(flags.given(), terminal.environment, ClientFlags.names());
        }
        return settings;
    }

    Events events() {
        return new Events(terminal, settings().isOn("json"));
    }

    Duration timeout() {
        return settings().get("timeout").map(value -> value.as(Values::seconds)).orElse(DEFAULT_TIMEOUT);
    }

    List<McDataId> aliases() {
        return settings().each("alias").stream()
                .filter(any -> !isOffNetwork())
                .map(value -> value.as(McDataId::of))
                .toList();
    }

    /** A client that reports its problems on stderr, and is not yet connected. The store is opened last of all. */
    Session open(UnaryOperator<MessageStore> wrap) throws StoreException {
        Recording recording = isOffNetwork() ? new Recording(Optional.empty()) : recording();
        Function<MessageStore, SdsClient> make = isOffNetwork() ? offNetwork() : onNetwork(recording);
        Optional<Path> file = settings().get("store").map(Settings.Value::path);
        Function<MessageStore, SdsClient> reporting = store -> {
            SdsClient client = make.apply(wrap.apply(store));
            client.onProblem(problem -> terminal.note("mcdata: " + problem));
            return client;
        };
        if (file.isPresent()) {
            try {
                return session(SqliteStore.open(file.get()), reporting, recording);
            } catch (StoreException e) {
                if (!sendsWithoutStore || e.reason() == StoreException.Reason.OTHER) {
                    throw e;
                }
                warnOnce(e.getMessage() + "; the message is sent without the store, so it is not recorded, and no"
                        + " later run sends it");
            }
        }
        return session(MessageStore.inMemory(), reporting, recording);
    }

    private Session session(MessageStore store, Function<MessageStore, SdsClient> make, Recording recording)
            throws StoreException {
        try {
            return new Session(make.apply(store), store, recording);
        } catch (IllegalStateException e) {
            store.close();
            if (e.getCause() instanceof StoreException cause) {
                throw cause.reason() != StoreException.Reason.OTHER
                        ? cause
                        : new StoreException(settings().required("store").path() + ": " + e.getMessage(), cause);
            }
            throw Failure.usage(String.valueOf(e.getMessage()));
        }
    }

    boolean isOffNetwork() {
        return settings().isOn("off-network");
    }

    private Function<MessageStore, SdsClient> offNetwork() {
        OffNetworkClientBuilder builder = OffNetworkOptions.builder(settings());
        configure(builder);
        return store -> builder.store(store).build();
    }

    private Function<MessageStore, SdsClient> onNetwork(Recording recording) {
        if (settings().isFlag("peer")) {
            throw Failure.usage("--peer needs --off-network");
        }
        McDataClientBuilder builder = builder();
        boolean trace = settings().isOn("trace");
        if (trace || settings().get("pcap").isPresent()) {
            builder.trace(trace ? ((Consumer<SipPacket>) recording::add).andThen(terminal::trace) : recording::add);
        }
        List<McDataId> groups = settings().each("affiliate").stream()
                .map(value -> value.as(McDataId::of))
                .toList();
        List<McDataId> aliases = aliases();
        return store -> {
            McDataClient client = builder.store(store).build();
            groups.forEach(group -> client.affiliate(group));
            aliases.forEach(alias -> client.activateAlias(alias));
            return client;
        };
    }

    private void configure(SdsClientBuilder<?> builder) {
        Settings given = settings();
        given.ifGiven("retention", text -> builder.retention(Duration.ofDays(Values.number(text, 1, 36_600))));
        builder.dialect(ServerOptions.dialect(given));
        KeyOptions.of(given).forEach(builder::keys);
        builder.requireSecure(given.isOn("require-secure"));
    }

    McDataClientBuilder builder() {
        Settings given = settings();
        McDataClientBuilder builder = ServerOptions.builder(given);
        TlsOptions.checkInUse(given);
        TokenOptions.forServer(given).ifPresent(builder::accessToken);
        configure(builder);
        FileOptions files = files();
        if (ServerOptions.transport(given) == Transport.TLS) {
            files.sslContext().ifPresent(builder::sslContext);
        }
        if (TokenOptions.isShared(given)) {
            warnOnce("one token serves both the KMS and the MCData server, so that server could fetch your private"
                    + " keys; give the KMS a token of its own with MCDATA_KMS_TOKEN or --kms-token-file");
        }
        return builder.files(files);
    }

    void warnOnce(String warning) {
        if (warned.add(warning)) {
            terminal.note("mcdata: warning: " + warning);
        }
    }

    Optional<Path> downloadFolder() {
        return FileTransferOptions.downloadFolder(settings());
    }

    FileOptions files() {
        return FileTransferOptions.of(settings());
    }

    /** Connects. A group or an alias that was asked for and not granted is a failure. */
    void signOn(SdsClient client) {
        if (client instanceof McDataClient onNetwork) {
            connect(onNetwork);
            checkMemberships(onNetwork.state());
        } else {
            OffNetworkOptions.open((OffNetworkClient) client);
        }
    }

    static void checkMemberships(ClientState state) {
        for (Map<McDataId, Membership> memberships : List.of(state.groups(), state.aliases())) {
            memberships.forEach((id, status) -> {
                if (status == Membership.REFUSED || status == Membership.TAKE_OVER_POSSIBLE) {
                    throw new Failure(
                            Failure.Exit.REFUSED,
                            status == Membership.REFUSED
                                    ? "the server did not grant " + id
                                    : "another user holds " + id,
                            "Check --affiliate and --alias; --trace shows the exchange.");
                }
            });
        }
    }

    static void connect(McDataClient client) {
        try {
            client.connect();
        } catch (ConnectFailedException e) {
            throw Failure.of(e);
        }
    }
}
