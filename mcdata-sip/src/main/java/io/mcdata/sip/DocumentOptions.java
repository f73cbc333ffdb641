package io.mcdata.sip;

import static io.mcdata.core.internal.util.Checks.check;
import static java.util.Objects.requireNonNull;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.config.CoreSettings;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.security.KeySource;
import io.mcdata.security.TransportKeys;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.sip.internal.config.DocumentSettings;
import io.mcdata.sip.internal.files.HttpUrls;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * How a client gets the operator's documents. It is immutable: each {@code with} method returns a changed copy, or
 * throws {@link IllegalArgumentException} for a value that cannot work. A value set here replaces the document's.
 */
public final class DocumentOptions {
    private final InitialConfiguration initial;
    private @Nullable SSLContext tls;
    private @Nullable Path copyFolder;
    private @Nullable URI cmsRoot;
    private @Nullable URI gmsRoot;
    private @Nullable McDataId subscriptionPsi;
    private @Nullable String ueId;
    private @Nullable TransportKeys transportKeys;
    private Duration pollInterval = Duration.ofMinutes(5);
    private boolean direct;
    private boolean localChecks = true;

    private DocumentOptions(InitialConfiguration initial) {
        this.initial = initial;
        tls = initial.tls();
        copyFolder = initial.copyFolder();
    }

    /** Starts from the initial configuration, with the TLS settings and the folder with which that was fetched. */
    public static DocumentOptions of(InitialConfiguration initial) {
        return new DocumentOptions(requireNonNull(initial, "initial"));
    }

    private DocumentOptions with(Consumer<DocumentOptions> change) {
        DocumentOptions copy = new DocumentOptions(initial);
        copy.tls = tls;
        copy.copyFolder = copyFolder;
        copy.cmsRoot = cmsRoot;
        copy.gmsRoot = gmsRoot;
        copy.subscriptionPsi = subscriptionPsi;
        copy.ueId = ueId;
        copy.transportKeys = transportKeys;
        copy.pollInterval = pollInterval;
        copy.direct = direct;
        copy.localChecks = localChecks;
        change.accept(copy);
        return copy;
    }

    /** Whom to trust, and any client certificate, for the document servers and the KMS that the document names. */
    public DocumentOptions withSslContext(SSLContext context) {
        return with(copy -> copy.tls = requireNonNull(context, "context"));
    }

    /**
     * Keeps the last good copies in that folder, so that the client can start while the document server is down.
     * Processes and users may share the folder. Whoever can write there can change the client's settings.
     */
    public DocumentOptions withCopiesIn(Path folder) {
        return with(copy -> copy.copyFolder = requireNonNull(folder, "folder"));
    }

    /** The transport keys for the KMS that the initial configuration names. */
    public DocumentOptions withTransportKeys(TransportKeys keys) {
        return with(copy -> copy.transportKeys = requireNonNull(keys, "keys"));
    }

    /** The https XCAP root of the service configuration, the user profile and the UE configuration. */
    public DocumentOptions withCmsRoot(URI root) {
        return with(copy -> copy.cmsRoot = root("the CMS's XCAP root", root));
    }

    /** The https XCAP root of the group documents. */
    public DocumentOptions withGmsRoot(URI root) {
        return with(copy -> copy.gmsRoot = root("the GMS's XCAP root", root));
    }

    /**
     * Where to subscribe to changes of the configuration documents. The default is the document's {@code cms} element
     * if that is a SIP URI, and otherwise the PSI.
     */
    public DocumentOptions withSubscriptionPsi(String sipUri) {
        return with(copy -> copy.subscriptionPsi = BuilderChecks.sipUri(sipUri));
    }

    /** The URN under which the operator keeps this device's UE configuration. The default is the SIP instance ID. */
    public DocumentOptions withUeId(String urn) {
        return with(copy -> copy.ueId = McDataId.of(urn).toString());
    }

    /** How often to ask for the documents while a subscription is refused: a second to a day, by default 5 minutes. */
    public DocumentOptions withPollInterval(Duration interval) {
        check(
                interval.toSeconds() >= 1 && interval.compareTo(Duration.ofDays(1)) <= 0,
                "the poll interval must be a second to a day");
        return with(copy -> copy.pollInterval = interval);
    }

    /** Connects to the servers directly although the initial configuration names an HTTP proxy. */
    public DocumentOptions withoutProxy() {
        return with(copy -> copy.direct = true);
    }

    /**
     * False sends what the documents forbid, so that a tester sees the server's own refusal. A group that demands
     * protection is still protected.
     */
    public DocumentOptions withLocalChecks(boolean check) {
        return with(copy -> copy.localChecks = check);
    }

    boolean checksLocally() {
        return localChecks;
    }

    private static URI root(String what, URI root) {
        check(
                "https".equalsIgnoreCase(root.getScheme()),
                what + " must be an https URL, because the access token goes there");
        check(
                HttpUrls.objection(root).isEmpty() && root.getRawQuery() == null && root.getRawFragment() == null,
                what + " must be like https://cms.example.org/xcap-root, without a user or a query");
        return URI.create(root.toASCIIString().replaceFirst("/+$", ""));
    }

    /** Returns the PSI that was given by hand, or else the initial configuration's. */
    McDataId psi(@Nullable McDataId given) {
        return Optional.ofNullable(given)
                .or(initial::psi)
                .orElseThrow(() -> new IllegalStateException("set the psi first: the UE initial configuration has no"
                        + " Server-URI in MCData-Service-Details"));
    }

    /** Adds the KMS and the GMS of the initial configuration, unless the application has given its own. */
    CoreSettings addKeySources(CoreSettings core, @Nullable Supplier<String> token, @Nullable SSLContext sipTls) {
        if (token == null) {
            throw new IllegalStateException("the operator's documents need an access token: log in, or set a token");
        }
        KeyMaterial keys = core.security().keys();
        if (keys.servers().isEmpty()
                && keys.issued().keySets().isEmpty()
                && initial.kms().isPresent()) {
            try {
                URI url = initial.kms().get();
                SSLContext trust = tls == null ? sipTls : tls;
                keys = keys.plus(KeyMaterial.of(
                        transportKeys == null
                                ? KeySource.kms(url, token, trust)
                                : KeySource.kms(url, token, trust, transportKeys)));
            } catch (IllegalArgumentException e) {
                throw unusable(e);
            }
        }
        if (keys.groupKeyServers().isEmpty() && initial.groupServer().isPresent()) {
            keys = keys.plus(
                    KeyMaterial.ofGroupKeyServer(initial.groupServer().get().toString()));
        }
        return core.withKeys(keys);
    }

    DocumentSettings settings(McDataId psi, CoreSettings core, @Nullable SSLContext sipTls) {
        if (!direct && initial.httpProxy().isPresent()) {
            throw new IllegalStateException("the UE initial configuration names the HTTP proxy "
                    + Printable.line(initial.httpProxy().get())
                    + ", and this client cannot use a proxy; if the servers can be reached directly, ignore the proxy"
                    + " with DocumentOptions.withoutProxy()");
        }
        try {
            return new DocumentSettings(
                    initial.definition(),
                    Optional.ofNullable(cmsRoot).or(() -> initial.cmsRoot().map(url -> root("CMS-XCAP-root-URI", url))),
                    Optional.ofNullable(gmsRoot).or(() -> initial.gmsRoot().map(url -> root("GMS-XCAP-root-URI", url))),
                    Optional.ofNullable(subscriptionPsi)
                            .or(initial.definition()::cmsPsi)
                            .orElse(psi),
                    groupServer(core.security().keys()),
                    Optional.ofNullable(ueId),
                    tls == null ? sipTls : tls,
                    Optional.ofNullable(copyFolder),
                    pollInterval);
        } catch (IllegalArgumentException e) {
            throw unusable(e);
        }
    }

    /** A signer of group keys that was given by hand also takes the subscriptions, if the signer is a SIP URI. */
    private Optional<McDataId> groupServer(KeyMaterial keys) {
        return keys.groupKeyServers().stream()
                .filter(server -> server.matches("(?i)sips?:.+"))
                .findFirst()
                .map(McDataId::of)
                .or(initial::groupServer);
    }

    private static IllegalStateException unusable(IllegalArgumentException cause) {
        return new IllegalStateException("in the UE initial configuration, " + cause.getMessage(), cause);
    }
}
