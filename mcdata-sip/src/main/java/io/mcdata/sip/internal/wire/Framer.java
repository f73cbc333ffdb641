package io.mcdata.sip.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.codec.Octets;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.SocketTimeoutException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Cuts SIP messages from a stream or a datagram. A body that is cut off is a fault, never a message, and after any
 * fault the next good message is still found.
 */
public final class Framer {
    public static final int MAX_HEAD = 16 * 1024;
    public static final int MAX_BODY = 256 * 1024;

    /** The largest oversized body that is skipped to reach the next message. A larger body ends the stream. */
    private static final int MAX_SKIPPED = 4 << 20;

    private static final byte[] NONE = {};

    private final InputStream in;
    private final boolean stream;
    private final Runnable onPing;
    private final byte[] buffer = new byte[4096];
    private final ByteArrayOutputStream taken = new ByteArrayOutputStream(2048);
    private int position;
    private int limit;
    private long toSkip;
    private boolean inJunk;
    private boolean ended;

    /** Reads from a stream. A read timeout is harmless between messages, but ends the stream inside a message. */
    public Framer(InputStream in, Runnable onPing) {
        this(in, true, onPing);
    }

    private Framer(InputStream in, boolean stream, Runnable onPing) {
        this.onPing = onPing;
        this.in = in;
        this.stream = stream;
    }

    /**
     * Reads the message in a datagram or a file, where Content-Length is optional. Returns null if there are only line
     * ends.
     */
    public static @Nullable Frame whole(byte[] bytes, int offset, int length) {
        try {
            return new Framer(new ByteArrayInputStream(bytes, offset, length), false, () -> {}).next();
        } catch (IOException e) {
            throw new IllegalStateException("reading from memory failed", e);
        }
    }

    /** Whether a datagram holds only NULs and line ends, as the pings of Kamailio's nathelper do. */
    public static boolean isKeepAlive(byte[] bytes, int length) {
        for (int i = 0; i < length; i++) {
            if (bytes[i] != 0 && bytes[i] != '\r' && bytes[i] != '\n') {
                return false;
            }
        }
        return true;
    }

    /** Returns the next message or fault, or null at the end of the stream. */
    public @Nullable Frame next() throws IOException {
        while (toSkip > 0 && fill(true)) {
            int skipped = (int) Math.min(toSkip, limit - position);
            position += skipped;
            toSkip -= skipped;
        }
        for (int blank = 0; fill(false); ) {
            if (stream && buffer[position] == 0) {
                // A NUL between messages is a keep-alive.
                position++;
                continue;
            }
            taken.reset();
            String line = line();
            Head head = line == null ? null : Head.startingWith(line);
            if (head != null) {
                inJunk = false;
                return rest(head);
            }
            blank = "".equals(line) ? blank + 1 : 0;
            if (blank == 2) {
                blank = 0;
                onPing.run();
            }
            if (!inJunk && (line == null || !line.trim().isEmpty())) {
                inJunk = true;
                return new Frame(
                        null, new Frame.Fault(400, "bytes that are not SIP"), Octets.copyOf(taken.toByteArray()));
            }
        }
        return null;
    }

    private Frame rest(Head head) throws IOException {
        for (String line = line(); line == null || !line.isEmpty(); line = line()) {
            if (line == null) {
                head.fail(
                        ended ? 400 : 513,
                        ended ? "the headers are cut off" : "the headers exceed " + MAX_HEAD + " octets");
                // The body's end is now unknown, and a search for the next message could find one inside a payload.
                ended = true;
                return head.toFrame(NONE, taken.toByteArray());
            }
            head.add(line);
        }
        int start = taken.size();
        long length = head.contentLength();
        if (length > MAX_BODY) {
            head.fail(413, "the body has " + length + " octets, and the limit is " + MAX_BODY);
            toSkip = length;
            ended = length > MAX_SKIPPED;
        } else if (length >= 0 && take((int) length) < length) {
            head.fail(400, "the body is cut off after " + (taken.size() - start) + " of " + length + " octets");
        } else if (length < 0 && stream && head.announcesBody()) {
            head.fail(400, "a body on a stream needs a Content-Length");
            inJunk = true;
        } else if (length < 0 && !stream && take(MAX_BODY + 1) > MAX_BODY) {
            head.fail(413, "the body exceeds the limit of " + MAX_BODY + " octets");
        }
        byte[] bytes = taken.toByteArray();
        return head.toFrame(Arrays.copyOfRange(bytes, start, bytes.length), bytes);
    }

    /** Reads a line without its CRLF or LF. Returns null if the input ends first, or the head reaches its limit. */
    private @Nullable String line() throws IOException {
        ByteArrayOutputStream line = new ByteArrayOutputStream(128);
        while (taken.size() < MAX_HEAD && fill(true)) {
            int stop = Math.min(limit, position + MAX_HEAD - taken.size());
            int end = position;
            while (end < stop && buffer[end] != '\n') {
                end++;
            }
            line.write(buffer, position, end - position);
            take(Math.min(end + 1, stop) - position);
            if (end < stop) {
                String text = line.toString(UTF_8);
                return text.endsWith("\r") ? text.substring(0, text.length() - 1) : text;
            }
        }
        return null;
    }

    private int take(int wanted) throws IOException {
        int got = 0;
        while (got < wanted && fill(true)) {
            int count = Math.min(wanted - got, limit - position);
            taken.write(buffer, position, count);
            position += count;
            got += count;
        }
        return got;
    }

    private boolean fill(boolean midMessage) throws IOException {
        while (!ended && position == limit) {
            try {
                int count = in.read(buffer);
                position = 0;
                limit = Math.max(count, 0);
                ended = count < 0;
            } catch (SocketTimeoutException e) {
                ended = midMessage;
            } catch (IOException e) {
                if (!midMessage) {
                    throw e;
                }
                ended = true;
            }
        }
        return !ended;
    }
}
