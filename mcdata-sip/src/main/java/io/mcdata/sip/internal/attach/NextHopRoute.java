package io.mcdata.sip.internal.attach;

import gov.nist.javax.sip.address.AddressFactoryImpl;
import gov.nist.javax.sip.header.HeaderFactoryImpl;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import java.net.InetSocketAddress;
import java.text.ParseException;
import java.util.Locale;
import javax.sip.SipException;
import javax.sip.address.AddressFactory;
import javax.sip.address.SipURI;
import javax.sip.header.HeaderFactory;
import javax.sip.header.RouteHeader;
import javax.sip.message.Request;

/** Steers a request through the host's router, which goes by the first Route header (RFC 3261 8.1.2). */
final class NextHopRoute {
    private static final int SIP_PORT = 5060;

    private final AddressFactory addresses = new AddressFactoryImpl();
    private final HeaderFactory headers = new HeaderFactoryImpl();

    /**
     * Puts the server first, unless the request has a route that can be followed on that transport. So a
     * peer's Contact never makes the host connect elsewhere, and a recorded route never takes a request off TLS.
     */
    void applyTo(Request request, InetSocketAddress server, Transport transport) throws SipException {
        String host = HeaderSyntax.host(server.getHostString());
        int port = server.getPort();
        if (request.getHeader(RouteHeader.NAME) instanceof RouteHeader route
                && route.getAddress().getURI() instanceof SipURI first) {
            if (allows(first, transport)) {
                return;
            }
            if (first.getHost().equalsIgnoreCase(host) && (first.getPort() < 0 ? SIP_PORT : first.getPort()) == port) {
                request.removeFirst(RouteHeader.NAME);
            }
        }
        try {
            SipURI hop = addresses.createSipURI(null, host);
            hop.setPort(port);
            hop.setTransportParam(transport.name().toLowerCase(Locale.ROOT));
            hop.setLrParam();
            request.addFirst(headers.createRouteHeader(addresses.createAddress(hop)));
        } catch (ParseException e) {
            throw new SipException("the server's name cannot stand in a Route header", e);
        }
    }

    /** For a URI that names no transport, the router takes the Via's, which is the request's. */
    private static boolean allows(SipURI uri, Transport transport) {
        String named = uri.isSecure() ? Transport.TLS.name() : uri.getTransportParam();
        return named == null || named.equalsIgnoreCase(transport.name());
    }
}
