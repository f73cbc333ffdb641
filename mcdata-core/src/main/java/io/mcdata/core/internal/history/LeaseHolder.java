package io.mcdata.core.internal.history;

import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoreLease;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the client's lease on its store: takes the lease, renews it, and takes a new lease if it has ended. While a
 * failing store gives no lease, the client still sends and receives, but adopts nothing. Loop only.
 */
public final class LeaseHolder {
    private final MessageStore store;
    private final Scheduler loop;
    private final BiConsumer<Problem.Kind, String> problems;
    private final List<Runnable> renewalListeners = new ArrayList<>();
    private final List<Runnable> replacementListeners = new ArrayList<>();
    private UUID instanceId = UUID.randomUUID();
    private @Nullable StoreLease lease;
    private Scheduler.@Nullable Timer timer;
    private boolean started;
    private @Nullable Exception failure;
    private boolean closed;

    public LeaseHolder(MessageStore store, Scheduler loop, BiConsumer<Problem.Kind, String> problems) {
        this.store = store;
        this.loop = loop;
        this.problems = problems;
    }

    /** Takes the lease. Once a call has returned, later calls do nothing. */
    public void start() {
        if (!started) {
            keepLease();
            scheduleRenewal();
            started = true;
        }
    }

    /** The ID from which the client ID and the SIP instance ID are made. It changes only when the lease is replaced. */
    public UUID instanceId() {
        return instanceId;
    }

    /** Runs the task after each renewal, when other clients may have left work behind. */
    public void afterRenewal(Runnable task) {
        renewalListeners.add(task);
    }

    /** Runs the task when a new lease takes over, as after a long pause. Another client may have used the old ID. */
    public void afterReplacement(Runnable task) {
        replacementListeners.add(task);
    }

    private void scheduleRenewal() {
        boolean needless = lease instanceof SoleLease sole && !sole.hasUnheldEntries();
        if (timer == null && !closed && !needless) {
            timer = loop.schedule(StoreLease.RENEWAL_GAP, this::renew);
        }
    }

    private void renew() {
        timer = null;
        boolean replaced = keepLease();
        scheduleRenewal();
        if (replaced) {
            replacementListeners.forEach(Runnable::run);
        }
        if (failure == null) {
            renewalListeners.forEach(Runnable::run);
        }
    }

    /** Renews the lease, or replaces it if it has ended. Returns whether the lease was replaced. */
    private boolean keepLease() {
        try {
            boolean ended = lease == null || !lease.renew();
            if (ended) {
                endLease();
                Optional<StoreLease> given = store.lease();
                lease = given.isPresent() ? given.get() : new SoleLease(store, instanceId);
                instanceId = lease.instanceId();
            }
            failure = null;
            return ended;
        } catch (StoreException | RuntimeException e) {
            if (failure == null) {
                problems.accept(Problem.Kind.STORE_FAILED, "cannot take or renew the store's lease: " + e.getMessage());
            }
            failure = e;
            return false;
        }
    }

    private void endLease() throws StoreException {
        StoreLease ending = lease;
        lease = null;
        if (ending != null) {
            ending.close();
        }
    }

    /** Stores a received message. Returns whether it is new, and so for this client to hand over. */
    public boolean add(Message received) throws StoreException {
        if (!store.add(received, loop.now())) {
            return false;
        }
        try {
            return hold(received);
        } catch (StoreException e) {
            // The message is stored, so its redelivery would count as a duplicate and nobody would show it.
            return true;
        }
    }

    /**
     * See {@link StoreLease#hold(Message)}. A store that cannot give a lease must not keep a message from being shown,
     * unless it is only locked for a while.
     */
    public boolean hold(Message received) throws StoreException {
        if (lease == null && failure instanceof StoreException e && e.reason() == StoreException.Reason.LOCKED) {
            throw e;
        }
        return lease == null || lease.hold(received);
    }

    /** See {@link StoreLease#endedLeases}. */
    public long endedLeases() throws StoreException {
        return lease == null ? 0 : lease.endedLeases();
    }

    /** See {@link StoreLease#hold(OutboxEntry)}. False without a lease, since another client may have the entry. */
    public boolean hold(OutboxEntry entry) throws StoreException {
        return lease != null && lease.hold(entry);
    }

    /** See {@link StoreLease#adopt}. */
    public List<OutboxEntry> adopt(Predicate<OutboxEntry> wanted) throws StoreException {
        return lease == null ? List.of() : lease.adopt(wanted);
    }

    /** See {@link StoreLease#release}. */
    public void release(OutboxEntry entry) throws StoreException {
        if (lease != null) {
            lease.release(entry);
            scheduleRenewal();
        }
    }

    /** Ends the lease, so that the next client need not wait for the entries and messages that it held. */
    public void close() {
        started = true;
        closed = true;
        if (timer != null) {
            timer.cancel();
        }
        try {
            endLease();
        } catch (StoreException | RuntimeException e) {
            problems.accept(Problem.Kind.STORE_FAILED, "cannot end the store's lease: " + e.getMessage());
        }
    }
}
