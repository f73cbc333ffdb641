package io.mcdata.sip.internal.net;

import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.sip.internal.wire.Frame;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.PortUnreachableException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Owns all the sockets of one user agent. Call its methods on the event loop, unless a method says otherwise. */
public final class Network {
    /** Gets what the sockets read, and hears when they close. It is called on the event loop. */
    public interface Receiver {
        void received(Flow flow, Frame frame);

        void closed(Flow flow, String cause);

        void foreign(InetSocketAddress source);
    }

    /** Readers pause while this many frames wait for the loop, which pushes back on the peer. */
    private static final int MAX_WAITING_FRAMES = 256;

    private static final int MAX_ACCEPTED = 2_048;
    private static final Duration FLUSH_LIMIT = Duration.ofSeconds(1);
    private static final int ICMP_WAIT_MILLIS = 1_000;

    final ClientThreads threads;
    final ThreadEventLoop loop;
    private final Receiver receiver;
    private final Semaphore waiting = new Semaphore(MAX_WAITING_FRAMES);
    private final AtomicBoolean foreignWaiting = new AtomicBoolean();
    private final Set<Closeable> sockets = ConcurrentHashMap.newKeySet();
    private final Set<Connection> connections = ConcurrentHashMap.newKeySet();
    private volatile Predicate<InetAddress> sources = address -> true;
    private volatile boolean closed;

    public Network(ClientThreads threads, ThreadEventLoop loop, Receiver receiver) {
        this.threads = threads;
        this.loop = loop;
        this.receiver = receiver;
    }

    public void acceptOnly(Predicate<InetAddress> sources) {
        this.sources = sources;
    }

    /** Opens a UDP socket. {@link Flow#towards} leads from the result to any peer. */
    public Flow bindUdp(InetSocketAddress local) throws IOException {
        return UdpSocket.open(this, local);
    }

    /** Accepts TCP connections, or TLS connections if a context is given. */
    public Acceptor listen(InetSocketAddress local, @Nullable SSLContext tls) throws IOException {
        return Acceptor.open(this, local, tls);
    }

    /** Connects in the background, and reports on the loop. */
    public CompletableFuture<Flow> connect(
            InetSocketAddress local, InetSocketAddress remote, Tls.@Nullable SipTarget tls, Duration timeout) {
        CompletableFuture<Flow> result = new CompletableFuture<>();
        ClientCertificateWatch socket = new ClientCertificateWatch();
        own(socket);
        threads.start("read", () -> {
            try {
                Connection connection = Connection.dial(this, socket, local, remote, tls, timeout);
                loop.offer(() -> result.complete(connection));
                connection.read(false);
            } catch (IOException | IllegalArgumentException e) {
                release(socket);
                loop.offer(() -> result.completeExceptionally(e));
            }
        });
        return result;
    }

    /**
     * Finds out in the background whether a datagram to that port brings an ICMP port unreachable error, and reports on
     * the loop. Java shows the error only on a connected socket, and SIP's socket must hear all of the server's ports,
     * so a second socket sends the blank lines that SIP clients use as a keep-alive.
     */
    public CompletableFuture<Boolean> isUdpPortClosed(InetAddress local, InetSocketAddress remote) {
        CompletableFuture<Boolean> result = new CompletableFuture<>();
        threads.start("icmp", () -> {
            boolean unreachable = bringsPortUnreachable(local, remote);
            loop.offer(() -> result.complete(unreachable));
        });
        return result;
    }

    private boolean bringsPortUnreachable(InetAddress local, InetSocketAddress remote) {
        try (DatagramSocket probe = new DatagramSocket(0, local)) {
            own(probe);
            try {
                byte[] blank = {'\r', '\n', '\r', '\n'};
                probe.connect(remote);
                probe.setSoTimeout(ICMP_WAIT_MILLIS);
                probe.send(new DatagramPacket(blank, blank.length));
                probe.receive(new DatagramPacket(blank, blank.length));
                return false;
            } finally {
                release(probe);
            }
        } catch (IOException | UncheckedIOException e) {
            return e instanceof PortUnreachableException;
        }
    }

    /** Looks a name up in the background, and reports on the loop. */
    public CompletableFuture<List<InetAddress>> resolve(String host) {
        return inBackground("resolve", () -> {
            try {
                return List.of(InetAddress.getAllByName(host));
            } catch (UnknownHostException e) {
                throw new UnknownHostException("the name is not known");
            }
        });
    }

    /** Runs blocking work on a thread of its own, and reports on the loop. */
    public <T> CompletableFuture<T> inBackground(String role, Callable<T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        threads.start(role, () -> {
            try {
                T value = work.call();
                loop.offer(() -> result.complete(value));
            } catch (Exception | LinkageError e) {
                loop.offer(() -> result.completeExceptionally(e));
            }
        });
        return result;
    }

    boolean admits(InetSocketAddress source) {
        if (sources.test(source.getAddress())) {
            return true;
        }
        if (!foreignWaiting.getAndSet(true)) {
            loop.offer(() -> {
                foreignWaiting.set(false);
                receiver.foreign(source);
            });
        }
        return false;
    }

    boolean isFull() {
        return sockets.size() >= MAX_ACCEPTED;
    }

    void received(Flow flow, Frame frame) {
        waiting.acquireUninterruptibly();
        boolean queued = loop.offer(() -> {
            waiting.release();
            receiver.received(flow, frame);
        });
        if (!queued) {
            waiting.release();
        }
    }

    void opened(Connection connection) {
        connections.add(connection);
    }

    /**
     * Reports the end of a flow. The report waits for the frames that came before, and for the store commit that those
     * frames queue, so that their responses can still be written.
     */
    void ended(Flow flow, String cause) {
        Runnable report = () -> {
            flow.close();
            receiver.closed(flow, cause);
        };
        boolean queued = loop.offer(() -> {
            if (!loop.offer(report)) {
                report.run();
            }
        });
        if (!queued) {
            flow.close();
        }
    }

    void forget(Connection connection) {
        connections.remove(connection);
    }

    void own(Closeable socket) {
        sockets.add(socket);
        if (closed) {
            release(socket);
        }
    }

    void release(Closeable socket) {
        sockets.remove(socket);
        try {
            socket.close();
        } catch (IOException e) {
            LoggerFactory.getLogger(Network.class).debug("Closing a socket failed", e);
        }
    }

    /** Closes every socket, after giving the connections 1 s to write what is queued. Any thread may call this. */
    public void close() {
        closed = true;
        List<Connection> open = List.copyOf(connections);
        open.forEach(Connection::close);
        long deadline = System.nanoTime() + FLUSH_LIMIT.toNanos();
        open.forEach(connection -> connection.awaitWritten(deadline));
        sockets.forEach(this::release);
    }
}
