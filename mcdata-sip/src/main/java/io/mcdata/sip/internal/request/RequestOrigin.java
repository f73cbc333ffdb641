package io.mcdata.sip.internal.request;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Decides whether a request is from our own MCData server, because a SIP core also relays other users' requests. The
 * core vouches for the identities in P-Asserted-Identity (RFC 3325 9.1). From counts only where nothing is asserted.
 */
public final class RequestOrigin {
    /** Stands for a sender without a readable identity (RFC 3261 8.1.1.3). */
    private static final McDataId ANONYMOUS = McDataId.of("sip:anonymous@anonymous.invalid");

    private final McDataId psi;
    private final Set<McDataId> named;
    private final List<McDataId> senders;
    private final boolean asserted;
    private final boolean claimsServer;

    private RequestOrigin(
            McDataId psi, Set<McDataId> named, List<McDataId> senders, boolean asserted, boolean claimsServer) {
        this.psi = psi;
        this.named = named;
        this.senders = senders;
        this.asserted = asserted;
        this.claimsServer = claimsServer;
    }

    /** {@code named} holds the identities that the application has named as the server's. */
    public static RequestOrigin of(SipRequest request, McDataId psi, Set<McDataId> named) {
        List<String> asserted = request.values("P-Asserted-Identity");
        List<McDataId> from = identities(request.header("From").stream().toList());
        return new RequestOrigin(
                psi,
                named,
                asserted.isEmpty() ? from : identities(asserted),
                !asserted.isEmpty(),
                from.stream().anyMatch(id -> id.equals(psi) || named.contains(id))
                        || request.header("P-Asserted-Service").isPresent());
    }

    /** The origin of whatever arrives in a dialog that this client has opened with the PSI. */
    public static RequestOrigin ofOwnDialog(McDataId psi) {
        return new RequestOrigin(psi, Set.of(), List.of(psi), true, true);
    }

    private static List<McDataId> identities(List<String> headerValues) {
        return headerValues.stream()
                .flatMap(value -> PeerIds.read(HeaderSyntax.uri(value)).stream())
                .toList();
    }

    /** The identity of our server under which the request came. Empty if the request may be from a user. */
    public Optional<McDataId> server() {
        return isFrom(psi)
                ? Optional.of(psi)
                : senders.stream().filter(named::contains).findFirst();
    }

    public boolean isServer() {
        return server().isPresent();
    }

    /** The stricter test, in which From counts only for an identity that the application has named. */
    public boolean isAssertedOrNamedServer() {
        return (asserted && isServer()) || senders.stream().anyMatch(named::contains);
    }

    /** Whether the request has the headers of a request that the server made. A user may be able to forge those. */
    public boolean claimsServer() {
        return claimsServer;
    }

    public boolean isAsserted() {
        return asserted;
    }

    public boolean isFrom(McDataId identity) {
        return senders.contains(identity);
    }

    /** The SIP sender, with a SIP URI preferred to a telephone number. */
    public McDataId sender() {
        return senders.stream()
                .filter(id -> id.toString().regionMatches(true, 0, "sip", 0, 3))
                .findFirst()
                .orElse(senders.isEmpty() ? ANONYMOUS : senders.get(0));
    }

    /** Words the problem with a request that has failed the test, and says what became of the request. */
    public String explain(String request, String consequence) {
        return request + " from " + sender() + " " + consequence + ": "
                + (isServer() ? "it has no P-Asserted-Identity" : "it is not from our PSI, " + psi)
                + "; if only your server can send as " + sender()
                + ", name that identity with serverIdentity or --server-identity";
    }

    /** Answers 403, and reports the problem. */
    public void refuse(Incoming incoming, String request, EventDispatcher listeners) {
        incoming.respond(SipResponse.of(403));
        listeners.report(Problem.Kind.SECURITY, explain(request, "is refused"));
    }
}
