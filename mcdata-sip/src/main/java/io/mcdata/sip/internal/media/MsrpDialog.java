package io.mcdata.sip.internal.media;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.mime.Body;
import io.mcdata.msrp.internal.MsrpSession;
import io.mcdata.msrp.internal.MsrpUri;
import io.mcdata.sip.internal.dialog.DialogSignalling;
import io.mcdata.sip.internal.dialog.ReasonHeader;
import io.mcdata.sip.internal.net.TlsRefusals;
import io.mcdata.sip.internal.stream.MsrpSendQueue;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An INVITE dialog with its MSRP session. When either ends, the other is ended too. Used only on the event loop. */
public final class MsrpDialog {
    /** The cause with which {@link MediaPlane#close} ends a dialog. */
    static final String CLOSING = "we are closing";

    private static final String CANCELLED = "it was cancelled";

    /** How long to wait after a BYE, which can overtake the last octets on the MSRP connection. */
    private static final Duration AFTER_BYE = Duration.ofSeconds(2);

    /** The INFO requests of this dialog, and the mcdata-info of its re-INVITEs. */
    public final DialogSignalling signalling;

    final Call call;
    final LocalMediaSettings side;
    final MediaPurpose purpose;
    final MsrpEndpoint endpoint;
    Body description;
    String contact;
    final SessionTimer sessionTimer;

    private final MediaPlane plane;
    private final Duration deadline;
    private final CompletableFuture<Outcome> answered = new CompletableFuture<>();
    private final CompletableFuture<Outcome> opened = new CompletableFuture<>();
    private final CompletableFuture<String> ended = new CompletableFuture<>();
    private final CompletableFuture<Void> gone = new CompletableFuture<>();
    private final MsrpSendQueue sending;
    private Scheduler.Timer timer = () -> {};
    private @Nullable MsrpSession session;
    private @Nullable MsrpKeepAlive keepAlive;
    private List<MsrpUri> peerPath = List.of();
    private @Nullable Outcome failure;
    private @Nullable SipResponse acceptance;
    private String peersReason = "";
    private @Nullable String ownReason;
    private boolean active;
    private boolean bound;
    private boolean settled;
    private boolean inDialog = true;
    private boolean endWhenIdle;

    MsrpDialog(
            MediaPlane plane,
            Call call,
            LocalMediaSettings side,
            MediaPurpose purpose,
            MsrpEndpoint endpoint,
            Body description) {
        this.plane = plane;
        this.call = call;
        this.side = side;
        this.purpose = purpose;
        this.endpoint = endpoint;
        this.description = description;
        contact = side.contact();
        deadline = plane.loop.elapsed().plus(purpose.maxDuration);
        sending = new MsrpSendQueue(
                plane.loop, purpose == MediaPurpose.FILE, plane.problems, this::end, this::finishIfAsked);
        sessionTimer = new SessionTimer(this, plane.loop);
        signalling = new DialogSignalling(
                call, plane.multipart, info -> side.sip().send(call, info, outcome -> {}), plane.problems);
    }

    /** Sends a re-INVITE with the unchanged SDP and these parts. {@code headers} adds to the request. */
    public void reinvite(List<Body> parts, UnaryOperator<SipRequest> headers, Consumer<Outcome> then) {
        UnaryOperator<SipRequest> completion = invite -> headers.apply(invite)
                .with(plane.pack.apply(
                        Stream.concat(Stream.of(description), parts.stream()).toList()));
        plane.agent.afterAck(call, () -> sessionTimer.change(completion, then));
    }

    /** Completes with the outcome of our INVITE. */
    public CompletableFuture<Outcome> answered() {
        return answered;
    }

    /** The 2xx to our INVITE, once it has come. */
    Optional<SipResponse> acceptance() {
        return Optional.ofNullable(acceptance);
    }

    /** Completes with a success once MSRP has connected, or else with the reason why MSRP will not connect. */
    public CompletableFuture<Outcome> opened() {
        return opened;
    }

    /** Completes with the cause of the end, which is empty if we ended the dialog after a success. */
    public CompletableFuture<String> ended() {
        return ended;
    }

    /** Completes once the dialog has ended and any BYE of ours has been answered. */
    CompletableFuture<Void> gone() {
        return gone;
    }

    /** Whether the dialog can carry messages, now or once MSRP has connected. */
    public boolean isOpen() {
        return failure == null
                && inDialog
                && (session == null || !session.ended().isDone());
    }

    /** Whether the peer has sent BYE, although its last octets may still be arriving. */
    public boolean peerHasLeft() {
        return !inDialog;
    }

    /** Returns our answer to an offer inside the dialog, with port 0 if that offer closes the stream. */
    Body asAnswer(boolean closed) {
        description = Sdp.laterAnswer(description, active ? "active" : "passive", closed);
        return description;
    }

    /** Whether we sent the first INVITE, and so chose the Call-ID. */
    boolean isCaller() {
        return !plane.receiving.contains(this);
    }

    boolean hasPeer(List<MsrpUri> path) {
        return peerPath.equals(path);
    }

    /** Returns false, and ends the new dialog, if we gave up while the INVITE was on its way. */
    boolean established(SipResponse success) {
        call.establish(success);
        acceptance = success;
        if (failure != null) {
            bye(false);
        } else {
            sessionTimer.granted(success);
        }
        return failure == null;
    }

    void run(Sdp peer, boolean active, long maxSize, MsrpSession.Receiver receiver) {
        MsrpSession started =
                new MsrpSession(endpoint.uri, peer.path(), maxSize, receiver, plane.threads.factory("msrp"));
        session = started;
        peerPath = peer.path();
        this.active = active;
        watch(plane.stallTimeout, "the MSRP transfer stalled");
        started.bound()
                .thenRun(() -> plane.loop.offer(() -> {
                    if (failure == null) {
                        bound = true;
                        if (purpose == MediaPurpose.SESSION && !side.server()) {
                            keepAlive = new MsrpKeepAlive(plane, started);
                            keepAlive.start();
                        }
                        sending.start(started, peer.maxSize());
                        opened.complete(new Outcome.Answered(SipResponse.of(200)));
                    }
                }));
        if (active) {
            endpoint.connect(started, peer);
        } else {
            endpoint.accept(started);
        }
        started.ended()
                .thenAccept(cause -> plane.loop.offer(() -> {
                    if (!inDialog) {
                        end(peerEnded());
                    } else if (purpose == MediaPurpose.SESSION && bound && failure == null) {
                        // The peer's BYE may be just behind.
                        timer.cancel();
                        timer = plane.loop.schedule(AFTER_BYE, () -> end(String.valueOf(cause.getMessage())));
                    } else if (!bound && TlsRefusals.isRefusal(cause)) {
                        unsupported("TLS for MSRP failed: " + cause.getMessage());
                    } else if (!settled) {
                        end(String.valueOf(cause.getMessage()));
                    }
                }));
        answered.complete(new Outcome.Answered(SipResponse.of(200)));
    }

    /**
     * Whether silence counts as a stall. An open SDS session may be silent while none of our messages is unanswered.
     */
    private boolean isExpecting() {
        return purpose != MediaPurpose.SESSION || !bound || !inDialog || !sending.isEmpty();
    }

    private void watch(Duration silence, String cause) {
        MsrpSession watched = requireNonNull(session);
        long before = watched.activity();
        boolean expecting = isExpecting();
        timer = plane.loop.schedule(silence, () -> {
            if (expecting && isExpecting() && watched.activity() == before) {
                end(cause);
            } else if (plane.loop.elapsed().compareTo(deadline) >= 0) {
                end("the MSRP transfer took longer than the limit of " + purpose.maxDuration.toMinutes() + " minutes");
            } else {
                watch(silence, cause);
            }
        });
    }

    /** Sends one body once MSRP has connected. */
    public CompletableFuture<Outcome> send(Body body) {
        return send("a message", body);
    }

    /** Sends one body. The name identifies the message in a problem, if the peer reports a failure after its 200. */
    public CompletableFuture<Outcome> send(String name, Body body) {
        byte[] content = body.content().toByteArray();
        return send(name, body.contentType(), content.length, new ByteArrayInputStream(content));
    }

    /** Sends once MSRP has connected. The peer's MSRP refusal is reported as a response with that status. */
    public CompletableFuture<Outcome> send(String type, long size, InputStream content) {
        return send(purpose == MediaPurpose.FILE ? "a file" : "a message", type, size, content);
    }

    private CompletableFuture<Outcome> send(String name, String type, long size, InputStream content) {
        return failure != null ? CompletableFuture.completedFuture(failure) : sending.add(name, type, size, content);
    }

    private void finishIfAsked() {
        if (endWhenIdle) {
            finish();
        }
    }

    /** Notes that the whole message or file has arrived, so the connection may close before the sender's BYE. */
    public void settle() {
        settled = true;
    }

    public boolean isSettled() {
        return settled;
    }

    void byeReceived(SipRequest bye) {
        peersReason = ReasonHeader.asSuffix(bye);
        inDialog = false;
        timer.cancel();
        if (settled || session == null || session.ended().isDone()) {
            end(peerEnded());
        } else {
            watch(AFTER_BYE, peerEnded());
        }
    }

    /** Ends the dialog after an offer with port 0, which leaves the dialog without a stream (RFC 5547 8.4). */
    void streamClosedByPeer() {
        end(settled ? "" : peerEnded());
    }

    private String peerEnded() {
        return purpose == MediaPurpose.SESSION
                ? "the other side ended the session" + peersReason
                : "the peer ended the transfer" + (settled ? "" : " early") + peersReason;
    }

    /** Ends the dialog as a success, once every message that is being sent has its answer. */
    public void finish() {
        endWhenIdle = true;
        if (sending.isEmpty()) {
            end("");
        }
    }

    /** Ends the dialog at once: with CANCEL before the answer to our INVITE, and with BYE afterwards. */
    public void cancel() {
        end(CANCELLED, new Outcome.Unsent(SendResult.Obstacle.CANCELLED, CANCELLED));
    }

    /** Ends the dialog at once with a BYE that gives the reason, as a server does (TS 24.282 13.2). */
    public void release(String reason) {
        ownReason = ReasonHeader.value(200, reason);
        end("it was released");
    }

    /** Ends the dialog at once. An empty cause means success. */
    public void end(String cause) {
        if (bound) {
            end(cause, new Outcome.Unanswered(cause.isEmpty() ? "the session has ended" : cause));
        } else if (cause.equals(CLOSING)) {
            end(cause, new Outcome.Unsent(SendResult.Obstacle.CLOSED, "the client is closed"));
        } else {
            end(cause, new Outcome.Unsent(SendResult.Obstacle.NO_CONNECTION, "MSRP did not connect: " + cause));
        }
    }

    /** Ends the transfer because the peer has no MSRP stream that we can use, which another try would not change. */
    void unsupported(String cause) {
        String hint = purpose == MediaPurpose.MESSAGE ? "; a larger payload limit keeps it in a SIP MESSAGE" : "";
        end(cause, new Outcome.Unsent(SendResult.Obstacle.UNSUPPORTED, cause + hint));
    }

    /** Tells the peer our new address, given as a URI in angle brackets (RFC 3261 12.2.1.1). */
    void refreshTarget(String address) {
        contact = address + contact.substring(contact.indexOf('>') + 1);
        if (isOpen() && call.isEstablished()) {
            sessionTimer.refresh();
        }
    }

    /** Ends the dialog at once, and gives the outcome to every message that has no answer yet. */
    void end(String cause, Outcome outcome) {
        if (failure != null) {
            return;
        }
        failure = outcome;
        timer.cancel();
        sessionTimer.stop();
        if (keepAlive != null) {
            keepAlive.stop();
        }
        endpoint.close();
        if (session != null) {
            session.close();
        }
        if (call.isEstablished()) {
            plane.agent.afterAck(call, () -> bye(cause.isEmpty()));
        } else {
            plane.agent.cancel(call);
            gone.complete(null);
        }
        answered.complete(outcome);
        opened.complete(outcome);
        sending.endAll(outcome);
        ended.complete(cause);
    }

    private void bye(boolean succeeded) {
        String reason = requireNonNullElse(ownReason, succeeded ? ReasonHeader.SUCCEEDED : ReasonHeader.FAILED);
        call.inDialog("BYE")
                .filter(bye -> inDialog)
                .map(bye -> purpose == MediaPurpose.SESSION && succeeded ? bye : bye.with("Reason", reason))
                .ifPresentOrElse(
                        bye -> side.sip().send(call, bye, outcome -> gone.complete(null)), () -> gone.complete(null));
    }
}
