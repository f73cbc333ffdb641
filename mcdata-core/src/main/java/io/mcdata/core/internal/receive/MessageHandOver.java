package io.mcdata.core.internal.receive;

import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Message;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import io.mcdata.core.internal.config.SdsSettings;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.history.GroupCommit;
import io.mcdata.core.internal.history.GuardedStore;
import io.mcdata.core.internal.history.LeaseHolder;
import io.mcdata.core.internal.history.Retention;
import io.mcdata.core.internal.history.StoredMessageKey;
import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.core.internal.util.QueueBudget;
import io.mcdata.core.internal.util.StoreRules;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Hands stored messages to the application: those that arrive, and those that an earlier run or another client left
 * when its lease ended.
 */
public final class MessageHandOver {
    private static final int PAGE_OCTETS = 4 << 20;
    private static final Duration BUSY_GAP = Duration.ofMillis(100);
    private static final Duration MARK_GAP = Duration.ofSeconds(1);

    private final GroupCommit commits;
    private final LeaseHolder lease;
    private final EventLoop loop;
    private final DispositionSender notifier;
    private final EventDispatcher listeners;
    private final PendingFileOffers offers;
    private final GuardedStore store;
    private final ListenerRetries retries;
    private final @Nullable Retention retention;

    /** The messages that this client has begun to hand over, and that the store still has as new. */
    private final Set<StoredMessageKey> inHand = new HashSet<>();

    /** The messages that the listeners have had, but that the store has failed to mark. */
    private final Queue<Message> unmarked = new ArrayDeque<>();

    private final QueueBudget unmarkedRoom = new QueueBudget();
    private long endedLeases;
    private boolean searchDue;
    private boolean searching;
    private boolean started;
    private boolean stopped;

    public MessageHandOver(
            SdsSettings settings,
            EventLoop loop,
            DispositionSender notifier,
            EventDispatcher listeners,
            PendingFileOffers offers,
            GroupCommit commits,
            LeaseHolder lease) {
        this.lease = lease;
        this.commits = commits;
        this.offers = offers;
        this.loop = loop;
        this.notifier = notifier;
        this.listeners = listeners;
        this.store = new GuardedStore(settings.store(), listeners);
        retries = new ListenerRetries(loop, listeners);
        retention = settings.retention() == null
                ? null
                : new Retention(settings.store(), settings.retention(), loop, listeners::report);
    }

    /**
     * The message stays new until the listeners have returned and its DELIVERED is recorded, so a crash loses neither.
     */
    void handOver(Message message, List<Consumer<Message>> takers) {
        inHand.add(StoredMessageKey.of(message));
        handOver(message, takers, ListenerRetries.FIRST_GAP);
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
                    store.run("mark", message, same -> same.markHandedOver(message, ""));
                }
            }
        });
    }

    /** Otherwise a message on which a listener once threw would stay new for good. */
    private void retry(Message message, List<Consumer<Message>> threw, Duration gap) {
        retries.schedule(
                StoreRules.size(message), gap, threw, () -> listeners.takers(message.application()), (takers, next) -> {
                    if (isStillOurs(message)) {
                        handOver(message, takers, next);
                    }
                });
    }

    private void markSoon(Message message) {
        commits.write(
                same -> {
                    same.markHandedOver(message, "");
                    return true;
                },
                marked -> inHand.remove(StoredMessageKey.of(message)),
                cause -> {
                    store.report("mark", message, cause);
                    if (!stopped && unmarkedRoom.take(StoreRules.size(message), false)) {
                        unmarked.add(message);
                        if (unmarked.size() == 1) {
                            loop.schedule(MARK_GAP, this::markAgain);
                        }
                    }
                });
    }

    /** A message that stayed new would be shown again at the next start. The first failure has been reported. */
    private void markAgain() {
        try {
            for (Message next = unmarked.peek(); next != null; next = unmarked.peek()) {
                store.store().markHandedOver(next, "");
                inHand.remove(StoredMessageKey.of(unmarked.remove()));
                unmarkedRoom.give(StoreRules.size(next));
            }
        } catch (StoreException | RuntimeException stillFailing) {
            if (!stopped) {
                loop.schedule(MARK_GAP, this::markAgain);
            }
        }
    }

    /** When the listeners are in place, and before anything is received. */
    public void start() {
        searchDue = true;
        searchIfDue();
        if (!started) {
            started = true;
            lease.afterReplacement(this::holdAgain);
            lease.afterRenewal(this::searchIfDue);
            if (retention != null) {
                retention.run();
            }
        }
    }

    public void stop() {
        stopped = true;
        retries.stop();
        markAgain();
        if (retention != null) {
            retention.stop();
        }
    }

    /** Our last lease has ended, so another client may have taken messages that still wait for our listeners. */
    private void holdAgain() {
        Set<StoredMessageKey> lost = listeners.waitingMessages().stream()
                .filter(waiting -> !isStillOurs(waiting))
                .map(StoredMessageKey::of)
                .collect(Collectors.toSet());
        listeners.withdraw(waiting -> lost.contains(StoredMessageKey.of(waiting)), false);
        searchDue = true;
    }

    private boolean isStillOurs(Message message) {
        boolean ours = store.get("take", message, same -> lease.hold(message)).orElse(true);
        if (!ours) {
            inHand.remove(StoredMessageKey.of(message));
        }
        return ours;
    }

    private void searchIfDue() {
        if (searching || stopped) {
            return;
        }
        long ended =
                store.get("read", "the leases", same -> lease.endedLeases()).orElse(endedLeases);
        if (searchDue || ended != endedLeases) {
            searchDue = false;
            endedLeases = ended;
            search(HistoryQuery.builder().state(StoredMessage.State.NEW).maxOctets(PAGE_OCTETS));
        }
    }

    /** Goes through the new messages, and pauses while the listeners are far behind. */
    private void search(HistoryQuery.Builder query) {
        searching = false;
        commits.flush();
        while (!stopped && !listeners.isFull()) {
            List<StoredMessage> page = store.get("read", "the new messages", same -> same.history(query.build()))
                    .orElse(List.of());
            if (page.isEmpty()) {
                return;
            }
            for (StoredMessage left : page) {
                takeUp(left);
                if (searchDue) {
                    return;
                }
                query.after(left.sequence());
            }
        }
        if (!stopped) {
            searching = true;
            loop.schedule(BUSY_GAP, () -> search(query));
        }
    }

    /** A message that nothing here listens for is not held, so that a client which does listen can take it. */
    private void takeUp(StoredMessage left) {
        Message message = left.message();
        if (message.file().isPresent()) {
            boolean cutOff = message.payloads().isEmpty();
            if ((cutOff || !listeners.fileTakers(message.application()).isEmpty()) && hold(message)) {
                offers.recover(message, left.storedAt());
            }
            return;
        }
        List<Consumer<Message>> takers = listeners.takers(message.application());
        boolean wasInHand = inHand.contains(StoredMessageKey.of(message));
        if (!takers.isEmpty() && hold(message) && !wasInHand) {
            if (left.dispositions().isEmpty()) {
                notifier.stored(message);
            }
            handOver(message, takers);
        }
    }

    /** A locked store is asked again after the next renewal. No other failure keeps a message from being shown. */
    private boolean hold(Message message) {
        try {
            return lease.hold(message);
        } catch (StoreException | RuntimeException e) {
            if (e instanceof StoreException known && known.reason() == StoreException.Reason.LOCKED) {
                searchDue = true;
                return false;
            }
            store.report("take", message, e);
            return true;
        }
    }
}
