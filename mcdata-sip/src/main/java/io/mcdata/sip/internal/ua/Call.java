package io.mcdata.sip.internal.ua;

import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipDialog;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The identifiers that a request shares with its repeats and refreshes. Once the request has started a dialog, the
 * stack's dialog supplies them, and the owner of the call must {@link #end} it.
 */
public final class Call {
    private final String from;
    private final String to;
    private final String callId;
    private long sequence;
    private @Nullable SipDialog dialog;
    private @Nullable SipRequest earlyNotify;
    private Runnable onMissingAck = () -> {};

    private Call(String from, String to, String callId) {
        this.from = from;
        this.to = to;
        this.callId = callId;
    }

    public Call(String from, String to) {
        this("<" + from + ">;tag=" + HeaderSyntax.token().substring(20), "<" + to + ">", HeaderSyntax.token());
    }

    /** The dialog that our response to this request makes, if the response has that tag (RFC 3261 12.1.1). */
    public static Call answering(SipRequest request, String tag) {
        Call call = new Call(
                request.header("To").orElse("") + ";tag=" + tag,
                request.header("From").orElse(""),
                request.header("Call-ID").orElse(""));
        request.dialog().ifPresent(call::use);
        return call;
    }

    /** Whether a received request is part of this dialog. Our own tag decides, since we made it unique. */
    public boolean owns(SipRequest request) {
        return request.header("Call-ID").equals(Optional.of(callId))
                && request.tag("To").equals(HeaderSyntax.parameter(from, "tag"));
    }

    /** Takes the dialog that the response has made (RFC 3261 12.1.2). Only the first with a Contact counts. */
    public void establish(SipResponse success) {
        if (dialog == null) {
            success.dialog().ifPresent(made -> {
                if (made.hasTarget()) {
                    use(made);
                } else {
                    made.end();
                }
            });
        }
    }

    private void use(SipDialog made) {
        dialog = made;
        made.onMissingAck(() -> onMissingAck.run());
        if (earlyNotify != null) {
            made.follow(earlyNotify);
            earlyNotify = null;
        }
    }

    public boolean isEstablished() {
        return dialog != null && dialog.hasTarget();
    }

    /** A refresh may bring a new Contact (RFC 3261 12.2). */
    public void retarget(SipMessage refresh) {
        if (dialog != null) {
            dialog.retarget(refresh);
        }
    }

    /** Takes the route and the target from a NOTIFY, which may overtake the 200 to the SUBSCRIBE (RFC 6665 4.4.1). */
    public void follow(SipRequest notify) {
        if (dialog != null) {
            dialog.follow(notify);
        } else if (earlyNotify == null) {
            earlyNotify = notify;
        }
    }

    public String callId() {
        return callId;
    }

    /** A request inside the dialog, with its route. Empty while there is no dialog. */
    public Optional<SipRequest> inDialog(String method) {
        return dialog == null ? Optional.empty() : dialog.newRequest(method);
    }

    /** The request with these identifiers and the next CSeq. */
    public SipRequest next(SipRequest request) {
        SipDialog established = dialog;
        if (established != null) {
            return request.withOnTop(established.identifiers(request.method())).in(() -> established);
        }
        sequence++;
        return request.withOnTop(List.of(
                new Header("Max-Forwards", "70"),
                new Header("From", from),
                new Header("To", to),
                new Header("Call-ID", callId),
                new Header("CSeq", sequence + " " + request.method())));
    }

    /** Sets what happens when a 2xx of ours has had no ACK for 32 s (RFC 3261 13.3.1.4). */
    public void onMissingAck(Runnable task) {
        onMissingAck = task;
    }

    void afterAck(Runnable task) {
        if (dialog == null) {
            task.run();
        } else {
            dialog.afterAck(task);
        }
    }

    /** Removes the dialog from the stack, if there is one. Sends nothing. */
    public void end() {
        if (dialog != null) {
            dialog.end();
        }
    }
}
