package io.mcdata.cli.internal.capture;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.mcdata.sip.internal.wire.Framer;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Cuts SIP and MSRP messages from one direction of a connection, and steps over whatever else is there. */
public final class Splitter {
    private static final Pattern START = Pattern.compile("(MSRP [\\w.+%=-]{4,32} (?:[A-Z]++|\\d{3}\\b))|SIP/2\\.0 "
            + "\\d{3}\\b|[A-Z]{3,32}+ (?i:sips?|tel|urn):[!-~]*+(?: SIP/|$)");
    private static final Pattern INNER_START =
            Pattern.compile("SIP/2\\.0 \\d{3} |(?:MESSAGE|INVITE|ACK|BYE|CANCEL|UPDATE|"
                    + "OPTIONS|REGISTER|PUBLISH|SUBSCRIBE|NOTIFY|INFO|REFER) [!-~]++ SIP/2\\.0\r");
    private static final Pattern LENGTH = Pattern.compile("(?im)^(?:content-length|l)[ \\t]*+:\\s*+(\\d{1,9})");
    private static final int MAX_START = 600;

    /** The most octets kept of one MSRP chunk. Of a longer chunk, only the start and the end line are kept. */
    private static final int MAX_KEPT = 3 << 20;

    private static final int TAIL = 64;
    private static final byte[] BLANK_LINE = {'\r', '\n', '\r', '\n'};

    private final Traffic traffic;
    private final Consumer<String> remark;
    private byte[] buffer = new byte[0];
    private int start;
    private int end;

    /** How many octets of the current message have been searched without finding its end. */
    private int searched;

    private int length;
    private Traffic.@Nullable Protocol protocol;
    private @Nullable Place place;
    private boolean seenMessages;

    public Splitter(Traffic traffic, Consumer<String> remark) {
        this.traffic = traffic;
        this.remark = remark;
    }

    /** Returns the protocol of the message that starts at {@code from}, or null if none starts there. */
    public static Traffic.@Nullable Protocol startsAt(byte[] bytes, int from, int to) {
        if (to - from < 8 || bytes[from] < 'A' || bytes[from] > 'Z') {
            return null;
        }
        Matcher line = START.matcher(new String(bytes, from, Math.min(to - from, MAX_START), ISO_8859_1));
        return !line.lookingAt() ? null : line.group(1) == null ? Traffic.Protocol.SIP : Traffic.Protocol.MSRP;
    }

    int size() {
        return buffer.length;
    }

    boolean hasSeenMessages() {
        return seenMessages;
    }

    public void add(Place at, byte[] bytes, int from) {
        if (place == null
                && bytes.length - from > 5
                && (bytes[from] == 0x16 || bytes[from] == 0x17)
                && bytes[from + 1] == 3) {
            remark.accept("TLS streams, which are not opened; the --pcap option records our own in the clear");
        }
        // A message has the number and the time of the last of its packets to come.
        place = place == null || at.packet() > place.packet() ? at : place;
        int count = bytes.length - from;
        if (end + count > buffer.length) {
            buffer = Arrays.copyOfRange(buffer, start, start + 2 * (end - start) + count);
            end -= start;
            start = 0;
        }
        System.arraycopy(bytes, from, buffer, end, count);
        end += count;
        while (findStart() && (protocol == Traffic.Protocol.SIP ? sipIsWhole() : msrpIsWhole())) {
            emit(length, true);
        }
        if (protocol == null && end - start < buffer.length / 4) {
            buffer = Arrays.copyOfRange(buffer, start, end);
            end -= start;
            start = 0;
        }
    }

    /** Skips to the next line that starts a message. An unfinished line waits until enough has come to judge it. */
    private boolean findStart() {
        while (protocol == null && start < end) {
            int lineEnd = indexOf(new byte[] {'\n'}, start);
            if (lineEnd < 0 && end - start < MAX_START) {
                return false;
            }
            protocol = startsAt(buffer, start, end);
            start = protocol != null ? start : lineEnd < 0 ? end : startWithin(lineEnd);
        }
        return protocol != null;
    }

    /**
     * Returns where to go on: at a SIP start line within this line, or else at the next line. After a gap in the
     * capture, the tail of a body may stand before a start line.
     */
    private int startWithin(int lineEnd) {
        int from = Math.max(start + 1, lineEnd - MAX_START);
        if (from >= lineEnd || buffer[lineEnd - 1] != '\r') {
            return lineEnd + 1;
        }
        Matcher inner = INNER_START.matcher(new String(buffer, from, lineEnd - from, ISO_8859_1));
        return inner.find() ? from + inner.start() : lineEnd + 1;
    }

    private boolean sipIsWhole() {
        int blank = length > 0 ? -1 : search(BLANK_LINE);
        if (blank >= 0) {
            Matcher stated = LENGTH.matcher(new String(buffer, start, blank - start, ISO_8859_1));
            int body = stated.find() ? Integer.parseInt(stated.group(1)) : 0;
            // If the Content-Length is over the limit, only the message's head is reported.
            length = blank + 4 - start + (body > Framer.MAX_BODY ? 0 : body);
        } else if (length == 0 && end - start > Framer.MAX_HEAD) {
            length = end - start;
        }
        return length > 0 && end - start >= length;
    }

    private boolean msrpIsWhole() {
        String transaction =
                new String(buffer, start + 5, indexOf(new byte[] {' '}, start + 5) - start - 5, ISO_8859_1);
        byte[] mark = ("\r\n-------" + transaction).getBytes(ISO_8859_1);
        for (int at = search(mark); at >= 0 && at + mark.length + 3 <= end; at = indexOf(mark, at + 1)) {
            if ("$+#".indexOf(buffer[at + mark.length]) >= 0 && buffer[at + mark.length + 1] == '\r') {
                length = at + mark.length + 3 - start;
                return true;
            }
        }
        if (end - start > MAX_KEPT + 2 * TAIL) {
            System.arraycopy(buffer, end - TAIL, buffer, start + MAX_KEPT, TAIL);
            end = start + MAX_KEPT + TAIL;
            searched = MAX_KEPT;
        }
        return false;
    }

    private int search(byte[] mark) {
        int found = indexOf(mark, start + Math.max(0, searched - TAIL));
        searched = end - start;
        return found;
    }

    private int indexOf(byte[] mark, int from) {
        for (int at = from; at <= end - mark.length; at++) {
            if (buffer[at] == mark[0] && Arrays.equals(buffer, at, at + mark.length, mark, 0, mark.length)) {
                return at;
            }
        }
        return -1;
    }

    private void emit(int count, boolean whole) {
        Traffic.Protocol kind = requireNonNull(protocol);
        byte[] bytes = Arrays.copyOfRange(buffer, start, start + count);
        start += count;
        protocol = null;
        searched = 0;
        length = 0;
        seenMessages = true;
        traffic.message(requireNonNull(place), kind, bytes, whole && count <= MAX_KEPT);
    }

    /** Marks a gap in the stream, and passes on any unfinished message as incomplete. */
    public void cut() {
        if (protocol != null) {
            emit(end - start, false);
        }
        buffer = new byte[0];
        start = 0;
        end = 0;
    }
}
