package io.mcdata.core.internal.outbox;

import io.mcdata.core.MessageStore;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.core.StoreException;
import io.mcdata.core.internal.history.GroupCommit;
import io.mcdata.core.internal.history.LeaseHolder;
import io.mcdata.core.internal.util.BoundedMap;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Keeps the store's outbox in step with the client's. A result that says "not sent" or "refused" stands only once the
 * store has it, and only if no other client has held the entry and may have sent it. Loop only.
 */
public final class OutboxRecorder {
    /** A smaller difference between the clock and the elapsed time is no step of the clock. */
    private static final Duration CLOCK_TOLERANCE = Duration.ofSeconds(1);

    /** Beyond this many, an entry whose result the store did not take goes again in the next run. */
    private static final int MAX_FAILED_SETTLEMENTS = 100;

    private final Map<OutboxEntry, SendResult> failedSettlements = new BoundedMap<>(MAX_FAILED_SETTLEMENTS);
    private final GroupCommit commits;
    private final LeaseHolder lease;
    private final Scheduler clock;

    public OutboxRecorder(GroupCommit commits, LeaseHolder lease, Scheduler clock) {
        this.commits = commits;
        this.lease = lease;
        this.clock = clock;
    }

    /**
     * Stores a new item. {@code then} gets false if the item was recorded before. If the store fails, {@code then} gets
     * true and the item is marked as not stored.
     */
    public void enqueue(OutboxItem item, Consumer<Boolean> then) {
        // A message's two steps are atomic, which costs nothing because a message is synced anyway. A notification's
        // are not: if another client adopts it between the steps, it is merely sent twice.
        commits.write(
                "store",
                item.entry,
                !item.isNotification(),
                store -> {
                    boolean isNew = store.enqueue(item.entry, clock.now());
                    if (isNew) {
                        lease.hold(item.entry);
                    }
                    return isNew;
                },
                isNew -> {
                    item.stored = isNew.isPresent();
                    then.accept(isNew.orElse(true));
                });
    }

    /** Takes an item out of the store's outbox, and gives {@code then} the result that the application may be told. */
    public void settle(OutboxItem item, SendResult result, Consumer<SendResult> then) {
        if (!item.stored) {
            then.accept(result);
            return;
        }
        commits.write(
                "record the result of",
                item.entry,
                !result.isAccepted(),
                store -> settleIfHeld(store, item.entry, result),
                settled -> {
                    SendResult reported = settled.orElseGet(() -> unrecorded(result));
                    if (settled.isEmpty()) {
                        failedSettlements.put(item.entry, reported);
                    }
                    then.accept(reported);
                });
    }

    /** Records the results that a full or locked store did not take. Their failure has been reported once. */
    public void repeatFailedSettlements() {
        Map.copyOf(failedSettlements)
                .forEach((entry, result) -> commits.write(
                        store -> settleIfHeld(store, entry, result),
                        settled -> failedSettlements.remove(entry),
                        cause -> {}));
    }

    private SendResult settleIfHeld(MessageStore store, OutboxEntry entry, SendResult result) throws StoreException {
        if (result.isAccepted() || lease.hold(entry)) {
            store.settle(entry, result);
            return result;
        }
        return resultElsewhere(store, entry);
    }

    /** Returns the result for an entry that another client has taken. That client may have had its DELIVERED. */
    private static SendResult resultElsewhere(MessageStore store, OutboxEntry entry) throws StoreException {
        boolean delivered = entry.notification().isPresent()
                || store.dispositions(entry.message()).stream()
                        .anyMatch(each -> each.type().isDelivered());
        return delivered
                ? SendResult.accepted()
                : SendResult.unconfirmed("another client on the store may send it, and records the result");
    }

    private static SendResult unrecorded(SendResult result) {
        return result.isAccepted() || result instanceof SendResult.Unconfirmed
                ? result
                : SendResult.unconfirmed(
                        "a later run may send it, as the store failed to record that it was " + result);
    }

    /**
     * Leaves an item in the store for another client. {@code then} gets Queued, or what is known of the item if another
     * client has already taken it.
     */
    public void release(OutboxItem item, Consumer<SendResult> then) {
        OutboxEntry entry = item.entry;
        OutboxEntry released = OutboxEntry.of(
                        entry.message(), entry.notification().orElse(null), expiryToStore(item))
                .withForServer(entry.isForServer())
                .withHeaders(entry.headers())
                .withMayHaveLeft(item.mayHaveArrived);
        commits.write(
                "release",
                entry,
                false,
                store -> {
                    if (!lease.hold(entry)) {
                        return resultElsewhere(store, entry);
                    }
                    lease.release(released);
                    return SendResult.queued();
                },
                (Optional<SendResult> result) -> then.accept(result.orElse(SendResult.queued())));
    }

    /**
     * Returns the expiry to store with a released item. If the clock was set forward after the item was queued, the
     * expiry moves too, so that the item keeps its remaining time.
     */
    private Instant expiryToStore(OutboxItem item) {
        Instant byPresentClock =
                clock.now().plus(item.deadline.minus(clock.elapsed())).truncatedTo(ChronoUnit.MILLIS);
        boolean moved = Duration.between(item.entry.expiry(), byPresentClock).compareTo(CLOCK_TOLERANCE) > 0;
        return moved && !item.adopted ? byPresentClock : item.entry.expiry();
    }
}
