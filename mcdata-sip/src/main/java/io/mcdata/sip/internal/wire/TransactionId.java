package io.mcdata.sip.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.text.ParseException;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What ties a message to its transaction (RFC 3261 17.1.3 and 17.2.3).
 *
 * @param replyPort where a response on UDP goes; 0 for the port that the request came from
 */
public record TransactionId(
        String branch, String sentBy, int replyPort, String callId, String sequence, String method) {
    private static final Pattern VIA = Pattern.compile(
            "(?i)SIP\\s*+/\\s*+2\\.0\\s*+/\\s*+\\w++\\s++" + "((?:\\[[^]]++]|[^\\s:;]++)(?:\\s*+:\\s*+(\\d{1,5}+))?+)");
    private static final Pattern CSEQ = Pattern.compile("(\\d{1,10}+)\\s++(\\w++)");
    private static final Pattern URI = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*+:[^<>\"]++");
    private static final int MAX_KEPT = 256;

    /** Also checks the other headers that every message must have. No error quotes one. */
    public static TransactionId of(SipMessage message) throws ParseException {
        TransactionId id = message.transactionId;
        if (id == null) {
            id = read(message);
            message.transactionId = id;
        }
        return id;
    }

    private static TransactionId read(SipMessage message) throws ParseException {
        String via = HeaderSyntax.split(required(message, "Via"), ',').stream()
                .findFirst()
                .orElse("");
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
        return new TransactionId(
                bounded(HeaderSyntax.parameter(via, "branch").orElse("")),
                bounded(sentBy.group(1)),
                toSource ? 0 : port,
                bounded(required(message, "Call-ID")),
                cseq.group(1),
                cseq.group(2).toUpperCase(Locale.ROOT));
    }

    /** These are kept for as long as the transaction, so a long one is replaced by its digest. */
    private static String bounded(String text) {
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
