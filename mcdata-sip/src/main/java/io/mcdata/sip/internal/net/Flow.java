package io.mcdata.sip.internal.net;

import io.mcdata.sip.Transport;
import java.io.IOException;
import java.net.InetSocketAddress;

/** A way to one peer: a connection, or a UDP socket and the peer's address. */
public interface Flow {
    Transport transport();

    InetSocketAddress local();

    InetSocketAddress remote();

    /**
     * Sends the octets, without ever waiting for the peer.
     *
     * @throws Congested if too much is already waiting to be written
     */
    void send(byte[] bytes) throws IOException;

    /** Returns the flow to another address from the same UDP socket. A connection returns itself. */
    default Flow towards(InetSocketAddress peer) {
        return this;
    }

    /** Returns a counter that goes up whenever anything is read. */
    long heard();

    boolean isOpen();

    /** Closes the flow. Octets that are already queued are still written. */
    void close();

    /** Closes at once, although the peer may never take what is queued. */
    default void abort() {
        close();
    }

    /** Thrown when the peer is not reading what is sent to it. */
    final class Congested extends IOException {
        private static final long serialVersionUID = 1;

        public Congested(String message) {
            super(message);
        }
    }
}
