package io.mcdata.store.internal;

import io.mcdata.core.StoreException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteConnection;

/** Wraps one SQLite connection, for one thread at a time. Values reach SQL only as parameters. */
public final class Database {
    /** Statements that run on the connection. */
    public interface Work<T> {
        T on(Database db) throws SQLException, StoreException;
    }

    /** Makes a value from a result's current row. */
    public interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    /** How long a read waits while another process recovers the log or closes the store. */
    private static final int BUSY_MILLIS = 5_000;

    public final WriteLock writeLock = new WriteLock();

    private final Path file;
    private final WriteAheadLog log = new WriteAheadLog();
    private final Map<String, PreparedStatement> statements = new HashMap<>();
    private Connection connection;
    private @Nullable Snapshot snapshot;
    private @Nullable Boolean synced;
    private @Nullable String damage;

    /** The failures so far of the writes inside {@link #together}, or null outside that method. */
    private @Nullable List<StoreException> groupFailures;

    private Database(Path file, boolean readOnly, @Nullable Snapshot snapshot) throws StoreException {
        this.file = file;
        this.snapshot = snapshot;
        connection = connect(file, readOnly, snapshot);
    }

    public static Database open(Path file, boolean readOnly) throws StoreException {
        return new Database(file, readOnly, null);
    }

    /** A read-only connection that makes no side files while no other process has the store open. */
    public static Database openToRead(Path file) throws StoreException {
        return new Database(file, true, Snapshot.of(file).orElse(null));
    }

    private static Connection connect(Path file, boolean readOnly, @Nullable Snapshot snapshot) throws StoreException {
        SQLiteConfig config = new SQLiteConfig();
        config.setReadOnly(readOnly);
        config.setBusyTimeout(BUSY_MILLIS);
        config.enforceForeignKeys(true);
        config.setGetGeneratedKeys(false);
        try {
            // The file is named by a URI, so that a question mark in its name is not taken for the start of options.
            return config.createConnection(
                    "jdbc:sqlite:" + file.toAbsolutePath().toUri() + (snapshot == null ? "" : snapshot.uriOptions()));
        } catch (SQLException e) {
            throw StoreFailures.of(file, e);
        }
    }

    public Path file() {
        return file;
    }

    public synchronized <T> T read(Work<T> work) throws StoreException {
        if (isStale()) {
            reconnect(Snapshot.of(file).orElse(null));
        }
        try {
            T result = run(work);
            if (!isStale()) {
                return result;
            }
        } catch (StoreException e) {
            if (!isStale()) {
                throw e;
            }
        }
        // A client opened the store while we read it without locks.
        reconnect(null);
        return run(work);
    }

    private boolean isStale() {
        return snapshot != null && !snapshot.isCurrent(file);
    }

    private void reconnect(@Nullable Snapshot next) throws StoreException {
        Connection fresh = connect(file, true, next);
        close();
        connection = fresh;
        snapshot = next;
    }

    private <T> T run(Work<T> work) throws StoreException {
        try {
            return work.on(this);
        } catch (SQLException e) {
            // The driver closes a statement that fails, so none is kept.
            dropStatements();
            damage = StoreFailures.isDamage(e) ? "SQLite cannot read it" : damage;
            StoreException failure = StoreFailures.of(file, e);
            if (groupFailures != null) {
                // Even a query that fails can make SQLite roll back.
                groupFailures.add(failure);
            }
            throw failure;
        } catch (IllegalArgumentException | NoSuchElementException e) {
            throw StoreFailures.damaged(file, "a record makes no sense");
        }
    }

    /**
     * Runs the work in one transaction. Without {@code sync} the transaction survives a crash of the process, but maybe
     * not a power cut. On a full disk the work may run a second time, after a rollback.
     */
    public synchronized <T> T write(boolean sync, Work<T> work) throws StoreException {
        if (groupFailures != null) {
            return inGroup(work, groupFailures);
        }
        try {
            return transaction(sync, work);
        } catch (StoreException e) {
            if (!freesDiskSpace(e)) {
                throw e;
            }
            return transaction(sync, work);
        }
    }

    private boolean freesDiskSpace(StoreException failure) {
        return failure.reason() == StoreException.Reason.FULL && WriteAheadLog.empty(this);
    }

    private <T> T transaction(boolean sync, Work<T> work) throws StoreException {
        if (damage != null) {
            throw StoreFailures.damaged(file, damage);
        }
        return run(db -> {
            if (!Objects.equals(synced, sync)) {
                execute(sync ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL");
                synced = sync;
            }
            log.beforeCommit(this);
            writeLock.take(this);
            try {
                T result = work.on(this);
                update("COMMIT");
                return result;
            } catch (SQLException | StoreException | RuntimeException | Error e) {
                try {
                    execute("ROLLBACK");
                } catch (SQLException alreadyRolledBack) {
                    e.addSuppressed(alreadyRolledBack);
                }
                throw e;
            }
        });
    }

    /** Runs all the writes that the task makes in one synced transaction. If one write fails, all fail. */
    public synchronized void together(Runnable writes) throws StoreException {
        List<StoreException> failures = new ArrayList<>();
        try {
            transaction(true, db -> {
                groupFailures = failures;
                writes.run();
                if (!failures.isEmpty()) {
                    throw new SQLException("a write failed");
                }
                return true;
            });
        } catch (StoreException e) {
            StoreException first = failures.isEmpty() ? e : failures.get(0);
            freesDiskSpace(first);
            throw first;
        } finally {
            groupFailures = null;
        }
    }

    /**
     * Runs one write of a shared transaction, unless an earlier write has failed. SQLite may have rolled back after
     * that failure, and a later write would then commit alone.
     */
    private <T> T inGroup(Work<T> work, List<StoreException> failures) throws StoreException {
        if (!failures.isEmpty()) {
            throw failures.get(0);
        }
        try {
            return run(work);
        } catch (StoreException | RuntimeException e) {
            failures.add(e instanceof StoreException known ? known : new StoreException(file + ": a write failed", e));
            throw e;
        }
    }

    /** Runs a statement that is not worth keeping prepared. */
    boolean execute(String sql) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            return statement.execute();
        }
    }

    public int update(String sql, Object... values) throws SQLException {
        return bound(sql, values).executeUpdate();
    }

    /** Runs a statement that fails at once if it needs a lock that is taken. */
    void withoutWaiting(String sql) throws SQLException {
        SQLiteConnection sqlite = connection.unwrap(SQLiteConnection.class);
        sqlite.setBusyTimeout(0);
        try {
            execute(sql);
        } finally {
            sqlite.setBusyTimeout(BUSY_MILLIS);
        }
    }

    public <T> List<T> query(String sql, RowReader<T> reader, Object... values) throws SQLException {
        return queryUntil(last -> false, sql, reader, values);
    }

    /** Stops after the first row for which {@code isLast} holds. */
    <T> List<T> queryUntil(Predicate<T> isLast, String sql, RowReader<T> reader, Object... values) throws SQLException {
        try (ResultSet rows = bound(sql, values).executeQuery()) {
            List<T> found = new ArrayList<>();
            boolean ended = false;
            while (!ended && rows.next()) {
                T row = reader.read(rows);
                found.add(row);
                ended = isLast.test(row);
            }
            return found;
        }
    }

    /** Binds the values to a statement's parameters. A list stands for its items, and an empty Optional for NULL. */
    private PreparedStatement bound(String sql, Object[] values) throws SQLException {
        PreparedStatement statement = statements.get(sql);
        if (statement == null) {
            statement = connection.prepareStatement(sql);
            statements.put(sql, statement);
        }
        int index = 0;
        for (Object value : values) {
            for (Object item : value instanceof List<?> list ? list : List.of(value)) {
                index++;
                statement.setObject(index, column(item instanceof Optional<?> optional ? optional.orElse(null) : item));
            }
        }
        return statement;
    }

    private static @Nullable Object column(@Nullable Object value) {
        if (value instanceof Instant time) {
            return time.toEpochMilli();
        }
        if (value instanceof UUID id) {
            return ByteBuffer.allocate(16)
                    .putLong(id.getMostSignificantBits())
                    .putLong(id.getLeastSignificantBits())
                    .array();
        }
        return value == null || value instanceof Number || value instanceof Boolean || value instanceof byte[]
                ? value
                : value.toString();
    }

    private void dropStatements() {
        for (PreparedStatement statement : statements.values()) {
            try {
                statement.close();
            } catch (SQLException e) {
                LoggerFactory.getLogger(Database.class).debug("Closing a statement failed", e);
            }
        }
        statements.clear();
    }

    public synchronized void close() throws StoreException {
        dropStatements();
        snapshot = null;
        try {
            connection.close();
        } catch (SQLException e) {
            throw StoreFailures.of(file, e);
        }
    }
}
