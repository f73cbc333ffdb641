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
 * Hands stored messages to the application's listeners, and then marks them as handed over. That covers messages that
 * have just arrived, and those left by an earlier run or by another client whose lease has ended.
 */
public final class MessageHandOver {
    private static final int PAGE_OCTETS = 4 << 20;
    private static final Duration BUSY_GAP = Duration.ofMillis(100);
    private static final Duration MARK_GAP = Duration.ofSeconds(1);

    private final GroupCommit commits;
    private final LeaseHolder lease;
    private final EventLoop loop;
    private final DispositionSender dispositionSender;
    private final EventDispatcher dispatcher;
    private final PendingFileOffers offers;
    private final GuardedStore store;
    private final ListenerRetries retries;
    private final @Nullable Retention retention;

    /** The messages that this client has begun to hand over, and that the store still has as new. */
    private final Set<StoredMessageKey> inProgress = new HashSet<>();

    /** The messages that the listeners have had, but that the store has failed to mark. */
    private final Queue<Message> unmarked = new ArrayDeque<>();

    private final QueueBudget unmarkedBudget = new QueueBudget();
    private long endedLeases;
    private boolean searchDue;
    private boolean searching;
    private boolean started;
    private boolean stopped;

    public MessageHandOver(
            SdsSettings settings,
            EventLoop loop,
            DispositionSender dispositionSender,
            EventDispatcher dispatcher,
            PendingFileOffers offers,
            GroupCommit commits,
            LeaseHolder lease) {
        this.lease = lease;
        this.commits = commits;
        this.offers = offers;
        this.loop = loop;
        this.dispositionSender = dispositionSender;
        this.dispatcher = dispatcher;
        this.store = new GuardedStore(settings.store(), dispatcher);
        retries = new ListenerRetries(loop, dispatcher);
        retention = settings.retention() == null
                ? null
                : new Retention(settings.store(), settings.retention(), loop, dispatcher::report);
    }

    /**
     * Gives a message to the listeners. The store keeps the message as new until the listeners have returned and its
     * DELIVERED is recorded, so a crash loses neither the message nor the notification.
     */
    void handOver(Message message, List<Consumer<Message>> listeners) {
        inProgress.add(StoredMessageKey.of(message));
        handOver(message, listeners, ListenerRetries.FIRST_GAP);
    }

    private void handOver(Message message, List<Consumer<Message>> listeners, Duration gap) {
        dispatcher.deliver(message, listeners, threw -> {
            try {
                loop.execute(
                        threw.isEmpty()
                                ? () -> dispositionSender.whenNotified(message, () -> markSoon(message))
                                : () -> retry(message, threw, gap));
            } catch (RejectedExecutionException closed) {
                if (threw.isEmpty()) {
                    store.run("mark", message, messageStore -> messageStore.markHandedOver(message, ""));
                }
            }
        });
    }

    /**
     * Offers a message again after a listener threw. Otherwise it would stay new, and new messages are never deleted.
     */
    private void retry(Message message, List<Consumer<Message>> threw, Duration gap) {
        retries.schedule(
                StoreRules.size(message),
                gap,
                threw,
                () -> dispatcher.messageListeners(message.application()),
                (listeners, next) -> {
                    if (isStillHeld(message)) {
                        handOver(message, listeners, next);
                    }
                });
    }

    private void markSoon(Message message) {
        commits.write(
                messageStore -> {
                    messageStore.markHandedOver(message, "");
                    return true;
                },
                marked -> inProgress.remove(StoredMessageKey.of(message)),
                cause -> {
                    store.report("mark", message, cause);
                    if (!stopped && unmarkedBudget.take(StoreRules.size(message), false)) {
                        unmarked.add(message);
                        if (unmarked.size() == 1) {
                            loop.schedule(MARK_GAP, this::markAgain);
                        }
                    }
                });
    }

    /**
     * Repeats the marks that failed, because a message that stays new is shown again at the next start. Further
     * failures are not reported, since the first one was.
     */
    private void markAgain() {
        try {
            for (Message next = unmarked.peek(); next != null; next = unmarked.peek()) {
                store.store().markHandedOver(next, "");
                inProgress.remove(StoredMessageKey.of(unmarked.remove()));
                unmarkedBudget.give(StoreRules.size(next));
            }
        } catch (StoreException | RuntimeException stillFailing) {
            if (!stopped) {
                loop.schedule(MARK_GAP, this::markAgain);
            }
        }
    }

    /**
     * Hands over the new messages that the store already has, and starts the retention. Call this when the listeners
     * are in place, and before anything is received.
     */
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

    /**
     * Takes the queued messages under the replacement lease. Messages that another client took after the old lease
     * ended are withdrawn from the listeners.
     */
    private void holdAgain() {
        Set<StoredMessageKey> lost = dispatcher.waitingMessages().stream()
                .filter(waiting -> !isStillHeld(waiting))
                .map(StoredMessageKey::of)
                .collect(Collectors.toSet());
        dispatcher.withdraw(waiting -> lost.contains(StoredMessageKey.of(waiting)), false);
        searchDue = true;
    }

    private boolean isStillHeld(Message message) {
        boolean held =
                store.get("take", message, messageStore -> lease.hold(message)).orElse(true);
        if (!held) {
            inProgress.remove(StoredMessageKey.of(message));
        }
        return held;
    }

    private void searchIfDue() {
        if (searching || stopped) {
            return;
        }
        long ended = store.get("read", "the leases", messageStore -> lease.endedLeases())
                .orElse(endedLeases);
        if (searchDue || ended != endedLeases) {
            searchDue = false;
            endedLeases = ended;
            search(HistoryQuery.builder().state(StoredMessage.State.NEW).maxOctets(PAGE_OCTETS));
        }
    }

    /** Hands over the store's new messages page by page, and pauses while the listeners are far behind. */
    private void search(HistoryQuery.Builder query) {
        searching = false;
        commits.flush();
        while (!stopped && !dispatcher.isFull()) {
            List<StoredMessage> page = store.get(
                            "read", "the new messages", messageStore -> messageStore.history(query.build()))
                    .orElse(List.of());
            if (page.isEmpty()) {
                return;
            }
            for (StoredMessage stored : page) {
                takeUp(stored);
                if (searchDue) {
                    return;
                }
                query.after(stored.sequence());
            }
        }
        if (!stopped) {
            searching = true;
            loop.schedule(BUSY_GAP, () -> search(query));
        }
    }

    /** Hands over one stored message. A message with no listener here is not held, so another client can take it. */
    private void takeUp(StoredMessage stored) {
        Message message = stored.message();
        if (message.file().isPresent()) {
            boolean cutOff = message.payloads().isEmpty();
            if ((cutOff || !dispatcher.fileListeners(message.application()).isEmpty()) && hold(message)) {
                offers.recover(message, stored.storedAt());
            }
            return;
        }
        List<Consumer<Message>> listeners = dispatcher.messageListeners(message.application());
        boolean wasInProgress = inProgress.contains(StoredMessageKey.of(message));
        if (!listeners.isEmpty() && hold(message) && !wasInProgress) {
            if (stored.dispositions().isEmpty()) {
                dispositionSender.stored(message);
            }
            handOver(message, listeners);
        }
    }

    /**
     * Takes the message under the lease, and returns whether to hand it over. A locked store is asked again after the
     * next renewal. After any other failure of the store, the message is still shown.
     */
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
