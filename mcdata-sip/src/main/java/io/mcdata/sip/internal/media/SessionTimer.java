package io.mcdata.sip.internal.media;

import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.sip.internal.dialog.DialogSignalling;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Locale;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Refreshes a dialog, or ends a dialog that the peer has stopped refreshing (RFC 4028). */
final class SessionTimer {
    static final long WANTED_SECONDS = 1_800;
    static final long MIN_SECONDS = 90;
    static final String ALLOW = "INVITE, ACK, CANCEL, BYE, UPDATE, INFO, MESSAGE, OPTIONS";

    private static final Duration RETRY_GAP = Duration.ofSeconds(16);

    private static final int MAX_CHANGES = 16;
    private static final int MAX_CROSSINGS = 3;

    private final Queue<Runnable> changes = new ArrayDeque<>();
    private final MsrpDialog transfer;
    private final Scheduler loop;
    private Scheduler.Timer refresh = () -> {};
    private Scheduler.Timer expiry = () -> {};
    private long seconds = WANTED_SECONDS;
    private long peersMinimum;
    private boolean raised;
    private boolean byUpdate;
    private boolean reinviting;
    private boolean refreshAgain;

    SessionTimer(MsrpDialog transfer, Scheduler loop) {
        this.transfer = transfer;
        this.loop = loop;
    }

    static Optional<Long> interval(SipMessage message, String header) {
        return message.header(header).flatMap(value -> HeaderSyntax.seconds(value.replaceFirst("\\D.*", "")));
    }

    private static String refresher(SipMessage message) {
        return message.header("Session-Expires")
                .flatMap(value -> HeaderSyntax.parameter(value, "refresher"))
                .orElse("")
                .toLowerCase(Locale.ROOT);
    }

    /** Adds the session timer's headers to an INVITE or a refresh (RFC 4028 7.1 and 7.4). */
    SipRequest asking(SipRequest request) {
        SipRequest whole = request.with("Contact", transfer.contact)
                .with("Allow", ALLOW)
                .with("Recv-Info", DialogSignalling.PACKAGES)
                .with("Supported", "timer")
                .with(
                        "Session-Expires",
                        Math.max(seconds, peersMinimum) + (transfer.call.isEstablished() ? ";refresher=uac" : ""));
        return peersMinimum == 0 ? whole : whole.with("Min-SE", Long.toString(peersMinimum));
    }

    /** Whether a 422 has raised the interval, so that the request is worth repeating. Only one 422 counts. */
    boolean raises(Outcome outcome) {
        long minimum = outcome instanceof Outcome.Answered answered
                        && answered.response().status() == 422
                ? interval(answered.response(), "Min-SE").orElse(0L)
                : 0;
        if (minimum <= seconds || raised) {
            return false;
        }
        seconds = minimum;
        peersMinimum = Math.max(peersMinimum, minimum);
        raised = true;
        return true;
    }

    /** Starts the timers from a 200. If the peer has no timers, we still refresh, to notice its loss (RFC 4028 7.2). */
    void granted(SipResponse success) {
        start(
                success,
                interval(success, "Session-Expires").orElse(seconds),
                !refresher(success).equals("uas"));
    }

    /**
     * Starts the timers, and makes the 200 to an INVITE or a refresh (RFC 4028 clause 9). A server asks its client to
     * refresh, if the client can.
     */
    SipResponse granting(SipRequest request) {
        SipResponse success = SipResponse.of(200)
                .with("Contact", transfer.contact)
                .with("Allow", ALLOW)
                .with("Recv-Info", DialogSignalling.PACKAGES);
        boolean supported = request.values("Supported").contains("timer");
        boolean uac = supported
                && (refresher(request).equals("uac") || (refresher(request).isEmpty() && transfer.side.server()));
        peersMinimum = Math.max(peersMinimum, interval(request, "Min-SE").orElse(0L));
        long wanted = interval(request, "Session-Expires").orElse(Math.max(seconds, peersMinimum));
        start(request, wanted, !uac);
        success = success.with("Session-Expires", wanted + ";refresher=" + (uac ? "uac" : "uas"));
        return supported ? success.with("Require", "timer") : success;
    }

    private void start(SipMessage peers, long interval, boolean ours) {
        stop();
        seconds = Math.max(MIN_SECONDS, interval);
        byUpdate = peers.header("Allow").isPresent() ? peers.values("Allow").contains("UPDATE") : byUpdate;
        if (ours) {
            refresh = loop.schedule(Duration.ofSeconds(seconds / 2), this::refresh);
        }
        // The BYE goes a little early, while the proxies still know the dialog (RFC 4028 clause 10).
        expiry = loop.schedule(
                Duration.ofSeconds(seconds - Math.min(32, seconds / 3)),
                () -> transfer.end("the session was not refreshed in time"));
    }

    /** Whether a request crosses our own re-INVITE, and so must get 491 (RFC 3261 14.2, RFC 3311 5.2). */
    boolean isCrossedBy(SipRequest request) {
        return reinviting
                && (request.method().equals("INVITE") || request.body().isPresent());
    }

    /** Refreshes now, or after the answer if a re-INVITE of ours is under way (RFC 3261 14.1). */
    void refresh() {
        refresh.cancel();
        refreshAgain = reinviting;
        if (reinviting) {
            return;
        }
        transfer.call
                .inDialog(byUpdate ? "UPDATE" : "INVITE")
                .map(request -> byUpdate ? asking(request) : asking(request).with(transfer.description))
                .ifPresent(this::send);
    }

    private void send(SipRequest request) {
        boolean invite = request.method().equals("INVITE");
        reinviting = invite;
        transfer.side.sip().send(transfer.call, request, outcome -> {
            reinviting &= !invite;
            refreshed(outcome);
            startWaiting();
        });
    }

    private void startWaiting() {
        while (!reinviting && !changes.isEmpty()) {
            changes.remove().run();
        }
        if (refreshAgain && transfer.isOpen()) {
            refresh();
        }
    }

    /**
     * Sends a re-INVITE that changes something other than the stream, after any that is under way (RFC 3261 14.1). A
     * success also counts as a refresh, and a refusal leaves the dialog as it was.
     */
    void change(UnaryOperator<SipRequest> completion, Consumer<Outcome> then) {
        change(completion, 0, then);
    }

    private void change(UnaryOperator<SipRequest> completion, int crossings, Consumer<Outcome> then) {
        Optional<SipRequest> invite = transfer.isOpen() ? transfer.call.inDialog("INVITE") : Optional.empty();
        if (invite.isEmpty()) {
            then.accept(new Outcome.Unsent(SendResult.Obstacle.CANCELLED, "the session has ended"));
        } else if (reinviting && changes.size() >= MAX_CHANGES) {
            then.accept(new Outcome.Unsent(SendResult.Obstacle.QUEUE_FULL, MAX_CHANGES + " changes are waiting"));
        } else if (reinviting) {
            changes.add(() -> change(completion, crossings, then));
        } else {
            reinviting = true;
            transfer.side.sip().send(transfer.call, completion.apply(asking(invite.get())), outcome -> {
                reinviting = false;
                changed(outcome, completion, crossings, then);
                startWaiting();
            });
        }
    }

    private void changed(Outcome outcome, UnaryOperator<SipRequest> completion, int crossings, Consumer<Outcome> then) {
        int status = outcome instanceof Outcome.Answered answered
                ? answered.response().status()
                : 0;
        if (status == 491 && crossings < MAX_CROSSINGS) {
            loop.schedule(gapAfterCrossing(), () -> change(completion, crossings + 1, then));
            return;
        }
        if (outcome.isSuccess() || outcome instanceof Outcome.Unanswered || status == 408 || status == 481) {
            refreshed(outcome);
        }
        then.accept(outcome);
    }

    private void refreshed(Outcome outcome) {
        if (!transfer.isOpen()) {
            return;
        }
        if (outcome instanceof Outcome.Unanswered unanswered) {
            transfer.end("the refresh of the session had no answer: " + unanswered.cause());
        } else if (outcome instanceof Outcome.Answered answered) {
            refreshed(answered.response());
        } else {
            refreshAfter(RETRY_GAP);
        }
    }

    private void refreshAfter(Duration gap) {
        refresh.cancel();
        refresh = loop.schedule(gap, this::refresh);
    }

    private void refreshed(SipResponse response) {
        if (response.isSuccess()) {
            transfer.call.retarget(response);
            granted(response);
        } else if (response.status() == 408 || response.status() == 481) {
            transfer.end("the refresh of the session got " + response.status() + " " + response.reason());
        } else if (byUpdate && (response.status() == 405 || response.status() == 501)) {
            byUpdate = false;
            refresh();
        } else if (raises(new Outcome.Answered(response))) {
            refresh();
        } else {
            refreshAfter(response.status() == 491 ? gapAfterCrossing() : RETRY_GAP);
        }
    }

    /** The two sides wait for different times, so that their next requests do not cross too (RFC 3261 14.1). */
    private Duration gapAfterCrossing() {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        return Duration.ofMillis(10L * (transfer.isCaller() ? random.nextInt(210, 401) : random.nextInt(1, 201)));
    }

    void stop() {
        refresh.cancel();
        expiry.cancel();
    }
}
