package io.mcdata.store;

import static io.mcdata.store.internal.Rows.SAME_ENTRY;
import static io.mcdata.store.internal.Rows.SAME_MESSAGE;
import static io.mcdata.store.internal.Rows.SEQUENCE_OF;

import io.mcdata.core.AlertStore;
import io.mcdata.core.Disposition;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.Protection;
import io.mcdata.core.SendResult;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoreLease;
import io.mcdata.core.StoredMessage;
import io.mcdata.core.internal.util.StoreRules;
import io.mcdata.store.internal.Database;
import io.mcdata.store.internal.HistorySql;
import io.mcdata.store.internal.LeaseLock;
import io.mcdata.store.internal.Rows;
import io.mcdata.store.internal.Schema;
import io.mcdata.store.internal.SqliteLease;
import io.mcdata.store.internal.StoreFile;
import io.mcdata.store.internal.WriteLock;
import io.mcdata.store.internal.alerts.SqliteAlertStore;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A {@link MessageStore} in one SQLite file, readable only by its owner. A message is on the disk before the call that
 * stores it returns. Other processes may use the file meanwhile, each under its own {@link #lease()}. It must be on a
 * local file system.
 */
public final class SqliteStore implements MessageStore {
    private static final String PAGES_IN_USE =
            "SELECT page_count - freelist_count FROM pragma_page_count, pragma_freelist_count";
    private static final int MAX_DISPOSITIONS = 4_096;

    private final Database writer;

    /** A second connection, for reading, so that a long search holds up no write. */
    private final Database reader;

    private final long maxSize;
    private final Set<LeaseLock> leaseLocks = ConcurrentHashMap.newKeySet();
    private volatile boolean migrated;

    private SqliteStore(Database writer, Database reader, long maxSize) {
        this.maxSize = maxSize;
        this.writer = writer;
        this.reader = reader;
    }

    /**
     * Opens the file, or makes it. The first write brings a file from an earlier release to the present format, which
     * that release cannot read.
     *
     * @throws StoreException if it is damaged, not a store, or from a newer release; it is then left as it was
     */
    public static SqliteStore open(Path file) throws StoreException {
        return open(file, Long.MAX_VALUE);
    }

    /**
     * Opens the file as {@link #open(Path)} does. The store takes no new message once it holds about {@code maxSize}
     * octets.
     */
    public static SqliteStore open(Path file, long maxSize) throws StoreException {
        Database writer = StoreFile.openForWriting(file);
        try {
            return new SqliteStore(writer, Database.open(file, true), maxSize);
        } catch (StoreException e) {
            writer.close();
            throw e;
        }
    }

    /**
     * Opens an existing file for {@link #history}, and never writes to it. Its folder or disk may be read-only or full.
     */
    public static SqliteStore openReadOnly(Path file) throws StoreException {
        Database reader = StoreFile.openForReading(file);
        return new SqliteStore(reader, reader, 0);
    }

    /**
     * Reads the whole file, and throws if its structure is damaged. Opening does that only for a file up to 16 MiB. It
     * cannot tell that a text was changed, or that messages are missing.
     */
    public void verify() throws StoreException {
        StoreFile.verify(reader);
    }

    private <T> T write(boolean sync, Database.Work<T> work) throws StoreException {
        return migrated().write(sync, work);
    }

    /** The writing connection, once the file has the present format. */
    private Database migrated() throws StoreException {
        if (!migrated && writer.read(Schema::version) < Schema.VERSION) {
            writer.writeLock.setMaxHoldTime(WriteLock.MIGRATING);
            writer.write(true, Schema::migrate);
            writer.writeLock.setMaxHoldTime(WriteLock.SHARED);
        }
        migrated = true;
        return writer;
    }

    @Override
    public Optional<StoreLease> lease() throws StoreException {
        return Optional.of(SqliteLease.take(migrated(), leaseLocks));
    }

    @Override
    public Optional<AlertStore> alerts() {
        return Optional.of(new SqliteAlertStore(reader, this::migrated));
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
            write(
                    true,
                    db -> db.update(
                            "INSERT INTO owner SELECT ? WHERE NOT EXISTS (SELECT 1 FROM owner)", claimant.toString()));
            claim(claimant);
        } else if (!owner.get(0).equals(claimant)) {
            throw StoreRules.ownedBy(owner.get(0), claimant);
        }
    }

    @Override
    public boolean add(Message received, Instant now) throws StoreException {
        if (maxSize < Long.MAX_VALUE && !writer.read(db -> Rows.isKnown(db, received))) {
            checkSizeLimit();
        }
        return write(true, db -> Rows.insert(db, received, now, StoredMessage.State.NEW));
    }

    /**
     * Refuses a new message in a full store. SQLite's own size limit is not used, because that would also stop the
     * updates that let old messages be deleted.
     */
    private void checkSizeLimit() throws StoreException {
        if (maxSize < Long.MAX_VALUE
                && writer.read(db -> db.query(PAGES_IN_USE, row -> row.getLong(1)))
                                        .get(0)
                                * Schema.PAGE_SIZE
                        >= maxSize) {
            throw new StoreException(
                    StoreException.Reason.FULL, writer.file() + " is full: its limit is " + maxSize + " octets", null);
        }
    }

    /** Writes without a sync. If a power cut undoes the write, the message is handed over once more. */
    @Override
    public void markHandedOver(Message received, String detail) throws StoreException {
        write(false, db -> {
            db.update("DELETE FROM held_messages WHERE message = " + SEQUENCE_OF, Rows.key(received));
            return setState(db, received, StoredMessage.State.HANDED_OVER, detail);
        });
    }

    /** Writes without a sync. A power cut that undoes this write also undoes the later mark or result. */
    @Override
    public void recordProtection(Message message, Protection protection) throws StoreException {
        if (!StoreRules.isIdentifiedByProtection(message)) {
            write(false, db -> Rows.setProtection(db, message, protection));
        }
    }

    /** A row that would not change is left alone, because SQLite would write all its payloads again. */
    private static boolean setState(Database db, Message message, StoredMessage.State state, String detail)
            throws SQLException {
        return db.update(
                        "UPDATE messages SET state = ?1, detail = ?2 WHERE (state, detail) <> (?1, ?2) AND "
                                + SAME_MESSAGE,
                        state,
                        detail,
                        Rows.key(message))
                > 0;
    }

    @Override
    public boolean addDisposition(Message sent, Disposition disposition) throws StoreException {
        return write(true, db -> {
            if (StoreRules.provesAcceptance(sent, disposition)) {
                db.update("DELETE FROM outbox WHERE " + SAME_ENTRY, "", Rows.key(sent));
                setState(
                        db,
                        sent,
                        StoredMessage.State.ACCEPTED,
                        SendResult.accepted().toString());
            }
            Rows.setAdHocGroup(db, sent, disposition.group(), false);
            return record(db, sent, disposition);
        });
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

    /**
     * A notification is written without a sync. If the write is lost, the received message is still new after a
     * restart, and is then notified again.
     */
    @Override
    public boolean enqueue(OutboxEntry entry, Instant now) throws StoreException {
        Optional<Disposition> notification = entry.notification();
        if (notification.isEmpty()) {
            checkSizeLimit();
        }
        return write(notification.isEmpty() || notification.get().type().isRead(), db -> {
            boolean isNew = notification.isPresent()
                    ? record(db, entry.message(), notification.get())
                    : Rows.insert(db, entry.message(), now, StoredMessage.State.QUEUED);
            if (isNew) {
                db.update(
                        "INSERT OR IGNORE INTO outbox (expiry, for_server, may_have_left, headers, type, message)"
                                + " SELECT ?, ?, ?, ?, ?, seq FROM messages WHERE " + SAME_MESSAGE,
                        entry.expiry(),
                        entry.isForServer(),
                        entry.mayHaveLeft(),
                        Rows.headersColumn(entry),
                        Rows.outboxKey(entry));
            }
            return isNew;
        });
    }

    /**
     * This write is not synced. If a power cut undoes the write, the entry is sent again and the recipient sees a
     * duplicate.
     */
    @Override
    public void settle(OutboxEntry entry, SendResult result) throws StoreException {
        write(false, db -> {
            Rows.setAdHocGroup(db, entry.message(), StoreRules.adHocGroup(result), true);
            return db.update("DELETE FROM outbox WHERE " + SAME_ENTRY, Rows.outboxKey(entry)) > 0
                    && entry.notification().isEmpty()
                    && setState(db, entry.message(), StoredMessage.State.of(result), result.toString());
        });
    }

    @Override
    public void inOneCommit(Runnable writes) throws StoreException {
        migrated().together(writes);
    }

    @Override
    public List<OutboxEntry> outbox() throws StoreException {
        return writer.read(db -> db.query(
                (Schema.version(db) == 1 ? "SELECT 1 AS for_server, 1 AS may_have_left, '' AS headers, *" : "SELECT *")
                        + " FROM outbox CROSS JOIN messages ON message = seq ORDER BY id",
                row -> Rows.outboxEntry(db, row)));
    }

    @Override
    public Optional<Message> findSent(UUID conversationId, UUID messageId) throws StoreException {
        return writer
                .read(db -> db.query(
                        "SELECT * FROM messages WHERE " + SAME_MESSAGE,
                        row -> Rows.message(db, row),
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
    public void saveRegroup(McDataId temporaryGroup, @Nullable String description) throws StoreException {
        write(true, db -> Rows.saveRegroup(db, temporaryGroup, description));
    }

    @Override
    public Map<McDataId, String> regroups() throws StoreException {
        return writer.read(Rows::regroups);
    }

    @Override
    public int prune(Instant before, int limit) throws StoreException {
        return write(false, db -> HistorySql.prune(db, before, limit));
    }

    /** To other clients, a lease that is still open now looks as if its process had ended. */
    @Override
    public void close() throws StoreException {
        leaseLocks.forEach(LeaseLock::unlock);
        try {
            reader.close();
        } finally {
            writer.close();
        }
    }
}
