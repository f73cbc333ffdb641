package io.mcdata.sip.internal.net;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.wire.Frame;
import io.mcdata.sip.internal.wire.Framer;
import java.io.BufferedOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/** A TCP or TLS connection, with one thread that reads and another that writes. */
final class Connection implements Flow {
    private static final int MAX_QUEUED = 4 << 20;

    /** How long a peer may fall silent inside a message or a handshake. */
    private static final int STALL_MILLIS = 10_000;

    /** The writer is woken after this many messages at the latest, so that the peer can start on them. */
    private static final int MAX_BATCH = 8;

    private static final byte[] END = {};

    private final Network network;
    private final Socket plain;
    private final Socket socket;
    private final InetSocketAddress local;
    private final InetSocketAddress remote;
    private final Queue<byte[]> queue = new ConcurrentLinkedQueue<>();
    private final Semaphore work = new Semaphore(0);
    private final AtomicInteger batch = new AtomicInteger();
    private final AtomicInteger queued = new AtomicInteger();
    private final CountDownLatch written = new CountDownLatch(1);
    private final AtomicLong heard = new AtomicLong();
    private final long openedAt = System.nanoTime();
    private volatile boolean open = true;
    private volatile boolean closedByUs;
    private volatile @Nullable String certificateRefusal;

    private Connection(Network network, Socket plain, Socket socket) throws IOException {
        this.network = network;
        this.plain = plain;
        this.socket = socket;
        local = new InetSocketAddress(plain.getLocalAddress(), plain.getLocalPort());
        remote = new InetSocketAddress(plain.getInetAddress(), plain.getPort());
        plain.setSoTimeout(STALL_MILLIS);
        // Nagle's algorithm would hold a notification that follows a 200 for 40 ms, until the peer's delayed ACK.
        plain.setTcpNoDelay(true);
        plain.setKeepAlive(true);
    }

    static Connection dial(
            Network network,
            ClientCertificateWatch socket,
            InetSocketAddress local,
            InetSocketAddress remote,
            Tls.@Nullable SipTarget tls,
            Duration timeout)
            throws IOException {
        int millis = (int) Math.max(1, Math.min(Integer.MAX_VALUE, timeout.toMillis()));
        socket.setReuseAddress(true);
        socket.bind(local);
        socket.connect(remote, millis);
        if (socket.getLocalSocketAddress().equals(socket.getRemoteSocketAddress())) {
            // With nothing listening on a local port, TCP can pick that same port and connect to itself.
            throw new ConnectException("Connection refused");
        }
        socket.setSoTimeout(millis);
        return new Connection(network, socket, tls == null ? socket : Tls.sipClient(tls, socket));
    }

    static Connection accept(Network network, Socket socket, @Nullable SSLContext tls) throws IOException {
        socket.setSoTimeout(STALL_MILLIS);
        return new Connection(network, socket, tls == null ? socket : Tls.server(tls, socket));
    }

    /** Reads frames on the calling thread until the connection ends. */
    void read(boolean answerPings) {
        network.opened(this);
        network.threads.start("write", this::write);
        String cause = "the peer closed the connection";
        IOException failure = null;
        try {
            InputStream counted = new FilterInputStream(socket.getInputStream()) {
                @Override
                public int read(byte[] buffer, int offset, int length) throws IOException {
                    int count = super.read(buffer, offset, length);
                    heard.addAndGet(Math.max(count, 0));
                    return count;
                }
            };
            Framer framer = new Framer(counted, answerPings ? this::pong : () -> {});
            for (Frame frame = framer.next(); frame != null; frame = framer.next()) {
                network.received(this, frame);
                cause = frame.fault() == null
                        ? "the peer closed the connection"
                        : frame.fault().text();
            }
        } catch (IOException e) {
            failure = e;
            cause = String.valueOf(e.getMessage());
        } finally {
            certificateRefusal = refusalOfCertificate(failure).orElse(null);
            network.ended(this, requireNonNullElse(certificateRefusal, cause));
        }
    }

    /**
     * Explains an early end of the connection as a refused client certificate, if that fits. In TLS 1.3 the client's
     * handshake is over before the server judges the certificate (RFC 8446 4.4.2.4).
     */
    private Optional<String> refusalOfCertificate(@Nullable IOException failure) {
        boolean early = heard() == 0 && System.nanoTime() - openedAt < TimeUnit.MILLISECONDS.toNanos(STALL_MILLIS);
        return early && !closedByUs && plain instanceof ClientCertificateWatch watch && watch.judgesAfterHandshake()
                ? watch.refusal(failure)
                : Optional.empty();
    }

    /** Answers a keep-alive ping with one CRLF (RFC 5626 4.4.1), unless other octets are about to be written. */
    private void pong() {
        if (queued.get() == 0) {
            queued.addAndGet(2);
            queue.add(new byte[] {'\r', '\n'});
            work.release();
        }
    }

    @Override
    public long heard() {
        return heard.get();
    }

    private void write() {
        try (OutputStream out = new BufferedOutputStream(socket.getOutputStream(), 16 << 10)) {
            for (byte[] bytes = next(out); bytes.length > 0; bytes = next(out)) {
                out.write(bytes);
                queued.addAndGet(-bytes.length);
            }
        } catch (IOException | InterruptedException e) {
            // Closing the socket makes the reader report the loss.
            open = false;
        } finally {
            network.release(plain);
            network.forget(this);
            written.countDown();
        }
    }

    private byte[] next(OutputStream out) throws IOException, InterruptedException {
        byte[] bytes = queue.poll();
        for (; bytes == null; bytes = queue.poll()) {
            out.flush();
            work.acquire();
            work.drainPermits();
        }
        return bytes;
    }

    /**
     * Queues the octets. Messages from all tasks that now wait for the event loop share one wake-up of the writer, and
     * one system call.
     */
    @Override
    public void send(byte[] bytes) throws IOException {
        if (!open) {
            // The writer can notice the end before the reader has worked out its cause.
            throw new SocketException(Optional.ofNullable(certificateRefusal)
                    .or(() -> refusalOfCertificate(null))
                    .orElse("the connection is closed"));
        }
        if (queued.get() > MAX_QUEUED) {
            throw new Congested("more than " + MAX_QUEUED + " octets wait for the peer to read them");
        }
        queued.addAndGet(bytes.length);
        queue.add(bytes);
        int count = batch.incrementAndGet();
        if (count >= MAX_BATCH || (count == 1 && !network.loop.offer(this::endBatch))) {
            endBatch();
        }
    }

    private void endBatch() {
        if (batch.getAndSet(0) > 0) {
            work.release();
        }
    }

    @Override
    public Transport transport() {
        return socket instanceof SSLSocket ? Transport.TLS : Transport.TCP;
    }

    @Override
    public InetSocketAddress local() {
        return local;
    }

    @Override
    public InetSocketAddress remote() {
        return remote;
    }

    @Override
    public boolean isOpen() {
        return open;
    }

    @Override
    public void close() {
        closedByUs = true;
        open = false;
        queue.add(END);
        work.release();
    }

    @Override
    public void abort() {
        close();
        network.release(plain);
    }

    void awaitWritten(long deadline) {
        try {
            written.await(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
