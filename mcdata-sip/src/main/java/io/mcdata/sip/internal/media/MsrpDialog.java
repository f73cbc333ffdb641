package io.mcdata.sip.internal.media;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.mime.Body;
import io.mcdata.msrp.internal.MsrpRefusal;
import io.mcdata.msrp.internal.MsrpSession;
import io.mcdata.msrp.internal.MsrpUri;
import io.mcdata.sip.internal.net.TlsRefusals;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipResponse;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A dialog and its MSRP session. However it ends, neither is left. Loop only. */
public final class MsrpDialog {
    /** Why {@link MediaPlane#close} ends it. */
    static final String CLOSING = "we are closing";

    private static final String CANCELLED = "it was cancelled";

    /** A BYE can overtake the last octets on the other connection. */
    private static final Duration AFTER_BYE = Duration.ofSeconds(2);

    private record Send(String type, long size, InputStream content, CompletableFuture<Outcome> result) {}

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
    private final Set<Send> sending = new LinkedHashSet<>();
    private Scheduler.Timer timer = () -> {};
    private @Nullable MsrpSession session;
    private @Nullable MsrpKeepAlive keepAlive;
    private List<MsrpUri> peerPath = List.of();
    private @Nullable Outcome failure;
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
        sessionTimer = new SessionTimer(this, plane.loop);
    }

    /** How our INVITE ended. */
    public CompletableFuture<Outcome> answered() {
        return answered;
    }

    /** A success once MSRP has connected, or else why it never will. */
    public CompletableFuture<Outcome> opened() {
        return opened;
    }

    /** Completes with the cause, which is empty if we ended it because all was done. */
    public CompletableFuture<String> ended() {
        return ended;
    }

    /** Completes once any BYE of ours has its answer too. */
    CompletableFuture<Void> gone() {
        return gone;
    }

    /** Whether it is, or may yet be, fit to send on. */
    public boolean isOpen() {
        return failure == null
                && inDialog
                && (session == null || !session.ended().isDone());
    }

    /** Whether the peer has sent BYE, although its last octets may still be arriving. */
    public boolean peerHasLeft() {
        return !inDialog;
    }

    /** An answer cannot leave the roles open, as our first offer may have (RFC 4145 4.1). */
    Body asAnswer() {
        description = Sdp.withRole(description, active ? "active" : "passive");
        return description;
    }

    boolean hasPeer(List<MsrpUri> path) {
        return peerPath.equals(path);
    }

    /** Returns false, and ends the new dialog, if we gave up while the INVITE was on its way. */
    boolean established(SipResponse success) {
        call.establish(success);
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
        watch(plane.patience, "the MSRP transfer stalled");
        started.bound()
                .thenRun(() -> plane.loop.offer(() -> {
                    if (failure == null) {
                        bound = true;
                        if (purpose == MediaPurpose.SESSION && !side.server()) {
                            keepAlive = new MsrpKeepAlive(plane, started);
                            keepAlive.start();
                        }
                        sending.forEach(this::start);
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

    /** A session may be silent, unless it owes us something. */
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

    public CompletableFuture<Outcome> send(Body body) {
        byte[] content = body.content().toByteArray();
        return send(body.contentType(), content.length, new ByteArrayInputStream(content));
    }

    /** Sends once MSRP has connected. The peer's MSRP refusal is reported as a response with that status. */
    public CompletableFuture<Outcome> send(String type, long size, InputStream content) {
        if (failure != null) {
            return CompletableFuture.completedFuture(failure);
        }
        Send send = new Send(type, size, content, new CompletableFuture<>());
        sending.add(send);
        if (bound) {
            start(send);
        }
        return send.result;
    }

    private void start(Send send) {
        requireNonNull(session)
                .send(send.type, send.size, send.content)
                .whenComplete((done, thrown) -> plane.loop.offer(() -> sent(send, thrown)));
    }

    private void sent(Send send, @Nullable Throwable thrown) {
        if (!sending.remove(send)) {
            return;
        }
        CompletableFuture<Outcome> result = send.result;
        if (thrown == null) {
            result.complete(new Outcome.Answered(SipResponse.of(200)));
        } else if (thrown instanceof MsrpRefusal refusal) {
            result.complete(refused(refusal.status()));
        } else if (requireNonNull(session).ended().isDone()) {
            result.complete(new Outcome.Unanswered(String.valueOf(thrown.getMessage())));
        } else {
            result.complete(new Outcome.Unsent(
                    purpose == MediaPurpose.FILE ? SendResult.Obstacle.UNREADABLE : SendResult.Obstacle.QUEUE_FULL,
                    String.valueOf(thrown.getMessage())));
        }
        if (endWhenIdle) {
            finish();
        }
    }

    /** 408 says that a hop further on has failed (RFC 4975 10.4), and MSRP defines no status from 201 to 399. */
    private static Outcome refused(int status) {
        return status == 408 || status < 400
                ? new Outcome.Unanswered("the transfer broke: the MSRP peer answered " + status)
                : new Outcome.Answered(SipResponse.of(status));
    }

    /** What was to come has come. The sender's BYE is on its way, so it is no fault if the connection closes first. */
    public void settle() {
        settled = true;
    }

    public boolean isSettled() {
        return settled;
    }

    void byeReceived() {
        inDialog = false;
        timer.cancel();
        if (settled || session == null || session.ended().isDone()) {
            end(peerEnded());
        } else {
            watch(AFTER_BYE, peerEnded());
        }
    }

    private String peerEnded() {
        return purpose == MediaPurpose.SESSION
                ? "the other side ended the session"
                : "the peer ended the transfer" + (settled ? "" : " early");
    }

    /** Ends it as a success, once what is being sent has its answer. */
    public void finish() {
        endWhenIdle = true;
        if (sending.isEmpty()) {
            end("");
        }
    }

    /** By CANCEL or by BYE, whichever is due. */
    public void cancel() {
        end(CANCELLED, new Outcome.Unsent(SendResult.Obstacle.CANCELLED, CANCELLED));
    }

    /** An empty cause means success. */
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

    /** The outcome is for whatever was to be sent. */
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
        List<Send> unsent = List.copyOf(sending);
        sending.clear();
        unsent.forEach(each -> each.result.complete(outcome));
        ended.complete(cause);
    }

    private void bye(boolean succeeded) {
        String reason = succeeded
                ? "SIP;cause=200;text=\"transmission succeeded\""
                : "SIP;cause=480;text=\"transmission failed\"";
        call.inDialog("BYE")
                .filter(bye -> inDialog)
                .map(bye -> purpose == MediaPurpose.SESSION && succeeded ? bye : bye.with("Reason", reason))
                .ifPresentOrElse(
                        bye -> side.sip().send(call, bye, outcome -> gone.complete(null)), () -> gone.complete(null));
    }
}
