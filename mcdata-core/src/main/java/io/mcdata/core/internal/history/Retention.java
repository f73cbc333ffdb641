package io.mcdata.core.internal.history;

import io.mcdata.core.AlertStore;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.MessageStore;
import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Deletes old messages, and reports how many. Deleting cannot be undone, so the date is believed only once it has held
 * for a trial period: either this run has lasted that long without a jump, or a message was stored that long ago and
 * not much earlier. Until then ages are counted from that message's time. Loop only.
 */
public final class Retention {
    private static final Duration GAP = Duration.ofMinutes(1);
    private static final Duration BUSY_GAP = Duration.ofMillis(100);
    private static final Duration REPORT_GAP = Duration.ofHours(1);
    private static final Duration LONGEST_TRIAL = Duration.ofDays(1);
    private static final Duration LARGE_JUMP = Duration.ofDays(2);

    private final MessageStore store;
    private final Duration period;
    private final Duration trial;
    private final Scheduler loop;
    private final BiConsumer<Problem.Kind, String> problems;

    /** The date at which the elapsed time was zero. It moves when the clock is set. */
    private @Nullable Instant origin;

    private Duration steadySince = Duration.ZERO;
    private @Nullable Duration lastReport;
    private long unreported;
    private boolean doubtReported;
    private boolean stopped;

    public Retention(MessageStore store, Duration period, Scheduler loop, BiConsumer<Problem.Kind, String> problems) {
        this.store = store;
        this.period = period;
        this.loop = loop;
        this.problems = problems;
        // With a longer trial, the message that vouches for the date would itself have been deleted.
        trial = Collections.min(List.of(LONGEST_TRIAL, period.dividedBy(2)));
    }

    /** Deletes one batch and schedules the next, until stopped. Small batches keep the event loop responsive. */
    public void run() {
        if (stopped) {
            return;
        }
        int deleted = 0;
        try {
            deleted = prune();
        } catch (StoreException | RuntimeException e) {
            problems.accept(Problem.Kind.STORE_FAILED, "cannot delete old messages: " + e.getMessage());
        }
        unreported += deleted;
        boolean more = deleted == HistoryQuery.MAX_LIMIT;
        if (!more && (lastReport == null || loop.elapsed().minus(lastReport).compareTo(REPORT_GAP) >= 0)) {
            reportDeleted();
        }
        loop.schedule(more ? BUSY_GAP : GAP, this::run);
    }

    public void stop() {
        stopped = true;
        reportDeleted();
    }

    private int prune() throws StoreException {
        Instant now = loop.now();
        Instant believed = isSteady(now)
                ? now
                : lastStoredBefore(now.minus(trial))
                        .filter(time -> time.isBefore(now.minus(LARGE_JUMP)))
                        .orElse(now);
        int deleted = store.prune(believed.minus(period), HistoryQuery.MAX_LIMIT);
        if (isSteady(now) || lastStoredBefore(now.minus(trial)).isPresent()) {
            pruneAlerts(believed.minus(period));
        }
        if (believed.equals(now)) {
            doubtReported = false;
        } else if (!doubtReported && lastStoredBefore(now.minus(period)).isPresent()) {
            doubtReported = true;
            problems.accept(
                    Problem.Kind.RETENTION,
                    "old messages are kept for now, because the clock may be wrong: it says " + now
                            + ", and nothing was stored for a long time after " + believed);
        }
        return deleted;
    }

    /** Deletes a batch of ended alerts. Call this only once the trial or a stored message vouches for the date. */
    private void pruneAlerts(Instant before) throws StoreException {
        Optional<AlertStore> alerts = store.alerts();
        int deleted = alerts.isPresent() ? alerts.get().prune(before, HistoryQuery.MAX_LIMIT) : 0;
        if (deleted > 0) {
            problems.accept(
                    Problem.Kind.RETENTION,
                    "deleted " + deleted + (deleted == 1 ? " alert" : " alerts") + " older than the retention period");
        }
    }

    private boolean isSteady(Instant now) {
        Duration elapsed = loop.elapsed();
        Instant present = now.minus(elapsed);
        if (origin == null || Duration.between(origin, present).abs().compareTo(LARGE_JUMP) > 0) {
            origin = present;
            steadySince = elapsed;
        }
        return elapsed.minus(steadySince).compareTo(trial) >= 0;
    }

    private Optional<Instant> lastStoredBefore(Instant time) throws StoreException {
        return store
                .history(HistoryQuery.builder()
                        .until(time)
                        .newestFirst()
                        .limit(1)
                        .build())
                .stream()
                .map(StoredMessage::storedAt)
                .findFirst();
    }

    private void reportDeleted() {
        if (unreported > 0) {
            problems.accept(
                    Problem.Kind.RETENTION,
                    "deleted " + unreported + (unreported == 1 ? " message" : " messages")
                            + " older than the retention period");
            unreported = 0;
            lastReport = loop.elapsed();
        }
    }
}
