package io.mcdata.sip;

import io.mcdata.codec.Octets;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.Secrets;
import java.net.InetSocketAddress;
import java.time.Instant;

/** One SIP message as it crossed the wire, with credentials and tokens masked. It does hold the message's content. */
public final class SipPacket {
    private final Instant time;
    private final Transport transport;
    private final boolean sent;
    private final InetSocketAddress local;
    private final InetSocketAddress remote;
    private final Octets bytes;

    private SipPacket(
            Instant time,
            Transport transport,
            boolean sent,
            InetSocketAddress local,
            InetSocketAddress remote,
            Octets bytes) {
        this.time = time;
        this.transport = transport;
        this.sent = sent;
        this.local = local;
        this.remote = remote;
        this.bytes = bytes;
    }

    /** Creates a packet. The secrets in the bytes are masked, and keep their length. */
    public static SipPacket of(
            Instant time,
            Transport transport,
            boolean sent,
            InetSocketAddress local,
            InetSocketAddress remote,
            byte[] bytes) {
        return new SipPacket(time, transport, sent, local, remote, Octets.copyOf(Secrets.mask(bytes)));
    }

    public Instant time() {
        return time;
    }

    public Transport transport() {
        return transport;
    }

    /** True if the message was sent, and false if it was received. */
    public boolean isSent() {
        return sent;
    }

    public InetSocketAddress local() {
        return local;
    }

    public InetSocketAddress remote() {
        return remote;
    }

    public Octets bytes() {
        return bytes;
    }

    /** One line, without the content. */
    @Override
    public String toString() {
        return (sent ? "sent to " : "received from ") + HeaderSyntax.hostPort(remote) + " (" + transport + ", "
                + bytes.length() + " octets)";
    }
}
