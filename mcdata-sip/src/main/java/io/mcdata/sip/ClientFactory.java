package io.mcdata.sip;

import static io.mcdata.sip.BuilderChecks.defaultAuthUser;
import static io.mcdata.sip.BuilderChecks.leftToTheHost;
import static io.mcdata.sip.BuilderChecks.tlsFor;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.core.internal.config.CoreSettings;
import io.mcdata.sip.internal.attach.AttachedClient;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.config.CoreDiscovery;
import io.mcdata.sip.internal.config.GivenSettings;
import io.mcdata.sip.internal.config.LinkSettings;
import io.mcdata.sip.internal.config.SignOnSettings;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;

/** Checks a builder's values against each other, turns them into settings, and makes the client. */
final class ClientFactory {
    /** Makes the settings that every kind of client has, and claims the store for the user. */
    interface CoreSettingsSource {
        CoreSettings settings(McDataId id, Duration tdu1, Duration tdu2, int maxPayloadSize, Duration timeout);
    }

    private final BuilderValues values;

    ClientFactory(BuilderValues values) {
        this.values = values;
    }

    McDataClient build(CoreSettingsSource source) {
        McDataId psi = values.documents == null ? values.psi : values.documents.psi(values.psi);
        if (values.server == null || values.user == null || psi == null) {
            throw new IllegalStateException(
                    "set the " + (values.server == null ? "server" : values.user == null ? "user" : "psi") + " first");
        }
        boolean impliesTls = values.byDomain
                && (values.tls != null || values.tlsServerName != null || BuilderChecks.hasSips(values.user, psi));
        Transport transport = requireNonNullElse(
                values.givenTransport, impliesTls || tokenImpliesTls() ? Transport.TLS : Transport.TCP);
        SSLContext trust = values.tls == null && tokenImpliesTls()
                ? values.files.sslContext().orElse(null)
                : values.tls;
        SSLContext context = tlsFor(transport, trust, values.user, psi);
        refuseContradictions(context != null);
        boolean attached = values.attachment != null;
        CoreSettings core = source.settings(
                requireNonNullElse(values.id, values.user),
                values.tdu1,
                values.files.tdu2(),
                requireNonNullElse(values.maxPayloadSize, 1_000),
                values.timeout);
        GivenSettings given = given(core);
        core = values.documents == null ? core : values.documents.addKeySources(core, values.token, context);
        SignOnSettings signOn = new SignOnSettings(
                Stream.concat(Stream.of(values.server), values.fallbacks.stream())
                        .distinct()
                        .toList(),
                attached ? Duration.ZERO : values.keepAlive,
                values.token,
                values.authorisation,
                values.renewal,
                values.cskUpload ? requireNonNullElse(values.cskRecipient, psi).toString() : null,
                values.subscribe,
                values.clientId,
                requireNonNullElse(values.userProfileIndex, values.documents == null ? 0 : 1),
                values.documents == null ? null : values.documents.settings(psi, core, context),
                values.leaveOnClose);
        return newClient(
                new ClientSettings(
                        signOn,
                        linkSettings(values.server),
                        given,
                        transport,
                        context,
                        values.local,
                        values.user,
                        psi,
                        Set.copyOf(values.serverIdentities),
                        values.authUser == null ? defaultAuthUser(values.user, values.ims) : values.authUser,
                        values.password,
                        values.register && !attached,
                        values.timeout,
                        core.sds(),
                        core.security(),
                        values.files,
                        values.xml,
                        values.trace),
                core);
    }

    private void refuseContradictions(boolean usesTls) {
        if (usesTls
                && values.files.contentServers().stream().anyMatch(url -> !"https".equalsIgnoreCase(url.getScheme()))) {
            throw new IllegalStateException("with the transport TLS, a content server's URL must be https");
        }
        if (values.token != null && values.authorisation == Authorisation.REGISTER && !values.register) {
            throw new IllegalStateException("authorisation by REGISTER needs registration");
        }
        if (values.attachment != null) {
            leftToTheHost(!values.fallbacks.isEmpty(), "a fallback server");
            leftToTheHost(values.byDomain, "a domain to look up");
            leftToTheHost(values.trace != null, "a trace");
            leftToTheHost(
                    values.token != null && values.authorisation == Authorisation.REGISTER,
                    "authorisation by REGISTER");
        }
    }

    /** A forged DNS answer must not lead the token, which documents need too, to another host. */
    private boolean tokenImpliesTls() {
        return values.byDomain && values.givenTransport == null && values.token != null;
    }

    private GivenSettings given(CoreSettings core) {
        return new GivenSettings(
                values.psi != null,
                values.userProfileIndex != null,
                values.maxPayloadSize != null,
                core.security().keys(),
                values.documents == null || values.documents.checksLocally());
    }

    private LinkSettings linkSettings(InetSocketAddress first) {
        long seed = ThreadLocalRandom.current().nextLong();
        return new LinkSettings(
                values.udpSizeLimit,
                values.acceptConnections,
                values.tlsServerName,
                Set.copyOf(values.digestRealms),
                values.instanceId,
                values.headers,
                values.resourcePriorities,
                values.attachment != null,
                values.attachment != null && values.register,
                values.byDomain
                        ? new CoreDiscovery(
                                first.getHostString(), values.givenTransport == null, tokenImpliesTls(), seed)
                        : null,
                values.ims);
    }

    private McDataClient newClient(ClientSettings settings, CoreSettings core) {
        AttachedClient place = values.attachment == null ? null : values.attachment.reserve(settings);
        try {
            return new McDataClient(settings, new ClientRuntime(core), place);
        } catch (RuntimeException e) {
            if (place != null) {
                place.detach();
            }
            throw e;
        }
    }
}
