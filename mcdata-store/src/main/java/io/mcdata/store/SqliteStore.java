package io.mcdata.store;

import io.mcdata.core.Disposition;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.SendResult;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import io.mcdata.core.internal.Records;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * A {@link MessageStore} in one SQLite file, readable only by its owner. A message is on the disk before the call that
 * stores it returns. Other processes may read the file meanwhile. It must be on a local file system.
 */
public final class SqliteStore implements MessageStore {
    private static final String SAME_MESSAGE = "conversation = ? AND message_id = ? AND sent = ? AND sender_key = ?";
    private static final String SEQUENCE_OF = "(SELECT seq FROM messages WHERE " + SAME_MESSAGE + ")";
    private static final String PRUNE = "DELETE FROM messages WHERE seq IN (SELECT seq FROM messages INDEXED BY by_time"
            + " WHERE stored_at < ? AND state <> 'NEW' AND seq NOT IN (SELECT message FROM outbox) LIMIT ?)";
    private static final String PAGES_IN_USE =
            "SELECT page_count - freelist_count FROM pragma_page_count, pragma_freelist_count";
    private static final int MAX_DISPOSITIONS = 4_096;

    private final Database writer;

    /** A long search then holds up no write. */
    private final Database reader;

    private final long maxSize;

    private SqliteStore(Database writer, Database reader, long maxSize) {
        this.maxSize = maxSize;
        this.writer = writer;
        this.reader = reader;
    }

    /**
     * Opens the file, or makes it.
     *
     * @throws StoreException if it is damaged, not a store, or from a newer release; it is then left as it was
     */
    public static SqliteStore open(Path file) throws StoreException {
        return open(file, Long.MAX_VALUE);
    }

    /** The same, for a store that takes no new message once it holds about that many octets. */
    public static SqliteStore open(Path file, long maxSize) throws StoreException {
        Database writer = Schema.openForWriting(file);
        try {
            return new SqliteStore(writer, Database.open(file, true), maxSize);
        } catch (StoreException e) {
            writer.close();
            throw e;
        }
    }

    /** Opens an existing file for {@link #history}, and never writes to it. */
    public static SqliteStore openReadOnly(Path file) throws StoreException {
        Database reader = Schema.openForReading(file);
        return new SqliteStore(reader, reader, 0);
    }

    /** Reads the whole file, and throws if any of it is damaged. Opening does that only for a file up to 16 MiB. */
    public void verify() throws StoreException {
        Schema.verify(reader);
    }

    @Override
    public boolean isDurable() {
        return true;
    }

    @Override
    public void claim(McDataId claimant) throws StoreException {
        List<McDataId> owner =
                writer.read(db -> db.query("SELECT id FROM owner", row -> McDataId.of(row.getString(1))));
        if (owner.isEmpty()) {
            writer.write(
                    true,
                    db -> db.update(
                            "INSERT INTO owner SELECT ? WHERE NOT EXISTS (SELECT 1 FROM owner)", claimant.toString()));
            claim(claimant);
        } else if (!owner.get(0).equals(claimant)) {
            throw Records.ownedBy(owner.get(0), claimant);
        }
    }

    @Override
    public boolean add(Message received, Instant now) throws StoreException {
        if (maxSize < Long.MAX_VALUE && !holds(received)) {
            checkRoom();
        }
        return writer.write(true, db -> Rows.insert(db, received, now, StoredMessage.State.NEW));
    }

    private boolean holds(Message message) throws StoreException {
        return !writer.read(db -> db.query(
                        "SELECT 1 FROM messages WHERE (" + SAME_MESSAGE + ") OR nonce = ?",
                        row -> true,
                        Rows.key(message),
                        message.protection().nonce()))
                .isEmpty();
    }

    /** Not SQLite's own limit, which would also stop the updates that let old messages be deleted. */
    private void checkRoom() throws StoreException {
        if (maxSize < Long.MAX_VALUE
                && writer.read(db -> db.query(PAGES_IN_USE, row -> row.getLong(1)))
                                        .get(0)
                                * Schema.PAGE_SIZE
                        >= maxSize) {
            throw new StoreException(writer.file() + " is full: its limit is " + maxSize + " octets");
        }
    }

    /** Not synced: if a power cut undoes it, the message is handed over once more. */
    @Override
    public void markHandedOver(Message received, String detail) throws StoreException {
        writer.write(
                false,
                db -> db.update(
                        "UPDATE messages SET state = 'HANDED_OVER', detail = ? WHERE " + SAME_MESSAGE,
                        detail,
                        Rows.key(received)));
    }

    @Override
    public boolean addDisposition(Message sent, Disposition disposition) throws StoreException {
        return writer.write(true, db -> record(db, sent, disposition));
    }

    /** Unnamed members of a group cannot be told apart, so none of them counts as a repeat. */
    private static boolean record(Database db, Message about, Disposition disposition) throws SQLException {
        List<Long> found =
                db.query("SELECT seq FROM messages WHERE " + SAME_MESSAGE, row -> row.getLong(1), Rows.key(about));
        if (found.isEmpty()
                || db.query("SELECT count(*) FROM dispositions WHERE message = ?", row -> row.getInt(1), found.get(0))
                                .get(0)
                        >= MAX_DISPOSITIONS) {
            return true;
        }
        return db.update(
                                "INSERT OR IGNORE INTO dispositions VALUES (?, ?, ?, ?, ?, ?, ?)",
                                found.get(0),
                                disposition.from().map(McDataId::canonical).orElse(""),
                                disposition.type(),
                                disposition.from(),
                                disposition.group(),
                                disposition.recordedAt(),
                                disposition.notification().encode())
                        > 0
                || disposition.from().isEmpty();
    }

    /** A notification is not synced: until it is recorded its message stays new, and earns it again after a restart. */
    @Override
    public boolean enqueue(OutboxEntry entry, Instant now) throws StoreException {
        Optional<Disposition> notification = entry.notification();
        if (notification.isEmpty()) {
            checkRoom();
        }
        return writer.write(notification.isEmpty() || notification.get().type().isRead(), db -> {
            boolean isNew = notification.isPresent()
                    ? record(db, entry.message(), notification.get())
                    : Rows.insert(db, entry.message(), now, StoredMessage.State.QUEUED);
            if (isNew) {
                db.update(
                        "INSERT OR IGNORE INTO outbox (type, expiry, message) SELECT ?, ?, seq FROM messages WHERE "
                                + SAME_MESSAGE,
                        type(entry),
                        entry.expiry(),
                        Rows.key(entry.message()));
            }
            return isNew;
        });
    }

    private static String type(OutboxEntry entry) {
        return entry.notification()
                .map(notification -> notification.type().name())
                .orElse("");
    }

    /** Not synced: if a power cut undoes it, the entry is sent again and the recipient sees a duplicate. */
    @Override
    public void settle(OutboxEntry entry, SendResult result) throws StoreException {
        writer.write(
                false,
                db -> db.update(
                                        "DELETE FROM outbox WHERE type = ? AND message = " + SEQUENCE_OF,
                                        type(entry),
                                        Rows.key(entry.message()))
                                > 0
                        && entry.notification().isEmpty()
                        && db.update(
                                        "UPDATE messages SET state = ?, detail = ? WHERE " + SAME_MESSAGE,
                                        StoredMessage.State.of(result),
                                        result,
                                        Rows.key(entry.message()))
                                > 0);
    }

    @Override
    public void inOneCommit(Runnable writes) throws StoreException {
        writer.together(writes);
    }

    @Override
    public List<OutboxEntry> outbox() throws StoreException {
        return writer.read(db ->
                db.query("SELECT * FROM outbox CROSS JOIN messages ON message = seq ORDER BY id", row -> {
                    String type = row.getString("type");
                    Disposition notification = type.isEmpty()
                            ? null
                            : Rows.dispositions(db, row.getLong("seq")).stream()
                                    .filter(each -> each.type().name().equals(type))
                                    .findFirst()
                                    .orElseThrow();
                    return OutboxEntry.of(Rows.message(row), notification, Instant.ofEpochMilli(row.getLong("expiry")));
                }));
    }

    @Override
    public Optional<Message> findSent(UUID conversationId, UUID messageId) throws StoreException {
        return writer
                .read(db -> db.query(
                        "SELECT * FROM messages WHERE " + SAME_MESSAGE,
                        Rows::message,
                        conversationId,
                        messageId,
                        true,
                        ""))
                .stream()
                .findFirst();
    }

    @Override
    public List<Disposition> dispositions(Message about) throws StoreException {
        return writer.read(db -> db.query(
                "SELECT * FROM dispositions WHERE message = " + SEQUENCE_OF + " ORDER BY rowid",
                Rows::disposition,
                Rows.key(about)));
    }

    @Override
    public List<StoredMessage> history(HistoryQuery query) throws StoreException {
        return reader.read(db -> HistorySql.run(db, query));
    }

    @Override
    public int prune(Instant before, int limit) throws StoreException {
        return writer.write(false, db -> db.update(PRUNE, before, limit));
    }

    @Override
    public void close() throws StoreException {
        try {
            reader.close();
        } finally {
            writer.close();
        }
    }
}
