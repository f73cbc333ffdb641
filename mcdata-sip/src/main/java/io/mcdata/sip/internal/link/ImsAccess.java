package io.mcdata.sip.internal.link;

import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.sip.internal.aka.AkaResponder;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.jain.JainSyntax;
import io.mcdata.sip.internal.net.SecurityAgreement;
import io.mcdata.sip.internal.ua.Credentials;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps what a client has learnt about its SIP core, and gives each request the form that an IMS core expects. */
final class ImsAccess {
    private final ClientSettings settings;
    private final ServerLink link;
    private final @Nullable AkaResponder aka;
    private final String user;

    /** The server that the next four fields describe. */
    private @Nullable InetSocketAddress server;

    private SecurityAgreement agreement = new SecurityAgreement();
    private boolean formsRefused;
    private boolean hasRegistered;
    private boolean answersAsImsCore;

    /** The identities that the registrar has registered for us. The first is the default (RFC 7315 4.1). */
    private List<String> associated = List.of();

    private String identity;

    ImsAccess(ClientSettings settings, ServerLink link, ClientRuntime core) {
        this.settings = settings;
        this.link = link;
        aka = settings.link()
                .ims()
                .aka()
                .map(card -> new AkaResponder(card, core.threads, core.loop, settings.timeout()))
                .orElse(null);
        user = settings.user().toString();
        identity = user;
    }

    Credentials newCredentials() {
        return new Credentials(
                settings.authUser(), settings.password(), aka, settings.link().digestRealms(), link.nonceCounts());
    }

    void forgetAkaResults() {
        if (aka != null) {
            aka.forgetResults();
        }
    }

    /** Forgets what was learnt about another server than the link's. Call this before each REGISTER. */
    void followServer() {
        if (!link.server().equals(server)) {
            server = link.server();
            agreement = new SecurityAgreement();
            formsRefused = false;
            hasRegistered = false;
            answersAsImsCore = false;
        }
    }

    /** Whether requests have the forms of TS 24.229, which a private identity or an AKA card switches on. */
    boolean usesImsForms() {
        return settings.register()
                && !formsRefused
                && (aka != null || settings.authUser().contains("@"));
    }

    /** Whether the server may be a plain registrar that takes the empty credentials of the IMS form for wrong ones. */
    boolean mayHaveRefusedForms(SipResponse refusal) {
        return usesImsForms()
                && aka == null
                && settings.password() != null
                && !hasRegistered
                && List.of(400, 401, 403).contains(refusal.status())
                && refusal.header("WWW-Authenticate").isEmpty();
    }

    /** Whether the IMS forms are in use, and the last 200 had a header that an IMS core always sends. */
    boolean isImsCore() {
        return usesImsForms() && answersAsImsCore;
    }

    /** Whether to ask for the expiry of TS 24.229, which the client does until a registrar proves to be plain. */
    boolean asksForLongExpiry() {
        return usesImsForms() && (answersAsImsCore || !hasRegistered);
    }

    void setFormsRefused(boolean refused) {
        formsRefused = refused;
    }

    SecurityAgreement agreement() {
        return agreement;
    }

    /** Returns the Request-URI of REGISTER, which names the home domain. */
    String registrarUri() {
        JainSyntax.UriParts parts = JainSyntax.sipUri(user).orElseThrow();
        return parts.scheme() + ":"
                + settings.link()
                        .ims()
                        .homeDomain()
                        .orElse(parts.host() + (parts.port() < 0 ? "" : ":" + parts.port()));
    }

    /** Adds the headers for the core to a request that has any credentials that it will get. */
    SipRequest complete(SipRequest request) {
        SipRequest complete = agreement.addTo(request);
        if (request.method().equals("REGISTER")) {
            return usesImsForms() && request.header("Authorization").isEmpty()
                    ? complete.with("Authorization", privateIdentity())
                    : complete;
        }
        return (usesImsForms() || !identity.equals(user))
                        && request.header("P-Preferred-Identity").isEmpty()
                ? complete.with("P-Preferred-Identity", "<" + identity + ">")
                : complete;
    }

    /** Returns the credentials without an answer, by which the core finds the subscriber (TS 24.229 5.1.1.2). */
    private String privateIdentity() {
        String homeDomain = JainSyntax.sipUri(registrarUri()).orElseThrow().host();
        return "Digest username=" + HeaderSyntax.quote(settings.authUser()) + ", realm="
                + HeaderSyntax.quote(homeDomain) + ", uri=" + HeaderSyntax.quote(registrarUri())
                + ", nonce=\"\", response=\"\"";
    }

    /** Takes the identities from the 200 to a REGISTER. Ours is barred if it is not listed (TS 24.229 5.1.1.2.1). */
    void registered(SipResponse grant) {
        hasRegistered = true;
        associated =
                grant.values("P-Associated-URI").stream().map(HeaderSyntax::uri).toList();
        answersAsImsCore =
                !associated.isEmpty() || grant.header("Service-Route").isPresent();
        identity = isAssociated(user)
                ? user
                : associated.stream()
                        .filter(uri -> JainSyntax.sipUri(uri).isPresent())
                        .findFirst()
                        .orElse(user);
    }

    /** Returns the public identity for every request but REGISTER. */
    String identity() {
        return identity;
    }

    List<String> associated() {
        return associated;
    }

    boolean isAssociated(String uri) {
        return associated.stream().anyMatch(each -> SipUris.nameSameUser(each, uri));
    }
}
