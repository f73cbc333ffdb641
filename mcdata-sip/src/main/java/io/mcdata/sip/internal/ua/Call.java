package io.mcdata.sip.internal.ua;

import io.mcdata.sip.internal.jain.JainSyntax;
import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The identifiers that a request shares with its repeats and refreshes, and the dialog that it may start. */
public final class Call {
    private final String from;
    private final String callId;
    private String to;
    private @Nullable String target;
    private List<String> route = List.of();
    private long sequence;

    private Call(String from, String to, String callId) {
        this.from = from;
        this.to = to;
        this.callId = callId;
    }

    public Call(String from, String to) {
        this("<" + from + ">;tag=" + HeaderSyntax.token().substring(20), "<" + to + ">", HeaderSyntax.token());
    }

    /** The call of a request that we have sent. */
    static Call of(SipRequest sent) {
        Call call = new Call(
                sent.header("From").orElse(""),
                sent.header("To").orElse(""),
                sent.header("Call-ID").orElse(""));
        call.sequence = sequence(sent);
        if (sent.tag("To").isPresent()) {
            call.target = sent.uri();
            call.route = sent.values("Route");
        }
        return call;
    }

    public static long sequence(SipMessage message) {
        return HeaderSyntax.seconds(message.header("CSeq").orElse("").replaceFirst("\\s.*", ""))
                .orElse(0L);
    }

    /** Whether a received request is part of this dialog. Our own tag decides, since we made it unique. */
    public boolean owns(SipRequest request) {
        return request.header("Call-ID").equals(Optional.of(callId))
                && request.tag("To").equals(HeaderSyntax.parameter(from, "tag"));
    }

    /** The dialog that our response to this request makes, if it has that tag (RFC 3261 12.1.1). */
    public static Call answering(SipRequest request, String tag) {
        Call call = new Call(
                request.header("To").orElse("") + ";tag=" + tag,
                request.header("From").orElse(""),
                request.header("Call-ID").orElse(""));
        call.target = contact(request);
        call.route = request.values("Record-Route");
        return call;
    }

    private static @Nullable String contact(SipMessage message) {
        return message.values("Contact").stream()
                .findFirst()
                .map(HeaderSyntax::uri)
                .filter(uri -> JainSyntax.sipUri(uri).isPresent())
                .orElse(null);
    }

    /** RFC 3261 12.1.2. Only the first response counts. */
    public void establish(SipResponse success) {
        if (target == null && contact(success) != null) {
            to = success.header("To").orElse(to);
            target = contact(success);
            List<String> recorded = new ArrayList<>(success.values("Record-Route"));
            Collections.reverse(recorded);
            route = recorded;
        }
    }

    public boolean isEstablished() {
        return target != null;
    }

    /** A refresh may bring a new Contact (RFC 3261 12.2). */
    public void retarget(SipMessage refresh) {
        target = contact(refresh) == null ? target : contact(refresh);
    }

    public String callId() {
        return callId;
    }

    /** A request inside the dialog, with its route. Empty until there is one. */
    public Optional<SipRequest> inDialog(String method) {
        return Optional.ofNullable(target)
                .map(uri -> SipRequest.of(method, uri)
                        .with(route.stream()
                                .map(entry -> new Header("Route", entry))
                                .toList()));
    }

    /** The request with these identifiers and the next CSeq. */
    public SipRequest next(SipRequest request) {
        sequence++;
        return current(request);
    }

    /** With the last CSeq, as an ACK has. */
    SipRequest current(SipRequest request) {
        return request.withOnTop(List.of(
                new Header("Max-Forwards", "70"),
                new Header("From", from),
                new Header("To", to),
                new Header("Call-ID", callId),
                new Header("CSeq", sequence + " " + request.method())));
    }
}
