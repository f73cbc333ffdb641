package io.mcdata.store.internal;

import io.mcdata.core.StoreException;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteOpenMode;

/**
 * An empty file beside the store, which stays locked for as long as a lease's process lives. The operating system drops
 * the lock when the process ends, so a crash shows at once, also to another container. SQLite takes the lock, because
 * it keeps POSIX locks right when one process opens a file twice.
 */
public final class LeaseLock {
    private static final Logger LOG = LoggerFactory.getLogger(LeaseLock.class);
    private static final String INFIX = "-lease-";
    private static final Pattern NAME = Pattern.compile("[0-9a-f]{8}");

    private final Path file;
    private final Connection connection;

    private LeaseLock(Path file, Connection connection) {
        this.file = file;
        this.connection = connection;
    }

    /** Makes a random name, so that a restored or new store never meets the lock of a client of the old store. */
    static String newName() {
        return UUID.randomUUID().toString().substring(0, 8);
    }

    private static Path path(Path store, String name) {
        if (!NAME.matcher(name).matches()) {
            throw new IllegalArgumentException("not the name of a lock");
        }
        return StoreFile.sideFile(store, INFIX + name);
    }

    static LeaseLock take(Path store, String name) throws StoreException, SQLException {
        Path file = path(store, name);
        StoreFile.makePrivate(file);
        LeaseLock lock = new LeaseLock(file, connect(file));
        try (Statement statement = lock.connection.createStatement()) {
            statement.execute("PRAGMA journal_mode = MEMORY");
            statement.execute("BEGIN EXCLUSIVE");
            return lock;
        } catch (SQLException e) {
            lock.remove();
            throw e;
        }
    }

    private static Connection connect(Path file) throws SQLException {
        SQLiteConfig config = new SQLiteConfig();
        config.resetOpenMode(SQLiteOpenMode.CREATE);
        config.setBusyTimeout(0);
        return config.createConnection("jdbc:sqlite:" + file.toUri());
    }

    /** Whether the lock's process has surely ended. In doubt, the lease ends only when it misses its renewals. */
    static boolean isAbandoned(Path store, String name) {
        Path file = path(store, name);
        try (Connection probe = connect(file);
                Statement statement = probe.createStatement()) {
            statement.execute("PRAGMA schema_version");
            return true;
        } catch (SQLException e) {
            return e.getErrorCode() != SQLiteErrorCode.SQLITE_BUSY.code && Files.notExists(file);
        }
    }

    /** Deletes the files of the leases that have ended. The caller holds the store's write lock. */
    static void deleteAllBut(Path store, List<String> names) {
        Path stem = StoreFile.sideFile(store, INFIX);
        String prefix = stem.getFileName().toString();
        try (DirectoryStream<Path> siblings = Files.newDirectoryStream(StoreFile.folder(store))) {
            for (Path sibling : siblings) {
                String fileName = sibling.getFileName().toString();
                String name = fileName.startsWith(prefix) ? fileName.substring(prefix.length()) : "";
                if (NAME.matcher(name).matches() && !names.contains(name)) {
                    delete(sibling);
                }
            }
        } catch (IOException | DirectoryIteratorException e) {
            LOG.debug("Cannot look for old lease files beside {}", store, e);
        }
    }

    private static void delete(Path file) {
        try {
            Files.deleteIfExists(file);
        } catch (IOException e) {
            LOG.debug("Cannot delete {}; a later client will", file, e);
        }
    }

    /** Drops the lock and leaves the file, as a crash does. */
    public void unlock() {
        try {
            connection.close();
        } catch (SQLException e) {
            LOG.debug("Cannot unlock {}", file, e);
        }
    }

    void remove() {
        unlock();
        delete(file);
    }
}
