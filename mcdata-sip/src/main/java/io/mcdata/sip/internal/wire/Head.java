package io.mcdata.sip.internal.wire;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.codec.Octets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The start line and headers of a message, collected a line at a time. */
final class Head {
    private static final Pattern REQUEST_LINE =
            Pattern.compile("([A-Za-z]{1,32}+) ++(\\S++) ++(?i:SIP)/(\\d\\.\\d)\\s*+");
    private static final Pattern STATUS_LINE =
            Pattern.compile("(?i:SIP)/2\\.0 ++([1-6]\\d\\d)(?: (.*+))?", Pattern.DOTALL);
    private static final Pattern DAMAGED = Pattern.compile("SIP/|[A-Z]++\\s++(<?(?i:sips?|tel):|.*SIP/)");
    private static final Pattern NAME = Pattern.compile("[\\w.!%*+`'~-]++");
    private static final Map<String, String> COMPACT = Map.ofEntries(
            Map.entry("a", "Accept-Contact"),
            Map.entry("b", "Referred-By"),
            Map.entry("c", "Content-Type"),
            Map.entry("e", "Content-Encoding"),
            Map.entry("f", "From"),
            Map.entry("i", "Call-ID"),
            Map.entry("k", "Supported"),
            Map.entry("l", "Content-Length"),
            Map.entry("m", "Contact"),
            Map.entry("o", "Event"),
            Map.entry("s", "Subject"),
            Map.entry("t", "To"),
            Map.entry("v", "Via"),
            Map.entry("x", "Session-Expires"));

    private final Matcher start;
    private final List<Header> headers = new ArrayList<>();
    private Frame.@Nullable Fault fault;

    private Head(Matcher start) {
        this.start = start;
        if (start.pattern().equals(REQUEST_LINE) && !start.group(3).equals("2.0")) {
            fail(505, "the version is not SIP/2.0");
        }
    }

    /** Starts a head, or returns null unless the line is, or is meant to be, a request line or a status line. */
    static @Nullable Head startingWith(String line) {
        Matcher request = REQUEST_LINE.matcher(line);
        if (request.matches()) {
            return new Head(request);
        }
        Matcher status = STATUS_LINE.matcher(line);
        if (status.matches()) {
            return new Head(status);
        }
        if (!DAMAGED.matcher(line).lookingAt()) {
            return null;
        }
        // A damaged start line still begins a head, so that its body is skipped and never searched for a message.
        Head damaged = requireNonNull(startingWith(line.startsWith("SIP/") ? "SIP/2.0 400" : "REQUEST urn:x SIP/2.0"));
        damaged.fail(400, "the start line does not parse");
        return damaged;
    }

    void add(String line) {
        String text = line;
        if (Header.hasControl(line)) {
            text = line.replaceAll("[\\x00-\\x1F]", " ");
        }
        int colon = text.indexOf(':');
        String name = text.substring(0, Math.max(colon, 0)).strip();
        if ((line.startsWith(" ") || line.startsWith("\t")) && !headers.isEmpty()) {
            Header folded = headers.remove(headers.size() - 1);
            headers.add(new Header(folded.name(), (folded.value() + " " + text.strip()).strip()));
        } else if (NAME.matcher(name).matches()) {
            headers.add(new Header(
                    name.length() == 1 ? COMPACT.getOrDefault(name.toLowerCase(Locale.ROOT), name) : name,
                    text.substring(colon + 1).strip()));
        } else {
            fail(400, "a header line has no name");
        }
    }

    /** Returns the Content-Length, or -1 if that header is missing, unreadable or contradicts itself. */
    long contentLength() {
        long length = -1;
        for (Header header : headers) {
            if (header.is("Content-Length")) {
                long value = HeaderSyntax.seconds(header.value()).orElse(-1L);
                if (value < 0 || (length >= 0 && value != length)) {
                    fail(400, "Content-Length is not one number");
                    return -1;
                }
                length = value;
            }
        }
        return length;
    }

    boolean announcesBody() {
        return headers.stream().anyMatch(header -> header.is("Content-Type"));
    }

    /** Records a fault, unless an earlier fault has been recorded. */
    void fail(int status, String text) {
        if (fault == null) {
            fault = new Frame.Fault(status, text);
        }
    }

    Frame toFrame(byte[] content, byte[] bytes) {
        SipMessage message = start.pattern().equals(REQUEST_LINE)
                ? new SipRequest(start.group(1), start.group(2), headers, content)
                : new SipResponse(
                        Integer.parseInt(start.group(1)),
                        requireNonNullElse(start.group(2), "").strip(),
                        headers,
                        content);
        return new Frame(message, fault, Octets.copyOf(bytes));
    }
}
