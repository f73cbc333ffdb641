package io.mcdata.core.internal.send;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.Disposition;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.Protection;
import io.mcdata.core.SendResult;
import io.mcdata.core.SendResult.Obstacle;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.config.SdsSettings;
import io.mcdata.core.internal.config.ServiceRules;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.events.MetricsCounters;
import io.mcdata.core.internal.history.GroupCommit;
import io.mcdata.core.internal.history.LeaseHolder;
import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.core.internal.outbox.Outbox;
import io.mcdata.core.internal.outbox.OutboxAdoption;
import io.mcdata.core.internal.outbox.OutboxItem;
import io.mcdata.core.internal.outbox.OutboxRecorder;
import io.mcdata.core.internal.secure.OutboundProtection;
import io.mcdata.core.internal.util.QueueBudget;
import io.mcdata.core.internal.util.StoreRules;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

/** Follows each outbox item from its queueing or adoption, through its tries, to its recorded result. Loop only. */
public final class OutboxService implements Outbox.Sender {
    /** The obstacles that stop this client, but perhaps not another client on the same store. */
    private static final Set<Obstacle> LOCAL_OBSTACLES =
            Set.of(Obstacle.NO_KEY, Obstacle.NO_ADDRESS, Obstacle.NOT_ALLOWED, Obstacle.TOO_LARGE);

    final OutboxRecorder recorder;
    final SendChecks checks;
    private final SdsSettings settings;
    private final GroupCommit commits;
    private final LeaseHolder lease;
    private final OutboundProtection protection;
    private final EventLoop loop;
    private final Carrier carrier;
    private final MessageComposer composer;
    private final EventDispatcher listeners;
    private final MetricsCounters counters;
    private final Outbox outbox;
    private final OutboxAdoption adoption;

    /** The stored items that have no recorded result yet. */
    private final Map<OutboxItem.Key, OutboxItem> open = new HashMap<>();

    /**
     * The room for queued messages. A message takes its share on the caller's thread, so that the loop's queue is
     * bounded too.
     */
    final QueueBudget messages = new QueueBudget();

    final QueueBudget notifications = new QueueBudget();
    private boolean started;
    private boolean closed;

    OutboxService(
            SdsSettings settings,
            OutboundProtection protection,
            EventLoop loop,
            Carrier carrier,
            MessageComposer composer,
            EventDispatcher listeners,
            MetricsCounters counters,
            GroupCommit commits,
            LeaseHolder lease) {
        this.commits = commits;
        this.lease = lease;
        this.settings = settings;
        this.protection = protection;
        this.loop = loop;
        this.composer = composer;
        this.listeners = listeners;
        this.counters = counters;
        this.carrier = carrier;
        checks = new SendChecks(
                carrier.rules().orElseGet(() -> ServiceRules.fixed(settings)), protection, composer, carrier);
        outbox = new Outbox(loop, carrier, this);
        recorder = new OutboxRecorder(commits, lease, loop);
        adoption = new OutboxAdoption(lease, carrier, loop, listeners);
    }

    /** Queues what an earlier run left, ahead of anything new, and from then on what other clients leave. */
    public void start() {
        if (!started && !closed) {
            lease.start();
            adopt();
            started = true;
            lease.afterRenewal(recorder::repeatFailedSettlements);
            lease.afterRenewal(this::adopt);
        }
    }

    private void adopt() {
        if (closed) {
            return;
        }
        QueueBudget forMessages = messages.copy();
        QueueBudget forNotifications = notifications.copy();
        AtomicBoolean fits = new AtomicBoolean(true);
        commits.flush();
        for (OutboxItem item : adoption.adopt(entry -> {
            QueueBudget budget = entry.notification().isPresent() ? forNotifications : forMessages;
            // Nothing is taken from behind an entry that does not fit, so that the order holds.
            fits.set(fits.get() && budget.take(StoreRules.size(entry.message()), false));
            return fits.get();
        })) {
            OutboxItem ours = open.get(OutboxItem.Key.of(item.entry));
            if (ours != null) {
                // Our lease had ended, and another client may have sent the entry meanwhile.
                ours.mayHaveArrived = true;
            } else {
                budget(item).take(StoreRules.size(item.entry.message()), true);
                if (!adoption.wasDeferred(item.entry)) {
                    outbox.grace.beginAtNextAnswer();
                }
                queue(item);
            }
        }
    }

    /** Sends an item on the given carrier, past the queue. */
    void sendNow(OutboxItem item, Carrier mediaPlane, SentFileState.Tries tries) {
        count(item);
        tries.run(() -> carrier.retryingOnce(
                                () -> checks.unlessForbidden(
                                        item,
                                        () -> protection
                                                .send(
                                                        composer.envelope(item.entry),
                                                        Protection.Scheme.NONE,
                                                        mediaPlane,
                                                        false)
                                                .thenApply(OutboundProtection.Sent::result)),
                                () -> true)
                        .thenApply(result -> {
                            item.mayHaveArrived |= result instanceof SendResult.Unconfirmed;
                            return result;
                        }))
                .thenAccept(result -> outbox.settle(item, result));
    }

    boolean isOnline() {
        return outbox.isOnline();
    }

    /** Tries the items that wait for a key again now. */
    public void keysChanged() {
        outbox.keysChanged();
    }

    boolean isClosed() {
        return closed;
    }

    private QueueBudget budget(OutboxItem item) {
        return item.isNotification() ? notifications : messages;
    }

    void queue(OutboxItem item) {
        item.large = isLarge(item);
        count(item);
        outbox.add(item);
    }

    private boolean isLarge(OutboxItem item) {
        Message message = item.entry.message();
        return !item.isNotification()
                && message.file().isEmpty()
                && composer.payloadSize(message) > checks.rules().maxPayloadSize();
    }

    private Protection.Scheme scheme(OutboxItem item) {
        return item.isNotification() ? Protection.Scheme.NONE : protection.schemeNow(item.entry.message());
    }

    /** Returns the scheme for a try, and records a change in the history, as when the group has begun to demand one. */
    private Protection.Scheme schemeForTry(OutboxItem item) {
        Protection.Scheme scheme = scheme(item);
        Message message = item.entry.message();
        Protection queued = message.protection();
        if (!item.isNotification() && scheme != requireNonNullElse(item.triedScheme, queued.scheme())) {
            item.triedScheme = scheme;
            Protection used = Protection.of(scheme, null, null, queued.isSignallingProtected());
            commits.write(
                    "record the protection of",
                    message,
                    store -> {
                        store.recordProtection(message, used);
                        return true;
                    },
                    recorded -> {});
        }
        return scheme;
    }

    private void count(OutboxItem item) {
        counters.outboxDepth.incrementAndGet();
        if (item.stored || !item.isNotification()) {
            open.put(OutboxItem.Key.of(item.entry), item);
        }
    }

    /**
     * Makes one try. Recovering from a refusal can take long, so the expiry is checked before a repeat, unless the item
     * was queued for only one try.
     */
    @Override
    public CompletableFuture<OutboundProtection.Sent> transmit(OutboxItem item) {
        Message message = item.entry.message();
        if (!item.isNotification() && scheme(item) == Protection.Scheme.NONE && protection.isRequired()) {
            // Protecting the message now would make it a different message for a recipient who has had a clear copy.
            return CompletableFuture.completedFuture(new OutboundProtection.Sent(
                    SendResult.notSent(Obstacle.NOT_ALLOWED, "it is clear, and this client requires protection"),
                    false));
        }
        if (!item.isNotification() && message.isAdHoc() && carrier.isOffNetwork()) {
            return CompletableFuture.completedFuture(new OutboundProtection.Sent(
                    SendResult.notSent(Obstacle.NOT_ALLOWED, "an ad hoc group needs a server"), false));
        }
        boolean oneTry = item.isExpiredAt(loop.elapsed());
        boolean mayOmitKey = item.tries == 0 && !item.adopted;
        AtomicBoolean withoutKey = new AtomicBoolean();
        return carrier.retryingOnce(
                        () -> checks.unlessForbidden(
                                item,
                                () -> protection
                                        .ifFileKeyIsCurrent(
                                                message,
                                                () -> protection.send(
                                                        composer.envelope(item.entry),
                                                        schemeForTry(item),
                                                        carrier.sessionOf(message)
                                                                .orElse(item.large ? carrier.mediaPlane() : carrier),
                                                        mayOmitKey))
                                        .thenApply(sent -> {
                                            withoutKey.set(sent.withoutKey());
                                            return sent.result();
                                        })),
                        () -> !item.ended && (oneTry || !item.isExpiredAt(loop.elapsed())))
                .thenApply(result -> new OutboundProtection.Sent(result, withoutKey.get()));
    }

    /**
     * Whether the item waits here for a key. An adopted item waits in the store instead, where a client that has the
     * key can take the item. Any item waits here for its group's document, which this client is fetching.
     */
    @Override
    public boolean waitsForKey(OutboxItem item, SendResult missing) {
        boolean awaitsDocument = !item.isNotification()
                && checks.unknownProtection(item.entry.message()).isPresent();
        boolean waits = !item.isExpiredAt(loop.elapsed())
                && (awaitsDocument || (!item.adopted && protection.expectsKey(scheme(item))));
        if (waits) {
            adoption.report(item.entry, missing.toString());
        }
        return waits;
    }

    /** DELIVERED or READ proves that the server took the message, whatever became of its answer. */
    void notified(Disposition disposition) {
        protection.notified(disposition);
        OutboxItem item =
                open.get(new OutboxItem.Key(disposition.messageId(), Optional.of(settings.self()), Optional.empty()));
        if (item != null
                && disposition.type().isDelivered()
                && item.entry.message().conversationId().equals(disposition.conversationId())) {
            Optional<McDataId> adHocGroup =
                    disposition.group().filter(group -> StoreRules.awaitsAdHocGroup(item.entry.message()));
            outbox.settle(item, SendResult.accepted().withAdHocGroup(adHocGroup.orElse(null)));
        }
    }

    @Override
    public void acceptedWithoutKey(OutboxItem item) {
        tell(item, SendResult.accepted());
    }

    @Override
    public void ended(OutboxItem item, SendResult last) {
        boolean inTime = item.stored && !item.isExpiredAt(loop.elapsed());
        boolean atClose = last instanceof SendResult.Queued;
        if (inTime
                && item.adopted
                && !item.forbidden
                && last instanceof SendResult.NotSent notSent
                && LOCAL_OBSTACLES.contains(notSent.obstacle())) {
            adoption.defer(item.entry, last.toString());
            recorder.release(item, result -> forget(item));
        } else if (inTime && atClose && settings.store().isDurable()) {
            recorder.release(item, result -> finish(item, result));
        } else {
            SendResult result = atClose ? SendResult.notSent(Obstacle.CLOSED, "the client is closed") : last;
            if (item.awaitsKeyCopy && !result.isAccepted()) {
                listeners.report(
                        Problem.Kind.KEYS,
                        item.entry + " may lack its key, and sending it again with the key was " + result);
            }
            recorder.settle(
                    item,
                    item.awaitsKeyCopy ? SendResult.accepted() : item.overAllTries(result),
                    settled -> finish(item, settled));
        }
    }

    private void forget(OutboxItem item) {
        open.remove(OutboxItem.Key.of(item.entry), item);
        budget(item).give(StoreRules.size(item.entry.message()));
        counters.outboxDepth.decrementAndGet();
    }

    private void finish(OutboxItem item, SendResult result) {
        forget(item);
        if (!item.isNotification() && !item.awaitsKeyCopy) {
            tell(item, result);
        } else if (item.isNotification() && !result.isAccepted() && !(result instanceof SendResult.Queued)) {
            listeners.report(Problem.Kind.NOTIFICATION_FAILED, item.entry + ": " + result);
        }
    }

    private void tell(OutboxItem item, SendResult result) {
        counters.count(result);
        listeners.deliver(StoreRules.withAnsweredGroup(item.entry.message(), result), result, item.adopted);
        item.resultListener.accept(result);
    }

    /** Sorts the waiting items again into those for MESSAGE and those for MSRP, after the limit has changed. */
    public void rulesChanged() {
        outbox.waiting().forEach(item -> item.large = isLarge(item));
    }

    public void setOnline(boolean online, boolean afterOutage) {
        if (online && afterOutage) {
            outbox.grace.begin();
        }
        outbox.setOnline(online);
    }

    public void serverRestarted() {
        outbox.grace.begin();
    }

    public void serverChanged() {
        outbox.endPauses();
    }

    /** Completes when everything that was sent has its answer. */
    public CompletableFuture<Void> flush() {
        commits.flush();
        protection.stopOmittingKeys();
        return outbox.flush();
    }

    public void close() {
        commits.stopGrouping();
        closed = true;
        outbox.close();
    }
}
