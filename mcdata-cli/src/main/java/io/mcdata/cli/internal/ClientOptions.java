package io.mcdata.cli.internal;

import io.mcdata.codec.Payload;
import io.mcdata.core.Dialect;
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
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Makes a client from the options that every client command shares. */
final class ClientOptions {
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(32);

    private final ClientFlags flags = new ClientFlags();
    private final Terminal terminal;
    private @Nullable Settings settings;

    private ClientOptions(Terminal terminal) {
        this.terminal = terminal;
    }

    /** Adds the options of {@code check}. */
    ClientOptions forCheck() {
        flags.addForCheck();
        return this;
    }

    /** The same options, as the second user of a check has them. */
    ClientOptions second() {
        ClientOptions second = new ClientOptions(terminal);
        second.settings = settings().second();
        return second;
    }

    /** The same options, as one client of a load has them. */
    ClientOptions numbered(int n, Map<String, String> defaults) {
        ClientOptions one = new ClientOptions(terminal);
        one.settings = settings().numbered(n, defaults);
        return one;
    }

    Recording recording() {
        return new Recording(settings().get("pcap").map(Settings.Value::path));
    }

    /** The command, with these options after its own. */
    static CommandLine command(Terminal terminal, BiFunction<Terminal, ClientOptions, Object> constructor) {
        ClientOptions options = new ClientOptions(terminal);
        return new CommandLine(constructor.apply(terminal, options)).addMixin("client", options.flags.spec);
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

    private int maxPayload() {
        return settings()
                .get("max-payload")
                .map(value -> value.as(n -> Values.number(n, 1, Payload.MAX_SIZE)))
                .orElse(1_000);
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
        MessageStore store = file.isPresent() ? SqliteStore.open(file.get()) : MessageStore.inMemory();
        try {
            SdsClient client = make.apply(wrap.apply(store));
            client.onProblem(problem -> terminal.note("mcdata: " + problem));
            return new Session(client, store, recording);
        } catch (IllegalStateException e) {
            store.close();
            throw e.getCause() instanceof StoreException
                    ? Failure.badInput(file.orElseThrow() + ": " + e.getMessage())
                    : Failure.usage(String.valueOf(e.getMessage()));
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
        given.get("retention")
                .ifPresent(
                        value -> value.as(text -> builder.retention(Duration.ofDays(Values.number(text, 1, 36_600)))));
        given.get("dialect").ifPresent(value -> value.as(text -> builder.dialect(Dialect.named(text))));
        KeyOptions.of(given).forEach(builder::keys);
        builder.requireSecure(given.isOn("require-secure"));
    }

    McDataClientBuilder builder() {
        Settings given = settings();
        Transport transport =
                given.get("transport").map(value -> value.as(Values::transport)).orElse(Transport.TCP);
        McDataClientBuilder builder = McDataClient.builder()
                .transport(transport)
                .maxPayloadSize(maxPayload())
                .register(!given.isOn("no-register"));
        given.required("server").as(text -> {
            InetSocketAddress server = Values.hostPort(text, transport == Transport.TLS ? 5061 : 5060);
            return builder.server(server.getHostString(), server.getPort());
        });
        given.each("fallback-server")
                .forEach(value -> value.as(text -> {
                    InetSocketAddress server = Values.hostPort(text, transport == Transport.TLS ? 5061 : 5060);
                    return builder.fallbackServer(server.getHostString(), server.getPort());
                }));
        KeyOptions.token(given).ifPresent(builder::accessToken);
        builder.cskUpload(!given.isOn("no-csk-upload")).subscribe(!given.isOn("no-subscribe"));
        given.required("user").as(builder::user);
        given.required("psi").as(builder::psi);
        Map<String, Function<String, McDataClientBuilder>> optional = Map.of(
                "id",
                builder::id,
                "csk-recipient",
                builder::cskRecipient,
                "authorisation",
                text -> builder.authorisation(Values.authorisation(text)),
                "keep-alive",
                text -> builder.keepAlive(Values.seconds(text)),
                "auth-user",
                builder::authUser,
                "client-id",
                builder::clientId,
                "bind",
                text -> builder.localAddress(Values.address(text, 0)),
                "timeout",
                text -> builder.timeout(Values.seconds(text)));
        optional.forEach((key, setter) -> given.get(key).ifPresent(value -> value.as(setter)));
        given.secret("password").ifPresent(builder::password);
        configure(builder);
        // A CA with no transport named means that TLS was intended; going on in clear would be a bad surprise.
        if (given.get("ca-file").isPresent()
                && given.get("transport").isEmpty()
                && given.get("kms").isEmpty()
                && given.get("content-server").isEmpty()) {
            throw Failure.usage("--ca-file needs --transport tls or --kms, or --content-server");
        }
        if (transport == Transport.TLS) {
            given.get("ca-file").ifPresent(value -> builder.sslContext(Pem.trusting(value.path())));
        }
        builder.files(files());

        return builder;
    }

    Optional<Path> downloadFolder() {
        Optional<Path> folder = settings().get("download-dir").map(Settings.Value::path);
        if (folder.filter(path -> Files.exists(path) && !(Files.isDirectory(path) && Files.isWritable(path)))
                .isPresent()) {
            throw Failure.badInput(folder.get() + " is not a folder that can be written to");
        }
        return folder;
    }

    FileOptions files() {
        FileOptions files =
                downloadFolder().map(FileOptions.defaults()::withDownloadFolder).orElse(FileOptions.defaults());
        for (Settings.Value server : settings().each("content-server")) {
            files = server.as(((Function<String, URI>) Values::url).andThen(files::withContentServer));
        }
        files = settings()
                .get("max-download")
                .map(value -> value.as(Values::size))
                .map(files::withMaxDownloadSize)
                .orElse(files);
        return settings()
                .get("ca-file")
                .map(value -> Pem.trusting(value.path()))
                .map(files::withSslContext)
                .orElse(files);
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
