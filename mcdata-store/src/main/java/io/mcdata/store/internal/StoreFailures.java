package io.mcdata.store.internal;

import io.mcdata.core.StoreException;
import io.mcdata.core.StoreException.Reason;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import org.sqlite.SQLiteErrorCode;

/** Turns SQLite's errors into exceptions that name the cause. */
final class StoreFailures {
    /** With less free space than this, SQLite cannot make its side files and write one commit. */
    private static final long MIN_FREE_SPACE = 256 << 10;

    private StoreFailures() {}

    static boolean has(SQLException e, SQLiteErrorCode code) {
        return (e.getErrorCode() & 0xFF) == code.code;
    }

    static boolean isDamage(SQLException e) {
        return has(e, SQLiteErrorCode.SQLITE_CORRUPT) || has(e, SQLiteErrorCode.SQLITE_NOTADB);
    }

    /** SQLite applies any log that lies beside the file, so a good backup looks damaged beside the old store's log. */
    static StoreException damaged(Path file, String how) {
        Path log = StoreFile.sideFile(file, "-wal");
        return new StoreException(file + " is damaged (" + how + "); "
                + (Files.exists(log)
                        ? "first move " + log.getFileName() + " and "
                                + StoreFile.sideFile(file, "-shm").getFileName()
                                + " away, which is enough if the file is a restored backup; otherwise "
                        : "")
                + "restore it from a backup, or move it away to start afresh");
    }

    static StoreException of(Path file, SQLException e) {
        if (isDamage(e)) {
            return damaged(file, "SQLite cannot read it");
        }
        Reason reason = reason(file, e);
        String cause = switch (reason) {
            case FULL -> " is full, or its disk is";
            case READ_ONLY -> " cannot be written: the file, its folder or its disk is read-only";
            case LOCKED -> " is locked by another program";
            default -> ": " + e.getMessage();
        };
        return new StoreException(reason, file + cause, e);
    }

    private static Reason reason(Path file, SQLException e) {
        if (has(e, SQLiteErrorCode.SQLITE_FULL)) {
            return Reason.FULL;
        } else if (has(e, SQLiteErrorCode.SQLITE_BUSY)) {
            return Reason.LOCKED;
        } else if (has(e, SQLiteErrorCode.SQLITE_READONLY)) {
            return Reason.READ_ONLY;
        }
        boolean ofTheDisk = has(e, SQLiteErrorCode.SQLITE_IOERR) || has(e, SQLiteErrorCode.SQLITE_CANTOPEN);
        return ofTheDisk ? diskTrouble(file) : Reason.OTHER;
    }

    /** Looks at the disk, after an error that does not say why the file could not be made or written. */
    static Reason diskTrouble(Path file) {
        Path folder = StoreFile.folder(file);
        if (!Files.isDirectory(folder)) {
            return Reason.OTHER;
        } else if (!Files.isWritable(folder)) {
            return Reason.READ_ONLY;
        }
        return folder.toFile().getUsableSpace() < MIN_FREE_SPACE ? Reason.FULL : Reason.OTHER;
    }
}
