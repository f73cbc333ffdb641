package io.mcdata.store;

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
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/** One connection, used by one thread at a time. Values only ever reach SQL as parameters. */
final class Database {
    interface Work<T> {
        T on(Database db) throws SQLException, StoreException;
    }

    interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    /** How long to wait while another process writes. */
    private static final int BUSY_MILLIS = 5_000;

    private final Path file;
    private final Connection connection;
    private final Map<String, PreparedStatement> statements = new HashMap<>();
    private @Nullable Boolean synced;
    private @Nullable String damage;

    /** Inside {@link #together}: what has failed so far. */
    private @Nullable List<StoreException> groupFailures;

    private Database(Path file, Connection connection) {
        this.file = file;
        this.connection = connection;
    }

    static Database open(Path file, boolean readOnly) throws StoreException {
        SQLiteConfig config = new SQLiteConfig();
        config.setReadOnly(readOnly);
        config.setBusyTimeout(BUSY_MILLIS);
        config.enforceForeignKeys(true);
        config.setGetGeneratedKeys(false);
        try {
            // As a URI, so that a question mark in the name is not taken for the start of options.
            return new Database(
                    file,
                    config.createConnection(
                            "jdbc:sqlite:" + file.toAbsolutePath().toUri()));
        } catch (SQLException e) {
            throw failure(file, e);
        }
    }

    static StoreException damaged(Path file, String how) {
        return new StoreException(
                file + " is damaged (" + how + "); restore it from a backup, or move it away to start afresh");
    }

    private static boolean isDamage(SQLException e) {
        int code = e.getErrorCode() & 0xFF;
        return code == SQLiteErrorCode.SQLITE_CORRUPT.code || code == SQLiteErrorCode.SQLITE_NOTADB.code;
    }

    private static StoreException failure(Path file, SQLException e) {
        if (isDamage(e)) {
            return damaged(file, "SQLite cannot read it");
        }
        return new StoreException(
                file
                        + ((e.getErrorCode() & 0xFF) == SQLiteErrorCode.SQLITE_FULL.code
                                ? " is full, or its disk is"
                                : ": " + e.getMessage()),
                e);
    }

    Path file() {
        return file;
    }

    synchronized <T> T read(Work<T> work) throws StoreException {
        try {
            return work.on(this);
        } catch (SQLException e) {
            // The driver closes a statement that fails, so none is kept.
            dropStatements();
            damage = isDamage(e) ? "SQLite cannot read it" : damage;
            StoreException failure = failure(file, e);
            if (groupFailures != null) {
                // Even a query that fails can make SQLite roll back.
                groupFailures.add(failure);
            }
            throw failure;
        } catch (IllegalArgumentException | NoSuchElementException e) {
            throw damaged(file, "a record makes no sense");
        }
    }

    /** One transaction. Without {@code sync} it survives a crash of the process, but maybe not a power cut. */
    synchronized <T> T write(boolean sync, Work<T> work) throws StoreException {
        if (damage != null) {
            throw damaged(file, damage);
        }
        if (groupFailures != null) {
            return inGroup(work, groupFailures);
        }
        return read(db -> {
            if (!Objects.equals(synced, sync)) {
                execute(sync ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL");
                synced = sync;
            }
            update("BEGIN IMMEDIATE");
            try {
                T result = work.on(this);
                update("COMMIT");
                return result;
            } catch (SQLException | StoreException | RuntimeException e) {
                try {
                    execute("ROLLBACK");
                } catch (SQLException alreadyRolledBack) {
                    e.addSuppressed(alreadyRolledBack);
                }
                throw e;
            }
        });
    }

    /** One synced transaction for all the writes that the task makes. If one fails, all do. */
    synchronized void together(Runnable writes) throws StoreException {
        List<StoreException> failures = new ArrayList<>();
        try {
            write(true, db -> {
                groupFailures = failures;
                writes.run();
                if (!failures.isEmpty()) {
                    throw new SQLException("a write failed");
                }
                return true;
            });
        } catch (StoreException e) {
            throw failures.isEmpty() ? e : failures.get(0);
        } finally {
            groupFailures = null;
        }
    }

    /** SQLite may have rolled back after a failure, and a later write would then commit alone. */
    private <T> T inGroup(Work<T> work, List<StoreException> failures) throws StoreException {
        if (!failures.isEmpty()) {
            throw failures.get(0);
        }
        try {
            return read(work);
        } catch (StoreException | RuntimeException e) {
            failures.add(e instanceof StoreException known ? known : new StoreException(file + ": a write failed", e));
            throw e;
        }
    }

    /** For what is run once. */
    boolean execute(String sql) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            return statement.execute();
        }
    }

    int update(String sql, Object... values) throws SQLException {
        return bound(sql, values).executeUpdate();
    }

    <T> List<T> query(String sql, RowReader<T> reader, Object... values) throws SQLException {
        try (ResultSet rows = bound(sql, values).executeQuery()) {
            List<T> found = new ArrayList<>();
            while (rows.next()) {
                found.add(reader.read(rows));
            }
            return found;
        }
    }

    /** A list stands for its items, and an empty Optional for NULL. */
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

    synchronized void close() throws StoreException {
        dropStatements();
        try {
            connection.close();
        } catch (SQLException e) {
            throw failure(file, e);
        }
    }
}
