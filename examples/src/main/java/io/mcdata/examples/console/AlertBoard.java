package io.mcdata.examples.console;

import io.mcdata.codec.Position;
import io.mcdata.core.Alert;
import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.sip.McDataClient;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** The standing emergency alerts, and how far the dispatcher has got in ending each. Use it on the UI thread. */
final class AlertBoard {
    /** How far the dispatcher has got in ending an alert. */
    enum Step {
        STANDING,
        CONFIRMING,
        ENDING,
        NOT_ENDED
    }

    /** An alert has no ID: a user has at most one alert in each group. */
    private record Key(McDataId user, Optional<McDataId> group) {
        static Key of(Alert alert) {
            return new Key(alert.from(), alert.group());
        }
    }

    /** One standing alert. */
    static final class Entry {
        Alert alert;
        Step step = Step.STANDING;

        /** What became of the last attempt to end the alert, in the step {@link Step#NOT_ENDED}. */
        String refusal = "";

        private Entry(Alert alert) {
            this.alert = alert;
        }

        McDataId user() {
            return alert.from();
        }

        Optional<Position> position() {
            return alert.location().map(Location::position);
        }

        boolean isCertain() {
            return !alert.isDoubtful();
        }
    }

    Runnable onNewAlert = () -> {};
    Consumer<Alert> onEnded = alert -> {};

    private final McDataClient client;
    private final Executor ui;
    private final Map<Key, Entry> standing = new LinkedHashMap<>();
    private final List<Runnable> listeners = new ArrayList<>();

    AlertBoard(McDataClient client, Executor ui) {
        this.client = client;
        this.ui = ui;
        client.alerts().onAlert(this::update);
    }

    void onChange(Runnable listener) {
        listeners.add(listener);
    }

    /** Returns the alerts, newest first, so that a new alert is in view however many stand. */
    List<Entry> entries() {
        return standing.values().stream()
                .sorted(Comparator.comparing((Entry entry) -> entry.alert.time())
                        .reversed())
                .toList();
    }

    boolean hasAlert(McDataId user) {
        return standing.keySet().stream().anyMatch(key -> key.user.equals(user));
    }

    void askToEnd(Entry entry) {
        move(entry, Step.CONFIRMING);
    }

    void keep(Entry entry) {
        move(entry, Step.STANDING);
    }

    /** Asks the server to end the alert. The entry stays until the client reports that the alert has ended. */
    void end(Entry entry) {
        move(entry, Step.ENDING);
        client.alerts()
                .cancel(entry.alert)
                .result()
                .thenAcceptAsync(
                        result -> {
                            entry.refusal = result.isAccepted() ? "" : result.toString();
                            move(entry, result.isAccepted() ? Step.STANDING : Step.NOT_ENDED);
                        },
                        ui);
    }

    /** Takes an alert that is no longer certain off this console, and tells nobody. */
    void dismiss(Entry entry) {
        client.alerts().dismiss(entry.alert);
    }

    private void move(Entry entry, Step step) {
        entry.step = step;
        listeners.forEach(Runnable::run);
    }

    private void update(Alert alert) {
        Key key = Key.of(alert);
        boolean known = standing.containsKey(key);
        if (alert.isActive()) {
            standing.computeIfAbsent(key, first -> new Entry(alert)).alert = alert;
        } else if (standing.remove(key) != null) {
            onEnded.accept(alert);
        }
        listeners.forEach(Runnable::run);
        if (alert.isActive() && !known) {
            onNewAlert.run();
        }
    }
}
