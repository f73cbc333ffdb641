package io.mcdata.msrp.internal;

import static java.util.Objects.requireNonNull;

import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Queues the frames to write, and cuts messages into chunks. Responses go first, and messages take turns a chunk at a
 * time. This class is thread-safe.
 */
final class Chunker {
    /** The usual size of a chunk, which fits the read buffer of common relays. */
    private static final int CHUNK = 8_192;

    /** The size of a chunk for a message of at least {@link #BULK_SIZE} octets that passes no relay. */
    private static final int BULK_CHUNK = 262_144;

    private static final int BULK_SIZE = 4 << 20;

    /** How many messages of several chunks are under way at once. A peer limits how many messages it reassembles. */
    private static final int MAX_INTERLEAVED = 4;

    private static final int MAX_UNANSWERED = 128;
    private static final int MAX_RESPONSES = 4_096;
    private static final int MAX_MESSAGES = 256;

    /** How many accepted messages are remembered, so that a later failure report can be matched (RFC 4975 7.3.2). */
    private static final int MAX_REMEMBERED = 1_024;

    private static final class Outgoing {
        final String id = Frames.token();
        final CompletableFuture<Void> done = new CompletableFuture<>();
        final String type;
        final long size;
        final InputStream content;
        final IntConsumer onLateFailure;
        long sent;
        long unanswered;
        boolean ended;

        Outgoing(String type, long size, InputStream content, IntConsumer onLateFailure) {
            this.type = type;
            this.size = size;
            this.content = content;
            this.onLateFailure = onLateFailure;
        }
    }

    private final Frames frames;
    private final Queue<byte[]> responses = new ArrayDeque<>();
    private final Queue<Outgoing> turns = new ArrayDeque<>();
    private final Queue<Outgoing> notStarted = new ArrayDeque<>();
    private int interleaved;
    private final Map<String, Outgoing> byTransaction = new HashMap<>();
    private final Map<String, Outgoing> byMessage = new ConcurrentHashMap<>();
    private final Map<String, IntConsumer> accepted = new LinkedHashMap<>();
    private @Nullable IOException closed;

    Chunker(Frames frames) {
        this.frames = frames;
    }

    synchronized CompletableFuture<Void> add(String type, long size, InputStream content, IntConsumer onLateFailure) {
        if (closed != null || byMessage.size() >= MAX_MESSAGES) {
            return CompletableFuture.failedFuture(
                    closed != null ? closed : new IOException(MAX_MESSAGES + " MSRP messages are on their way"));
        }
        Outgoing message = new Outgoing(type, size, content, onLateFailure);
        byMessage.put(message.id, message);
        message.done.whenComplete((done, failure) -> byMessage.remove(message.id));
        (size > CHUNK ? notStarted : turns).add(message);
        startLarge();
        notifyAll();
        return message.done;
    }

    private void startLarge() {
        for (; interleaved < MAX_INTERLEAVED && !notStarted.isEmpty(); interleaved++) {
            turns.add(notStarted.remove());
        }
    }

    /**
     * Queues a response or a REPORT. Returns false if the queue is full, which means that the peer has stopped reading.
     */
    synchronized boolean respond(byte[] frame) {
        notifyAll();
        return responses.size() < MAX_RESPONSES && responses.add(frame);
    }

    void answered(String transaction, int status) {
        Outgoing message;
        boolean last;
        synchronized (this) {
            message = byTransaction.remove(transaction);
            if (message == null) {
                return;
            }
            message.unanswered--;
            last = message.ended && message.unanswered == 0;
            notifyAll();
        }
        if (status != 200) {
            message.done.completeExceptionally(new MsrpRefusal(status));
        } else if (last && (!frames.relayed || message.size == 0)) {
            accept(message);
        }
    }

    /** Runs on the reading thread, which alone uses {@link #accepted}. */
    private void accept(Outgoing message) {
        if (message.done.complete(null)) {
            accepted.put(message.id, message.onLateFailure);
            if (accepted.size() > MAX_REMEMBERED) {
                accepted.remove(accepted.keySet().iterator().next());
            }
        }
    }

    /** Takes a REPORT. A success report may cover only a part, so only the report that reaches the end counts. */
    void reported(String messageId, int status, String range) {
        Outgoing message = byMessage.get(messageId);
        if (message != null && status != 200) {
            message.done.completeExceptionally(new MsrpRefusal(status));
        } else if (message != null && range.contains("-" + message.size + "/")) {
            accept(message);
        } else if (status != 200 && accepted.containsKey(messageId)) {
            accepted.remove(messageId).accept(status);
        }
    }

    /** Writes the queued frames to the socket until {@link #close} is called. */
    void writeTo(OutputStream socket) throws IOException, InterruptedException {
        OutputStream out = new BufferedOutputStream(socket, 8 * CHUNK);
        byte[] chunk = new byte[CHUNK];
        while (true) {
            if (!hasWork()) {
                out.flush();
            }
            byte[] response;
            Outgoing message;
            synchronized (this) {
                while (closed == null && !hasWork()) {
                    wait();
                }
                if (closed != null) {
                    return;
                }
                response = responses.poll();
                message = response == null ? turns.poll() : null;
            }
            if (message == null) {
                out.write(requireNonNull(response));
            } else {
                int size = message.size >= BULK_SIZE && !frames.relayed ? BULK_CHUNK : CHUNK;
                chunk = chunk.length < size ? new byte[size] : chunk;
                writeChunk(message, chunk, size, out);
            }
        }
    }

    private synchronized boolean hasWork() {
        return !responses.isEmpty() || (!turns.isEmpty() && byTransaction.size() < MAX_UNANSWERED);
    }

    /** A message that is refused, cancelled or unreadable ends with an empty chunk that aborts it. */
    private void writeChunk(Outgoing message, byte[] chunk, int size, OutputStream out) throws IOException {
        int length = (int) Math.min(size, message.size - message.sent);
        try {
            if (!message.done.isDone() && message.content.readNBytes(chunk, 0, length) < length) {
                throw new EOFException("the content is shorter than its size");
            }
        } catch (IOException e) {
            message.done.completeExceptionally(e);
        }
        char flag = message.done.isDone() ? '#' : message.sent + length == message.size ? '$' : '+';
        length = flag == '#' ? 0 : length;
        String transaction = Frames.token();
        synchronized (this) {
            byTransaction.put(transaction, message);
            message.unanswered++;
            message.ended = flag != '+';
            if (!message.ended) {
                turns.add(message);
            } else if (message.size > CHUNK) {
                interleaved--;
                startLarge();
            }
        }
        out.write(frames.sendHead(transaction, message.id, message.type, message.sent, length, message.size));
        out.write(chunk, 0, length);
        out.write(Frames.endLine(transaction, flag));
        message.sent += length;
    }

    void close(IOException cause) {
        synchronized (this) {
            closed = cause;
            notifyAll();
        }
        byMessage.values().forEach(message -> message.done.completeExceptionally(cause));
    }
}
