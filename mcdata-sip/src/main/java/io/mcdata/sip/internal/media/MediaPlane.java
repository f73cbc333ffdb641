package io.mcdata.sip.internal.media;

import io.mcdata.core.SendResult;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.msrp.internal.MsrpRefusal;
import io.mcdata.msrp.internal.MsrpSession;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.ua.UserAgent;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** The INVITE dialogs of one user agent, each with its MSRP stream. Used only on the event loop. */
public final class MediaPlane {
    /** The largest MSRP message in octets, which holds the largest payload in base64 and its signalling. */
    public static final int MAX_MESSAGE = 2 << 20;

    /** Refuses every message. This is the receiver for the side of a dialog that only sends. */
    public static final MsrpSession.Receiver NOTHING = (type, size) -> {
        throw new MsrpRefusal(403);
    };

    static final int MAX_MESSAGES = 16;

    /** The limit on open SDS sessions, and separately on file transfers. */
    private static final int MAX_OTHERS = 64;

    private static final int MAX_OTHERS_IN_SERVER = 512;

    final ThreadEventLoop loop;
    final ClientThreads threads;
    final UserAgent agent;
    final Duration stallTimeout;
    final Function<List<Body>, Body> pack;
    final Consumer<String> problems;
    final MultipartCodec multipart = MultipartCodec.create();
    final Set<IncomingInvite> ringing = new LinkedHashSet<>();
    final Set<MsrpDialog> receiving = new LinkedHashSet<>();

    /** The octets that unfinished messages may hold between them. */
    final Semaphore memory = new Semaphore(48 << 20);

    /** False once a peer has refused an empty SEND or has hung up on such a SEND. */
    boolean sendsKeepAlives = true;

    /** Gives the refusal for an MSRP message whose protected XML does not open. */
    Function<List<Body>, Optional<SipResponse>> xmlCheck = parts -> Optional.empty();

    private final Set<MsrpDialog> sending = new LinkedHashSet<>();
    private boolean closed;

    public MediaPlane(
            ThreadEventLoop loop,
            ClientThreads threads,
            UserAgent agent,
            Duration stallTimeout,
            Function<List<Body>, Body> pack,
            Consumer<String> problems) {
        this.loop = loop;
        this.threads = threads;
        this.agent = agent;
        this.stallTimeout = stallTimeout;
        this.pack = pack;
        this.problems = problems;
    }

    /** Sets what checks the XML in a message that comes by MSRP. */
    public void checkXmlWith(Function<List<Body>, Optional<SipResponse>> check) {
        xmlCheck = check;
    }

    /** Says why an INVITE cannot be sent. */
    public static final class Unavailable extends Exception {
        private static final long serialVersionUID = 1;
        public final transient Outcome outcome;

        Unavailable(SendResult.Obstacle obstacle, String cause) {
            super(cause);
            outcome = new Outcome.Unsent(obstacle, cause);
        }
    }

    /** Sends the INVITE, and connects MSRP once the INVITE is accepted. */
    public MsrpDialog dial(OutgoingInvite dialling, MsrpSession.Receiver receiver) throws Unavailable {
        LocalMediaSettings side = dialling.side();
        if (closed) {
            throw new Unavailable(SendResult.Obstacle.CLOSED, "the client is closed");
        }
        if (dialled(dialling.purpose()) >= limit(side, dialling.purpose())) {
            throw new Unavailable(
                    SendResult.Obstacle.QUEUE_FULL, limit(side, dialling.purpose()) + " such dialogs are open");
        }
        MsrpEndpoint endpoint;
        try {
            endpoint = new MsrpEndpoint(side, side.requireTls(), side.canListen(side.requireTls()));
        } catch (IOException e) {
            throw new Unavailable(SendResult.Obstacle.NO_CONNECTION, "cannot listen for MSRP: " + e.getMessage());
        }
        Body offer = Sdp.offer(endpoint.uri, endpoint.isListening() ? "actpass" : "active", dialling);
        MsrpDialog transfer = new MsrpDialog(this, dialling.call(), side, dialling.purpose(), endpoint, offer);
        track(transfer, sending);
        Stream<Body> beside =
                dialling.parts().stream().filter(part -> !part.mediaType().equals(Body.MIKEY));
        invite(
                transfer,
                dialling.invite()
                        .with(pack.apply(Stream.concat(Stream.of(offer), beside).toList())),
                receiver);
        return transfer;
    }

    private void invite(MsrpDialog transfer, SipRequest invite, MsrpSession.Receiver receiver) {
        transfer.side.sip().send(transfer.call, transfer.sessionTimer.asking(invite), outcome -> {
            if (outcome instanceof Outcome.Answered answered
                    && answered.response().isSuccess()) {
                if (transfer.established(answered.response())) {
                    connect(transfer, answered.response(), receiver);
                }
            } else if (transfer.isOpen() && transfer.sessionTimer.raises(outcome)) {
                invite(transfer, invite, receiver);
            } else {
                transfer.end("the INVITE did not succeed", outcome);
            }
        });
    }

    private void connect(MsrpDialog transfer, SipResponse success, MsrpSession.Receiver receiver) {
        try {
            Sdp answer = sdp(success);
            if (answer.isSecure() != transfer.endpoint.uri.secure()
                    || !answer.direction().contains("recv")
                    || (answer.isActive(false) && !transfer.endpoint.isListening())) {
                throw new MalformedBodyException("its TLS, direction or setup does not fit our offer");
            }
            transfer.run(answer, !answer.isActive(false), MAX_MESSAGE, receiver);
        } catch (MalformedBodyException e) {
            problems.accept("the answer to our INVITE is unusable: " + e.getMessage());
            transfer.unsupported("the server answered " + success.status() + " without a usable MSRP stream ("
                    + e.getMessage() + ")");
        }
    }

    private Sdp sdp(SipMessage message) throws MalformedBodyException {
        return Sdp.of(parts(message));
    }

    private List<Body> parts(SipMessage message) throws MalformedBodyException {
        return message.body().isPresent() ? multipart.unpack(message.body().get()) : List.of();
    }

    private static int limit(LocalMediaSettings side, MediaPurpose purpose) {
        return purpose == MediaPurpose.MESSAGE ? MAX_MESSAGES : side.server() ? MAX_OTHERS_IN_SERVER : MAX_OTHERS;
    }

    long dialled(MediaPurpose purpose) {
        return sending.stream().filter(each -> each.purpose == purpose).count();
    }

    boolean isClosed() {
        return closed;
    }

    void track(MsrpDialog transfer, Set<MsrpDialog> set) {
        set.add(transfer);
        transfer.call.onMissingAck(() -> transfer.end("our 200 response was never acknowledged"));
        transfer.gone().thenRun(() -> {
            set.remove(transfer);
            transfer.call.end();
        });
    }

    /** Checks a received INVITE. Returns empty after refusing the INVITE. */
    public Optional<IncomingInvite> offered(
            LocalMediaSettings side, Incoming invite, List<Body> parts, String requestType) {
        try {
            IncomingInvite offer = new IncomingInvite(this, side, invite, Sdp.of(parts), requestType);
            long open = Stream.concat(
                            receiving.stream().map(each -> each.purpose),
                            ringing.stream().map(each -> each.purpose))
                    .filter(offer.purpose::equals)
                    .count();
            if (closed || open >= limit(side, offer.purpose)) {
                invite.respond(SipResponse.of(486).with("Retry-After", "1"));
                problems.accept("an INVITE is turned away: "
                        + (closed ? "the client is closing" : open + " such dialogs are open"));
            } else if (!refusesInterval(invite)) {
                ringing.add(offer);
                return Optional.of(offer);
            }
        } catch (MalformedBodyException e) {
            invite.respond(SipResponse.of(488).withWarning("mcdata", String.valueOf(e.getMessage())));
            problems.accept("an INVITE is refused: " + e.getMessage());
        }
        return Optional.empty();
    }

    private static boolean refusesInterval(Incoming incoming) {
        boolean brief = SessionTimer.interval(incoming.request(), "Session-Expires")
                .filter(seconds -> seconds < SessionTimer.MIN_SECONDS)
                .isPresent();
        if (brief) {
            incoming.respond(SipResponse.of(422).with("Min-SE", Long.toString(SessionTimer.MIN_SECONDS)));
        }
        return brief;
    }

    /**
     * Whether the request is a CANCEL, a BYE, an UPDATE, an INFO or a further INVITE, which {@link #inDialog} takes.
     */
    public static boolean isInDialog(SipRequest request) {
        return List.of("CANCEL", "BYE", "UPDATE", "INFO").contains(request.method())
                || (request.method().equals("INVITE") && request.tag("To").isPresent());
    }

    /** Answers a request for which {@link #isInDialog} is true. */
    public void inDialog(Incoming incoming) {
        SipRequest request = incoming.request();
        if (request.method().equals("CANCEL")) {
            Optional<IncomingInvite> cancelled =
                    ringing.stream().filter(each -> each.isCancelledBy(request)).findFirst();
            incoming.respond(
                    cancelled.map(each -> each.tagged(SipResponse.of(200))).orElse(SipResponse.of(481)));
            cancelled.ifPresent(each -> each.decline(SipResponse.of(487), "the sender cancelled it"));
            return;
        }
        MsrpDialog transfer =
                all().filter(each -> each.call.owns(request)).findFirst().orElse(null);
        if (transfer != null && request.method().equals("BYE")) {
            incoming.respond(SipResponse.of(200));
            transfer.byeReceived(request);
        } else if (transfer == null || !transfer.isOpen()) {
            incoming.respond(SipResponse.of(481));
        } else if (request.method().equals("INFO")) {
            transfer.signalling.info(incoming);
        } else if (transfer.sessionTimer.isCrossedBy(request)) {
            incoming.respond(SipResponse.of(491));
        } else if (closesTheStream(request)) {
            transfer.call.retarget(request);
            incoming.respond(
                    SipResponse.of(200).with("Contact", transfer.contact).with(transfer.asAnswer(true)));
            transfer.streamClosedByPeer();
        } else if (!keepsTheStream(transfer, request)) {
            incoming.respond(SipResponse.of(488).withWarning("mcdata", "the MSRP stream cannot be changed"));
        } else if (!refusesInterval(incoming)) {
            transfer.call.retarget(request);
            SipResponse success = transfer.sessionTimer.granting(request);
            incoming.respond(
                    hasOffer(request) || request.method().equals("INVITE")
                            ? success.with(transfer.asAnswer(false))
                            : success);
            transfer.signalling.refreshed(request);
        }
    }

    /** Whether the request has a body other than a lone mcdata-info, which changes only the urgency. */
    private static boolean hasOffer(SipRequest request) {
        return request.body()
                .filter(body -> !body.mediaType().equals(Body.MCDATA_INFO))
                .isPresent();
    }

    private boolean closesTheStream(SipRequest request) {
        try {
            return request.body().isPresent() && Sdp.closesStream(parts(request));
        } catch (MalformedBodyException e) {
            return false;
        }
    }

    private boolean keepsTheStream(MsrpDialog transfer, SipRequest refresh) {
        try {
            return !hasOffer(refresh) || transfer.hasPeer(sdp(refresh).path());
        } catch (MalformedBodyException e) {
            return false;
        }
    }

    private Stream<MsrpDialog> all() {
        return Stream.concat(sending.stream(), receiving.stream());
    }

    /** Whether no dialog is open or ringing. */
    public boolean isIdle() {
        return ringing.isEmpty() && all().findAny().isEmpty();
    }

    /** After a reconnect, gives each open dialog our new address, which is a URI in angle brackets. */
    public void refreshTargets(String address) {
        all().toList().forEach(transfer -> transfer.refreshTarget(address));
    }

    /** Refuses new dialogs, ends the SDS sessions, and completes when the transfers under way have ended too. */
    public CompletableFuture<Void> drain() {
        closed = true;
        List.copyOf(ringing).forEach(each -> each.decline(SipResponse.of(480), "the client is closed"));
        CompletableFuture<Void> gone =
                CompletableFuture.allOf(all().map(MsrpDialog::gone).toArray(CompletableFuture<?>[]::new));
        for (MsrpDialog transfer :
                all().filter(each -> each.purpose == MediaPurpose.SESSION).toList()) {
            if (transfer.call.isEstablished()) {
                transfer.finish();
            } else {
                transfer.end(MsrpDialog.CLOSING);
            }
        }
        return gone;
    }

    /** Ends every dialog now, and completes when the BYEs are answered. */
    public CompletableFuture<Void> close() {
        CompletableFuture<Void> gone = drain();
        all().toList().forEach(transfer -> transfer.end(MsrpDialog.CLOSING));
        return gone;
    }
}
