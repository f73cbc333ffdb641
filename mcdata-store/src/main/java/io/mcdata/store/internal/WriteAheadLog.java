package io.mcdata.store.internal;

import java.io.File;
import java.sql.SQLException;
import org.slf4j.LoggerFactory;

/**
 * Keeps SQLite's log small enough for the disk. A commit adds far more to the log than its messages add to the file.
 */
final class WriteAheadLog {
    /**
     * The log's largest size before a checkpoint. SQLite's default, a quarter of this, would checkpoint after each full
     * commit.
     */
    private static final long MAX_PAGES = 4_096;

    private static final long MIN_PAGES = 16;

    /** The log gets about one part in this many of the free space, so that a checkpoint can still enlarge the file. */
    private static final int SHARE_OF_FREE_SPACE = 16;

    private static final int COMMITS_BETWEEN_CHECKS = 8;

    private long commits;
    private long pages;

    void beforeCommit(Database db) throws SQLException {
        if (commits++ % COMMITS_BETWEEN_CHECKS != 0) {
            return;
        }
        File file = db.file().toFile();
        long fitting = file.getUsableSpace() / SHARE_OF_FREE_SPACE / Schema.PAGE_SIZE;
        long wanted = Long.highestOneBit(Math.max(MIN_PAGES, Math.min(MAX_PAGES, fitting)));
        if (wanted != pages) {
            db.execute("PRAGMA wal_autocheckpoint = " + wanted);
            db.execute("PRAGMA journal_size_limit = " + 2 * wanted * Schema.PAGE_SIZE);
            pages = wanted;
        }
    }

    /** Frees the log's space on a full disk. Returns whether the checkpoint ran. */
    static boolean empty(Database db) {
        try {
            db.withoutWaiting("PRAGMA wal_checkpoint(TRUNCATE)");
            return true;
        } catch (SQLException e) {
            LoggerFactory.getLogger(WriteAheadLog.class).debug("Cannot empty the log of {}", db.file(), e);
            return false;
        }
    }
}
