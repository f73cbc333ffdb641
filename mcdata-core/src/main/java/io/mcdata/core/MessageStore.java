package io.mcdata.core;

import io.mcdata.core.internal.history.MemoryStore;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One identity's messages, their dispositions and the outbox. An application reads it with {@link #history}; the other
 * methods are the client's. It is thread-safe, and each method takes effect wholly or not at all. An application may
 * implement it; any method that a later release adds will have a default.
 */
public interface MessageStore extends AutoCloseable {
    /**
     * Creates the default store, which holds 10,000 messages or 32 MiB. It forgets the oldest messages to make room,
     * but never a message that the application has yet to get or that is still to be sent.
     */
    static MessageStore inMemory() {
        return new MemoryStore(10_000, 32 << 20);
    }

    /** Returns one page of the messages that match the query. */
    List<StoredMessage> history(HistoryQuery query) throws StoreException;

    /** Whether the store's content outlives the process. */
    boolean isDurable();

    /** Makes the store that user's at the first call. A later call for another user throws. */
    void claim(McDataId owner) throws StoreException;

    /**
     * Keeps a received message as {@link StoredMessage.State#NEW}; DELIVERED is sent only after this returns. Returns
     * false if the store holds a message with that sender, Conversation ID and Message ID, or with that
     * {@link Protection#nonce()} under the same key. A key is known by its ID and, for MIKEY-SAKKE, by its sender. A
     * clear message is never a duplicate of a protected message, whose IDs anyone can copy.
     */
    boolean add(Message received, Instant now) throws StoreException;

    /** Records that the application has had the message. For a file, {@code detail} says what became of the file. */
    void markHandedOver(Message received, String detail) throws StoreException;

    /**
     * Records protection that became known after the message was stored: that of a received file once the file is
     * saved, or that of a queued message whose group has begun to demand protection. The stored {@link
     * Protection#nonce()} and {@link Protection#fileKeyMessage()} stay. Received short data is left unchanged.
     *
     * <p>The message keeps its identity, so a file's request is the same message whatever its protection is. A store
     * need not override this. Its history then shows such messages as clear.
     */
    default void recordProtection(Message message, Protection protection) throws StoreException {}

    /**
     * Records a recipient's notification. Returns false if that notifier has already reported that type. A notification
     * that proves delivery makes the message {@link StoredMessage.State#ACCEPTED}, whatever its state was, and takes
     * the message out of the outbox.
     */
    boolean addDisposition(Message sent, Disposition disposition) throws StoreException;

    /**
     * Records an outgoing message or notification, and puts it in the outbox. Returns false, and does neither, if the
     * entry was recorded before.
     */
    boolean enqueue(OutboxEntry entry, Instant now) throws StoreException;

    /** Takes the entry out of the outbox, if it is still there. For a message, the result then becomes its state. */
    void settle(OutboxEntry entry, SendResult result) throws StoreException;

    /** Returns the entries of the outbox, in the order of {@link #enqueue}. */
    List<OutboxEntry> outbox() throws StoreException;

    /** Finds the sent message that has these IDs. */
    Optional<Message> findSent(UUID conversationId, UUID messageId) throws StoreException;

    /** Returns the dispositions of a message, in the order in which they were added. */
    List<Disposition> dispositions(Message about) throws StoreException;

    /**
     * Deletes up to {@code limit} messages stored before that time, except those that are new or in the outbox. Returns
     * how many. It deletes in the order of storing and stops at the first message that is not due, so a message that
     * was stored under a slow clock goes no sooner than those before it. A message that was stored under a fast clock
     * stays until its own time is due, and does not stop the deleting.
     */
    int prune(Instant before, int limit) throws StoreException;

    /**
     * Runs the writes so that they cost one sync. They are durable once this method returns; if it throws, none has
     * taken effect. A single write that fails may leave the others standing. A store need not override this.
     */
    default void inOneCommit(Runnable writes) throws StoreException {
        writes.run();
    }

    /**
     * Gives a starting client a lease, so that several clients can use the store at once. A store need not override
     * this. It then serves one client at a time, and that client has new IDs at each start unless they are set.
     */
    default Optional<StoreLease> lease() throws StoreException {
        return Optional.empty();
    }

    /**
     * Keeps the client's description of a regroup in place of any earlier one, or deletes it if {@code description} is
     * null. A store need not override this. A restarted client then knows a regroup only if the server repeats it.
     */
    default void saveRegroup(McDataId temporaryGroup, @Nullable String description) throws StoreException {}

    /** Returns the descriptions that {@link #saveRegroup} has kept, by temporary group and oldest first. */
    default Map<McDataId, String> regroups() throws StoreException {
        return Map.of();
    }

    /**
     * Gives the history of emergency alerts. A store need not override this. The client then still sends and receives
     * alerts, but keeps no record of them, and does not take them up after a restart.
     */
    default Optional<AlertStore> alerts() {
        return Optional.empty();
    }

    /** Closes the store. The application does this, because a client never closes its store. */
    @Override
    void close() throws StoreException;
}
