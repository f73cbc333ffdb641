package io.mcdata.sip.internal.wire;

import io.mcdata.core.internal.util.Printable;
import io.mcdata.mime.Body;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A response. Each {@code with} makes a copy. */
public final class SipResponse extends SipMessage {
    private final int status;
    private final String reason;

    SipResponse(int status, String reason, List<Header> headers, byte[] content) {
        this(status, reason, headers, content, null);
    }

    private SipResponse(
            int status,
            String reason,
            List<Header> headers,
            byte[] content,
            @Nullable Supplier<@Nullable SipDialog> dialog) {
        super(headers, content, dialog);
        this.status = status;
        this.reason = reason;
    }

    /** With the usual reason phrase. The headers that tie it to a request are added when it is sent. */
    public static SipResponse of(int status) {
        return new SipResponse(status, reasonPhrase(status), List.of(), new byte[0]);
    }

    private static String reasonPhrase(int status) {
        return switch (status) {
            case 100 -> "Trying";
            case 180 -> "Ringing";
            case 200 -> "OK";
            case 202 -> "Accepted";
            case 400 -> "Bad Request";
            case 401 -> "Unauthorized";
            case 403 -> "Forbidden";
            case 404 -> "Not Found";
            case 405 -> "Method Not Allowed";
            case 407 -> "Proxy Authentication Required";
            case 408 -> "Request Timeout";
            case 300 -> "Multiple Choices";
            case 412 -> "Conditional Request Failed";
            case 423 -> "Interval Too Brief";
            case 489 -> "Bad Event";
            case 413 -> "Request Entity Too Large";
            case 415 -> "Unsupported Media Type";
            case 420 -> "Bad Extension";
            case 469 -> "Bad Info Package";
            case 480 -> "Temporarily Unavailable";
            case 481 -> "Call/Transaction Does Not Exist";
            case 482 -> "Loop Detected";
            case 486 -> "Busy Here";
            case 422 -> "Session Interval Too Small";
            case 487 -> "Request Terminated";
            case 488 -> "Not Acceptable Here";
            case 491 -> "Request Pending";
            case 500 -> "Server Internal Error";
            case 503 -> "Service Unavailable";
            case 505 -> "Version Not Supported";
            case 513 -> "Message Too Large";
            case 606 -> "Not Acceptable";
            default -> status < 300 ? "OK" : "Failure";
        };
    }

    public int status() {
        return status;
    }

    public String reason() {
        return reason;
    }

    public boolean isSuccess() {
        return status / 100 == 2;
    }

    /** The same response, tied to the dialog that it has made. */
    public SipResponse in(Supplier<@Nullable SipDialog> dialog) {
        return new SipResponse(status, reason, headers, content, dialog);
    }

    @Override
    public String startLine() {
        return "SIP/2.0 " + status + " " + reason;
    }

    public SipResponse with(String name, String value) {
        return new SipResponse(status, reason, plus(headers.size(), List.of(new Header(name, value))), content);
    }

    public SipResponse with(Body body) {
        return new SipResponse(
                status,
                reason,
                with("Content-Type", body.contentType()).headers,
                body.content().toByteArray());
    }

    /** The same response in the same dialog, with another body or with none. */
    public SipResponse withBodyReplaced(@Nullable Body body) {
        return new SipResponse(
                status,
                reason,
                headersFor(body),
                body == null ? new byte[0] : body.content().toByteArray(),
                dialog);
    }

    /** Says why, in the form of TS 24.282 4.9. An MCData code, if there is one, starts the text. */
    public SipResponse withWarning(String agent, String text) {
        String line = Printable.line(text.substring(0, Math.min(text.length(), 200)));
        return with("Warning", "399 " + agent + " " + HeaderSyntax.quote(line));
    }

    /** For a refusal without a transaction: adds what RFC 3261 8.2.6.2 copies from the request, if it is there. */
    public SipResponse answering(SipRequest request, InetSocketAddress source) {
        List<Header> copied = new ArrayList<>();
        for (String via : request.values("Via")) {
            copied.add(new Header("Via", copied.isEmpty() ? stamped(via, source) : via));
        }
        for (String name : List.of("From", "To", "Call-ID", "CSeq")) {
            request.header(name).filter(unused -> header(name).isEmpty()).ifPresent(value -> {
                boolean untagged = name.equals("To")
                        && HeaderSyntax.parameter(value, "tag").isEmpty();
                copied.add(new Header(name, untagged && status > 100 ? value + ";tag=" + HeaderSyntax.token() : value));
            });
        }
        return new SipResponse(status, reason, plus(0, copied), content);
    }

    /** A top Via with the address and port that its request came from. */
    public static String stamped(String via, InetSocketAddress source) {
        StringJoiner stamped = new StringJoiner(";");
        for (String piece : HeaderSyntax.split(via, ';')) {
            if (!piece.regionMatches(true, 0, "received=", 0, 9)) {
                stamped.add(piece.equalsIgnoreCase("rport") ? "rport=" + source.getPort() : piece);
            }
        }
        return stamped + ";received=" + source.getAddress().getHostAddress().split("%", 2)[0];
    }
}
