package io.mcdata.sip.internal.jain.stack;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import java.text.ParseException;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A tolerant reading of the headers that every message must have (RFC 3261 8.1.1), in place of JAIN-SIP's parsers.
 *
 * @param replyPort where a response on UDP goes; 0 for the port that the request came from
 * @param method the method in the CSeq header, in upper case
 */
record RequiredHeaders(String branch, String sentBy, int replyPort, String callId, long sequence, String method) {
    /** The transport is any token (RFC 3261 25.1). */
    private static final Pattern VIA = Pattern.compile("(?i)SIP\\s*+/\\s*+2\\.0\\s*+/\\s*+[\\w.!%*+`'~-]++\\s++"
            + "((?:\\[[^]]++]|[^\\s:;]++)(?:\\s*+:\\s*+(\\d{1,5}+))?+)");

    private static final Pattern CSEQ = Pattern.compile("(\\d{1,10}+)\\s++(\\w++)");
    private static final Pattern URI = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*+:[^<>\"]++");
    private static final int MAX_KEPT = 256;

    /** No error quotes a header. */
    static RequiredHeaders of(SipMessage message) throws ParseException {
        List<String> vias = HeaderSyntax.split(required(message, "Via"), ',');
        String via = vias.isEmpty() ? "" : vias.get(0);
        Matcher sentBy = VIA.matcher(via);
        Matcher cseq = CSEQ.matcher(required(message, "CSeq"));
        check(sentBy.lookingAt(), "Via");
        check(
                cseq.matches()
                        && !(message instanceof SipRequest request
                                && !request.method().equalsIgnoreCase(cseq.group(2))),
                "CSeq");
        for (String name : List.of("From", "To")) {
            check(URI.matcher(HeaderSyntax.uri(required(message, name))).matches(), name);
        }
        int port = sentBy.group(2) == null ? 5060 : Integer.parseInt(sentBy.group(2));
        boolean toSource = port > 0xFFFF || HeaderSyntax.parameter(via, "rport").isPresent();
        return new RequiredHeaders(
                bounded(HeaderSyntax.parameter(via, "branch").orElse("")),
                bounded(sentBy.group(1)),
                toSource ? 0 : port,
                bounded(required(message, "Call-ID")),
                Long.parseLong(cseq.group(1)),
                cseq.group(2).toUpperCase(Locale.ROOT));
    }

    boolean isAck() {
        return method.equals("ACK");
    }

    /**
     * The ID of a server transaction, which an ACK shares with its INVITE. Without the magic cookie in lower case, the
     * stack would search its whole table for every request.
     */
    String serverKey(String requestMethod) {
        return "z9hg4bk " + (isAck() ? "INVITE" : requestMethod) + " " + branch + " " + sentBy + " " + callId + " "
                + sequence;
    }

    /** The ID that the stack gives the client transaction of a response. */
    String clientKey() {
        return (method.equals("CANCEL") ? branch + ":cancel" : branch).toLowerCase(Locale.ROOT);
    }

    /** These texts are kept for as long as the transaction, so a long one is replaced by its digest. */
    static String bounded(String text) {
        return text.length() <= MAX_KEPT
                ? text
                : UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString();
    }

    private static String required(SipMessage message, String name) throws ParseException {
        return message.header(name)
                .filter(value -> !value.isEmpty())
                .orElseThrow(() -> new ParseException("the " + name + " header is missing", 0));
    }

    private static void check(boolean valid, String name) throws ParseException {
        if (!valid) {
            throw new ParseException("the " + name + " header is not valid", 0);
        }
    }
}
