package io.mcdata.core.internal;

import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Message;
import io.mcdata.core.StoredMessage;
import io.mcdata.core.internal.history.LeaseHolder;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;

/** Hands stored messages to the application, also those that an earlier run left, and applies the retention. */
final class Keeper {
    private static final int PAGE = 100;
    private static final Duration BUSY_GAP = Duration.ofMillis(100);
    private static final Duration PRUNE_GAP = Duration.ofMinutes(1);
    private static final Duration FIRST_RETRY = Duration.ofMinutes(1);
    private static final Duration LAST_RETRY = Duration.ofHours(1);

    private final Room retries = new Room();
    private final SdsSettings settings;
    private final GroupCommit commits;
    private final LeaseHolder lease;
    private final Loop loop;
    private final Notifier notifier;
    private final Listeners listeners;
    private final Offers offers;
    private final GuardedStore store;
    private boolean stopped;

    Keeper(
            SdsSettings settings,
            Loop loop,
            Notifier notifier,
            Listeners listeners,
            Offers offers,
            GroupCommit commits,
            LeaseHolder lease) {
        this.lease = lease;
        this.commits = commits;
        this.offers = offers;
        this.settings = settings;
        this.loop = loop;
        this.notifier = notifier;
        this.listeners = listeners;
        this.store = new GuardedStore(settings.store(), listeners);
    }

    /** It stays new until the listeners have returned and its DELIVERED is recorded, so a crash loses neither. */
    void handOver(Message message, List<Consumer<Message>> takers) {
        handOver(message, takers, FIRST_RETRY);
    }

    private void handOver(Message message, List<Consumer<Message>> takers, Duration gap) {
        listeners.deliver(message, takers, threw -> {
            try {
                loop.execute(
                        threw.isEmpty()
                                ? () -> notifier.whenNotified(message, () -> markSoon(message))
                                : () -> retry(message, threw, gap));
            } catch (RejectedExecutionException closed) {
                if (threw.isEmpty()) {
                    markHandedOver(message);
                }
            }
        });
    }

    /** Otherwise what a listener once threw on would fill the store for good. Past the bound it awaits a restart. */
    private void retry(Message message, List<Consumer<Message>> threw, Duration gap) {
        if (stopped || !retries.take(Records.size(message), false)) {
            return;
        }
        loop.schedule(gap, () -> {
            retries.give(Records.size(message));
            List<Consumer<Message>> now = listeners.takers(message.application());
            List<Consumer<Message>> same = now.stream().filter(threw::contains).toList();
            if (now.isEmpty() || listeners.isFull()) {
                retry(message, threw, gap);
            } else if (!stopped) {
                handOver(
                        message,
                        same.isEmpty() ? now : same,
                        Collections.min(List.of(gap.multipliedBy(2), LAST_RETRY)));
            }
        });
    }

    private void markSoon(Message message) {
        commits.write(
                "mark",
                message,
                same -> {
                    same.markHandedOver(message, "");
                    return true;
                },
                marked -> {});
    }

    private void markHandedOver(Message message) {
        store.run("mark", message, same -> same.markHandedOver(message, ""));
    }

    /** Once, when the listeners are in place and before anything is received. */
    void start() {
        HistoryQuery.Builder left = HistoryQuery.builder().state(StoredMessage.State.NEW);
        page(left.build().toBuilder().newestFirst().limit(1))
                .forEach(last -> recover(left.limit(PAGE).before(last.sequence() + 1)));
        if (settings.retention() != null) {
            prune(settings.retention());
        }
    }

    void stop() {
        stopped = true;
    }

    private List<StoredMessage> page(HistoryQuery.Builder query) {
        return store.get("read", "the new messages", same -> same.history(query.build()))
                .orElse(List.of());
    }

    private void recover(HistoryQuery.Builder query) {
        while (!stopped && !listeners.isFull()) {
            List<StoredMessage> page = page(query);
            for (StoredMessage left : page) {
                List<Consumer<Message>> takers = listeners.takers(left.message().application());
                if (!store.get("take", left.message(), same -> lease.hold(left.message()))
                        .orElse(true)) {
                    query.after(left.sequence());
                    continue;
                }
                if (left.message().file().isPresent()) {
                    offers.recover(left.message(), left.storedAt());
                } else if (!takers.isEmpty()) {
                    if (left.dispositions().isEmpty()) {
                        notifier.stored(left.message());
                    }
                    handOver(left.message(), takers);
                }
                query.after(left.sequence());
            }
            if (page.size() < PAGE) {
                return;
            }
        }
        if (!stopped) {
            loop.schedule(BUSY_GAP, () -> recover(query));
        }
    }

    /** A little at a time, so that the loop is never held for long. */
    private void prune(Duration retention) {
        if (!stopped) {
            int deleted = store.get(
                            "delete",
                            "old messages",
                            same -> same.prune(loop.now().minus(retention), HistoryQuery.MAX_LIMIT))
                    .orElse(0);
            loop.schedule(deleted == HistoryQuery.MAX_LIMIT ? BUSY_GAP : PRUNE_GAP, () -> prune(retention));
        }
    }
}
