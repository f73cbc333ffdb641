package io.mcdata.sip.internal.net;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import org.jspecify.annotations.Nullable;

/** Chooses the client's own address for SIP, and holds the TCP port on which a server can connect to the client. */
public final class LocalEndpoint {
    private static final int PORT_TRIES = 8;

    private final Network network;
    private final InetSocketAddress given;
    private final boolean acceptsConnections;
    private @Nullable Acceptor acceptor;

    /** Creates the endpoint. If the given address is a wildcard or its port is 0, the system chooses. */
    public LocalEndpoint(Network network, InetSocketAddress given, boolean acceptsConnections) {
        this.network = network;
        this.given = given;
        this.acceptsConnections = acceptsConnections;
    }

    /** Returns the address from which to reach the server, with the given port. */
    public InetSocketAddress towards(InetSocketAddress remote) throws IOException {
        return new InetSocketAddress(localAddressFor(remote), given.getPort());
    }

    public boolean listensOnFixedPort() {
        return given.getPort() != 0 && acceptor != null;
    }

    /** Opens a fixed port before the client connects, since the client may listen although its server is down. */
    public void listenIfPortIsFixed(InetSocketAddress local) throws IOException {
        if (local.getPort() != 0 && acceptsConnections && !isListeningOnThisHost()) {
            stopListening();
            acceptor = network.listen(local, null);
        }
    }

    /** Tries to listen at the Contact's address, unless the client already does. */
    public void listenAt(InetSocketAddress contact) {
        if (acceptor == null || !contact.equals(new InetSocketAddress(acceptor.address(), acceptor.port()))) {
            listenIfPossible(contact);
        }
    }

    /** Whether the client listens on an address that the host still has. */
    private boolean isListeningOnThisHost() throws SocketException {
        return acceptor != null
                && (acceptor.address().isLoopbackAddress()
                        || NetworkInterface.getByInetAddress(acceptor.address()) != null);
    }

    /** Finds our address towards the server. Connecting a UDP socket sends nothing, but picks the route. */
    private InetAddress localAddressFor(InetSocketAddress remote) throws IOException {
        if (!given.getAddress().isAnyLocalAddress()) {
            return given.getAddress();
        }
        try (DatagramSocket probe = new DatagramSocket()) {
            probe.connect(remote);
            return probe.getLocalAddress();
        }
    }

    /** Opens the UDP socket, and also listens on that TCP port for large requests (RFC 3261 18.2.1). */
    public Flow openUdp(InetSocketAddress local) throws IOException {
        for (int tries = 1; ; tries++) {
            Flow udp = network.bindUdp(local);
            if (!acceptsConnections || listenIfPossible(udp.local()) || local.getPort() != 0 || tries == PORT_TRIES) {
                return udp;
            }
            udp.close();
        }
    }

    /**
     * Tries to listen, for a server that connects to the Contact instead of using our connection. Not every system
     * allows listening on a connection's port.
     */
    private boolean listenIfPossible(InetSocketAddress local) {
        stopListening();
        if (!acceptsConnections) {
            return false;
        }
        try {
            acceptor = network.listen(local, null);
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    private void stopListening() {
        if (acceptor != null) {
            acceptor.close();
            acceptor = null;
        }
    }
}
