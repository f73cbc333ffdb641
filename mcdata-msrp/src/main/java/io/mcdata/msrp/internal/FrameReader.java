package io.mcdata.msrp.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.ProtocolException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits a stream into frames. Content passes through a fixed buffer, however long a chunk is. */
public final class FrameReader {
    /** Takes a chunk's content piece by piece. The array is reused. */
    public interface Content {
        void take(byte[] bytes, int from, int length);
    }

    private static final int MAX_HEAD = 16_384;
    private static final Pattern START =
            Pattern.compile("MSRP ([A-Za-z0-9][A-Za-z0-9.+%=-]{3,31}) ([A-Z]+|\\d{3})( .*)?");

    private final InputStream in;
    private final Runnable heard;
    private final byte[] buffer = new byte[65_536];
    private int start;
    private int end;
    private int headSize;

    /** The continuation flag if the current frame has no content, and otherwise 0. */
    private char earlyFlag;

    public FrameReader(InputStream in, Runnable heard) {
        this.in = in;
        this.heard = heard;
    }

    /** Reads the next frame's start line and headers. The caller must then call {@link #content}. */
    public FrameHead head() throws IOException {
        headSize = 0;
        Matcher first = START.matcher(line());
        if (!first.matches()) {
            throw new ProtocolException("the peer does not speak MSRP");
        }
        String endLine = "-------" + first.group(1);
        Map<String, String> headers = new HashMap<>();
        earlyFlag = 0;
        for (String line = line(); !line.isEmpty(); line = line()) {
            if (line.length() == endLine.length() + 1
                    && line.startsWith(endLine)
                    && isFlag(line.charAt(endLine.length()))) {
                earlyFlag = line.charAt(endLine.length());
                break;
            }
            int colon = line.indexOf(':');
            if (colon < 1 || line.indexOf('\r') >= 0) {
                throw new ProtocolException("an MSRP header is malformed");
            }
            headers.putIfAbsent(
                    line.substring(0, colon).strip().toLowerCase(Locale.ROOT),
                    line.substring(colon + 1).strip());
        }
        return new FrameHead(first.group(1), first.group(2), headers);
    }

    private String line() throws IOException {
        for (int length = 0; ; length++) {
            need(length + 1);
            headSize++;
            if (headSize > MAX_HEAD) {
                throw new ProtocolException("MSRP headers exceed " + MAX_HEAD + " octets");
            }
            if (buffer[start + length] == '\n') {
                String line = new String(buffer, start, length, UTF_8);
                start += length + 1;
                return line.endsWith("\r") ? line.substring(0, line.length() - 1) : line;
            }
        }
    }

    /**
     * Passes on the frame's content, and returns the continuation flag. Only a whole end-line of this transaction ends
     * the content.
     */
    public char content(FrameHead head, Content to) throws IOException {
        if (earlyFlag != 0) {
            return earlyFlag;
        }
        byte[] mark = ("\r\n-------" + head.transaction()).getBytes(UTF_8);
        int whole = mark.length + 3;
        // Some peers end empty content without the line break that belongs before the end-line.
        need(whole - 2);
        if (isEndLine(mark, 2, start)) {
            start += whole - 2;
            return (char) buffer[start - 3];
        }
        while (true) {
            need(whole);
            int at = start;
            while (at <= end - whole && (buffer[at] != '\r' || !isEndLine(mark, 0, at))) {
                // An end-line that starts at any of the next seven octets has a hyphen nine octets on, so the search
                // can skip.
                at += buffer[at + 9] == '-' ? 1 : 8;
            }
            at = Math.min(at, end - whole + 1);
            to.take(buffer, start, at - start);
            start = at;
            if (at <= end - whole) {
                start += whole;
                return (char) buffer[start - 3];
            }
        }
    }

    private boolean isEndLine(byte[] mark, int skip, int at) {
        int flag = at + mark.length - skip;
        return Arrays.equals(buffer, at, flag, mark, skip, mark.length)
                && isFlag((char) buffer[flag])
                && buffer[flag + 1] == '\r'
                && buffer[flag + 2] == '\n';
    }

    private static boolean isFlag(char c) {
        return c == '$' || c == '+' || c == '#';
    }

    private void need(int count) throws IOException {
        while (end - start < count) {
            System.arraycopy(buffer, start, buffer, 0, end - start);
            end -= start;
            start = 0;
            int read = in.read(buffer, end, buffer.length - end);
            if (read < 0) {
                throw new EOFException("the peer closed the MSRP connection");
            }
            end += read;
            heard.run();
        }
    }
}
