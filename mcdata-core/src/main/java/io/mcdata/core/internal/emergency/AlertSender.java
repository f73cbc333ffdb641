package io.mcdata.core.internal.emergency;

import io.mcdata.core.Alert;
import io.mcdata.core.Alert.State;
import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.core.SendResult.Obstacle;
import io.mcdata.core.internal.emergency.AlertCarrier.Answer;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.util.AlertRules;
import io.mcdata.core.internal.util.BackOff;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Raises and cancels alerts, outside the outbox (TS 24.282 16.2.1, G.4.6). A request about our own alert is repeated
 * until the server answers it. Only one request for an alert is on its way at a time, so a cancellation cannot overtake
 * the alert. Use it only on the event loop.
 */
public final class AlertSender {
    /** The most alerts of ours that may wait for the server. */
    private static final int MAX_PENDING = 256;

    /** The back-off stops growing after this many failures, at 4 s. */
    private static final int MAX_DOUBLINGS = 3;

    private static final Duration MAX_RETRY_AFTER = Duration.ofSeconds(30);

    private final McDataId self;
    private final Scheduler loop;
    private final AlertCarrier carrier;
    private final AlertTable table;
    private final AlertRecorder recorder;
    private final AlertReceipts receipts;
    private final EventDispatcher dispatcher;
    private final Map<AlertKey, PendingAlert> pending = new LinkedHashMap<>();
    private final OtherUserCancellations others;
    private boolean stopped;

    public AlertSender(
            McDataId self,
            Scheduler loop,
            AlertCarrier carrier,
            AlertTable table,
            AlertRecorder recorder,
            AlertReceipts receipts,
            EventDispatcher dispatcher) {
        this.self = self;
        this.loop = loop;
        this.carrier = carrier;
        this.table = table;
        this.recorder = recorder;
        this.receipts = receipts;
        this.dispatcher = dispatcher;
        others = new OtherUserCancellations(self, carrier, table, receipts);
    }

    /** Raises an alert of ours, or raises it again with a newer location. */
    public void raise(Alert alert, SentAlertState request) {
        Optional<Alert> known = table.find(AlertKey.of(alert));
        begin(
                known.map(old -> AlertRules.updated(old, alert)).orElse(alert),
                State.RAISING,
                request,
                alert.location().orElse(null));
    }

    /** Cancels an alert. The server may know an alert that this client does not, so the request is sent regardless. */
    public void cancel(Alert named, SentAlertState request) {
        AlertKey key = AlertKey.of(named);
        Alert alert = table.find(key)
                .or(() -> sameAdHocAlert(table.standing(), named))
                .orElse(named);
        if (alert.isOwn()) {
            begin(alert, State.CANCELLING, request, null);
        } else {
            others.cancel(alert, request);
        }
    }

    /** Finds an ad hoc alert of ours that has got its group since {@code earlier} was made. */
    private static Optional<Alert> sameAdHocAlert(List<Alert> alerts, Alert earlier) {
        return alerts.stream()
                .filter(alert -> earlier.group().isEmpty()
                        && earlier.isOwn()
                        && alert.isOwn()
                        && alert.isAdHoc()
                        && alert.time().equals(earlier.time()))
                .findFirst();
    }

    private void begin(Alert alert, State state, SentAlertState request, @Nullable Location location) {
        AlertKey key = AlertKey.of(alert);
        Optional<State> before = table.find(key).map(Alert::state);
        PendingAlert work = pending.get(key);
        if (work == null && pending.size() >= MAX_PENDING) {
            request.settle(SendResult.notSent(Obstacle.QUEUE_FULL, MAX_PENDING + " alerts wait for the server"));
            return;
        } else if (work == null) {
            work = new PendingAlert(key, request);
            work.accepted = before.isPresent();
            work.uncertain = table.find(key).filter(Alert::isDoubtful).isPresent();
            work.mayHaveLeft = before.isPresent() || state == State.CANCELLING;
            pending.put(key, work);
        } else if (before.equals(Optional.of(state))) {
            request.follow(work.request);
            work.raisedAgain = state == State.RAISING && work.request.equals(work.inFlight);
        } else {
            if (!work.request.equals(work.inFlight)) {
                work.request.settle(superseded(work, state == State.RAISING ? "raised again" : "cancelled"));
            }
            work.request = request;
        }
        work.location = location;
        work.adopted = false;
        work.unknown = state == State.CANCELLING && (before.isEmpty() || work.unknown);
        work.failures = 0;
        Alert next = alert.toBuilder().state(state).doubtful(false).build();
        // The request leaves before the listeners and the store get work to do.
        table.put(next);
        send(work);
        if (table.find(key).equals(Optional.of(next))) {
            table.update(next);
        }
    }

    private static SendResult superseded(PendingAlert work, String how) {
        String cause = "the alert was " + how + " before the server answered";
        return work.mayHaveLeft ? SendResult.unconfirmed(cause) : SendResult.notSent(Obstacle.CANCELLED, cause);
    }

    /** Takes over a request that an earlier or another client on the store has not finished. */
    void adopt(Alert alert, SentAlertState request) {
        PendingAlert work = new PendingAlert(AlertKey.of(alert), request);
        if (!stopped && pending.putIfAbsent(work.key, work) == null) {
            work.mayHaveLeft = true;
            work.adopted = true;
            work.location = alert.location().orElse(null);
            table.show(alert);
            send(work);
        }
    }

    boolean isPending(Alert alert) {
        return pending.containsKey(AlertKey.of(alert));
    }

    /** Sends every waiting request at once. Call this when the carrier has become ready. */
    public void wake() {
        List.copyOf(pending.values()).forEach(this::sendUnlessSettled);
    }

    /** Before an adopted request is sent, the store is asked whether another process has settled the request. */
    private void sendUnlessSettled(PendingAlert work) {
        if (!work.adopted) {
            send(work);
            return;
        }
        recorder.readStanding(stored -> {
            Optional<Alert> ours = table.find(work.key);
            if (work.adopted && work.inFlight == null && isCurrent(work) && stored.isPresent() && ours.isPresent()) {
                Optional<Alert> theirs = stored.get().stream()
                        .filter(alert -> AlertKey.of(alert).equals(work.key))
                        .findFirst()
                        .or(() -> sameAdHocAlert(stored.get(), ours.get()));
                nameGroup(work, theirs.flatMap(Alert::group).orElse(null));
                Alert now = theirs.orElse(ours.get().toBuilder()
                        .state(State.CANCELLED)
                        .endedAt(loop.now())
                        .build());
                if (now.state() != ours.get().state()) {
                    table.show(now);
                }
                if (now.state() != State.RAISING && now.state() != State.CANCELLING) {
                    finish(work);
                }
            }
            send(work);
        });
    }

    private boolean isCurrent(PendingAlert work) {
        return work.equals(pending.get(work.key));
    }

    private void send(PendingAlert work) {
        Alert alert = table.find(work.key).orElse(null);
        if (alert == null || work.inFlight != null || !isCurrent(work)) {
            return;
        }
        work.retry.cancel();
        boolean raise = alert.state() == State.RAISING;
        SentAlertState request = work.request;
        if (!raise && alert.group().isEmpty()) {
            finish(work);
            table.end(alert, work.mayHaveLeft ? State.DISMISSED : State.CANCELLED, work.mayHaveLeft ? null : self);
            request.settle(
                    work.mayHaveLeft
                            ? SendResult.notSent(Obstacle.NO_ADDRESS, "the server has not named the alert's group")
                            : SendResult.notSent(
                                    Obstacle.CANCELLED, "the alert had not left, so it needs no cancellation"));
        } else if (carrier.isReady() && !stopped) {
            work.inFlight = request;
            work.crossed = false;
            work.raisedAgain = false;
            receipts.expect(work.key.group(), raise, request);
            work.answered = carrier.send(
                            alert.toBuilder().location(work.location).build(),
                            raise,
                            () -> isCurrent(work) && request.equals(work.request))
                    .thenAccept(answer -> answered(work, request, raise, answer));
        }
    }

    private void answered(PendingAlert work, SentAlertState request, boolean raise, Answer answer) {
        work.inFlight = null;
        SendResult result = answer.result();
        // After a passing fault the request may have arrived, even if the carrier's last repeat did not leave.
        work.mayHaveLeft |= result.isAccepted() || answer.passing();
        work.uncertain |= result instanceof SendResult.Unconfirmed;
        work.unknown &= !answer.stands();
        if (result.isAccepted()) {
            work.accepted = raise;
            work.uncertain = false;
            receipts.accepted(request);
            nameGroup(work, answer.group());
        }
        Alert alert = table.find(work.key).orElse(null);
        if (alert == null || !isCurrent(work)) {
            request.settle(result);
        } else if (!request.equals(work.request)) {
            request.settle(result);
            send(work);
        } else if (work.raisedAgain) {
            send(work);
        } else if (answer.passing()) {
            retryLater(work, alert, result);
        } else {
            finish(work);
            conclude(work, alert, raise, result);
            request.settle(result);
        }
    }

    /** Moves an ad hoc alert to the group that the server has made for it. */
    private void nameGroup(PendingAlert work, @Nullable McDataId group) {
        Optional<Alert> alert = table.find(work.key);
        if (work.key.group() == null && group != null && alert.isPresent() && isCurrent(work)) {
            pending.remove(work.key);
            table.remove(work.key);
            work.key = new AlertKey(group, self);
            pending.put(work.key, work);
            Alert named = alert.get().toBuilder().group(group).build();
            table.put(named);
            if (named.state() == State.CANCELLING) {
                recorder.record(named);
            }
        }
    }

    private void conclude(PendingAlert work, Alert alert, boolean raise, SendResult result) {
        if (result.isAccepted() && !raise) {
            table.end(alert, State.CANCELLED, self);
        } else if (result.isAccepted() || work.accepted) {
            table.update(alert.toBuilder()
                    .state(State.ACTIVE)
                    .doubtful(work.crossed || work.uncertain)
                    .build());
        } else if (raise && !work.uncertain) {
            table.end(alert, State.REFUSED, null);
        } else if (work.unknown) {
            table.end(alert, State.DISMISSED, null);
        } else {
            // The server may have got an earlier try, or may have refused a cancellation for want of an alert.
            table.update(alert.toBuilder().state(State.ACTIVE).doubtful(true).build());
        }
        if (!result.isAccepted() && work.adopted) {
            dispatcher.reportFirst(Problem.Kind.ALERT, "an earlier run's request for the " + alert + " was " + result);
        }
    }

    private void retryLater(PendingAlert work, Alert alert, SendResult result) {
        if (work.failures == 0) {
            dispatcher.reportFirst(Problem.Kind.ALERT, "the client keeps trying for the " + alert + ": " + result);
        }
        Optional<Duration> asked = (result instanceof SendResult.Refused refused
                        ? refused.retryAfter()
                        : Optional.<Duration>empty())
                .map(wait -> Collections.min(List.of(wait, MAX_RETRY_AFTER)));
        work.retry = loop.schedule(BackOff.after(work.failures, asked), () -> sendUnlessSettled(work));
        work.failures = Math.min(work.failures + 1, MAX_DOUBLINGS);
    }

    private void finish(PendingAlert work) {
        work.retry.cancel();
        pending.remove(work.key);
    }

    /**
     * Takes a cancellation that the server has sent. A raise that is still waiting stays, because the cancellation may
     * be of an earlier alert, and must not silence a new call for help.
     */
    public void cancelled(Alert named, @Nullable McDataId by) {
        AlertKey key = AlertKey.of(named);
        PendingAlert work = pending.get(key);
        if (work != null
                && table.find(key)
                        .filter(alert -> alert.state() == State.RAISING)
                        .isPresent()) {
            work.accepted = false;
            work.crossed = work.inFlight != null;
            dispatcher.reportFirst(
                    Problem.Kind.ALERT,
                    "a cancellation by " + by + " came while the client was still raising the " + named
                            + ", so the client goes on raising it");
            return;
        }
        if (work != null) {
            finish(work);
            if (!work.request.equals(work.inFlight)) {
                work.request.settle(SendResult.notSent(Obstacle.CANCELLED, "the alert has already ended"));
            }
        }
        table.cancelled(named, by, self);
    }

    /** Completes when the requests that are on their way, and any that wait behind those, have their answers. */
    public CompletableFuture<Void> flush() {
        List<CompletableFuture<Void>> answers = new ArrayList<>(others.unanswered());
        pending.values().forEach(work -> answers.add(work.answered.thenCompose(first -> work.answered)));
        return CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new));
    }

    /** Sends nothing more. */
    public void stop() {
        stopped = true;
        pending.values().forEach(work -> work.retry.cancel());
    }

    /** Gives each open request its last result, and reports the requests that no later client will find. */
    public void close() {
        for (PendingAlert work : List.copyOf(pending.values())) {
            finish(work);
            String cause = "the client closed before the server answered";
            if (work.adopted || recorder.isSaved()) {
                work.request.settle(SendResult.queued());
            } else {
                boolean left = work.mayHaveLeft || work.inFlight != null;
                work.request.settle(left ? SendResult.unconfirmed(cause) : SendResult.notSent(Obstacle.CLOSED, cause));
                table.find(work.key)
                        .ifPresent(alert -> dispatcher.reportFirst(Problem.Kind.ALERT, cause + " for the " + alert));
            }
        }
        receipts.close();
    }
}
