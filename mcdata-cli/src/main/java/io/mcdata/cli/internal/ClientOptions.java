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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** The options of every command that is a client. */
final class ClientOptions {
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(32);

    private final CommandLine.Model.CommandSpec spec = CommandLine.Model.CommandSpec.create();
    private final Terminal terminal;
    private @Nullable Settings settings;

    private ClientOptions(Terminal terminal) {
        this.terminal = terminal;
        add("server", "HOST:PORT", "The SIP core. The port defaults to 5060, or 5061 for TLS.");
        add("fallback-server", "HOST:PORT", "A server to try when that one fails. Repeatable.");
        add("transport", "tcp|udp|tls", "TCP by default.");
        add("ca-file", "PEM", "The CAs to trust for TLS, the KMS and HTTPS, in place of the JVM's.");
        add("user", "SIP-URI", "Your public identity.");
        add("id", "MCDATA-ID", "Your MCData ID, if it differs.");
        add("psi", "SIP-URI", "The participating MCData function.");
        add("password-file", "FILE", "Holds the digest password. Or set MCDATA_PASSWORD.");
        add("auth-user", "NAME", "The digest user name. The default is the user part of --user.");
        add("client-id", "URN", "The MCData client ID. The default is a new one each run.");
        add("no-register", "", "Skip REGISTER.");
        add("bind", "HOST:PORT", "The local address. By default the system chooses.");
        add("off-network", "", "Use UDP directly, with no server. It needs --id, --bind and --peer.");
        add("peer", "ID=ADDRESS", "Off the network: where a user or a group is. Repeatable.");
        add("no-sds", "GROUP", "Off the network: a group whose AllowedSDS is false. Repeatable.");
        add("key-file", "FILE", "Pre-shared keys: ID, key and optionally the peer or group, one a line.");
        add("kms-file", "FILE", "A KMS response, with a certificate or your keys. Repeatable.");
        add("kms", "URL", "A KMS to get your keys from.");
        add("token-file", "FILE", "Holds the access token, and is read again for each renewal. Or set MCDATA_TOKEN.");
        add("authorisation", "publish|register|none", "How the token goes to the server. PUBLISH by default.");
        add("no-csk-upload", "", "Send no CSK with the token.");
        add("csk-recipient", "URI", "The server's identity for the CSK, if it is not the PSI.");
        add("affiliate", "GROUP", "Affiliate to this group. Repeatable.");
        add("alias", "URI", "Activate this functional alias; send goes out as the first. Repeatable.");
        add("no-subscribe", "", "Do not subscribe to the outcome of --affiliate and --alias.");
        add("keep-alive", "SECONDS", "How often to test the link. The default is 30; 0 is never.");
        add("store", "FILE", "Keep messages and the outbox in this SQLite file.");
        add("retention", "DAYS", "Delete stored messages after this long. By default none is.");
        add("gmk-file", "FILE", "An I_MESSAGE with a group key for you. Repeatable.");
        add("gms", "URI", "The group management server whose group keys you take.");
        add("require-secure", "", "Refuse clear messages, and send none.");
        add("dialect", "NAME", "standard, openmcx or cims; switches may follow, after commas.");
        add("max-payload", "OCTETS", "The most to send by SIP MESSAGE; more goes by MSRP. The default is 1000.");
        add(
                "content-server",
                "URL",
                "Where to upload, and a host to download from. By default the server is asked. Repeatable.");
        add("download-dir", "DIR", "Where listen saves files. Without it none is downloaded.");
        add("max-download", "SIZE", "The largest file to take, such as 500M. The default is 1G.");
        add("timeout", "SECONDS", "How long each wait may take. The default is 32.");
        add("profile", "FILE", "A properties file of these options. MCDATA_<OPTION> sets one too.");
        add("trace", "", "Print SIP on stderr, with secrets masked.");
        add("pcap", "FILE", "Record the SIP for Wireshark, with secrets masked.");
        add("json", "", "Print one JSON object a line.");
    }

    /** Adds the options of {@code check}. */
    ClientOptions forCheck() {
        add("group", "ID", "A group that has both users. Without it the group's scenarios are skipped.");
        add("second-user", "SIP-URI", "The second user. Required.");
        add("second-id", "MCDATA-ID", "Their MCData ID, if it differs.");
        add("second-auth-user", "NAME", "Their digest user name.");
        add("second-client-id", "URN", "Their MCData client ID.");
        add("second-password-file", "FILE", "Their password, if it differs. Or set MCDATA_SECOND_PASSWORD.");
        add("second-token-file", "FILE", "Their token, if it differs. Or set MCDATA_SECOND_TOKEN.");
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

    private void add(String key, String label, String description) {
        spec.addOption(CommandLine.Model.OptionSpec.builder("--" + key)
                .type(
                        label.isEmpty()
                                ? boolean.class
                                : Settings.REPEATABLE.contains(key) ? String[].class : String.class)
                .paramLabel(label.isEmpty() ? "BOOLEAN" : label)
                .description(description)
                .build());
    }

    /** The command, with these options after its own. */
    static CommandLine command(Terminal terminal, BiFunction<Terminal, ClientOptions, Object> constructor) {
        ClientOptions options = new ClientOptions(terminal);
        return new CommandLine(constructor.apply(terminal, options)).addMixin("client", options.spec);
    }

    Settings settings() {
        if (settings == null) {
            Map<String, String> flags = new HashMap<>();

            for (CommandLine.Model.OptionSpec option : spec.options()) {
                String key = option.longestName().substring(2);

                if (!option.originalStringValues().isEmpty()) {
                    flags.put(
                            key,
                            option.<Object>getValue() instanceof String[] several
                                    ? String.join("\n", several)
                                    : option.<Object>getValue().toString());
                }
            }
            settings = new Settings(flags, terminal.environment, names(terminal));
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

    /** What a profile may hold. */
    static Set<String> names(Terminal terminal) {
        return new ClientOptions(terminal)
                .forCheck().spec.options().stream()
                        .map(option -> option.longestName().substring(2))
                        .collect(Collectors.toSet());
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
