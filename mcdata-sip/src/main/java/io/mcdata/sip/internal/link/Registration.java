package io.mcdata.sip.internal.link;

import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.mime.Body;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.config.HostRegistration;
import io.mcdata.sip.internal.identity.ClientIds;
import io.mcdata.sip.internal.jain.JainSyntax;
import io.mcdata.sip.internal.net.SecurityAgreement;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sends one client's REGISTER requests (RFC 3261 clause 10, TS 24.282 7.2.1), and keeps what they are granted. */
public final class Registration {
    /** The Expires value that TS 24.229 asks for in REGISTER, and in the subscription to the reg event. */
    public static final long IMS_SECONDS = 600_000;

    private static final long PLAIN_SECONDS = 600;

    /** After these answers the next REGISTER is like the first (TS 24.229 5.1.1.4.1). */
    private static final Set<Integer> START_AFRESH = Set.of(403, 408, 500, 504);

    private final ClientSettings settings;
    private final ServerLink link;
    private final ImsAccess access;
    private final DigestClient digest;
    private final Call call;
    private final ClientIds ids;
    private final Consumer<String> warnings;
    private final JainSyntax.UriParts user;
    private long minimumSeconds;
    private long granted;
    private Optional<Long> flowTimer = Optional.empty();
    private boolean outbound = true;
    private boolean warnedOfNoBinding;
    private @Nullable String bound;
    private @Nullable String hostsContact;
    private List<Header> route = List.of();

    public Registration(
            ClientSettings settings, ClientIds ids, ServerLink link, ClientRuntime core, Consumer<String> warnings) {
        this.ids = ids;
        this.warnings = warnings;
        this.settings = settings;
        this.link = link;
        access = new ImsAccess(settings, link, core);
        digest = newDigestClient();
        call = new Call(settings.user().toString(), settings.user().toString());
        user = JainSyntax.sipUri(settings.user().toString()).orElseThrow();
    }

    DigestClient newDigestClient() {
        return new DigestClient(settings, link, access);
    }

    /** Returns the public identity in use, which is the core's default if the registered identity is barred. */
    public String identity() {
        return access.identity();
    }

    /** Starts a call from the public identity in use. */
    public Call newCall(String to) {
        return new Call(identity(), to);
    }

    /** Whether the registrar has listed this identity as one of ours. */
    public boolean isAssociated(McDataId id) {
        return access.isAssociated(id.toString());
    }

    /** Whether the client has registered in the IMS form, and the registrar has answered as an IMS core does. */
    public boolean isAtImsCore() {
        return access.isImsCore();
    }

    /** Whether this is the client's own binding, and not one of another device or of an identity that is not in use. */
    public boolean isOwnBinding(String addressOfRecord, String contact) {
        return bound != null
                && SipUris.nameSameUser(bound, contact)
                && (SipUris.nameSameUser(addressOfRecord, identity())
                        || SipUris.nameSameUser(addressOfRecord, settings.user().toString()));
    }

    /** Notes that the registrar has removed the binding, so that the next REGISTER is like the first. */
    public void ended() {
        bound = null;
        startAfresh();
    }

    private void startAfresh() {
        digest.forgetChallenges();
        access.forgetAkaResults();
    }

    String contactUri() {
        return hostsContact != null
                ? hostsContact
                : "sip:" + (user.user().isEmpty() ? "" : user.user() + "@") + link.contact();
    }

    /** Takes the Contact and the route from a host application's registration, in place of sending REGISTER. */
    public void adopt(HostRegistration hosts) {
        hostsContact = hosts.contact();
        route = route(hosts.serviceRoute());
    }

    /** Returns a dialog's Contact URI. Its {@code ob} keeps the dialog on the registered flow (RFC 5626 4.3). */
    String dialogContactUri() {
        return contactUri() + (outbound && bound != null ? ";ob" : "");
    }

    /** Sends a REGISTER. The body, if there is one, carries the service authorisation. */
    public void register(@Nullable Body body, Consumer<Outcome> then) {
        access.followServer();
        register(body, 2, then);
    }

    private void register(@Nullable Body body, int corrections, Consumer<Outcome> then) {
        String uri = contactUri();
        SipRequest request =
                body == null ? request(uri, wanted()) : request(uri, wanted()).with(body);
        if (bound != null && !bound.equals(uri)) {
            // A registrar that ignores the instance ID would go on sending to our last connection too.
            request = request.with("Contact", "<" + bound + ">;expires=0");
        }
        digest.send(call, request, outcome -> {
            if (!(outcome instanceof Outcome.Answered answered)) {
                then.accept(outcome);
            } else if (answered.isSuccess()) {
                accept(uri, answered.response());
                then.accept(outcome);
            } else {
                refused(answered, body, corrections, then);
            }
        });
    }

    private void refused(Outcome.Answered answered, @Nullable Body body, int corrections, Consumer<Outcome> then) {
        SipResponse refusal = answered.response();
        if (access.usesImsForms() && START_AFRESH.contains(refusal.status())) {
            startAfresh();
        }
        if (access.agreement().beginAfter(refusal, link.transport())) {
            register(body, corrections, then);
        } else if (corrections > 0 && correct(refusal)) {
            register(body, corrections - 1, then);
        } else if (answered.passwordUse() == Outcome.PasswordUse.NONE && access.mayHaveRefusedForms(refusal)) {
            // The plain form stays in use only if it gets further. Otherwise the first refusal has the true cause.
            access.setFormsRefused(true);
            register(body, corrections, plain -> {
                boolean gotFurther = plain instanceof Outcome.Answered second
                        && (second.isSuccess() || second.passwordUse() != Outcome.PasswordUse.NONE);
                access.setFormsRefused(gotFurther);
                then.accept(gotFurther ? plain : answered);
            });
        } else {
            then.accept(SecurityAgreement.obstacle(refusal, link.transport())
                    .map(answered::withRemark)
                    .orElse(answered));
        }
    }

    private long wanted() {
        return Math.max(minimumSeconds, access.asksForLongExpiry() ? IMS_SECONDS : PLAIN_SECONDS);
    }

    private SipRequest request(String uri, long seconds) {
        String instance =
                ";+sip.instance=" + HeaderSyntax.quote("<" + ids.instanceUrn() + ">") + (outbound ? ";reg-id=1" : "");
        return SipRequest.of("REGISTER", access.registrarUri())
                .with(
                        "Contact",
                        "<" + uri + ">" + instance
                                + McDataService.registered(settings.sds().dialect()))
                .with("Expires", Long.toString(seconds))
                .with("Supported", outbound ? "path, outbound" : "path");
    }

    /**
     * Adapts the next REGISTER to 423 Interval Too Brief or to 439 First Hop Lacks Outbound Support (RFC 5626). Returns
     * whether a repeat can now succeed.
     */
    private boolean correct(SipResponse refusal) {
        long minimum =
                refusal.header("Min-Expires").flatMap(HeaderSyntax::seconds).orElse(0L);
        if (refusal.status() == 423 && minimum > wanted()) {
            minimumSeconds = minimum;
            return true;
        }
        if (refusal.status() == 439 && outbound) {
            outbound = false;
            return true;
        }
        return false;
    }

    private void accept(String uri, SipResponse response) {
        bound = uri;
        flowTimer = response.header("Flow-Timer").flatMap(HeaderSyntax::seconds);
        access.registered(response);
        granted = GrantedExpiry.of(response, uri, ids.instanceUrn()).orElse(Math.max(minimumSeconds, PLAIN_SECONDS));
        // A plain registrar may grant the week that the IMS form asks for, but cannot tell us when it forgets us.
        granted = access.usesImsForms() && !access.isImsCore() ? Math.min(granted, wanted()) : granted;
        // RFC 3261 10.3, step 8: a registrar lists every binding that it has.
        if (response.values("Contact").isEmpty() && !warnedOfNoBinding) {
            warnedOfNoBinding = true;
            warnings.accept(link.where() + " accepted the REGISTER but lists no Contact, so messages may never arrive"
                    + (settings.sds().dialect().has(Dialect.Switch.MCPTT_TAG)
                            ? ""
                            : "; if the server is VectorCore, use the dialect vectorcore"));
        }
        route = route(response.values("Service-Route"));
    }

    /** Builds the route from our first hop and then the registrar's Service-Route entries (RFC 3608). */
    private List<Header> route(List<String> serviceRoute) {
        if (serviceRoute.isEmpty()) {
            return List.of();
        }
        String host = HeaderSyntax.host(link.server().getHostString());
        int port = link.server().getPort();
        boolean startsAtFirstHop = JainSyntax.sipUri(HeaderSyntax.uri(serviceRoute.get(0)))
                .filter(first ->
                        first.host().equalsIgnoreCase(host) && (first.port() < 0 ? 5060 : first.port()) == port)
                .isPresent();
        String firstHop = "<sip:" + host + ":" + port + ";transport="
                + link.transport().name().toLowerCase(Locale.ROOT) + ";lr>";
        return Stream.concat(startsAtFirstHop ? Stream.empty() : Stream.of(firstHop), serviceRoute.stream())
                .map(entry -> new Header("Route", entry))
                .toList();
    }

    /**
     * Whether a request is for another user at our address (RFC 3261 8.2.2.1). A registrar goes on using the Contact of
     * a client that had our port before us.
     */
    public boolean isAnothersContact(String requestUri) {
        if (bound == null || requestUri.equals(bound)) {
            return false;
        }
        JainSyntax.UriParts ours = JainSyntax.sipUri(bound).orElse(user);
        return JainSyntax.sipUri(requestUri)
                .filter(uri -> uri.host().equals(ours.host()) && uri.port() == ours.port())
                .filter(uri -> !uri.user().isEmpty()
                        && !SipUris.unescaped(uri.user()).equalsIgnoreCase(SipUris.unescaped(ours.user())))
                .filter(uri -> access.associated().stream()
                        .map(SipUris::userOrNumber)
                        .noneMatch(SipUris.userOrNumber(requestUri)::equals))
                .isPresent();
    }

    /** The Route headers for a request that starts a call. */
    List<Header> route() {
        return route;
    }

    public Duration granted() {
        return Duration.ofSeconds(granted);
    }

    /** How often the registrar wants a keep-alive (RFC 5626 4.4.1), with the margin that the RFC asks for. */
    public Optional<Duration> flowTimer() {
        return flowTimer.filter(seconds -> seconds > 0).map(seconds -> Duration.ofMillis(seconds * 800));
    }

    public void unregister(Runnable then) {
        if (bound == null) {
            then.run();
        } else {
            digest.send(call, request(bound, 0), outcome -> then.run());
            bound = null;
        }
    }
}
