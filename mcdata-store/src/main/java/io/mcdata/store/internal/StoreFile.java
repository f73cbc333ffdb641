package io.mcdata.store.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.mcdata.core.StoreException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Opens the store's file, with the checks that come before anything is written to it. */
public final class StoreFile {
    private static final long CHECKED_WHOLE = 16 << 20;
    private static final int HEADER_SIZE = 100;
    private static final long JOURNAL_MAGIC = 0xD9D5_05F9_20A1_63D7L;

    private StoreFile() {}

    public static Database openForReading(Path file) throws StoreException {
        NativeLibrary.load();
        if (!Files.exists(file)) {
            throw new StoreException(file + ": there is no such store");
        }
        Database db = check(file, true);
        if (db == null) {
            throw new StoreException(file + " is empty, and not yet a store");
        }
        return db;
    }

    public static Database openForWriting(Path file) throws StoreException {
        NativeLibrary.load();
        Database probe = Files.exists(file) ? check(file, !Files.exists(sideFile(file, "-journal"))) : null;
        if (probe != null) {
            probe.close();
        }
        makePrivate(file);
        Database db = Database.open(file, false);
        try {
            if (probe == null) {
                // The tables are made before WAL is on, so that the application ID and version are in the file's own
                // header from the start.
                db.write(true, Schema::create);
            }
            db.read(same -> same.execute("PRAGMA journal_mode = WAL"));
            db.read(same -> same.execute("PRAGMA secure_delete = ON"));
            // On macOS a plain sync does not flush the drive. Other systems ignore this setting.
            db.read(same -> same.execute("PRAGMA fullfsync = ON"));
            // IDs are random, so each message dirties index pages of its own. The default, 2 MB of cache, would spill
            // within one full commit.
            db.read(same -> same.execute("PRAGMA cache_size = -16384"));
            return db;
        } catch (StoreException e) {
            db.close();
            throw e;
        }
    }

    /** Creates the file for its owner alone. SQLite gives its side files the same permissions. */
    static void makePrivate(Path file) throws StoreException {
        try {
            boolean posix = file.getFileSystem().supportedFileAttributeViews().contains("posix");
            Set<PosixFilePermission> ownerOnly = PosixFilePermissions.fromString("rw-------");
            try {
                Files.createFile(
                        file,
                        posix
                                ? new FileAttribute<?>[] {PosixFilePermissions.asFileAttribute(ownerOnly)}
                                : new FileAttribute<?>[0]);
            } catch (FileAlreadyExistsException e) {
                if (posix && !Files.getPosixFilePermissions(file).equals(ownerOnly) && Files.isWritable(file)) {
                    Files.setPosixFilePermissions(file, ownerOnly);
                }
            }
        } catch (IOException e) {
            String why = e instanceof NoSuchFileException
                    ? "its folder does not exist"
                    : e instanceof AccessDeniedException ? "permission denied" : e.getMessage();
            StoreException.Reason reason =
                    e instanceof NoSuchFileException ? StoreException.Reason.OTHER : StoreFailures.diskTrouble(file);
            throw new StoreException(reason, "cannot make " + file + ": " + why, e);
        }
    }

    /** Returns null for a file that holds nothing yet. Only a connection that may write can roll a journal back. */
    private static @Nullable Database check(Path file, boolean readOnly) throws StoreException {
        long size = checkHeader(file);
        if (size == 0) {
            return null;
        }
        Database db = readOnly ? Database.openToRead(file) : Database.open(file, false);
        try {
            // The log may be ahead of the header.
            checkVersion(file, db.read(Schema::version));
            for (String table : List.of("owner", "messages", "dispositions", "outbox")) {
                db.read(same -> same.query("SELECT * FROM " + table + " ORDER BY rowid DESC LIMIT 1", row -> true));
            }
            if (size <= CHECKED_WHOLE) {
                verify(db);
            }
            return db;
        } catch (StoreException e) {
            db.close();
            throw e;
        }
    }

    /**
     * Checks the file's header from its bytes, because even a read-only connection makes side files. Returns the file's
     * size.
     */
    private static long checkHeader(Path file) throws StoreException {
        if (!Files.isRegularFile(file)) {
            throw new StoreException(file + " is not a file");
        }
        try {
            long size = Files.size(file);
            if (size == 0 || isHalfMade(file)) {
                return 0;
            }
            if (Files.exists(sideFile(file, "-shm"))) {
                // The store may be open in this process, and closing any descriptor of the file would drop the
                // process's locks.
                return checkMarks(file, size);
            }
            ByteBuffer header;
            try (InputStream in = Files.newInputStream(file)) {
                header = ByteBuffer.wrap(Arrays.copyOf(in.readNBytes(HEADER_SIZE), HEADER_SIZE));
            }
            if (!new String(header.array(), US_ASCII).startsWith("SQLite format 3\0")
                    || header.getInt(68) != Schema.APPLICATION_ID) {
                throw notAStore(file);
            }
            checkVersion(file, header.getInt(60));
            if (size < Integer.toUnsignedLong(header.getInt(28)) * Schema.PAGE_SIZE
                    && !Files.exists(sideFile(file, "-wal"))) {
                throw StoreFailures.damaged(file, "it is cut short");
            }
            return size;
        } catch (IOException e) {
            throw new StoreException(
                    "cannot read " + file + ": "
                            + (e instanceof AccessDeniedException ? "permission denied" : e.getMessage()),
                    e);
        }
    }

    /**
     * Whether the store's creation was cut short or is under way. Its journal then starts from no pages, and SQLite
     * recovers the file.
     */
    private static boolean isHalfMade(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(sideFile(file, "-journal"))) {
            ByteBuffer header = ByteBuffer.wrap(in.readNBytes(20));
            return header.limit() == 20 && header.getLong(0) == JOURNAL_MAGIC && header.getInt(16) == 0;
        } catch (NoSuchFileException none) {
            return false;
        }
    }

    private static long checkMarks(Path file, long size) throws StoreException {
        Database db = Database.openToRead(file);
        try {
            if (db.read(same -> same.query("PRAGMA application_id", row -> row.getInt(1)))
                            .get(0)
                    != Schema.APPLICATION_ID) {
                throw notAStore(file);
            }
            return size;
        } finally {
            db.close();
        }
    }

    /** Resolves links, because SQLite keeps its side files beside the real file. */
    public static Path sideFile(Path file, String suffix) {
        Path real;
        try {
            real = file.toRealPath();
        } catch (IOException absent) {
            real = file.toAbsolutePath();
        }
        return real.resolveSibling(real.getFileName() + suffix);
    }

    static Path folder(Path file) {
        return requireNonNull(sideFile(file, "-wal").getParent());
    }

    /** The file system's keys for the store and its log. They change if either file is deleted, moved or replaced. */
    static List<Optional<Object>> identity(Path file) {
        return Stream.of(file, sideFile(file, "-wal"))
                .map(each -> attributes(each).map(BasicFileAttributes::fileKey))
                .toList();
    }

    static Optional<BasicFileAttributes> attributes(Path file) {
        try {
            return Optional.of(Files.readAttributes(file, BasicFileAttributes.class));
        } catch (IOException absent) {
            return Optional.empty();
        }
    }

    private static StoreException notAStore(Path file) {
        return new StoreException(file + " is not an MCData store, or its header is damaged");
    }

    private static void checkVersion(Path file, int version) throws StoreException {
        if (version > Schema.VERSION) {
            throw new StoreException(file + " has schema version " + version + ", from a newer release; this one reads "
                    + Schema.VERSION);
        }
        if (version < 1) {
            throw StoreFailures.damaged(file, "it has no schema version");
        }
    }

    public static void verify(Database db) throws StoreException {
        if (!db.read(same -> same.query("PRAGMA integrity_check(1)", row -> row.getString(1)))
                .equals(List.of("ok"))) {
            throw StoreFailures.damaged(db.file(), "it fails SQLite's integrity check");
        }
    }
}
