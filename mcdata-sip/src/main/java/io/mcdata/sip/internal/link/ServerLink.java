package io.mcdata.sip.internal.link;

import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.net.SipServerIdentity;
import io.mcdata.sip.internal.ua.NonceCounts;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipRequest;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Connects a client to its SIP core, by the client's own sockets or by a host's SIP provider. Used only on the event
 * loop.
 */
public interface ServerLink {
    /** Looks the servers up in the DNS, if the client has a domain. A failure leaves the last result in force. */
    default CompletableFuture<Void> lookUp() {
        return CompletableFuture.completedFuture(null);
    }

    /** The servers in the order in which to try them. The list is empty until a client's domain has been found. */
    List<InetSocketAddress> servers();

    /** The transport, which the DNS may have chosen. */
    Transport transport();

    /** Makes the link ready to send to that server. Does nothing while the link to that server is open. */
    CompletableFuture<Void> open(InetSocketAddress server);

    /** Sends the request, and gives {@code then} exactly one outcome, even if the link is not open. */
    void send(SipRequest request, Consumer<Outcome> then);

    /**
     * Gives up a link that no longer answers, with its requests, so that the next {@link #open} starts afresh.
     *
     * @return whether the server has another address that this round has not tried
     */
    boolean drop();

    /** Sends nothing more. */
    void close();

    /** The server as the application or the DNS named it. */
    InetSocketAddress server();

    /** The server and the transport, for people to read. */
    String where();

    InetAddress localAddress();

    /** Where the server reaches the client: the host, port and transport of the Contact URI. */
    String contact();

    /** Returns the digest nonce counts, which all the client's requests share across connections and servers. */
    NonceCounts nonceCounts();

    /** The SIP server as the client's own TLS connection has proved it, or null without such a connection. */
    @Nullable
    SipServerIdentity tlsServer();

    /** Whether a TCP client can be reached without a connection of its own. */
    boolean hasFixedListener();

    /** Whether the end of that flow is the end of the link. */
    boolean endsWith(Flow closed);

    /** A count that goes up whenever anything comes from the server. */
    long heard();

    /** Sends a CRLF ping (RFC 5626 4.4.1). Returns false if the link has no ping, as on UDP. */
    boolean ping();
}
