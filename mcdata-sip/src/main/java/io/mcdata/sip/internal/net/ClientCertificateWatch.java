package io.mcdata.sip.internal.net;

import java.io.EOFException;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketException;
import java.security.Principal;
import java.util.Optional;
import javax.net.ssl.ExtendedSSLSession;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/**
 * A TCP socket that notes whether the TLS server on it asks for a client certificate. A server that dislikes the answer
 * hangs up, and its alert is often lost to a reset. The JDK discards the session of a failed handshake, and the key
 * manager belongs to the application, so the session is looked at whenever the handshake writes.
 */
public final class ClientCertificateWatch extends Socket {
    private static final String ASKED = "the server asked for a client certificate, and ";

    private volatile @Nullable SSLSocket handshaking;
    private volatile @Nullable ExtendedSSLSession session;

    ClientCertificateWatch() {}

    /** Whether that cause of a connection's end came from {@link #refusal}. */
    public static boolean isRefusal(String cause) {
        return cause.startsWith(ASKED);
    }

    /** Watches the handshake of that socket; null ends the watching. */
    void watch(@Nullable SSLSocket socket) {
        handshaking = socket;
    }

    @Override
    public OutputStream getOutputStream() throws IOException {
        return new FilterOutputStream(super.getOutputStream()) {
            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                SSLSocket socket = handshaking;
                if (socket != null && socket.getHandshakeSession() instanceof ExtendedSSLSession current) {
                    session = current;
                }
                out.write(bytes, offset, length);
            }
        };
    }

    /**
     * Explains the end of a connection on which the server has sent no data yet. The result is empty unless the server
     * asked for a certificate and then ended the connection itself.
     *
     * @param failure what ended the connection, or null for an orderly end
     */
    Optional<String> refusal(@Nullable IOException failure) {
        ExtendedSSLSession seen = session;
        // Only a CertificateRequest tells a client the server's signature algorithms.
        if (seen == null
                || seen.getPeerSupportedSignatureAlgorithms().length == 0
                || (failure != null && !isHangUp(failure))) {
            return Optional.empty();
        }
        Principal presented = seen.getLocalPrincipal();
        return Optional.of(ASKED
                + (presented == null
                        ? "none was presented"
                        : "ended the connection when it got ours (" + presented + ")"));
    }

    /** Whether the server may still refuse the certificate after a finished handshake, as it may in TLS 1.3. */
    boolean judgesAfterHandshake() {
        ExtendedSSLSession seen = session;
        return seen != null && seen.getProtocol().equals("TLSv1.3");
    }

    private static boolean isHangUp(Throwable failure) {
        return failure instanceof SocketException
                || failure instanceof EOFException
                || String.valueOf(failure.getMessage()).contains("Received fatal alert")
                || (failure.getCause() != null && isHangUp(failure.getCause()));
    }
}
