package io.mcdata.sip.internal.media;

import static java.util.Objects.requireNonNull;

import io.mcdata.msrp.internal.MsrpSession;
import io.mcdata.msrp.internal.MsrpUri;
import io.mcdata.sip.internal.net.Tls;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.security.NoSuchAlgorithmException;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Holds our MSRP URI, and listens or connects for one dialog. */
final class MsrpEndpoint {
    /** The port that a side writes in its SDP if that side only connects (RFC 4145 4.1). */
    private static final int DISCARD = 9;

    final MsrpUri uri;

    private final LocalMediaSettings side;
    private final @Nullable ServerSocket listener;

    MsrpEndpoint(LocalMediaSettings side, boolean secure, boolean listening) throws IOException {
        this.side = side;
        listener = listening ? new ServerSocket(0, 4, side.address()) : null;
        uri = MsrpUri.fresh(secure, side.address(), listener == null ? DISCARD : listener.getLocalPort());
    }

    boolean isListening() {
        return listener != null;
    }

    void accept(MsrpSession session) {
        session.accept(
                requireNonNull(listener),
                plain -> uri.secure() ? Tls.server(requireNonNull(side.tls()), plain) : plain);
    }

    void connect(MsrpSession session, Sdp peer) {
        close();
        session.connect(plain -> {
            InetAddress address = InetAddress.getByName(peer.target().getHostString());
            if (!mayConnect(side.address(), address)) {
                throw new IOException("the SDP names " + address.getHostAddress() + ", which cannot be the server");
            }
            plain.bind(new InetSocketAddress(side.address(), 0));
            plain.connect(new InetSocketAddress(address, peer.target().getPort()));
            return uri.secure()
                    ? Tls.client(context(), plain, peer.path().get(0).host(), side.sipServer())
                    : plain;
        });
    }

    /**
     * Whether an SDP may name this address. A loopback or link-local address needs a local address of the same kind.
     */
    static boolean mayConnect(InetAddress local, InetAddress remote) {
        return !remote.isAnyLocalAddress()
                && !remote.isMulticastAddress()
                && remote.isLoopbackAddress() == local.isLoopbackAddress()
                && remote.isLinkLocalAddress() == local.isLinkLocalAddress();
    }

    private SSLContext context() throws IOException {
        try {
            return side.tls() == null ? SSLContext.getDefault() : side.tls();
        } catch (NoSuchAlgorithmException e) {
            throw new IOException("the JVM's default TLS settings cannot be loaded", e);
        }
    }

    void close() {
        try {
            if (listener != null) {
                listener.close();
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(MsrpEndpoint.class).debug("Closing a listener failed", e);
        }
    }
}
