package io.mcdata.sip.internal.dialog;

import io.mcdata.codec.CommunicationRelease;
import io.mcdata.codec.DataPayload;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Payload;
import io.mcdata.core.ReleaseNotice;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/**
 * Answers the INFO requests of one dialog (RFC 6086), and passes on the mcdata-info that an INFO or a re-INVITE brings
 * (TS 24.282 6.2.8 and 13.2). Used only on the event loop.
 */
public final class DialogSignalling {
    private static final String RELEASE_PACKAGE = "g.3gpp.mcdata-com-release";
    private static final String INFO_PACKAGE = "g.3gpp.mcdata-info";

    /** The value of our Recv-Info header. */
    public static final String PACKAGES = RELEASE_PACKAGE + ", " + INFO_PACKAGE;

    private final Call call;
    private final MultipartCodec multipart;
    private final Consumer<SipRequest> sender;
    private final Consumer<String> problems;
    private BiConsumer<SipRequest, RequestParts> updates = (request, parts) -> {};
    private Consumer<ReleaseNotice> releases;
    private LongSupplier remainingOctets = () -> 0;

    /** Until {@link #onRelease} is called, a warning of a release is reported as a problem. */
    public DialogSignalling(
            Call call, MultipartCodec multipart, Consumer<SipRequest> sender, Consumer<String> problems) {
        this.call = call;
        this.multipart = multipart;
        this.sender = sender;
        this.problems = problems;
        releases = notice -> problems.accept(notice.toString());
    }

    /** Sets the listener for each accepted re-INVITE, UPDATE and INFO that has an mcdata-info part. */
    public void onUpdate(BiConsumer<SipRequest, RequestParts> listener) {
        updates = listener;
    }

    /** Sets the listener for a warning of a release, and the source of our answer to the server's data query. */
    public void onRelease(Consumer<ReleaseNotice> listener, LongSupplier remaining) {
        releases = listener;
        remainingOctets = remaining;
    }

    /** Passes on the mcdata-info of a re-INVITE or an UPDATE that we have accepted. */
    public void refreshed(SipRequest request) {
        try {
            update(request, parts(request));
        } catch (MalformedBodyException e) {
            problems.accept("a change of a session is unreadable: " + e.getMessage());
        }
    }

    private void update(SipRequest request, RequestParts parts) {
        if (!parts.content().bodies(Body.MCDATA_INFO).isEmpty()) {
            updates.accept(request, parts);
        }
    }

    private RequestParts parts(SipRequest request) throws MalformedBodyException {
        return RequestParts.of(
                request.body().isPresent() ? multipart.unpack(request.body().get()) : List.of());
    }

    /** Answers an INFO. One that has neither a package nor a body only tests the dialog, and gets 200. */
    public void info(Incoming incoming) {
        SipRequest request = incoming.request();
        String name = request.header("Info-Package")
                .orElse("")
                .replaceFirst(";.*", "")
                .strip()
                .toLowerCase(Locale.ROOT);
        try {
            if (name.equals(RELEASE_PACKAGE)) {
                release(incoming, parts(request));
            } else if (name.equals(INFO_PACKAGE)) {
                RequestParts parts = parts(request);
                incoming.respond(SipResponse.of(200));
                update(request, parts);
            } else if (name.isEmpty() && request.body().isEmpty()) {
                incoming.respond(SipResponse.of(200));
            } else {
                incoming.respond(SipResponse.of(469).with("Recv-Info", PACKAGES));
                problems.accept("an INFO is refused: its package is not one of " + PACKAGES);
            }
        } catch (MalformedBodyException e) {
            incoming.respond(SipResponse.of(400));
            problems.accept("an INFO is refused: " + e.getMessage());
        }
    }

    /** Takes a warning of a release, or the answer to a data query, which has only a payload and needs no action. */
    private void release(Incoming incoming, RequestParts parts) throws MalformedBodyException {
        List<McDataMessage> signalling = parts.content().signalling();
        if (signalling.isEmpty() && parts.content().payload().isEmpty()) {
            throw new MalformedBodyException("it has no COMMUNICATION RELEASE message");
        }
        String reason = ReasonHeader.text(incoming.request());
        if (signalling.isEmpty()) {
            incoming.respond(SipResponse.of(200));
        } else if (signalling.get(0) instanceof CommunicationRelease release
                && release.kind() == CommunicationRelease.Kind.INTENT_TO_RELEASE) {
            incoming.respond(SipResponse.of(200));
            if (release.queriesRemainingData()) {
                Payload octets = Payload.text(Long.toString(remainingOctets.getAsLong()));
                send(
                        List.of(),
                        Body.of(Body.PAYLOAD, DataPayload.of(List.of(octets)).encode()));
            }
            releases.accept(ReleaseNotice.of(reason, release.queriesRemainingData()));
        } else {
            incoming.respond(SipResponse.of(488));
            problems.accept("an INFO is refused: it holds no clear intent to release"
                    + (reason.isEmpty() ? "" : "; its reason is: " + reason));
        }
    }

    /** Warns the peer of a release and asks how much data is left, as a server does. */
    public void announceRelease(String reason) {
        CommunicationRelease intent = CommunicationRelease.builder(CommunicationRelease.Kind.INTENT_TO_RELEASE)
                .queryRemainingData()
                .build();
        send(List.of(new Header("Reason", ReasonHeader.value(200, reason))), Body.of(Body.SIGNALLING, intent.encode()));
    }

    private void send(List<Header> headers, Body body) {
        call.inDialog("INFO")
                .map(info -> info.with("Info-Package", RELEASE_PACKAGE)
                        .with("Content-Disposition", "Info-Package")
                        .with(headers)
                        .with(body))
                .ifPresent(sender);
    }
}
