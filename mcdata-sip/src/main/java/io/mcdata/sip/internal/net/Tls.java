package io.mcdata.sip.internal.net;

import java.io.IOException;
import java.net.Socket;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/**
 * TLS 1.2 and 1.3 over a connected socket. The context checks the server's chain. The name is checked here, before the
 * caller gets the socket, because the JDK knows only the rules of HTTPS and LDAP.
 */
public final class Tls {
    /** How to connect to a SIP server: whom to trust, and the name that its certificate must have. */
    public record SipTarget(SSLContext context, String serverName) {}

    private static final List<String> PROTOCOLS = List.of("TLSv1.3", "TLSv1.2");

    /** What the server name extension can carry (RFC 6066 clause 3). */
    private static final Pattern SNI_NAME = Pattern.compile("(?:(?!-)[a-z0-9-]{1,63}+(?<!-)(?:\\.|$))++(?<!\\.)");

    private Tls() {}

    /** Connects to a SIP server, whose names count as RFC 5922 clause 7 says. */
    static SSLSocket sipClient(SipTarget target, ClientCertificateWatch plain) throws IOException {
        String name = target.serverName();
        SSLSocket socket = layered(target.context(), plain, name);
        plain.watch(socket);
        try {
            handshake(socket);
        } catch (IOException e) {
            Optional<String> refusal = plain.refusal(e);
            if (refusal.isEmpty()) {
                throw e;
            }
            SSLHandshakeException worded = new SSLHandshakeException(refusal.get());
            worded.addSuppressed(e);
            throw worded;
        } finally {
            plain.watch(null);
        }
        return checked(socket, name, names -> names.provesSipDomain(name));
    }

    /** Connects to an MSRP peer, whose certificate must name the host of its path (RFC 4975 5.4). */
    public static SSLSocket client(SSLContext context, Socket plain, String host) throws IOException {
        return client(context, plain, host, null);
    }

    /**
     * Connects to an MSRP peer. A peer at the SIP server's own address may prove the SIP server's name in place of the
     * host of its path: the SDP that names the host has come through that server anyway.
     */
    public static SSLSocket client(SSLContext context, Socket plain, String host, @Nullable SipServerIdentity sipServer)
            throws IOException {
        if (sipServer == null || !sipServer.address().equals(plain.getInetAddress())) {
            return checked(handshake(layered(context, plain, host)), host, names -> names.provesHost(host));
        }
        String requested = CertificateNames.isAddress(host) ? sipServer.name() : host;
        return checked(
                handshake(layered(context, plain, requested)),
                host,
                names -> names.provesHost(host) || names.provesSipDomain(sipServer.name()));
    }

    public static SSLSocket server(SSLContext context, Socket plain) throws IOException {
        return handshake((SSLSocket) context.getSocketFactory().createSocket(plain, null, true));
    }

    private static SSLSocket layered(SSLContext context, Socket plain, String host) throws IOException {
        String name = CertificateNames.normalised(host);
        SSLSocket socket = (SSLSocket) context.getSocketFactory().createSocket(plain, name, plain.getPort(), true);
        if (!CertificateNames.isAddress(name) && SNI_NAME.matcher(name).matches()) {
            // The JDK leaves SNI out for a name without a dot.
            SSLParameters parameters = socket.getSSLParameters();
            parameters.setServerNames(List.of(new SNIHostName(name)));
            socket.setSSLParameters(parameters);
        }
        return socket;
    }

    private static SSLSocket handshake(SSLSocket socket) throws IOException {
        socket.setEnabledProtocols(Stream.of(socket.getEnabledProtocols())
                .filter(PROTOCOLS::contains)
                .toArray(String[]::new));
        socket.startHandshake();
        return socket;
    }

    /** Checks the names in the peer's certificate. If this throws, the caller must close the plain socket. */
    private static SSLSocket checked(SSLSocket socket, String expected, Predicate<CertificateNames> proof)
            throws IOException {
        String fault;
        try {
            CertificateNames names =
                    new CertificateNames((X509Certificate) socket.getSession().getPeerCertificates()[0]);
            if (proof.test(names)) {
                return socket;
            }
            fault = names.mismatch(expected);
        } catch (CertificateParsingException e) {
            fault = "the names in its certificate cannot be read: " + e.getMessage();
        }
        socket.getSession().invalidate();
        throw new SSLPeerUnverifiedException(fault);
    }
}
