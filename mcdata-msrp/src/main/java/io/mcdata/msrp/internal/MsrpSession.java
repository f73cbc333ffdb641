package io.mcdata.msrp.internal;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One MSRP session (RFC 4975) on its own connection, with a reading and a writing thread. The session has no timers:
 * the owner watches {@link #activity}, and closes a session that has stalled.
 */
public final class MsrpSession implements AutoCloseable {
    /** Takes incoming messages. The size is -1 if the sender has not said. */
    public interface Receiver {
        Sink open(String contentType, long size) throws IOException;

        /** Whether a SEND with a type and no content is a message, as for an empty file. */
        default boolean takesEmpty() {
            return false;
        }
    }

    /** Connects the socket if necessary, and returns that socket or a TLS socket on top. This step may block. */
    public interface Opener {
        Socket open(Socket plain) throws IOException;
    }

    /** How long an accepted connection may stay silent while the real peer may be waiting behind it. */
    private static final int STRANGER_MILLIS = 5_000;

    private static final Pattern STATUS = Pattern.compile("000 (\\d{3})( .*)?");

    private final MsrpUri local;
    private final ThreadFactory threads;
    private final Frames frames;
    private final Chunker chunker;
    private final Reassembly reassembly;
    private final Set<Closeable> sockets = ConcurrentHashMap.newKeySet();
    private final AtomicLong activity = new AtomicLong();
    private final CompletableFuture<Void> bound = new CompletableFuture<>();
    private final CompletableFuture<IOException> ended = new CompletableFuture<>();

    /** Whether the connection has proved to be the peer's. Only the reading thread uses this field. */
    private boolean admitted;

    private volatile @Nullable IOException writeFailure;

    /** A message of more than {@code maxSize} octets is refused with 413. */
    public MsrpSession(MsrpUri local, List<MsrpUri> peer, long maxSize, Receiver receiver, ThreadFactory threads) {
        this.local = local;
        this.threads = threads;
        frames = new Frames(local, peer);
        chunker = new Chunker(frames);
        reassembly = new Reassembly(receiver, maxSize);
    }

    /**
     * Starts as the active side, which connects and binds the connection to the session with an empty SEND (RFC 4975
     * 5.4).
     */
    public void connect(Opener opener) {
        sendEmpty().whenComplete((done, failure) -> {
            if (failure == null) {
                bound.complete(null);
            } else {
                end(failure instanceof IOException known ? known : new IOException(failure));
            }
        });
        start(() -> {
            Socket socket = opener.open(owned(new Socket(java.net.Proxy.NO_PROXY)));
            FrameReader reader = reader(socket);
            startWriting(socket);
            admitted = true;
            read(reader, reader.head(), () -> {});
        });
    }

    /**
     * Starts as the passive side, which takes the first connection that names our session and then closes the listener.
     */
    public void accept(ServerSocket listener, Opener opener) {
        start(() -> {
            owned(listener);
            while (true) {
                Socket plain = owned(listener.accept());
                try {
                    plain.setSoTimeout(STRANGER_MILLIS);
                    Socket socket = opener.open(plain);
                    FrameReader reader = reader(socket);
                    FrameHead first = reader.head();
                    if (isForUs(first)) {
                        listener.close();
                        socket.setSoTimeout(0);
                        startWriting(socket);
                        admitted = true;
                        // The response to that first request goes before any message of ours.
                        read(reader, first, () -> bound.complete(null));
                    }
                } catch (IOException e) {
                    if (admitted) {
                        throw e;
                    }
                }
                sockets.remove(plain);
                plain.close();
            }
        });
    }

    private FrameReader reader(Socket socket) throws IOException {
        socket.setTcpNoDelay(true);
        // A stranger must not keep the session alive.
        return new FrameReader(socket.getInputStream(), () -> activity.addAndGet(admitted ? 1 : 0));
    }

    /** Completes once messages may be sent. */
    public CompletableFuture<Void> bound() {
        return bound;
    }

    /**
     * Sends a message. The future completes when every chunk has its 200, or on the success report if there is a relay,
     * and fails with an IOException such as {@link MsrpRefusal}. Cancelling the future aborts the message. The caller
     * closes the stream afterwards.
     */
    public CompletableFuture<Void> send(String contentType, long size, InputStream content) {
        return send(contentType, size, content, status -> {});
    }

    /**
     * Sends a message and watches for a failure REPORT that follows its 200, as a gateway may send (RFC 4975 7.1.4).
     *
     * @param onLateFailure gets the status of that report, at most once, on the reading thread
     */
    public CompletableFuture<Void> send(String contentType, long size, InputStream content, IntConsumer onLateFailure) {
        if (contentType.isEmpty() || contentType.chars().anyMatch(Character::isISOControl)) {
            throw new IllegalArgumentException("a Content-Type is one line of text");
        }
        return chunker.add(contentType, size, content, onLateFailure);
    }

    /** Sends a SEND without content, which the peer answers but does not show (7.1.1). */
    public CompletableFuture<Void> sendEmpty() {
        return chunker.add("", 0, InputStream.nullInputStream(), status -> {});
    }

    /** Returns a counter that rises whenever anything comes from the peer. */
    public long activity() {
        return activity.get();
    }

    /** Completes with the cause when the session ends. */
    public CompletableFuture<IOException> ended() {
        return ended;
    }

    private interface Task {
        void run() throws IOException, InterruptedException;
    }

    private void start(Task task) {
        threads.newThread(() -> {
                    try {
                        task.run();
                    } catch (IOException e) {
                        end(e);
                    } catch (InterruptedException | RuntimeException e) {
                        end(new IOException(e));
                    }
                })
                .start();
    }

    /**
     * Starts the writing thread. A failed write does not end the session, because the peer's last frames may still be
     * unread.
     */
    private void startWriting(Socket socket) {
        start(() -> {
            try {
                chunker.writeTo(socket.getOutputStream());
            } catch (IOException e) {
                writeFailure = e;
            }
        });
    }

    private <T extends Closeable> T owned(T socket) throws IOException {
        sockets.add(socket);
        if (ended.isDone()) {
            socket.close();
        }
        return socket;
    }

    /**
     * Whether a request names our session ID. The host is not compared, since address translation may have changed the
     * host (RFC 6714 4.4).
     */
    private boolean isForUs(FrameHead head) {
        List<MsrpUri> to = MsrpUri.path(head.header("to-path"));
        return !to.isEmpty() && to.get(to.size() - 1).sessionId().equals(local.sessionId());
    }

    /** Handles frames until the connection ends, which throws an exception. */
    private void read(FrameReader reader, FrameHead first, Runnable afterFirst) throws IOException {
        try {
            handle(first, reader);
            afterFirst.run();
            while (true) {
                handle(reader.head(), reader);
            }
        } finally {
            reassembly.abortAll();
        }
    }

    private void handle(FrameHead head, FrameReader reader) throws IOException {
        if (head.kind().equals("SEND") && isForUs(head)) {
            receive(head, reader);
            return;
        }
        reader.content(head, (bytes, from, length) -> {});
        Matcher status = STATUS.matcher(head.header("status"));
        if (head.isResponse()) {
            chunker.answered(head.transaction(), Integer.parseInt(head.kind()));
        } else if (!head.kind().equals("REPORT")) {
            respond(head, isForUs(head) ? 501 : 481);
        } else if (status.matches()) {
            chunker.reported(head.header("message-id"), Integer.parseInt(status.group(1)), head.header("byte-range"));
        }
    }

    private void receive(FrameHead head, FrameReader reader) throws IOException {
        AtomicBoolean answered = new AtomicBoolean();
        IntConsumer once = status -> {
            if (!answered.getAndSet(true)) {
                respond(head, status);
            }
        };
        Reassembly.Result result = reassembly.take(head, reader, once);
        result.status().thenAccept(status -> {
            once.accept(status);
            if (status == 200
                    && result.completed() >= 0
                    && head.header("success-report").equalsIgnoreCase("yes")) {
                write(frames.successReport(head, result.completed()));
            }
        });
    }

    /** Sends a response, unless the request's Failure-Report header declines that response (RFC 4975 7.1.2). */
    private void respond(FrameHead request, int status) {
        String wanted = request.header("failure-report");
        if (!wanted.equalsIgnoreCase("no") && (status != 200 || !wanted.equalsIgnoreCase("partial"))) {
            write(frames.response(request, status));
        }
    }

    private void write(byte[] frame) {
        if (!chunker.respond(frame)) {
            end(new IOException("the peer does not read our MSRP responses"));
        }
    }

    /** Closes the socket beneath any TLS, so this method never waits for the peer. */
    @Override
    public void close() {
        end(new IOException("the MSRP session is closed"));
    }

    private void end(IOException cause) {
        if (!ended.complete(cause)) {
            return;
        }
        Optional.ofNullable(writeFailure).ifPresent(cause::addSuppressed);
        for (Closeable socket : sockets) {
            try {
                socket.close();
            } catch (IOException e) {
                cause.addSuppressed(e);
            }
        }
        chunker.close(cause);
    }
}
