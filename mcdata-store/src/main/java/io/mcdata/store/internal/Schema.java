package io.mcdata.store.internal;

import java.sql.SQLException;

/** The store's tables, and the migration from the first format. */
public final class Schema {
    public static final int VERSION = 2;

    /** The ASCII letters "MCDa", which mark the file as our store. */
    static final int APPLICATION_ID = 0x4D43_4461;

    public static final int PAGE_SIZE = 4_096;

    /**
     * Format 1. Times are Unix milliseconds. A key is an ID's canonical form. The blobs are TS 24.282 clause 15
     * messages.
     */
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

    /**
     * Turns format 1 into the present format. A new store is made in the same two steps. The tables for messages and
     * dispositions gain no column, because a client of release 0.1.0 that still runs inserts without naming columns.
     */
    private static final String MIGRATION = """
            CREATE TABLE instances (slot INTEGER PRIMARY KEY, id TEXT NOT NULL);
            CREATE TABLE leases (
                id INTEGER PRIMARY KEY AUTOINCREMENT, slot INTEGER NOT NULL UNIQUE REFERENCES instances,
                lock_name TEXT NOT NULL, beat INTEGER NOT NULL);
            CREATE TABLE held_messages (
                message INTEGER PRIMARY KEY REFERENCES messages ON DELETE CASCADE,
                lease INTEGER NOT NULL REFERENCES leases ON DELETE CASCADE);
            ALTER TABLE outbox ADD lease INTEGER REFERENCES leases ON DELETE SET NULL;
            ALTER TABLE outbox ADD was_held INTEGER NOT NULL DEFAULT 0;
            ALTER TABLE outbox ADD for_server INTEGER NOT NULL DEFAULT 1;
            ALTER TABLE outbox ADD may_have_left INTEGER NOT NULL DEFAULT 1;
            ALTER TABLE outbox ADD headers TEXT NOT NULL DEFAULT '';
            CREATE TABLE protection_times (
                message INTEGER PRIMARY KEY REFERENCES messages ON DELETE CASCADE, protected_at INTEGER NOT NULL);
            CREATE TABLE file_key_messages (
                message INTEGER PRIMARY KEY REFERENCES messages ON DELETE CASCADE, i_message BLOB NOT NULL);
            CREATE TABLE urgencies (
                message INTEGER PRIMARY KEY REFERENCES messages ON DELETE CASCADE,
                level TEXT NOT NULL, priority INTEGER);
            CREATE TABLE ad_hoc_messages (
                message INTEGER PRIMARY KEY REFERENCES messages ON DELETE CASCADE, participants TEXT NOT NULL);
            CREATE TABLE regroups (group_key TEXT NOT NULL UNIQUE, group_id TEXT NOT NULL, description TEXT NOT NULL);
            CREATE TABLE alerts (
                seq INTEGER PRIMARY KEY AUTOINCREMENT, user_key TEXT NOT NULL, group_key TEXT, ended_by_key TEXT,
                user TEXT NOT NULL, group_id TEXT, ended_by TEXT, state TEXT NOT NULL, active INTEGER NOT NULL,
                own INTEGER NOT NULL, ad_hoc INTEGER NOT NULL, raised_at INTEGER NOT NULL, ended_at INTEGER,
                organisation TEXT, alias TEXT, information TEXT, criteria TEXT, unverified_sender TEXT,
                latitude REAL, longitude REAL, altitude INTEGER, accuracy REAL, located_at INTEGER);
            CREATE INDEX alerts_by_user ON alerts (user_key, group_key);
            CREATE INDEX standing_alerts ON alerts (seq) WHERE active;
            CREATE TABLE pruning (last_deleted INTEGER NOT NULL);
            INSERT INTO pruning VALUES (0);
            DROP INDEX by_nonce;
            CREATE UNIQUE INDEX by_nonce ON messages (nonce, ifnull(key_id, ''), $KEY_SENDER) WHERE nonce IS NOT NULL;
            CREATE INDEX with_position ON messages (seq) WHERE latitude IS NOT NULL;
            CREATE INDEX not_accepted ON messages (state)
                WHERE state = 'QUEUED' OR state = 'REFUSED' OR state = 'UNCONFIRMED' OR state = 'NOT_SENT';
            DELETE FROM outbox WHERE type = '' AND message IN $ARRIVED;
            UPDATE messages SET state = 'ACCEPTED', detail = 'accepted' WHERE seq IN $ARRIVED""";

    private Schema() {}

    public static int version(Database db) throws SQLException {
        return db.query("PRAGMA user_version", row -> row.getInt(1)).get(0);
    }

    /** Must run inside a transaction. Returns false if another process has already migrated the store. */
    public static boolean migrate(Database db) throws SQLException {
        boolean old = version(db) < VERSION;
        if (old) {
            run(db, MIGRATION.replace("$KEY_SENDER", KEY_SENDER).replace("$ARRIVED", ARRIVED));
            db.execute("PRAGMA user_version = " + VERSION);
        }
        return old;
    }

    private static void run(Database db, String script) throws SQLException {
        for (String statement : script.split(";", -1)) {
            db.execute(statement);
        }
    }

    /** Makes the tables. Returns false if another process has made them since the caller looked. */
    static boolean create(Database db) throws SQLException {
        boolean empty = db.query("SELECT name FROM sqlite_schema", row -> true).isEmpty();
        if (empty) {
            run(db, TABLES);
            db.execute("PRAGMA application_id = " + APPLICATION_ID);
            migrate(db);
        }
        return empty;
    }
}
