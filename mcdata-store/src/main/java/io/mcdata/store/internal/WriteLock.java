package io.mcdata.store.internal;

import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.sqlite.SQLiteErrorCode;

/**
 * Waits for SQLite's write lock. The client's event loop is blocked meanwhile, so only the first write waits long for a
 * holder that commits nothing. Later writes fail quickly until that holder releases the lock.
 */
public final class WriteLock {
    /** The hold time for a client that is alone on its store, where the holder must be some other program. */
    static final Duration ALONE = Duration.ofSeconds(1);

    /** The hold time when the holder may be another of our clients, whose commit a slow disk is holding up. */
    public static final Duration SHARED = Duration.ofSeconds(5);

    /** The hold time when the holder may be migrating a large store. */
    public static final Duration MIGRATING = Duration.ofSeconds(30);

    private static final Duration LEAST_WAIT = Duration.ofMillis(50);

    /** The pause between tries. The pause is short, so that we find the gaps between a busy client's commits. */
    private static final Duration POLL_GAP = Duration.ofMillis(1);

    private volatile Duration maxHoldTime = SHARED;

    /** SQLite's count of other connections' commits when we last found the lock taken, or -1. */
    private long commitsSeen = -1;

    /** The {@link System#nanoTime} at which we first saw that count. */
    private long unchangedSince;

    /** Sets how long a holder may keep the lock without committing. */
    public void setMaxHoldTime(Duration maxHoldTime) {
        this.maxHoldTime = maxHoldTime;
    }

    /** Begins a transaction. */
    void take(Database db) throws SQLException {
        long start = System.nanoTime();
        while (true) {
            try {
                db.withoutWaiting("BEGIN IMMEDIATE");
                commitsSeen = -1;
                return;
            } catch (SQLException e) {
                if (!StoreFailures.has(e, SQLiteErrorCode.SQLITE_BUSY) || hasWaitedTooLong(db, start)) {
                    throw e;
                }
                LockSupport.parkNanos(POLL_GAP.toNanos());
            }
        }
    }

    private boolean hasWaitedTooLong(Database db, long start) throws SQLException {
        long commits = db.query("PRAGMA data_version", row -> row.getLong(1)).get(0);
        long now = System.nanoTime();
        if (commits != commitsSeen) {
            commitsSeen = commits;
            unchangedSince = now;
        }
        return (now - unchangedSince > maxHoldTime.toNanos() && now - start > LEAST_WAIT.toNanos())
                || now - start > Math.max(maxHoldTime.toNanos(), SHARED.toNanos());
    }
}
