package io.mcdata.cli.internal.options;

import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.codec.Payload;
import io.mcdata.core.Dialect;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Transport;
import java.net.InetSocketAddress;
import java.util.function.BiFunction;

/** Turns the options into the settings with which a client reaches its server and signs on. */
public final class ServerOptions {
    private final LayeredSettings given;
    private final McDataClientBuilder builder = McDataClient.builder();

    private ServerOptions(LayeredSettings given) {
        this.given = given;
    }

    /** Makes a builder that has the link, the identity and the sign-on settings, but no keys, token or TLS context. */
    public static McDataClientBuilder builder(LayeredSettings given) {
        ServerOptions options = new ServerOptions(given);
        options.setLink();
        options.setIdentity();
        options.setSignOn();
        return options.builder;
    }

    public static Transport transport(LayeredSettings given) {
        return given.get("transport")
                .map(value -> value.as(OptionParsers::transport))
                .orElse(Transport.TCP);
    }

    public static Dialect dialect(LayeredSettings given) {
        Dialect named =
                given.get("dialect").map(value -> value.as(Dialect::named)).orElse(Dialect.standard());
        return given.isOn("clear-signalling") ? named.with(Dialect.Switch.CLEAR_SIGNALLING) : named;
    }

    private void setLink() {
        builder.transport(transport(given)).acceptConnections(!given.isOn("no-listen"));
        setServer(given.required("server"), builder::server);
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

    private McDataClientBuilder setResourcePriorities(String text) {
        String[] values = text.split("\\s*+,\\s*+", -1);
        if (values.length != 3) {
            throw new IllegalArgumentException("expected three values, for emergency, imminent peril and normal, such"
                    + " as mcpttp.15,mcpttp.10,mcpttp.0, not '" + text + "'");
        }
        return builder.resourcePriorities(values[0], values[1], values[2]);
    }

    private void setServer(LayeredSettings.Value value, BiFunction<String, Integer, McDataClientBuilder> setter) {
        int defaultPort = transport(given) == Transport.TLS ? 5061 : 5060;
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
