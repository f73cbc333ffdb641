package io.mcdata.cli.internal;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.security.SecureRandom;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLContextSpi;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLServerSocketFactory;
import javax.net.ssl.SSLSessionContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;

/** Makes the JDK's TLS demand a client certificate, on every port of a lab or a KMS that is given this context. */
final class DemandingTlsContext extends SSLContextSpi {
    /** The local ports of the SIP and MSRP connections on which a certificate was demanded. */
    final Set<Integer> ports = ConcurrentHashMap.newKeySet();

    private final SSLContext real;

    DemandingTlsContext(SSLContext real) {
        this.real = real;
    }

    SSLContext context() {
        return new SSLContext(this, real.getProvider(), real.getProtocol()) {};
    }

    /** The JDK's HTTPS server applies these to each connection. */
    @Override
    protected SSLParameters engineGetDefaultSSLParameters() {
        SSLParameters parameters = real.getDefaultSSLParameters();
        parameters.setNeedClientAuth(true);
        return parameters;
    }

    @Override
    protected SSLSocketFactory engineGetSocketFactory() {
        return new AcceptingFactory();
    }

    @Override
    protected void engineInit(KeyManager[] keys, TrustManager[] trust, SecureRandom random) {
        throw new UnsupportedOperationException();
    }

    @Override
    protected SSLServerSocketFactory engineGetServerSocketFactory() {
        throw new UnsupportedOperationException();
    }

    @Override
    protected SSLEngine engineCreateSSLEngine() {
        return real.createSSLEngine();
    }

    @Override
    protected SSLEngine engineCreateSSLEngine(String host, int port) {
        return real.createSSLEngine(host, port);
    }

    @Override
    protected SSLSessionContext engineGetServerSessionContext() {
        return real.getServerSessionContext();
    }

    @Override
    protected SSLSessionContext engineGetClientSessionContext() {
        return real.getClientSessionContext();
    }

    /** Only accepts, so a test fails if the lab should connect in place of the client. */
    private final class AcceptingFactory extends SSLSocketFactory {
        @Override
        public Socket createSocket(Socket plain, InputStream consumed, boolean autoClose) throws IOException {
            SSLSocket socket = (SSLSocket) real.getSocketFactory().createSocket(plain, consumed, autoClose);
            socket.setNeedClientAuth(true);
            ports.add(plain.getLocalPort());
            return socket;
        }

        @Override
        public String[] getDefaultCipherSuites() {
            return real.getSocketFactory().getDefaultCipherSuites();
        }

        @Override
        public String[] getSupportedCipherSuites() {
            return real.getSocketFactory().getSupportedCipherSuites();
        }

        @Override
        public Socket createSocket(Socket plain, String host, int port, boolean autoClose) {
            throw new UnsupportedOperationException();
        }

        @Override
        public Socket createSocket(String host, int port) {
            throw new UnsupportedOperationException();
        }

        @Override
        public Socket createSocket(String host, int port, InetAddress local, int localPort) {
            throw new UnsupportedOperationException();
        }

        @Override
        public Socket createSocket(InetAddress host, int port) {
            throw new UnsupportedOperationException();
        }

        @Override
        public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort) {
            throw new UnsupportedOperationException();
        }
    }
}
