package io.mcdata.sip.internal.media;

import io.mcdata.codec.FileMetadata;
import io.mcdata.core.Scheduler;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.msrp.internal.MsrpSession;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A received INVITE with a usable offer, which waits for our answer. Used only on the event loop. */
public final class IncomingInvite {
    public final MediaPurpose purpose;

    private final MediaPlane plane;
    private final LocalMediaSettings side;
    private final Incoming invite;
    private final Sdp offer;
    private final Optional<Body> mikey;
    private final String tag = HeaderSyntax.token();
    private final CompletableFuture<String> withdrawn = new CompletableFuture<>();
    private Scheduler.Timer timer = () -> {};
    private Optional<Body> answerPart = Optional.empty();

    IncomingInvite(MediaPlane plane, LocalMediaSettings side, Incoming invite, Sdp offer, String requestType)
            throws MalformedBodyException {
        this.plane = plane;
        this.side = side;
        this.invite = invite;
        this.offer = offer;
        mikey = offer.mikey();
        purpose = MediaPurpose.of(requestType, offer);
        if (!offer.direction().startsWith("send")) {
            throw new MalformedBodyException("the offer sends nothing");
        }
        if (side.requireTls() && !offer.isSecure()) {
            throw new MalformedBodyException("what is signalled over TLS must use MSRP over TLS");
        }
        if (listens() && !side.canListen(offer.isSecure())) {
            throw new MalformedBodyException("there is no certificate to listen for MSRP over TLS with");
        }
    }

    private boolean listens() {
        return offer.isActive(true) || (side.server() && !offer.mustBePassive());
    }

    /** Returns the INVITE's Resource-Priority headers, for a server to pass on. */
    public List<Header> resourcePriority() {
        return invite.request().headers().stream()
                .filter(header -> header.is("Resource-Priority"))
                .toList();
    }

    public Optional<FileMetadata> file() {
        return offer.file();
    }

    /** Returns the I_MESSAGE of the SDP, in the form of a SIP MESSAGE's MIKEY part. */
    public Optional<Body> mikey() {
        return mikey;
    }

    /** Completes, with the cause, if the INVITE ends without a 200. */
    public CompletableFuture<String> withdrawn() {
        return withdrawn;
    }

    boolean isCancelledBy(SipRequest cancel) {
        SipRequest request = invite.request();
        return cancel.header("Call-ID").equals(request.header("Call-ID"))
                && cancel.tag("From").equals(request.tag("From"))
                && cancel.sequence() == request.sequence();
    }

    /** Sends 180, and then 480 if the INVITE has no answer within the limit. */
    public void ring(Duration limit) {
        if (plane.ringing.contains(this)) {
            invite.respond(inDialog(SipResponse.of(180).with("Contact", side.contact())));
            timer = plane.loop.schedule(limit, () -> decline(SipResponse.of(480), "nobody answered it in time"));
        }
    }

    SipResponse tagged(SipResponse response) {
        return response.with("To", invite.request().header("To").orElse("") + ";tag=" + tag);
    }

    private SipResponse inDialog(SipResponse response) {
        SipResponse whole = tagged(response);
        for (String hop : invite.request().lines("Record-Route")) {
            whole = whole.with("Record-Route", hop);
        }
        return whole;
    }

    /** Refuses the INVITE, unless the INVITE has already been answered or withdrawn. */
    public void decline(SipResponse response, String cause) {
        if (plane.ringing.remove(this)) {
            timer.cancel();
            invite.respond(tagged(response));
            withdrawn.complete(cause);
        }
    }

    /** Refuses the INVITE with the warning that the user has declined (TS 24.282 4.9). */
    public void reject() {
        decline(SipResponse.of(480).withWarning("mcdata", "110 user declined the call invitation"), "it was declined");
    }

    /** Sets a part that goes beside the SDP in the 200, as a server's mcdata-info does. */
    public void answerWith(Body part) {
        answerPart = Optional.of(part);
    }

    /** Accepts the INVITE and starts MSRP. Returns empty if the INVITE was withdrawn, or if we cannot listen. */
    public Optional<MsrpDialog> answer(long maxSize, MsrpSession.Receiver receiver) {
        if (!plane.ringing.contains(this)) {
            return Optional.empty();
        }
        MsrpEndpoint endpoint;
        try {
            endpoint = new MsrpEndpoint(side, offer.isSecure(), listens());
        } catch (IOException e) {
            decline(SipResponse.of(500), "cannot listen for MSRP: " + e.getMessage());
            return Optional.empty();
        }
        plane.ringing.remove(this);
        timer.cancel();
        MsrpDialog transfer = new MsrpDialog(
                plane,
                Call.answering(invite.request(), tag),
                side,
                purpose,
                endpoint,
                offer.answer(endpoint.uri, purpose, listens() ? "passive" : "active"));
        plane.track(transfer, plane.receiving);
        invite.respond(inDialog(transfer.sessionTimer.granting(invite.request()))
                .with(answerPart
                        .map(part -> plane.pack.apply(List.of(transfer.description, part)))
                        .orElse(transfer.description)));
        transfer.run(offer, !listens(), maxSize, receiver);
        return Optional.of(transfer);
    }
}
