package io.mcdata.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.mcdata.core.StoreException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The file's format, and the checks that come before anything is written to it. */
final class Schema {
    static final int VERSION = 2;

    /** "MCDa". */
    private static final int APPLICATION_ID = 0x4D43_4461;

    private static final long CHECKED_WHOLE = 16 << 20;
    static final int PAGE_SIZE = 4_096;
    private static final int HEADER_SIZE = 100;
    private static final long JOURNAL_MAGIC = 0xD9D5_05F9_20A1_63D7L;

    /** Format 1. Times are Unix milliseconds. A key is an ID's canonical form. The blobs are TS 24.282 clause 15 messages. */
    private static final String TABLES = """
            CREATE TABLE owner (id TEXT NOT NULL);
            CREATE TABLE messages (
                seq INTEGER PRIMARY KEY AUTOINCREMENT,
                conversation BLOB NOT NULL, message_id BLOB NOT NULL, sent INTEGER NOT NULL, sender_key TEXT NOT NULL,
                stored_at INTEGER NOT NULL, state TEXT NOT NULL, detail TEXT NOT NULL,
                peer_key TEXT, group_key TEXT,
                sender TEXT, recipient TEXT, group_id TEXT, controller TEXT, from_alias TEXT, to_alias TEXT,
                scheme TEXT NOT NULL, key_id TEXT, proven_sender TEXT, under_csk INTEGER NOT NULL, nonce BLOB,
                latitude REAL, longitude REAL, search TEXT NOT NULL, signalling BLOB NOT NULL, payloads BLOB,
                UNIQUE (message_id, conversation, sent, sender_key));
            CREATE INDEX by_conversation ON messages (conversation);
            CREATE INDEX by_peer ON messages (peer_key) WHERE peer_key IS NOT NULL;
            CREATE INDEX by_group ON messages (group_key) WHERE group_key IS NOT NULL;
            CREATE INDEX by_time ON messages (stored_at);
            CREATE INDEX still_new ON messages (seq) WHERE state = 'NEW';
            CREATE UNIQUE INDEX by_nonce ON messages (nonce) WHERE nonce IS NOT NULL;
            CREATE TABLE dispositions (
                message INTEGER NOT NULL REFERENCES messages ON DELETE CASCADE,
                notifier_key TEXT NOT NULL, type TEXT NOT NULL, notifier TEXT, group_id TEXT,
                recorded_at INTEGER NOT NULL, notification BLOB NOT NULL,
                UNIQUE (message, notifier_key, type));
            CREATE TABLE outbox (
                id INTEGER PRIMARY KEY, message INTEGER NOT NULL REFERENCES messages,
                type TEXT NOT NULL, expiry INTEGER NOT NULL,
                UNIQUE (message, type))""";

    /** Tells apart the keys that two senders sent by MIKEY-SAKKE, each under an ID of the sender's own choice. */
    static final String KEY_SENDER = "CASE scheme WHEN 'MIKEY_SAKKE' THEN sender_key ELSE '' END";

    /** The sent messages that a recipient has reported to have arrived. */
    private static final String ARRIVED = "(SELECT message FROM dispositions JOIN messages ON message = seq"
            + " WHERE sent AND state <> 'ACCEPTED'"
            + " AND type IN ('DELIVERED', 'READ', 'DELIVERED_AND_READ', 'FILE_COMPLETED'))";

    /** Turns format 1 into the present format. A new store is made in the same two steps. */
    private static final String MIGRATION =
            """
            CREATE TABLE instances (slot INTEGER PRIMARY KEY, id TEXT NOT NULL);
            CREATE TABLE leases (
                id INTEGER PRIMARY KEY AUTOINCREMENT, slot INTEGER NOT NULL UNIQUE REFERENCES instances,
                lock_name TEXT NOT NULL, beat INTEGER NOT NULL);
            CREATE TABLE held_messages (
                message INTEGER PRIMARY KEY REFERENCES messages ON DELETE CASCADE,
                lease INTEGER NOT NULL REFERENCES leases ON DELETE CASCADE);
            ALTER TABLE outbox ADD lease INTEGER REFERENCES leases ON DELETE SET NULL;
            ALTER TABLE outbox ADD was_held INTEGER NOT NULL DEFAULT 0;
            ALTER TABLE outbox ADD off_network INTEGER NOT NULL DEFAULT 0;
            ALTER TABLE outbox ADD may_have_left INTEGER NOT NULL DEFAULT 1;
            CREATE TABLE pruning (last_deleted INTEGER NOT NULL);
            INSERT INTO pruning VALUES (0);
            DROP INDEX by_nonce;
            CREATE UNIQUE INDEX by_nonce ON messages (nonce, ifnull(key_id, ''), $KEY_SENDER) WHERE nonce IS NOT NULL;
            CREATE INDEX with_position ON messages (seq) WHERE latitude IS NOT NULL;
            CREATE INDEX not_accepted ON messages (state)
                WHERE state = 'QUEUED' OR state = 'REFUSED' OR state = 'UNCONFIRMED' OR state = 'NOT_SENT';
            DELETE FROM outbox WHERE type = '' AND message IN $ARRIVED;
            UPDATE messages SET state = 'ACCEPTED', detail = 'accepted' WHERE seq IN $ARRIVED""".replace("$KEY_SENDER", KEY_SENDER).replace("$ARRIVED", ARRIVED);

    private Schema() {}

    static int version(Database db) throws SQLException {
        return db.query("PRAGMA user_version", row -> row.getInt(1)).get(0);
    }

    /** Must run inside a transaction. Returns false if another process has already migrated the store. */
    static boolean migrate(Database db) throws SQLException {
        boolean old = version(db) < VERSION;
        if (old) {
            run(db, MIGRATION);
            db.execute("PRAGMA user_version = " + VERSION);
        }
        return old;
    }

    private static void run(Database db, String script) throws SQLException {
        for (String statement : script.split(";", -1)) {
            db.execute(statement);
        }
    }

    static Database openForReading(Path file) throws StoreException {
        if (!Files.exists(file)) {
            throw new StoreException(file + ": there is no such store");
        }
        Database db = check(file, true);
        if (db == null) {
            throw new StoreException(file + " is empty, and not yet a store");
        }
        return db;
    }

    static Database openForWriting(Path file) throws StoreException {
        Database probe = Files.exists(file) ? check(file, !Files.exists(sideFile(file, "-journal"))) : null;
        if (probe != null) {
            probe.close();
        }
        makePrivate(file);
        Database db = Database.open(file, false);
        try {
            if (probe == null) {
                // Before WAL is on, so that the marks are in the file's own header from the start.
                db.write(true, Schema::create);
            }
            db.read(same -> same.execute("PRAGMA journal_mode = WAL"));
            db.read(same -> same.execute("PRAGMA secure_delete = ON"));
            // IDs are random, so each message dirties index pages of its own. The defaults, 2 MB of cache and 4 MB of
            // log, would spill within one full commit and checkpoint after it.
            db.read(same -> same.execute("PRAGMA cache_size = -16384"));
            db.read(same -> same.execute("PRAGMA wal_autocheckpoint = 4096"));
            return db;
        } catch (StoreException e) {
            db.close();
            throw e;
        }
    }

    /** Another process may have made it since we looked. */
    private static boolean create(Database db) throws SQLException {
        boolean empty = db.query("SELECT name FROM sqlite_schema", row -> true).isEmpty();
        if (empty) {
            run(db, TABLES);
            db.execute("PRAGMA application_id = " + APPLICATION_ID);
            migrate(db);
        }
        return empty;
    }

    /** SQLite gives its side files the same permissions. */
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
            throw new StoreException("cannot make " + file + ": " + why, e);
        }
    }

    /** Returns null for a file that holds nothing yet. Only a connection that may write can roll a journal back. */
    private static @Nullable Database check(Path file, boolean readOnly) throws StoreException {
        long size = checkHeader(file);
        if (size == 0) {
            return null;
        }
        Database db = Database.open(file, readOnly);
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

    /** By the bytes, because even a read-only connection makes side files. Returns the size. */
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
                // It may be open in this process, whose locks closing any descriptor of the file would drop.
                return checkMarks(file, size);
            }
            ByteBuffer header;
            try (InputStream in = Files.newInputStream(file)) {
                header = ByteBuffer.wrap(Arrays.copyOf(in.readNBytes(HEADER_SIZE), HEADER_SIZE));
            }
            if (!new String(header.array(), US_ASCII).startsWith("SQLite format 3\0")
                    || header.getInt(68) != APPLICATION_ID) {
                throw notAStore(file);
            }
            checkVersion(file, header.getInt(60));
            if (size < Integer.toUnsignedLong(header.getInt(28)) * PAGE_SIZE && !Files.exists(sideFile(file, "-wal"))) {
                throw Database.damaged(file, "it is cut short");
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
     * Making a store that is cut short, or under way, has a journal that starts from no pages. SQLite deals with it.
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
        Database db = Database.open(file, true);
        try {
            if (db.read(same -> same.query("PRAGMA application_id", row -> row.getInt(1)))
                            .get(0)
                    != APPLICATION_ID) {
                throw notAStore(file);
            }
            return size;
        } finally {
            db.close();
        }
    }

    /** SQLite follows links, and keeps its side files beside the real file. */
    static Path sideFile(Path file, String suffix) {
        Path real;
        try {
            real = file.toRealPath();
        } catch (IOException absent) {
            real = file.toAbsolutePath();
        }
        return real.resolveSibling(real.getFileName() + suffix);
    }

    private static StoreException notAStore(Path file) {
        return new StoreException(file + " is not an MCData store, or its header is damaged");
    }

    private static void checkVersion(Path file, int version) throws StoreException {
        if (version > VERSION) {
            throw new StoreException(
                    file + " has schema version " + version + ", from a newer release; this one reads " + VERSION);
        }
        if (version < 1) {
            throw Database.damaged(file, "it has no schema version");
        }
    }

    static void verify(Database db) throws StoreException {
        if (!db.read(same -> same.query("PRAGMA integrity_check(1)", row -> row.getString(1)))
                .equals(List.of("ok"))) {
            throw Database.damaged(db.file(), "it fails SQLite's integrity check");
        }
    }
}
