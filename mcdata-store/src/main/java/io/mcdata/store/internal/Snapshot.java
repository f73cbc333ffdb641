package io.mcdata.store.internal;

import io.mcdata.core.StoreException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Optional;

/**
 * The state of a store that no process has open. Such a store can be read without locks, and so without making side
 * files, which a full or read-only disk cannot take. What is read counts only while the state stays the same.
 */
record Snapshot(Optional<FileTime> modified, Optional<Long> size, boolean hasLog) {
    /** The -shm file has at least this size while any process uses it. A start on a full disk leaves it smaller. */
    private static final long INDEX_SIZE = 32_768;

    private static long sizeOf(Path file, String suffix) {
        return StoreFile.attributes(StoreFile.sideFile(file, suffix))
                .map(BasicFileAttributes::size)
                .orElse(0L);
    }

    /** Takes a snapshot, or returns empty if the store must be read in the ordinary way, with locks. */
    static Optional<Snapshot> of(Path file) {
        boolean hasLog = sizeOf(file, "-wal") > 0;
        boolean needsLocks = sizeOf(file, "-journal") > 0
                || sizeOf(file, "-shm") >= INDEX_SIZE
                || (hasLog && StoreFailures.diskTrouble(file) == StoreException.Reason.OTHER);
        Optional<BasicFileAttributes> attributes = StoreFile.attributes(file);
        return needsLocks
                ? Optional.empty()
                : Optional.of(new Snapshot(
                        attributes.map(BasicFileAttributes::lastModifiedTime),
                        attributes.map(BasicFileAttributes::size),
                        hasLog));
    }

    boolean isCurrent(Path file) {
        return of(file).equals(Optional.of(this));
    }

    /**
     * Chooses how SQLite opens the file. SQLite ignores the log of an immutable file, so a log that was archived with
     * its store is indexed in memory instead.
     */
    String uriOptions() {
        String withoutLocks = System.getProperty("os.name").startsWith("Windows") ? "win32-none" : "unix-none";
        return hasLog ? "?vfs=" + withoutLocks + "&locking_mode=EXCLUSIVE" : "?immutable=1";
    }
}
