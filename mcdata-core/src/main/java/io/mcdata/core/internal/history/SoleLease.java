package io.mcdata.core.internal.history;

import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoreLease;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;

/** Stands in for the lease of a store that has no leases, and that therefore serves one client at a time. */
final class SoleLease implements StoreLease {
    private final UUID instanceId;
    private final List<OutboxEntry> unheld;

    SoleLease(MessageStore store, UUID instanceId) throws StoreException {
        this.instanceId = instanceId;
        unheld = new ArrayList<>(store.outbox());
    }

    /** Whether a later {@link #adopt} could find anything. */
    boolean hasUnheldEntries() {
        return !unheld.isEmpty();
    }

    @Override
    public UUID instanceId() {
        return instanceId;
    }

    @Override
    public boolean renew() {
        return true;
    }

    @Override
    public boolean hold(OutboxEntry entry) {
        return true;
    }

    @Override
    public boolean hold(Message received) {
        return true;
    }

    @Override
    public List<OutboxEntry> adopt(Predicate<OutboxEntry> wanted) {
        List<OutboxEntry> adopted = new ArrayList<>();
        unheld.removeIf(entry -> wanted.test(entry) && adopted.add(entry));
        return adopted;
    }

    @Override
    public void release(OutboxEntry entry) {
        unheld.add(entry);
    }

    @Override
    public long endedLeases() {
        return 0;
    }

    @Override
    public void close() {}
}
