package io.mcdata.sip.internal.subscription;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.util.BackOff;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.sip.internal.link.RequestSender;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Holds one subscription to an event (RFC 6665), and refreshes the subscription until it is stopped.
 *
 * @param <C> what the body of one NOTIFY is read into
 */
public final class EventSubscription<C> {
    /** How long to wait for the NOTIFY that ends a subscription (timer N of RFC 6665). */
    private static final Duration LAST_NOTIFY_WAIT = Duration.ofSeconds(32);

    private final EventPackage<C> eventPackage;
    private final Subscriptions table;
    private final RequestSender requests;
    private final Scheduler loop;
    private @Nullable Call call;
    private Scheduler.Timer timer = () -> {};
    private long lastSequence;
    private boolean solicited;
    private int failures;

    EventSubscription(EventPackage<C> eventPackage, Subscriptions table, RequestSender requests, Scheduler loop) {
        this.eventPackage = eventPackage;
        this.table = table;
        this.requests = requests;
        this.loop = loop;
    }

    /**
     * Subscribes in a new dialog, and reports whether the server accepted. A NOTIFY that ends the subscription before
     * the answer comes counts as a refusal. After a passing fault the subscription is tried again with back-off.
     */
    public void start(Consumer<Boolean> then) {
        solicited = false;
        open(then, () -> then.accept(false));
    }

    private void restart() {
        solicited = false;
        open(
                accepted -> {
                    if (accepted) {
                        eventPackage.resubscribed();
                    } else {
                        eventPackage.unsubscribed();
                    }
                },
                () -> {});
    }

    /** Subscribes in a new dialog. The server ends any old dialog when that dialog's next NOTIFY gets 481. */
    private void open(Consumer<Boolean> then, Runnable superseded) {
        forget();
        Call fresh = eventPackage.newCall(requests);
        call = fresh;
        table.add(fresh, this);
        lastSequence = -1;
        requests.send(fresh, subscribe(eventPackage.firstRequest(requests), eventPackage.wantedSeconds()), outcome -> {
            if (fresh.equals(call)) {
                answered(fresh, outcome, false);
                then.accept(SendResults.success(outcome).isPresent());
            } else {
                superseded.run();
            }
        });
    }

    private SipRequest subscribe(SipRequest request, long seconds) {
        return eventPackage.complete(request.with("Expires", Long.toString(seconds))
                .with("Contact", requests.contact() + eventPackage.contactParameters()));
    }

    private void answered(Call dialog, Outcome outcome, boolean wasRefresh) {
        Optional<SipResponse> grant = SendResults.success(outcome);
        boolean curable = eventPackage.retriesAfter(outcome);
        if (grant.isPresent()) {
            dialog.establish(grant.get());
            refreshWithin(RequestSender.refreshDelay(grant.get()));
        } else if (wasRefresh || curable || eventPackage.isPassing(outcome)) {
            restartAfter(SendResults.retryAfter(outcome));
        } else {
            forget();
        }
    }

    private void refreshWithin(Duration delay) {
        Duration longest = eventPackage.longestRefreshGap();
        later(longest.isZero() ? delay : Collections.min(List.of(delay, longest)), this::refresh);
    }

    /** Refreshes the subscription now, which makes the server send its state (RFC 6665 4.2.1.2). */
    public void askForState() {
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
                        request -> requests.sendInDialog(
                                dialog, subscribe(request, eventPackage.wantedSeconds()), outcome -> {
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
                        eventPackage.unsubscribed();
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

    boolean isCurrent(String callId) {
        return call != null && call.callId().equals(callId);
    }

    /** Answers a NOTIFY of the current dialog, and acts on its Subscription-State (RFC 6665 4.1.3). */
    void notified(Incoming incoming, List<Body> parts) throws MalformedBodyException {
        SipRequest request = incoming.request();
        Call dialog = requireNonNull(call);
        C content = eventPackage.read(parts);
        incoming.respond(SipResponse.of(200));
        if (request.sequence() <= lastSequence) {
            eventPackage.notified(new EventPackage.Notification<>(content, false, true, false));
            return;
        }
        lastSequence = request.sequence();
        dialog.follow(request);
        boolean wasSolicited = solicited;
        solicited = false;
        boolean goesOn = follow(request.header("Subscription-State").orElse("active"));
        eventPackage.notified(new EventPackage.Notification<>(content, wasSolicited, false, !goesOn));
        if (!goesOn) {
            eventPackage.unsubscribed();
        }
    }

    /** Plans the next SUBSCRIBE, or returns false if the state bars a new subscription. */
    private boolean follow(String state) {
        if (!state.regionMatches(true, 0, "terminated", 0, 10)) {
            HeaderSyntax.parameter(state, "expires")
                    .flatMap(HeaderSyntax::seconds)
                    .ifPresent(left -> refreshWithin(RequestSender.refreshDelay(left)));
        } else if (HeaderSyntax.parameter(state, "reason").orElse("").matches("(?i)rejected|noresource|invariant")) {
            forget();
            return false;
        } else {
            restartAfter(HeaderSyntax.parameter(state, "retry-after")
                    .flatMap(HeaderSyntax::seconds)
                    .map(Duration::ofSeconds));
        }
        return true;
    }

    /** Whether a dialog exists or is being made. */
    public boolean isActive() {
        return call != null;
    }

    /** Drops the subscription and its timers without sending anything, as when the link is lost. */
    public void forget() {
        timer.cancel();
        if (call != null) {
            table.remove(call);
        }
        call = null;
    }

    /** Unsubscribes. The NOTIFY that confirms this still gets 200 (RFC 6665 4.4.1). */
    public CompletableFuture<Void> stop() {
        Call dialog = call;
        timer.cancel();
        call = null;
        if (dialog != null) {
            loop.schedule(LAST_NOTIFY_WAIT, () -> table.remove(dialog));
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
