package io.mcdata.cli.internal.options;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.settings.AkaFile;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.codec.Payload;
import io.mcdata.core.Dialect;
import io.mcdata.sip.ImsOptions;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Transport;
import java.net.InetSocketAddress;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Turns the options into the settings with which a client reaches its server and signs on. */
public final class ServerOptions {
    private final LayeredSettings given;
    private final BooleanSupplier hasToken;
    private final McDataClientBuilder builder = McDataClient.builder();

    private ServerOptions(LayeredSettings given, BooleanSupplier hasToken) {
        this.given = given;
        this.hasToken = hasToken;
    }

    /** Makes a builder that has the link, the identity and the sign-on settings, but no keys, token or TLS context. */
    public static McDataClientBuilder builder(LayeredSettings given, BooleanSupplier hasToken) {
        ServerOptions options = new ServerOptions(given, hasToken);
        options.setLink();
        options.setIdentity();
        options.setSignOn();
        return options.builder;
    }

    /** Returns the transport that the options ask for. Without such a demand, the DNS may choose another than TCP. */
    public static Transport transport(LayeredSettings given) {
        return given.get("transport")
                .map(value -> value.as(OptionParsers::transport))
                .orElseGet(() -> findsByDomain(given) && impliesTls(given) ? Transport.TLS : Transport.TCP);
    }

    /** Whether a TLS option is given that can only be meant for SIP, so that the DNS must not turn TLS off. */
    private static boolean impliesTls(LayeredSettings given) {
        return isAnyGiven(given, "tls-server-name")
                || (isAnyGiven(given, "ca-file", "tls-cert", "tls-key")
                        && !isAnyGiven(given, "kms", "content-server", "ue-config", "issuer"));
    }

    private static boolean isAnyGiven(LayeredSettings given, String... keys) {
        return Stream.of(keys).anyMatch(key -> given.get(key).isPresent());
    }

    /** Whether the domain counts, and not the server. If both are given, the one from the stronger source counts. */
    static boolean findsByDomain(LayeredSettings given) {
        LayeredSettings.Value domain = given.get("domain").orElse(null);
        LayeredSettings.Value server = given.get("server").orElse(null);
        if (domain == null || server == null) {
            return domain != null;
        }
        if (!domain.beats(server) && !server.beats(domain)) {
            throw CommandFailure.usage("give --server or --domain, not both");
        }
        return domain.beats(server);
    }

    public static Dialect dialect(LayeredSettings given) {
        Dialect named =
                given.get("dialect").map(value -> value.as(Dialect::named)).orElse(Dialect.standard());
        return given.isOn("clear-signalling") ? named.with(Dialect.Switch.CLEAR_SIGNALLING) : named;
    }

    private void setLink() {
        builder.acceptConnections(!given.isOn("no-listen")).ims(imsOptions());
        if (isAnyGiven(given, "transport") || transport(given) == Transport.TLS) {
            builder.transport(transport(given));
        }
        if (findsByDomain(given)) {
            given.required("domain").as(builder::domain);
        } else {
            setServer(given.required("server"), builder::server);
        }
        given.each("fallback-server").forEach(value -> setServer(value, builder::fallbackServer));
        given.wholeLines("header").forEach(header -> header.as(OptionParsers.headerFor(builder::header)));
        given.ifGiven("tls-server-name", builder::tlsServerName);
        given.ifGiven("udp-limit", text -> builder.udpSizeLimit(OptionParsers.udpLimit(text)));
        given.ifGiven("bind", text -> builder.localAddress(OptionParsers.address(text, 0)));
        given.ifGiven("keep-alive", text -> builder.keepAlive(OptionParsers.seconds(text)));
        given.ifGiven("timeout", text -> builder.timeout(OptionParsers.seconds(text)));
        given.ifGiven("max-payload", text -> builder.maxPayloadSize(OptionParsers.number(text, 1, Payload.MAX_SIZE)));
        given.ifGiven("resource-priorities", this::setResourcePriorities);
    }

    private ImsOptions imsOptions() {
        ImsOptions options = ImsOptions.defaults();
        options = changed(options, "dns-server", (old, text) -> old.withDnsServer(OptionParsers.address(text, 53)));
        options = changed(options, "home-domain", ImsOptions::withHomeDomain);
        return given.get("aka-file")
                .map(file -> AkaFile.read(file.path()))
                .map(options::withAka)
                .orElse(options);
    }

    private ImsOptions changed(ImsOptions options, String key, BiFunction<ImsOptions, String, ImsOptions> change) {
        return given.get(key)
                .map(value -> value.as(text -> change.apply(options, text)))
                .orElse(options);
    }

    private McDataClientBuilder setResourcePriorities(String text) {
        String[] values = text.split("\\s*+,\\s*+", -1);
        if (values.length != 3) {
            throw new IllegalArgumentException("expected three values, for emergency, imminent peril and normal, such"
                    + " as mcpttp.15,mcpttp.10,mcpttp.0, not '" + text + "'");
        }
        return builder.resourcePriorities(values[0], values[1], values[2]);
    }

    private void setServer(LayeredSettings.Value value, BiFunction<String, Integer, McDataClientBuilder> setter) {
        boolean tlsForToken = findsByDomain(given) && !isAnyGiven(given, "transport") && hasToken.getAsBoolean();
        int defaultPort = tlsForToken || transport(given) == Transport.TLS ? 5061 : 5060;
        value.as(text -> {
            InetSocketAddress server = OptionParsers.hostPort(text, defaultPort);
            return setter.apply(server.getHostString(), server.getPort());
        });
    }

    private void setIdentity() {
        given.required("user").as(builder::user);
        given.required("psi").as(builder::psi);
        given.ifGiven("id", builder::id);
        given.ifGiven("client-id", builder::clientId);
        given.ifGiven(
                "instance-id", text -> builder.instanceId(OptionParsers.uuid(text.replaceFirst("(?i)^urn:uuid:", ""))));
        given.ifGiven("auth-user", builder::authUser);
        given.names("server-identity").forEach(identity -> identity.as(builder::serverIdentity));
        given.names("realm").forEach(realm -> realm.as(builder::digestRealm));
        given.secret("password").ifPresent(builder::password);
    }

    private void setSignOn() {
        builder.register(!given.isOn("no-register"))
                .cskUpload(!given.isOn("no-csk-upload"))
                .subscribe(!given.isOn("no-subscribe"))
                .leaveOnClose(!given.isOn("keep-affiliations"));
        given.ifGiven("authorisation", text -> builder.authorisation(OptionParsers.authorisation(text)));
        given.ifGiven("csk-recipient", builder::cskRecipient);
        given.ifGiven("user-profile-index", text -> builder.userProfileIndex(OptionParsers.number(text, 0, 255)));
    }
}
