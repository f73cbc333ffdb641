package io.mcdata.sip.internal.presence;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.util.BackOff;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.internal.Pidf;
import io.mcdata.sip.internal.link.RequestSender;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.request.XmlProtection;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Holds one subscription to the presence event (RFC 6665), and refreshes the subscription until it is stopped. */
final class PresenceSubscription {
    interface Listener {
        /** Takes a NOTIFY's document. A solicited document is the first that follows a refresh of the subscription. */
        void reported(Pidf document, boolean solicited);

        /** Called when an ended subscription has been made anew. The server may have lost other state too. */
        void resubscribed();

        /** Called when the subscription has ended, whether or not the client will subscribe again. */
        void unsubscribed();
    }

    /** How long to wait for the NOTIFY that ends a subscription (timer N of RFC 6665). */
    private static final Duration LAST_NOTIFY_WAIT = Duration.ofSeconds(32);

    private final Pidf.Kind kind;
    private final RequestSender requests;
    private final Scheduler loop;
    private final EventDispatcher listeners;
    private final McDataInfo info;
    private final Duration checkEvery;
    private final LostAuthorisation lostAuthorisation;
    private final Listener listener;
    private @Nullable Call call;

    /** The subscription that we have ended, for as long as its last NOTIFY can come. */
    private @Nullable Call ending;

    private Scheduler.Timer timer = () -> {};
    private long lastSequence;
    private boolean solicited;
    private int failures;

    /**
     * Creates the subscription. A refresh also shows whether the server has forgotten the client, so a refresh is sent
     * at least every {@code checkEvery}.
     */
    PresenceSubscription(
            Pidf.Kind kind,
            RequestSender requests,
            ClientRuntime core,
            McDataInfo info,
            Duration checkEvery,
            LostAuthorisation lostAuthorisation,
            Listener listener) {
        this.requests = requests;
        this.kind = kind;
        loop = core.loop;
        listeners = core.listeners;
        this.info = kind == Pidf.Kind.AFFILIATION
                ? info
                : info.toBuilder()
                        .requestType("functional-alias-status-determination")
                        .build();
        this.checkEvery = checkEvery;
        this.lostAuthorisation = lostAuthorisation;
        this.listener = listener;
    }

    /**
     * Subscribes, and reports whether the server accepted. A NOTIFY that ends the subscription before the answer comes
     * counts as a refusal.
     */
    void start(Consumer<Boolean> then) {
        solicited = false;
        open(then, () -> then.accept(false));
    }

    private void restart() {
        solicited = false;
        open(
                accepted -> {
                    if (accepted) {
                        listener.resubscribed();
                    } else {
                        listener.unsubscribed();
                    }
                },
                () -> {});
    }

    /** Subscribes in a new dialog. The server ends any old dialog when that dialog's next NOTIFY gets 481. */
    private void open(Consumer<Boolean> then, Runnable superseded) {
        forget();
        Call fresh = requests.newCall();
        call = fresh;
        lastSequence = -1;
        requests.send(fresh, subscribe(requests.toPsi("SUBSCRIBE"), RequestSender.FOR_EVER), outcome -> {
            if (fresh.equals(call)) {
                answered(fresh, outcome, false);
                then.accept(SendResults.success(outcome).isPresent());
            } else {
                superseded.run();
            }
        });
    }

    private SipRequest subscribe(SipRequest request, long seconds) {
        return request.with("Event", "presence")
                .with("Accept", Body.PIDF)
                .with("Expires", Long.toString(seconds))
                .with("Contact", requests.contact())
                .with(info.toBody());
    }

    private void answered(Call dialog, Outcome outcome, boolean wasRefresh) {
        Optional<SipResponse> grant = SendResults.success(outcome);
        boolean curable = lostAuthorisation.cures(outcome);
        if (grant.isPresent()) {
            dialog.establish(grant.get());
            refreshWithin(RequestSender.refreshDelay(grant.get()));
        } else if (wasRefresh || curable || SendResults.isPassing(outcome)) {
            restartAfter(SendResults.retryAfter(outcome));
        } else {
            forget();
        }
    }

    private void refreshWithin(Duration delay) {
        later(checkEvery.isZero() ? delay : Collections.min(List.of(delay, checkEvery)), this::refresh);
    }

    /** Refreshes the subscription now, which makes the server send its state (RFC 6665 4.2.1.2). */
    void askForState() {
        if (isActive()) {
            refresh();
        }
    }

    private void refresh() {
        Call dialog = requireNonNull(call);
        timer.cancel();
        solicited = true;
        // A server that keeps no dialogs numbers each NOTIFY afresh.
        lastSequence = -1;
        dialog.inDialog("SUBSCRIBE")
                .ifPresentOrElse(
                        request ->
                                requests.sendInDialog(dialog, subscribe(request, RequestSender.FOR_EVER), outcome -> {
                                    if (dialog.equals(call)) {
                                        failures = SendResults.success(outcome).isPresent() ? 0 : failures;
                                        answered(dialog, outcome, true);
                                    }
                                }),
                        this::reopen);
    }

    /** Refreshes by subscribing anew, because a server whose answer had no Contact has made no dialog. */
    private void reopen() {
        open(
                accepted -> {
                    if (!accepted) {
                        listener.unsubscribed();
                    }
                },
                () -> {});
    }

    private void restartAfter(Optional<Duration> asked) {
        forget();
        later(BackOff.after(failures, asked), this::restart);
        failures++;
    }

    private void later(Duration delay, Runnable task) {
        timer.cancel();
        timer = loop.schedule(delay, task);
    }

    /** Handles a NOTIFY, even before the answer to the SUBSCRIBE. Returns false for another dialog's NOTIFY. */
    boolean notified(Incoming incoming) throws MalformedBodyException {
        SipRequest request = incoming.request();
        if (ending != null && request.header("Call-ID").equals(Optional.of(ending.callId()))) {
            incoming.respond(SipResponse.of(200));
            return true;
        }
        Call dialog = call;
        if (dialog == null || !request.header("Call-ID").equals(Optional.of(dialog.callId()))) {
            return false;
        }
        List<Body> parts =
                request.body().isPresent() ? requests.unpack(request.body().get()) : List.of();
        if (XmlProtection.refuses("a NOTIFY", parts, incoming::respond, listeners::report)) {
            return true;
        }
        List<Pidf> documents = new ArrayList<>();
        for (Body part : parts) {
            if (part.mediaType().equals(Body.PIDF)) {
                documents.add(Pidf.parse(part, kind));
            }
        }
        incoming.respond(SipResponse.of(200));
        long sequence = request.sequence();
        // Each NOTIFY states the whole set, so a NOTIFY that was overtaken has nothing to add.
        if (sequence > lastSequence) {
            lastSequence = sequence;
            dialog.follow(request);
            follow(request.header("Subscription-State").orElse("active"), documents);
        }
        return true;
    }

    /** Acts on a NOTIFY's Subscription-State (RFC 6665 4.1.3). */
    private void follow(String state, List<Pidf> documents) {
        boolean wasSolicited = solicited;
        solicited = false;
        if (!state.regionMatches(true, 0, "terminated", 0, 10)) {
            HeaderSyntax.parameter(state, "expires")
                    .flatMap(HeaderSyntax::seconds)
                    .ifPresent(left -> refreshWithin(RequestSender.refreshDelay(left)));
        } else if (HeaderSyntax.parameter(state, "reason").orElse("").matches("(?i)rejected|noresource|invariant")) {
            // These reasons bar a new subscription, but not a new PUBLISH.
            forget();
            listener.unsubscribed();
            return;
        } else {
            restartAfter(HeaderSyntax.parameter(state, "retry-after")
                    .flatMap(HeaderSyntax::seconds)
                    .map(Duration::ofSeconds));
        }
        documents.forEach(document -> listener.reported(document, wasSolicited));
    }

    boolean isActive() {
        return call != null;
    }

    void forget() {
        timer.cancel();
        if (call != null) {
            call.end();
        }
        call = null;
    }

    /** Unsubscribes. The NOTIFY that confirms this still gets 200 (RFC 6665 4.4.1). */
    CompletableFuture<Void> stop() {
        Call dialog = call;
        timer.cancel();
        call = null;
        if (dialog != null) {
            ending = dialog;
            loop.schedule(LAST_NOTIFY_WAIT, () -> {
                dialog.end();
                ending = dialog.equals(ending) ? null : ending;
            });
        }
        CompletableFuture<Void> done = new CompletableFuture<>();
        Optional.ofNullable(dialog)
                .flatMap(open -> open.inDialog("SUBSCRIBE"))
                .ifPresentOrElse(
                        request -> requests.sendInDialog(
                                requireNonNull(dialog), subscribe(request, 0), outcome -> done.complete(null)),
                        () -> done.complete(null));
        return done;
    }
}
