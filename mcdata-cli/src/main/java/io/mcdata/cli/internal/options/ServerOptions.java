package io.mcdata.cli.internal.options;

import io.mcdata.cli.internal.Settings;
import io.mcdata.cli.internal.Values;
import io.mcdata.codec.Payload;
import io.mcdata.core.Dialect;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Transport;
import java.net.InetSocketAddress;
import java.util.function.BiFunction;

/** Turns the options into the settings with which a client reaches its server and signs on. */
public final class ServerOptions {
    private final Settings given;
    private final McDataClientBuilder builder = McDataClient.builder();

    private ServerOptions(Settings given) {
        this.given = given;
    }

    /** A builder that has the link, the identity and the sign-on settings, but no keys, token or TLS context. */
    public static McDataClientBuilder builder(Settings given) {
        ServerOptions options = new ServerOptions(given);
        options.setLink();
        options.setIdentity();
        options.setSignOn();
        return options.builder;
    }

    public static Transport transport(Settings given) {
        return given.get("transport").map(value -> value.as(Values::transport)).orElse(Transport.TCP);
    }

    public static Dialect dialect(Settings given) {
        Dialect named =
                given.get("dialect").map(value -> value.as(Dialect::named)).orElse(Dialect.standard());
        return given.isOn("clear-signalling") ? named.with(Dialect.Switch.CLEAR_SIGNALLING) : named;
    }

    private void setLink() {
        builder.transport(transport(given)).acceptConnections(!given.isOn("no-listen"));
        setServer(given.required("server"), builder::server);
        given.each("fallback-server").forEach(value -> setServer(value, builder::fallbackServer));
        given.ifGiven("tls-server-name", builder::tlsServerName);
        given.ifGiven("udp-limit", text -> builder.udpSizeLimit(Values.udpLimit(text)));
        given.ifGiven("bind", text -> builder.localAddress(Values.address(text, 0)));
        given.ifGiven("keep-alive", text -> builder.keepAlive(Values.seconds(text)));
        given.ifGiven("timeout", text -> builder.timeout(Values.seconds(text)));
        given.ifGiven("max-payload", text -> builder.maxPayloadSize(Values.number(text, 1, Payload.MAX_SIZE)));
    }

    private void setServer(Settings.Value value, BiFunction<String, Integer, McDataClientBuilder> setter) {
        int defaultPort = transport(given) == Transport.TLS ? 5061 : 5060;
        value.as(text -> {
            InetSocketAddress server = Values.hostPort(text, defaultPort);
            return setter.apply(server.getHostString(), server.getPort());
        });
    }

    private void setIdentity() {
        given.required("user").as(builder::user);
        given.required("psi").as(builder::psi);
        given.ifGiven("id", builder::id);
        given.ifGiven("client-id", builder::clientId);
        given.ifGiven("instance-id", text -> builder.instanceId(Values.uuid(text.replaceFirst("(?i)^urn:uuid:", ""))));
        given.ifGiven("auth-user", builder::authUser);
        given.names("realm").forEach(realm -> realm.as(builder::digestRealm));
        given.secret("password").ifPresent(builder::password);
    }

    private void setSignOn() {
        builder.register(!given.isOn("no-register"))
                .cskUpload(!given.isOn("no-csk-upload"))
                .subscribe(!given.isOn("no-subscribe"))
                .leaveOnClose(!given.isOn("keep-affiliations"));
        given.ifGiven("authorisation", text -> builder.authorisation(Values.authorisation(text)));
        given.ifGiven("csk-recipient", builder::cskRecipient);
        given.ifGiven("user-profile-index", text -> builder.userProfileIndex(Values.number(text, 0, 255)));
    }
}
