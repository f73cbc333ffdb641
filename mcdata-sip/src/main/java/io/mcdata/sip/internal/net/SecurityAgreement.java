package io.mcdata.sip.internal.net;

import io.mcdata.core.internal.util.Printable;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Agrees on TLS with one first hop that insists on a security agreement (RFC 3329). */
public final class SecurityAgreement {
    private static final int MAX_QUOTED = 100;

    private boolean begun;

    /** The server's latest Security-Server values, which each request must repeat unchanged. */
    private List<String> serverList = List.of();

    /** Begins the agreement if this refusal demands it and TLS can meet it. Returns whether to repeat the request. */
    public boolean beginAfter(SipResponse refusal, Transport transport) {
        if (begun || !isDemand(refusal) || obstacle(refusal, transport).isPresent()) {
            return false;
        }
        begun = true;
        observe(refusal);
        return true;
    }

    /** Takes the server's list from a response, which an IMS core sends with its challenge. */
    public void observe(SipResponse response) {
        if (begun && !response.values("Security-Server").isEmpty()) {
            serverList = response.values("Security-Server");
        }
    }

    public SipRequest addTo(SipRequest request) {
        if (!begun) {
            return request;
        }
        SipRequest offering = request.method().equals("REGISTER") ? request.with("Security-Client", "tls") : request;
        return offering.with("Require", "sec-agree")
                .with("Proxy-Require", "sec-agree")
                .with(serverList.stream()
                        .map(value -> new Header("Security-Verify", value))
                        .toList());
    }

    /** Says why the client cannot meet the refusal's demand for security, if the refusal is such a demand. */
    public static Optional<String> obstacle(SipResponse refusal, Transport transport) {
        if (!isDemand(refusal)) {
            return Optional.empty();
        }
        List<String> mechanisms = refusal.values("Security-Server").stream()
                .map(value -> value.split(";", 2)[0].strip().toLowerCase(Locale.ROOT))
                .toList();
        if (mechanisms.contains("tls") || mechanisms.isEmpty()) {
            return Optional.of(
                            mechanisms.isEmpty()
                                    ? "the core demands TLS or IPsec, and this client has only TLS"
                                    : "the core demands TLS")
                    .filter(text -> transport != Transport.TLS);
        }
        String first = Printable.line(mechanisms.get(0));
        return Optional.of(
                mechanisms.stream().anyMatch(name -> name.startsWith("ipsec"))
                        ? "the core demands IPsec, which this client cannot do;"
                                + " the operator must give TLS access or a gateway"
                        : "the core demands the security mechanism "
                                + first.substring(0, Math.min(first.length(), MAX_QUOTED))
                                + ", and this client has only TLS");
    }

    private static boolean isDemand(SipResponse refusal) {
        return refusal.status() == 494
                || (refusal.status() == 421
                        && (!refusal.values("Security-Server").isEmpty()
                                || refusal.values("Require").stream().anyMatch("sec-agree"::equalsIgnoreCase)));
    }
}
