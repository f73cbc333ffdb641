package io.mcdata.core;

import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;

/**
 * One running client's share of a store that other processes may use at the same time. A lease holds the outbox entries
 * that its client is sending and the received messages that its client is handing over, so that no other client does
 * the same. An application never calls these methods; a store implements them.
 *
 * <p>A lease ends when it is closed, when the store can tell that its process has ended, or when it has not been
 * renewed while another lease was renewed {@link #MISSED_RENEWALS} times. No clock is read, so a wrong clock ends no
 * lease. A lease that has ended holds nothing, and never comes back.
 */
public interface StoreLease extends AutoCloseable {
    /** How often a client renews its lease. */
    Duration RENEWAL_GAP = Duration.ofSeconds(1);

    /** How many renewals a client may miss before another client ends its lease. */
    int MISSED_RENEWALS = 10;

    /**
     * The ID from which the client makes its MCData client ID and its SIP instance ID. The store keeps a list of such
     * IDs, and gives each lease the first that no other lease has. So one process gets the same ID at every start, and
     * two that run together never share an ID.
     */
    UUID instanceId();

    /** Shows that this client is alive, and ends the leases of dead clients. Returns false if this lease has ended. */
    boolean renew() throws StoreException;

    /**
     * Takes an entry that the client has just enqueued, or confirms that the lease still holds it. Returns false if the
     * entry has left the outbox, or if another lease has held it since.
     */
    boolean hold(OutboxEntry entry) throws StoreException;

    /** Takes a received message. Returns false if it is no longer new, or if another lease holds it now. */
    boolean hold(Message received) throws StoreException;

    /**
     * Takes the outbox entries that no lease holds and that the client wants, and returns them in the order in which
     * they were enqueued. From then on the store must assume that each {@link OutboxEntry#mayHaveLeft() may have left}.
     */
    List<OutboxEntry> adopt(Predicate<OutboxEntry> wanted) throws StoreException;

    /**
     * Leaves an entry in the outbox for any client to adopt, with the expiry and the {@link OutboxEntry#mayHaveLeft()}
     * that are given here. It does nothing unless the lease holds the entry.
     */
    void release(OutboxEntry entry) throws StoreException;

    /**
     * A number that changes whenever a lease on the store ends. The client then looks for the received messages that
     * the ended lease held.
     */
    long endedLeases() throws StoreException;

    /** Ends the lease. */
    @Override
    void close() throws StoreException;
}
