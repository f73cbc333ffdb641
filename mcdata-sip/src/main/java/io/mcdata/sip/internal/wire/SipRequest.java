package io.mcdata.sip.internal.wire;

import io.mcdata.core.internal.util.Printable;
import io.mcdata.mime.Body;
import io.mcdata.mime.ServiceHeaders;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A request. Each {@code with} makes a copy. */
public final class SipRequest extends SipMessage {
    private final String method;
    private final String uri;

    SipRequest(String method, String uri, List<Header> headers, byte[] content) {
        this(method, uri, headers, content, null);
    }

    private SipRequest(
            String method,
            String uri,
            List<Header> headers,
            byte[] content,
            @Nullable Supplier<@Nullable SipDialog> dialog) {
        super(headers, content, dialog);
        this.method = method;
        this.uri = uri;
    }

    public static SipRequest of(String method, String uri) {
        if (Header.hasControl(method + uri) || uri.contains(" ")) {
            throw new IllegalArgumentException("'" + Printable.line(uri) + "' cannot be a Request-URI");
        }
        return new SipRequest(method, uri, List.of(), new byte[0]);
    }

    public String method() {
        return method;
    }

    public String uri() {
        return uri;
    }

    /** Whether this is an INVITE or a SUBSCRIBE outside any dialog. */
    public boolean startsDialog() {
        return (method.equals("INVITE") || method.equals("SUBSCRIBE"))
                && tag("To").isEmpty();
    }

    /** The same request, tied to a dialog. */
    public SipRequest in(Supplier<@Nullable SipDialog> dialog) {
        return new SipRequest(method, uri, headers, content, dialog);
    }

    @Override
    public String startLine() {
        return method + " " + uri + " SIP/2.0";
    }

    public SipRequest with(String name, String value) {
        return with(List.of(new Header(name, value)));
    }

    public SipRequest with(List<Header> more) {
        return new SipRequest(method, uri, plus(headers.size(), more), content);
    }

    public SipRequest with(Body body) {
        return new SipRequest(
                method,
                uri,
                plus(headers.size(), List.of(new Header("Content-Type", body.contentType()))),
                body.content().toByteArray());
    }

    /** The same request in the same dialog, with another body. */
    public SipRequest withBodyReplaced(Body body) {
        return new SipRequest(method, uri, headersFor(body), body.content().toByteArray(), dialog);
    }

    public SipRequest withOnTop(List<Header> more) {
        return new SipRequest(method, uri, plus(0, more), content);
    }

    /**
     * Whether this is a MESSAGE for MCData itself, and not for short data or files. Emergency alerts are such requests,
     * so they must not share a queue or a limit with data.
     */
    public boolean isControlMessage() {
        return method().equals("MESSAGE")
                && header("P-Preferred-Service")
                        .or(() -> header("P-Asserted-Service"))
                        .filter(ServiceHeaders.MCDATA_SERVICE::equalsIgnoreCase)
                        .isPresent();
    }
}
