package io.mcdata.sip.internal.link;

import io.mcdata.core.Dialect;
import io.mcdata.mime.Body;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.config.HostRegistration;
import io.mcdata.sip.internal.identity.ClientIds;
import io.mcdata.sip.internal.jain.JainSyntax;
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
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sends one client's REGISTER requests (RFC 3261 clause 10, TS 24.282 7.2.1), and keeps what they are granted. */
public final class Registration {
    private static final long WANTED_SECONDS = 600;

    private final ClientSettings settings;
    private final ServerLink link;
    private final DigestClient digest;
    private final Call call;
    private final ClientIds ids;
    private final Consumer<String> warnings;
    private final JainSyntax.UriParts user;
    private long wanted = WANTED_SECONDS;
    private long granted;
    private Optional<Long> flowTimer = Optional.empty();
    private boolean outbound = true;
    private boolean warnedOfNoBinding;
    private @Nullable String bound;
    private @Nullable String hostsContact;
    private List<Header> route = List.of();

    /** The other identities that the registrar has registered together with ours (RFC 7315 4.1). */
    private List<String> associatedNames = List.of();

    public Registration(ClientSettings settings, ClientIds ids, ServerLink link, Consumer<String> warnings) {
        this.ids = ids;
        this.warnings = warnings;
        this.settings = settings;
        this.link = link;
        digest = new DigestClient(settings, link);
        call = new Call(settings.user().toString(), settings.user().toString());
        user = JainSyntax.sipUri(settings.user().toString()).orElseThrow();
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
        register(body, 2, then);
    }

    private void register(@Nullable Body body, int corrections, Consumer<Outcome> then) {
        String uri = contactUri();
        SipRequest request =
                body == null ? request(uri, wanted) : request(uri, wanted).with(body);
        if (bound != null && !bound.equals(uri)) {
            // A registrar that ignores the instance ID would go on sending to our last connection too.
            request = request.with("Contact", "<" + bound + ">;expires=0");
        }
        digest.send(call, request, outcome -> {
            if (outcome instanceof Outcome.Answered answered) {
                if (answered.response().isSuccess()) {
                    accept(uri, answered.response());
                } else if (corrections > 0 && correct(answered.response())) {
                    register(body, corrections - 1, then);
                    return;
                }
            }
            then.accept(outcome);
        });
    }

    private SipRequest request(String uri, long seconds) {
        String instance =
                ";+sip.instance=" + HeaderSyntax.quote("<" + ids.instanceUrn() + ">") + (outbound ? ";reg-id=1" : "");
        return SipRequest.of("REGISTER", user.scheme() + ":" + user.host() + (user.port() < 0 ? "" : ":" + user.port()))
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
        if (refusal.status() == 423 && minimum > wanted) {
            wanted = minimum;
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
        granted = GrantedExpiry.of(response, uri, ids.instanceUrn()).orElse(wanted);
        // RFC 3261 10.3, step 8: a registrar lists every binding that it has.
        if (response.values("Contact").isEmpty() && !warnedOfNoBinding) {
            warnedOfNoBinding = true;
            warnings.accept(link.where() + " accepted the REGISTER but lists no Contact, so messages may never arrive"
                    + (settings.sds().dialect().has(Dialect.Switch.MCPTT_TAG)
                            ? ""
                            : "; if the server is VectorCore, use the dialect vectorcore"));
        }
        route = route(response.values("Service-Route"));
        associatedNames = response.values("P-Associated-URI").stream()
                .map(value -> userOrNumber(HeaderSyntax.uri(value)))
                .toList();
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
                .filter(uri -> !associatedNames.contains(userOrNumber(requestUri)))
                .isPresent();
    }

    /** The user part of a SIP URI or the number of a tel URI, without parameters, escapes and visual separators. */
    private static String userOrNumber(String uri) {
        String name = SipUris.unescaped(uri.substring(uri.indexOf(':') + 1).replaceFirst("(?s)[@;].*", ""))
                .replace("%2B", "+")
                .toLowerCase(Locale.ROOT);
        return name.matches("\\+?[0-9().-]++") ? name.replaceAll("[().-]", "") : name;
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
