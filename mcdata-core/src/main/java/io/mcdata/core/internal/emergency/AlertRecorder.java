package io.mcdata.core.internal.emergency;

import io.mcdata.core.Alert;
import io.mcdata.core.AlertStore;
import io.mcdata.core.MessageStore;
import io.mcdata.core.Problem;
import io.mcdata.core.StoreException;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.core.internal.loop.RetryTimer;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes alerts to the store, in order and on a thread of its own, so that a slow or failing store delays no alert. A
 * write that fails is repeated. Use it only on the event loop.
 */
public final class AlertRecorder {
    private static final int MAX_UNWRITTEN = 10_000;

    private final MessageStore store;
    private final EventLoop loop;
    private final ExecutorService worker;
    private final EventDispatcher dispatcher;
    private final RetryTimer retry;
    private final Queue<Alert> unwritten = new ArrayDeque<>();
    private final CompletableFuture<Void> drained = new CompletableFuture<>();
    private long records;
    private boolean writing;
    private boolean failing;
    private boolean closing;
    private boolean keptDurably;
    private boolean droppedOwn;

    public AlertRecorder(MessageStore store, EventLoop loop, ExecutorService worker, EventDispatcher dispatcher) {
        this.store = store;
        this.loop = loop;
        this.worker = worker;
        this.dispatcher = dispatcher;
        retry = new RetryTimer(loop);
    }

    void record(Alert alert) {
        records++;
        // Other users' alerts cannot use up the room for ours, which a restart needs.
        int limit = alert.isOwn() ? 2 * MAX_UNWRITTEN : MAX_UNWRITTEN;
        if (unwritten.size() >= limit || drained.isDone()) {
            dispatcher.reportFirst(Problem.Kind.STORE_FAILED, "the history lacks the " + alert);
            droppedOwn |= alert.isOwn();
            return;
        }
        unwritten.add(alert);
        if (!writing && !retry.isWaiting()) {
            writeNext();
        }
    }

    private void writeNext() {
        Alert next = unwritten.peek();
        writing = next != null;
        if (next == null) {
            finishIfClosing();
            return;
        }
        worker.execute(() -> {
            try {
                Optional<AlertStore> alerts = store.alerts();
                if (alerts.isPresent()) {
                    alerts.get().record(next);
                }
                boolean durable = alerts.isPresent() && store.isDurable();
                loop.offer(() -> written(durable));
            } catch (StoreException | RuntimeException e) {
                loop.offer(() -> failed(next, e.getMessage()));
            }
        });
    }

    private void written(boolean durable) {
        keptDurably = durable;
        failing = false;
        retry.resetBackOff();
        unwritten.remove();
        writeNext();
    }

    private void failed(Alert alert, @Nullable String cause) {
        writing = false;
        if (!failing || closing) {
            dispatcher.reportFirst(Problem.Kind.STORE_FAILED, "cannot record the " + alert + ": " + cause);
        }
        failing = true;
        if (closing) {
            finishIfClosing();
        } else {
            retry.schedule(Optional.empty(), this::writeNext);
        }
    }

    /** Reads the store's standing alerts, and gives {@code then} an empty result if the store fails. */
    void readStanding(Consumer<Optional<List<Alert>>> then) {
        if (closing) {
            return;
        }
        worker.execute(() -> {
            try {
                Optional<AlertStore> alerts = store.alerts();
                List<Alert> standing = alerts.isPresent() ? alerts.get().standing() : List.of();
                loop.offer(() -> then.accept(Optional.of(standing)));
            } catch (StoreException | RuntimeException e) {
                dispatcher.report(Problem.Kind.STORE_FAILED, "cannot read the standing alerts: " + e.getMessage());
                loop.offer(() -> then.accept(Optional.empty()));
            }
        });
    }

    /** How many changes have been given to this recorder. */
    long records() {
        return records;
    }

    /** Whether no write is waiting. */
    boolean isIdle() {
        return unwritten.isEmpty();
    }

    /** Whether the next client on this store will find everything that has been recorded. */
    boolean isSaved() {
        return keptDurably && !droppedOwn && unwritten.isEmpty();
    }

    /** Makes a last try at the waiting writes, and completes when they have ended. */
    public CompletableFuture<Void> close() {
        closing = true;
        retry.cancel();
        if (!writing) {
            writeNext();
        }
        return drained;
    }

    private void finishIfClosing() {
        if (closing) {
            worker.shutdown();
            drained.complete(null);
        }
    }
}
