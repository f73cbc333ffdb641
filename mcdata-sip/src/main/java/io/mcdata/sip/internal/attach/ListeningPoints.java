package io.mcdata.sip.internal.attach;

import gov.nist.javax.sip.RequestEventExt;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import javax.sip.ListeningPoint;
import javax.sip.RequestEvent;
import javax.sip.SipProvider;

/** The host's listening points as one client uses them, and the flows that start there. */
final class ListeningPoints {
    private final Map<Transport, InetSocketAddress> addresses = new EnumMap<>(Transport.class);
    private final Transport transport;
    private final InetSocketAddress main;
    private final InetSocketAddress server;
    private final LongSupplier eventCount;

    /** Throws {@link IllegalStateException} unless the provider has a usable point for the client's transport. */
    ListeningPoints(SipProvider provider, ClientSettings settings, LongSupplier eventCount) {
        this.eventCount = eventCount;
        transport = settings.transport();
        server = settings.signOn().servers().get(0);
        for (Transport each : Transport.values()) {
            ListeningPoint point = provider.getListeningPoint(each.name());
            if (point != null) {
                addresses.put(each, reachable(new InetSocketAddress(point.getIPAddress(), point.getPort()), settings));
            }
        }
        InetSocketAddress address = addresses.get(transport);
        if (address == null) {
            throw new IllegalStateException("the client's transport is " + transport
                    + ", but the host's provider has listening points only for " + addresses.keySet());
        }
        if (isWildcard(address)) {
            throw new IllegalStateException("the host listens on " + HeaderSyntax.hostPort(address)
                    + ", which no peer can reach; set the client's local address");
        }
        main = address;
    }

    private static InetSocketAddress reachable(InetSocketAddress point, ClientSettings settings) {
        return isWildcard(point) ? new InetSocketAddress(settings.local().getAddress(), point.getPort()) : point;
    }

    private static boolean isWildcard(InetSocketAddress address) {
        return address.isUnresolved() || address.getAddress().isAnyLocalAddress();
    }

    /** The host, port and transport of a Contact URI that leads to the client's listening point. */
    String contact() {
        return HeaderSyntax.hostPort(main) + ";transport=" + transport.name().toLowerCase(Locale.ROOT);
    }

    /** Empty if the provider has no point for that transport. */
    Optional<Flow> towards(InetSocketAddress peer, Transport by) {
        return Optional.ofNullable(addresses.get(by)).map(local -> new HostFlow(by, local, peer, eventCount));
    }

    /** The flow on which a request has come. The stack gives the source as an IP address, which needs no look-up. */
    Flow of(RequestEvent event) {
        InetSocketAddress source = event instanceof RequestEventExt extended && extended.getRemoteIpAddress() != null
                ? new InetSocketAddress(extended.getRemoteIpAddress(), extended.getRemotePort())
                : server;
        return new HostFlow(transport, main, source, eventCount);
    }

    /**
     * Names a way through the host's stack: a listening point and a peer. The host owns the socket, so this flow
     * neither writes nor closes anything.
     */
    private record HostFlow(
            Transport transport, InetSocketAddress local, InetSocketAddress remote, LongSupplier eventCount)
            implements Flow {
        @Override
        public void send(byte[] bytes) throws IOException {
            throw new IOException("only the host's provider writes to the host's sockets");
        }

        @Override
        public long heard() {
            return eventCount.getAsLong();
        }

        @Override
        public boolean isOpen() {
            return true;
        }

        @Override
        public void close() {
            // The host decides when its sockets close.
        }
    }
}
