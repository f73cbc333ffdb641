package io.mcdata.store.internal;

import static io.mcdata.store.internal.Rows.SAME_ENTRY;
import static io.mcdata.store.internal.Rows.SAME_MESSAGE;

import io.mcdata.core.Message;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoreLease;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A row of the leases table and its {@link LeaseLock}. Deleting the row ends the lease, and the foreign keys then free
 * all that it held. The fields are guarded by the connection's monitor.
 */
public final class SqliteLease implements StoreLease {
    private static final String FREE_INSTANCE =
            "SELECT slot FROM instances WHERE slot NOT IN (SELECT slot FROM leases) ORDER BY slot LIMIT 1";
    private static final String IS_LIVE = "EXISTS (SELECT 1 FROM leases WHERE id = ?)";

    private record Row(long id, String lockName, long beat) {}

    /** An outbox entry that no lease holds, with the columns that can change. */
    private record Unheld(long message, String type, long expiry, boolean mayHaveLeft) {}

    private final Database db;
    private final Set<LeaseLock> storeLocks;
    private List<Optional<Object>> fileIdentity = List.of();
    private @Nullable LeaseLock lock;
    private long id;
    private UUID instanceId = UUID.randomUUID();

    /** For each other lease, through how many of our renewals its row has stayed the same. */
    private Map<Row, Integer> unchanged = Map.of();

    /** The entries that the last {@link #adopt} found, so that those that wait are not decoded at every renewal. */
    private Map<Unheld, OutboxEntry> decoded = Map.of();

    private SqliteLease(Database db, Set<LeaseLock> storeLocks) {
        this.db = db;
        this.storeLocks = storeLocks;
    }

    /** The lease keeps its lock in {@code storeLocks}, so that closing the store can drop the lock. */
    public static SqliteLease take(Database db, Set<LeaseLock> storeLocks) throws StoreException {
        SqliteLease lease = new SqliteLease(db, storeLocks);
        try {
            lease.unchanged = db.write(true, same -> lease.begin());
            lease.fileIdentity = StoreFile.identity(db.file());
            return lease;
        } catch (StoreException | RuntimeException e) {
            lease.removeLock();
            throw e;
        }
    }

    private Map<Row, Integer> begin() throws SQLException, StoreException {
        removeLock(); // A first attempt may have been rolled back.
        Map<Row, Integer> others = endDeadLeases();
        deleteOldLocks();
        if (db.query(FREE_INSTANCE, row -> true).isEmpty()) {
            db.update("INSERT INTO instances (id) VALUES (?)", instanceId.toString());
        }
        long slot = db.query(FREE_INSTANCE, row -> row.getLong(1)).get(0);
        instanceId = db.query("SELECT id FROM instances WHERE slot = ?", row -> UUID.fromString(row.getString(1)), slot)
                .get(0);
        String name = LeaseLock.newName();
        lock = LeaseLock.take(db.file(), name);
        storeLocks.add(lock);
        db.update("INSERT INTO leases (slot, lock_name, beat) VALUES (?, ?, 0)", slot, name);
        id = db.query("SELECT last_insert_rowid()", row -> row.getLong(1)).get(0);
        return others;
    }

    private List<Row> rows() throws SQLException {
        return db.query(
                "SELECT id, lock_name, beat FROM leases",
                row -> new Row(row.getLong(1), row.getString(2), row.getLong(3)));
    }

    /** Returns the next {@link #unchanged}, which counts only if the transaction commits. */
    private Map<Row, Integer> endDeadLeases() throws SQLException {
        Map<Row, Integer> live = new HashMap<>();
        boolean endedAny = false;
        for (Row other : rows()) {
            if (other.id == id) {
                continue;
            }
            int missed = unchanged.getOrDefault(other, -1) + 1;
            if (missed >= MISSED_RENEWALS || LeaseLock.isAbandoned(db.file(), other.lockName)) {
                db.update("DELETE FROM leases WHERE id = ?", other.id);
                endedAny = true;
            } else {
                live.put(other, missed);
            }
        }
        if (endedAny) {
            deleteOldLocks();
        }
        return live;
    }

    private void deleteOldLocks() throws SQLException {
        LeaseLock.deleteAllBut(db.file(), rows().stream().map(Row::lockName).toList());
    }

    @Override
    public UUID instanceId() {
        return instanceId;
    }

    /** Also throws if the store's files are gone. SQLite does not notice that, and goes on writing to them. */
    @Override
    public boolean renew() throws StoreException {
        boolean live = beat();
        if (!StoreFile.identity(db.file()).equals(fileIdentity)) {
            throw new StoreException(db.file() + " or its -wal file has been deleted, moved or replaced; messages still"
                    + " arrive, but the record of them may be lost at exit, so restart the client");
        }
        return live;
    }

    /** Renews the lease. A lease that is alone writes nothing, because no other lease watches its renewals. */
    private boolean beat() throws StoreException {
        synchronized (db) {
            List<Row> rows = db.read(same -> rows());
            if (lock == null || rows.stream().noneMatch(row -> row.id == id)) {
                return false;
            }
            db.writeLock.setMaxHoldTime(rows.size() == 1 ? WriteLock.ALONE : WriteLock.SHARED);
            if (rows.size() == 1) {
                return true;
            }
            Optional<Map<Row, Integer>> others = db.write(
                    false,
                    same -> db.update("UPDATE leases SET beat = beat + 1 WHERE id = ?", id) > 0
                            ? Optional.of(endDeadLeases())
                            : Optional.empty());
            unchanged = others.orElse(Map.of());
            return others.isPresent();
        }
    }

    @Override
    public long endedLeases() throws StoreException {
        return db.read(same -> db.query(
                        "SELECT seq - (SELECT count(*) FROM leases) FROM sqlite_sequence WHERE name = 'leases'",
                        row -> row.getLong(1))
                .get(0));
    }

    @Override
    public boolean hold(OutboxEntry entry) throws StoreException {
        List<Object> key = Rows.outboxKey(entry);
        record Holding(boolean ours, boolean wasHeld, boolean mayHaveLeft) {}
        List<Holding> found = db.read(same -> db.query(
                "SELECT lease IS ?, was_held, may_have_left FROM outbox WHERE " + SAME_ENTRY,
                row -> new Holding(row.getBoolean(1), row.getBoolean(2), row.getBoolean(3)),
                id,
                key));
        if (found.isEmpty() || found.get(0).wasHeld) {
            return !found.isEmpty() && found.get(0).ours;
        }
        return db.write(!found.get(0).mayHaveLeft, same -> takeEntry("NOT was_held AND " + SAME_ENTRY, key));
    }

    /**
     * Gives an entry to this lease. The write must be synced if the entry was known not to have left, because a power
     * cut could otherwise bring that claim back after the entry was sent.
     */
    private boolean takeEntry(String condition, List<Object> values) throws SQLException {
        return db.update(
                        "UPDATE outbox SET lease = ?, was_held = 1, may_have_left = 1 WHERE " + IS_LIVE + " AND "
                                + condition,
                        id,
                        id,
                        values)
                > 0;
    }

    /** Writes without a sync, because a power cut ends every lease. */
    @Override
    public boolean hold(Message received) throws StoreException {
        return db.write(
                false,
                same -> db.update(
                                "INSERT INTO held_messages SELECT seq, ? FROM messages WHERE state = 'NEW' AND "
                                        + IS_LIVE + " AND " + SAME_MESSAGE
                                        + " ON CONFLICT DO UPDATE SET lease = lease WHERE lease = excluded.lease",
                                id,
                                id,
                                Rows.key(received))
                        > 0);
    }

    @Override
    public List<OutboxEntry> adopt(Predicate<OutboxEntry> wanted) throws StoreException {
        List<Map.Entry<Unheld, OutboxEntry>> chosen = db.read(same -> unheldEntries()).entrySet().stream()
                .filter(found -> wanted.test(found.getValue()))
                .toList();
        if (chosen.isEmpty()) {
            return List.of();
        }
        return db.write(chosen.stream().anyMatch(found -> !found.getKey().mayHaveLeft), same -> {
            List<OutboxEntry> adopted = new ArrayList<>();
            for (Map.Entry<Unheld, OutboxEntry> found : chosen) {
                Unheld seen = found.getKey();
                // Another client may have taken the entry since we read it, and may even have left it again, changed.
                if (takeEntry(
                        "lease IS NULL AND message = ? AND type = ? AND expiry = ? AND may_have_left = ?",
                        List.of(seen.message, seen.type, seen.expiry, seen.mayHaveLeft))) {
                    adopted.add(found.getValue());
                }
            }
            return adopted;
        });
    }

    private Map<Unheld, OutboxEntry> unheldEntries() throws SQLException {
        Map<Unheld, OutboxEntry> found = new LinkedHashMap<>();
        for (Unheld each : db.query(
                "SELECT message, type, expiry, may_have_left FROM outbox WHERE lease IS NULL ORDER BY id",
                row -> new Unheld(row.getLong(1), row.getString(2), row.getLong(3), row.getBoolean(4)))) {
            OutboxEntry known = decoded.get(each);
            (known == null ? decode(each) : List.of(known)).forEach(entry -> found.put(each, entry));
        }
        decoded = found;
        return found;
    }

    /** Returns empty if the entry has changed meanwhile. */
    private List<OutboxEntry> decode(Unheld entry) throws SQLException {
        return db.query(
                "SELECT * FROM outbox CROSS JOIN messages ON message = seq"
                        + " WHERE message = ? AND type = ? AND expiry = ? AND may_have_left = ?",
                row -> Rows.outboxEntry(db, row),
                entry.message,
                entry.type,
                entry.expiry,
                entry.mayHaveLeft);
    }

    @Override
    public void release(OutboxEntry entry) throws StoreException {
        db.write(
                false,
                same -> db.update(
                        "UPDATE outbox SET lease = NULL, expiry = ?, may_have_left = ? WHERE lease = ? AND "
                                + SAME_ENTRY,
                        entry.expiry(),
                        entry.mayHaveLeft(),
                        id,
                        Rows.outboxKey(entry)));
    }

    /**
     * Ends the lease. The lock goes first, so that other clients end the lease even if its row cannot be deleted now.
     */
    @Override
    public void close() throws StoreException {
        synchronized (db) {
            if (lock != null) {
                removeLock();
                db.writeLock.setMaxHoldTime(WriteLock.SHARED);
                db.write(false, same -> db.update("DELETE FROM leases WHERE id = ?", id));
            }
        }
    }

    private void removeLock() {
        if (lock != null) {
            lock.remove();
            storeLocks.remove(lock);
            lock = null;
        }
    }
}
