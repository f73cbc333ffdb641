package io.mcdata.sip.internal;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.BackOff;
import io.mcdata.mime.internal.Body;
import io.mcdata.mime.internal.MalformedBodyException;
import io.mcdata.mime.internal.McDataInfo;
import io.mcdata.mime.internal.Pidf;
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

/** One subscription to the presence event (RFC 6665), kept alive until it is stopped. */
final class PresenceWatch {
    interface Listener {
        void reported(Pidf document);

        /** The subscription had ended, so the server may have lost more. */
        void resubscribed(boolean accepted);
    }

    private final Requests requests;
    private final Scheduler loop;
    private final McDataInfo info;
    private final Duration checkEvery;
    private final Forgotten forgotten;
    private final Listener listener;
    private @Nullable Call call;
    private Scheduler.Timer timer = () -> {};
    private long lastSequence;
    private int failures;

    /** A refresh is also how we learn that the server has lost us, so it comes at least every {@code checkEvery}. */
    PresenceWatch(
            Requests requests,
            Scheduler loop,
            McDataInfo info,
            Duration checkEvery,
            Forgotten forgotten,
            Listener listener) {
        this.requests = requests;
        this.loop = loop;
        this.info = info;
        this.checkEvery = checkEvery;
        this.forgotten = forgotten;
        this.listener = listener;
    }

    /** Reports whether it was accepted. A NOTIFY can end it before the answer comes, which counts as a refusal. */
    void start(Consumer<Boolean> then) {
        open(then, () -> then.accept(false));
    }

    private void restart() {
        open(listener::resubscribed, () -> {});
    }

    /** A new dialog. The server ends any old one when its next NOTIFY gets 481. */
    private void open(Consumer<Boolean> then, Runnable superseded) {
        forget();
        Call fresh = requests.newCall();
        call = fresh;
        lastSequence = -1;
        requests.send(fresh, subscribe(requests.toPsi("SUBSCRIBE"), Requests.FOR_EVER), outcome -> {
            if (fresh.equals(call)) {
                answered(fresh, outcome, false);
                then.accept(Results.success(outcome).isPresent());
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
        Optional<SipResponse> grant = Results.success(outcome);
        boolean curable = forgotten.cures(outcome);
        if (grant.isPresent()) {
            dialog.establish(grant.get());
            refreshWithin(Requests.refreshDelay(grant.get()));
        } else if (wasRefresh || curable || Results.isPassing(outcome)) {
            restartAfter(Results.retryAfter(outcome));
        } else {
            forget();
        }
    }

    private void refreshWithin(Duration delay) {
        later(checkEvery.isZero() ? delay : Collections.min(List.of(delay, checkEvery)), this::refresh);
    }

    private void refresh() {
        Call dialog = requireNonNull(call);
        dialog.inDialog("SUBSCRIBE")
                .ifPresentOrElse(
                        request -> requests.sendInDialog(dialog, subscribe(request, Requests.FOR_EVER), outcome -> {
                            if (dialog.equals(call)) {
                                failures = Results.success(outcome).isPresent() ? 0 : failures;
                                answered(dialog, outcome, true);
                            }
                        }),
                        this::restart);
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

    /** Returns false for a NOTIFY of another dialog. It may come before the answer to the SUBSCRIBE. */
    boolean notified(Incoming incoming) throws MalformedBodyException {
        SipRequest request = incoming.request();
        if (call == null || !request.header("Call-ID").equals(Optional.of(call.callId()))) {
            return false;
        }
        List<Pidf> documents = new ArrayList<>();
        for (Body part :
                request.body().isPresent() ? requests.unpack(request.body().get()) : List.<Body>of()) {
            if (part.mediaType().equals(Body.PIDF)) {
                documents.add(Pidf.parse(part));
            }
        }
        incoming.respond(SipResponse.of(200));
        long sequence = Call.sequence(request);
        // Each states the whole set, so one that was overtaken has nothing to add.
        if (sequence > lastSequence) {
            lastSequence = sequence;
            follow(request.header("Subscription-State").orElse("active"));
            documents.forEach(listener::reported);
        }
        return true;
    }

    /** RFC 6665 4.1.3. */
    private void follow(String state) {
        if (!state.regionMatches(true, 0, "terminated", 0, 10)) {
            HeaderSyntax.parameter(state, "expires")
                    .flatMap(HeaderSyntax::seconds)
                    .ifPresent(left -> refreshWithin(Requests.refreshDelay(left)));
        } else if (HeaderSyntax.parameter(state, "reason").orElse("").matches("(?i)rejected|noresource|invariant")) {
            forget();
        } else {
            restartAfter(HeaderSyntax.parameter(state, "retry-after")
                    .flatMap(HeaderSyntax::seconds)
                    .map(Duration::ofSeconds));
        }
    }

    boolean isActive() {
        return call != null;
    }

    void forget() {
        timer.cancel();
        call = null;
    }

    CompletableFuture<Void> stop() {
        Call dialog = call;
        forget();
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
