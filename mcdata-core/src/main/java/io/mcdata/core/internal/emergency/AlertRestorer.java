package io.mcdata.core.internal.emergency;

import io.mcdata.core.Alert;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.loop.RetryTimer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;

/**
 * Takes up the alerts that an earlier or another client has left in the store. Two clients may then both raise one
 * alert, which the members see as a repeat. Use it only on the event loop.
 */
public final class AlertRestorer {
    private final AlertRecorder recorder;
    private final AlertTable table;
    private final AlertSender sender;
    private final Executor futures;
    private final RetryTimer retry;

    public AlertRestorer(
            Scheduler loop, AlertRecorder recorder, AlertTable table, AlertSender sender, Executor futures) {
        this.recorder = recorder;
        this.table = table;
        this.sender = sender;
        this.futures = futures;
        retry = new RetryTimer(loop);
    }

    /** Reads the store, again and again if that fails. Call this at the start, and when another client has ended. */
    public void restore() {
        boolean idle = recorder.isIdle();
        long records = recorder.records();
        recorder.readStanding(stored -> {
            retry.cancel();
            if (stored.isEmpty()) {
                retry.schedule(Optional.empty(), this::restore);
            } else {
                take(stored.get(), idle && records == recorder.records());
            }
        });
    }

    /** Unless the store is known to be up to date, what this client knows of an alert wins over the store's entry. */
    private void take(List<Alert> stored, boolean upToDate) {
        for (Alert alert : stored) {
            boolean known = table.knows(AlertKey.of(alert));
            if (alert.state() != Alert.State.ACTIVE && (upToDate || !known)) {
                sender.adopt(alert, new SentAlertState(futures));
            } else if (!known) {
                table.show(alert.toBuilder().doubtful(true).build());
            } else if (alert.state() != Alert.State.ACTIVE && !sender.isPending(alert) && !retry.isWaiting()) {
                // The request is either outdated by our waiting writes or another client's, which a later reading
                // shows.
                retry.schedule(Optional.empty(), this::restore);
            }
        }
    }
}
