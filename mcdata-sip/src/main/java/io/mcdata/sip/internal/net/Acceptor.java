package io.mcdata.sip.internal.net;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** A listening TCP socket. */
public final class Acceptor {
    private final Network network;
    private final ServerSocket socket;

    private Acceptor(Network network, ServerSocket socket) {
        this.network = network;
        this.socket = socket;
    }

    static Acceptor open(Network network, InetSocketAddress local, @Nullable SSLContext tls) throws IOException {
        Acceptor acceptor = new Acceptor(network, new ServerSocket());
        network.own(acceptor.socket);
        try {
            acceptor.socket.setReuseAddress(true);
            acceptor.socket.bind(local, 512);
        } catch (IOException e) {
            acceptor.close();
            throw e;
        }
        network.threads.start("accept", () -> acceptor.accept(tls));
        return acceptor;
    }

    public int port() {
        return socket.getLocalPort();
    }

    public InetAddress address() {
        return socket.getInetAddress();
    }

    private void accept(@Nullable SSLContext tls) {
        while (!socket.isClosed()) {
            try {
                Socket accepted = socket.accept();
                if (network.isFull() || !network.admits((InetSocketAddress) accepted.getRemoteSocketAddress())) {
                    accepted.close();
                } else {
                    network.own(accepted);
                    network.threads.start("read", () -> serve(accepted, tls));
                }
            } catch (IOException e) {
                // The socket is closed, or file descriptors have run out. The pause keeps the latter from spinning.
                LockSupport.parkNanos(socket.isClosed() ? 0 : TimeUnit.MILLISECONDS.toNanos(100));
            }
        }
    }

    private void serve(Socket accepted, @Nullable SSLContext tls) {
        try {
            Connection.accept(network, accepted, tls).read(true);
        } catch (IOException e) {
            network.release(accepted);
        }
    }

    public void close() {
        network.release(socket);
    }
}
