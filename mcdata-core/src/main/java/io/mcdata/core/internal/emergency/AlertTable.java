package io.mcdata.core.internal.emergency;

import io.mcdata.core.Alert;
import io.mcdata.core.Alert.State;
import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.util.AlertRules;
import io.mcdata.core.internal.util.BoundedMap;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The standing alerts, ours and other users'. Each change goes to the listeners and then to the history. Any thread may
 * call {@link #standing()}; the rest is for the event loop.
 */
public final class AlertTable {
    static final int MAX_STANDING = 10_000;

    public final UrgentListeners<Alert> listeners;

    private final Scheduler clock;
    private final EventDispatcher dispatcher;
    private final AlertRecorder recorder;
    private final Consumer<Boolean> ownAlertStands;
    private final Map<AlertKey, Alert> standing = Collections.synchronizedMap(new LinkedHashMap<>());

    private final Map<AlertKey, Long> arrivals = new BoundedMap<>(MAX_STANDING);

    /** The latest alerts that have ended, by which a repeated cancellation is known. */
    private final Map<AlertKey, Alert> ended = new BoundedMap<>(1_000);

    /** After each change of an alert of ours, {@code ownAlertStands} hears whether any alert of ours stands. */
    public AlertTable(
            Scheduler clock, EventDispatcher dispatcher, AlertRecorder recorder, Consumer<Boolean> ownAlertStands) {
        this.clock = clock;
        this.dispatcher = dispatcher;
        this.recorder = recorder;
        this.ownAlertStands = ownAlertStands;
        listeners = new UrgentListeners<>(dispatcher, this::standing);
    }

    public List<Alert> standing() {
        return List.copyOf(standing.values());
    }

    public Optional<Alert> find(AlertKey key) {
        return Optional.ofNullable(standing.get(key));
    }

    public boolean stands(Alert alert) {
        return standing.containsKey(AlertKey.of(alert));
    }

    /** Takes an alert that the server has sent. */
    public void received(Alert alert) {
        Alert known = standing.get(AlertKey.of(alert));
        arrivals.merge(AlertKey.of(alert), 1L, Long::sum);
        Alert next = known == null
                ? alert
                : AlertRules.updated(known, alert).toBuilder()
                        .state(known.state())
                        .repeat(true)
                        .build();
        if (!update(next) && known == null && !alert.isOwn()) {
            dispatcher.reportFirst(
                    Problem.Kind.ALERT, "nothing listens for the " + alert + "; add a listener with alerts().onAlert");
        }
    }

    /**
     * Ends an alert.
     *
     * @param named the alert as the cancellation names it, which is all that is known if the alert itself was missed
     */
    public void cancelled(Alert named, @Nullable McDataId by, McDataId self) {
        AlertKey key = AlertKey.of(named);
        Alert earlier = ended.get(key);
        if (earlier == null
                || earlier.state() != State.CANCELLED
                || !earlier.endedBy().equals(Optional.ofNullable(by))) {
            end(find(key).orElse(named), State.CANCELLED, by);
        } else if (!self.equals(by)) {
            listeners.tell(earlier.toBuilder().repeat(true).build());
        }
    }

    /** Ends an alert here only. An alert of ours that the client is still raising or cancelling stays. */
    public void dismiss(Alert alert) {
        find(AlertKey.of(alert))
                .filter(known -> known.state() == State.ACTIVE)
                .ifPresent(known -> end(known, State.DISMISSED, null));
    }

    void end(Alert alert, State state, @Nullable McDataId by) {
        update(alert.toBuilder()
                .state(state)
                .repeat(false)
                .doubtful(false)
                .endedAt(clock.now())
                .endedBy(by)
                .build());
    }

    /** Marks the alerts for which a cancellation could now be missed. */
    public void doubt(Predicate<Alert> which) {
        standing().stream()
                .filter(alert -> alert.state() == State.ACTIVE && !alert.isDoubtful() && which.test(alert))
                .forEach(alert ->
                        show(alert.toBuilder().repeat(false).doubtful(true).build()));
    }

    /** Whether this client has had news of the alert, which is then at least as new as the store's. */
    boolean knows(AlertKey key) {
        return standing.containsKey(key) || ended.containsKey(key);
    }

    /** How often an alert with this key has come from the server. */
    long arrivals(AlertKey key) {
        return arrivals.getOrDefault(key, 0L);
    }

    /** Sets an entry without an event. The caller follows with {@link #update}. */
    void put(Alert alert) {
        standing.put(AlertKey.of(alert), alert);
    }

    /** Forgets an entry without an event, because the alert goes on under another key. */
    void remove(AlertKey key) {
        standing.remove(key);
    }

    /** Shows and records the change, and returns whether anybody listens. */
    boolean update(Alert alert) {
        boolean heard = show(alert);
        recorder.record(alert);
        return heard;
    }

    /** Shows a change that the store need not hear of, and returns whether anybody listens. */
    boolean show(Alert alert) {
        AlertKey key = AlertKey.of(alert);
        if (alert.isActive()) {
            ended.remove(key);
            standing.put(key, alert.isRepeat() ? alert.toBuilder().repeat(false).build() : alert);
        } else {
            standing.remove(key);
            ended.put(key, alert);
        }
        boolean heard = listeners.tell(alert);
        if (standing.size() > MAX_STANDING) {
            makeRoom();
        }
        if (alert.isOwn()) {
            ownAlertStands.accept(standing.values().stream().anyMatch(Alert::isOwn));
        }
        return heard;
    }

    /** Drops the oldest doubtful alert of another user, or else the oldest alert of another user. */
    private void makeRoom() {
        oldest(alert -> !alert.isOwn() && alert.isDoubtful())
                .or(() -> oldest(alert -> alert.state() == State.ACTIVE && !alert.isOwn()))
                .or(() -> oldest(alert -> alert.state() == State.ACTIVE))
                .ifPresent(alert -> {
                    standing.remove(AlertKey.of(alert));
                    dispatcher.reportFirst(
                            Problem.Kind.ALERT,
                            "more than " + MAX_STANDING + " alerts stand, so only the history still has the " + alert);
                });
    }

    private Optional<Alert> oldest(Predicate<Alert> which) {
        return standing.values().stream().filter(which).findFirst();
    }
}
