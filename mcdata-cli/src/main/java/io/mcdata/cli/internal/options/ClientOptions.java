package io.mcdata.cli.internal.options;

import static java.util.Objects.requireNonNull;

import io.mcdata.cli.internal.io.AlertPrinter;
import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.EventPrinter;
import io.mcdata.cli.internal.io.NoticePrinter;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.cli.internal.login.Logins;
import io.mcdata.cli.internal.operator.OperatorOptions;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.SdsClientBuilder;
import io.mcdata.offnet.OffNetworkClientBuilder;
import io.mcdata.oidc.OidcLogin;
import io.mcdata.sip.DocumentOptions;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.SipPacket;
import io.mcdata.sip.Transport;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Reads the options that every client command shares, and turns them into a client's builder. */
public final class ClientOptions {
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(32);

    private final ClientFlags flags = new ClientFlags(this);
    private final Terminal terminal;

    /** The warnings that were printed, which all the clients of a check or a load share. */
    private final Set<String> warned;

    private final Logins logins;
    private @Nullable LayeredSettings settings;
    private @Nullable OperatorOptions operator;
    private boolean isCheck;
    private boolean sendsWithoutStore;
    private volatile boolean reportsProblems = true;

    private ClientOptions(Terminal terminal, Set<String> warned, Logins logins) {
        this.terminal = terminal;
        this.warned = warned;
        this.logins = logins;
    }

    /** Adds the options of {@code check}, whose clients skip the local checks so that the server is judged. */
    public ClientOptions forCheck() {
        flags.addForCheck();
        isCheck = true;
        return this;
    }

    /**
     * Lets a command go on without a store whose disk is full or read-only, since its request may be a call for help.
     */
    public ClientOptions forSend() {
        sendsWithoutStore = true;
        return this;
    }

    public boolean sendsWithoutStore() {
        return sendsWithoutStore;
    }

    /** Returns these options as they apply to the second user of a check. */
    public ClientOptions second() {
        ClientOptions second = new ClientOptions(terminal, warned, logins);
        second.settings = settings().second();
        second.operator = operator;
        second.isCheck = isCheck;
        return second;
    }

    /** Returns these options as they apply to one client of a load. */
    public ClientOptions numbered(int n, Map<String, String> defaults) {
        ClientOptions one = new ClientOptions(terminal, warned, logins);
        one.settings = settings().numbered(n, defaults);
        one.operator = operator;
        return one;
    }

    public PcapRecording recording() {
        return new PcapRecording(settings().get("pcap").map(LayeredSettings.Value::path));
    }

    /** Makes a command, and adds the shared options after the command's own. */
    public static CommandLine command(Terminal terminal, BiFunction<Terminal, ClientOptions, Object> constructor) {
        ClientOptions options =
                new ClientOptions(terminal, ConcurrentHashMap.newKeySet(), new Logins(terminal.environment));
        return new CommandLine(constructor.apply(terminal, options)).addMixin("client", options.flags.spec);
    }

    /** The options of a command, if it is a client command. */
    public static Optional<ClientOptions> of(CommandLine command) {
        return Optional.ofNullable((ClientOptions) command.getMixins().get("client"));
    }

    public LayeredSettings settings() {
        if (settings == null) {
            LayeredSettings given = new LayeredSettings(flags.given(), terminal.environment, ClientFlags.names());
            Optional<Path> copies = Logins.stateFolder(terminal.environment).map(state -> state.resolve("documents"));
            operator = new OperatorOptions(given, () -> TlsOptions.context(given), copies, this::warnOnce);
            given.fillFrom(operator);
            settings = given;
        }
        return settings;
    }

    /** The operator's UE initial configuration, which all the clients of a command share. */
    public OperatorOptions operator() {
        settings();
        return requireNonNull(operator);
    }

    public EventPrinter events() {
        return new EventPrinter(terminal, settings().isOn("json"));
    }

    public AlertPrinter alerts() {
        return new AlertPrinter(terminal, settings().isOn("json"));
    }

    public NoticePrinter notices() {
        return new NoticePrinter(terminal, settings().isOn("json"));
    }

    /** Refuses {@code --off-network} for a command or flag that has no off-network form. */
    public void requireServer(String what) {
        if (isOffNetwork()) {
            throw CommandFailure.usage(what + " needs a server, so it does not go with --off-network");
        }
    }

    public Duration timeout() {
        return settings()
                .get("timeout")
                .map(value -> value.as(OptionParsers::seconds))
                .orElse(DEFAULT_TIMEOUT);
    }

    public List<McDataId> aliases() {
        return settings().each("alias").stream()
                .filter(any -> !isOffNetwork())
                .map(value -> value.as(McDataId::of))
                .toList();
    }

    public boolean isOffNetwork() {
        return settings().isOn("off-network");
    }

    public OffNetworkClientBuilder offNetworkBuilder() {
        OffNetworkClientBuilder builder = OffNetworkOptions.builder(settings());
        configure(builder);
        return builder;
    }

    private void configure(SdsClientBuilder<?> builder) {
        LayeredSettings given = settings();
        given.ifGiven("retention", text -> builder.retention(Duration.ofDays(OptionParsers.number(text, 1, 36_600))));
        builder.dialect(ServerOptions.dialect(given));
        KeyOptions.of(given, this::serverToken).forEach(builder::keys);
        builder.requireSecure(given.isOn("require-secure"));
    }

    public McDataClientBuilder builder() {
        LayeredSettings given = settings();
        McDataClientBuilder builder =
                ServerOptions.builder(given, () -> serverToken().isPresent());
        TlsOptions.checkInUse(given);
        given.ifGiven("xml-protection", text -> builder.xmlProtection(OptionParsers.xmlProtection(text)));
        serverToken().ifPresent(builder::accessToken);
        if (operator().isInUse()) {
            DocumentOptions plain = operator().documents(given, TlsOptions.context(given));
            DocumentOptions documents = KeyOptions.transportKeys(given)
                    .map(plain::withTransportKeys)
                    .orElse(plain);
            builder.accessToken(requiredToken()).documents(isCheck ? documents.withLocalChecks(false) : documents);
        }
        configure(builder);
        FileOptions files = files();
        if (ServerOptions.transport(given) == Transport.TLS) {
            files.sslContext().ifPresent(builder::sslContext);
        }
        if (TokenOptions.isShared(given)) {
            warnOnce("one token serves both the KMS and the MCData server, so that server could fetch your private"
                    + " keys; give the KMS a token of its own with MCDATA_KMS_TOKEN or --kms-token-file");
        }
        if (!given.isByHand("id")) {
            login().flatMap(OidcLogin::mcDataId).ifPresent(id -> builder.id(idFromLogin(id)));
        }
        return builder.files(files);
    }

    private static String idFromLogin(String id) {
        try {
            return McDataId.of(id).toString();
        } catch (IllegalArgumentException e) {
            throw new CommandFailure(
                    CommandFailure.Exit.REFUSED,
                    "the ID token names no usable MCData ID: " + e.getMessage(),
                    "Give your MCData ID as --id.");
        }
    }

    /** The tokens for the MCData server and its content server, from the login or else as given. */
    public Optional<Supplier<String>> serverToken() {
        return Logins.isWanted(settings()) ? Optional.of(requiredLogin()) : TokenOptions.forServer(settings());
    }

    /** The tokens for the operator's documents. */
    public Supplier<String> requiredToken() {
        return serverToken()
                .orElseThrow(() -> CommandFailure.usage(
                        "--ue-config needs a login by --login-user, or a token in MCDATA_TOKEN or --token-file"));
    }

    /** This user's login, if the options ask for a login. */
    public Optional<OidcLogin> login() {
        return Logins.isWanted(settings()) ? Optional.of(requiredLogin()) : Optional.empty();
    }

    public OidcLogin requiredLogin() {
        return logins.of(settings(), () -> TlsOptions.context(settings()));
    }

    public Optional<Path> loginFile() {
        return logins.tokenFile(settings());
    }

    /** Closes the logins of all the command's users. */
    public void closeLogins() {
        logins.close();
    }

    /** Call this before closing a client early, if the command's own error will say what the closing has cut off. */
    public void stopReportingProblems() {
        reportsProblems = false;
    }

    public void report(Problem problem) {
        if (reportsProblems) {
            terminal.note("mcdata: " + problem);
        }
    }

    public void trace(SipPacket packet) {
        terminal.trace(packet);
    }

    public void warnOnce(String warning) {
        if (warned.add(warning)) {
            terminal.note("mcdata: warning: " + warning);
        }
    }

    public Optional<Path> downloadFolder() {
        return FileTransferOptions.downloadFolder(settings());
    }

    public FileOptions files() {
        return FileTransferOptions.of(settings());
    }
}
