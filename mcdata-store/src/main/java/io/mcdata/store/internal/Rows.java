package io.mcdata.store.internal;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.codec.MalformedMessageException;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Notification;
import io.mcdata.codec.Octets;
import io.mcdata.codec.Position;
import io.mcdata.codec.SignallingPayload;
import io.mcdata.core.Disposition;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.Protection;
import io.mcdata.core.SipHeader;
import io.mcdata.core.StoredMessage;
import io.mcdata.core.Urgency;
import io.mcdata.core.internal.util.StoreRules;
import java.nio.ByteBuffer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Converts messages, dispositions and outbox entries to and from their rows. */
public final class Rows {
    /** Takes a {@link #key} as its parameters. */
    public static final String SAME_MESSAGE = "conversation = ? AND message_id = ? AND sent = ? AND sender_key = ?";

    public static final String SEQUENCE_OF = "(SELECT seq FROM messages WHERE " + SAME_MESSAGE + ")";

    /** Takes an {@link #outboxKey} as its parameters. */
    public static final String SAME_ENTRY = "type = ? AND message = " + SEQUENCE_OF;

    private static final String INSERT = "INSERT OR IGNORE INTO messages VALUES (NULL" + ", ?".repeat(25) + ")";

    private Rows() {}

    /** The conversation, message_id, sent and sender_key columns. */
    public static List<Object> key(Message message) {
        boolean sent = message.direction() == Message.Direction.SENT;
        boolean markedProtected = StoreRules.isIdentifiedByProtection(message)
                && message.protection().isEndToEnd();
        return List.of(
                message.conversationId(),
                message.messageId(),
                sent,
                sent ? "" : message.from().map(McDataId::canonical).orElse("") + (markedProtected ? " protected" : ""));
    }

    /** The outbox's type column, which is empty for a message, and then the message's {@link #key}. */
    public static List<Object> outboxKey(OutboxEntry entry) {
        List<Object> key = new ArrayList<>(key(entry.message()));
        key.add(
                0,
                entry.notification()
                        .map(notification -> notification.type().name())
                        .orElse(""));
        return key;
    }

    /** Whether {@link #insert} would find the message to be a duplicate or a replay. */
    public static boolean isKnown(Database db, Message message) throws SQLException {
        Protection protection = message.protection();
        List<Object> key = key(message);
        return !db.query(
                        "SELECT 1 FROM messages WHERE (" + SAME_MESSAGE + ") OR (nonce = ? AND key_id IS ? AND "
                                + Schema.KEY_SENDER + " = ?)",
                        row -> true,
                        key,
                        protection.nonce(),
                        protection.keyId(),
                        protection.scheme() == Protection.Scheme.MIKEY_SAKKE ? key.get(3) : "")
                .isEmpty();
    }

    /** Reads a row of the outbox that is joined to its message. */
    public static OutboxEntry outboxEntry(Database db, ResultSet row) throws SQLException {
        String type = row.getString("type");
        Disposition notification = type.isEmpty()
                ? null
                : dispositions(db, row.getLong("seq")).stream()
                        .filter(each -> each.type().name().equals(type))
                        .findFirst()
                        .orElseThrow();
        return OutboxEntry.of(message(db, row), notification, Instant.ofEpochMilli(row.getLong("expiry")))
                .withForServer(row.getBoolean("for_server"))
                .withMayHaveLeft(row.getBoolean("may_have_left"))
                .withHeaders(row.getString("headers").lines().map(Rows::header).toList());
    }

    /** The outbox's headers column, which has one "Name: value" on each line. A header cannot hold a line end. */
    public static String headersColumn(OutboxEntry entry) {
        return entry.headers().stream()
                .map(header -> header.name() + ": " + header.value())
                .collect(Collectors.joining("\n"));
    }

    private static SipHeader header(String line) {
        String[] nameAndValue = line.split(":", 2);
        return SipHeader.of(nameAndValue[0], nameAndValue.length == 2 ? nameAndValue[1] : "");
    }

    public static boolean insert(Database db, Message message, Instant now, StoredMessage.State state)
            throws SQLException {
        Protection protection = message.protection();
        boolean inserted = db.update(
                        INSERT,
                        key(message),
                        now,
                        state,
                        "",
                        StoreRules.peer(message).map(McDataId::canonical),
                        message.group().map(McDataId::canonical),
                        List.of(
                                message.from(),
                                message.to(),
                                message.group(),
                                message.controllerPsi(),
                                message.fromAlias(),
                                message.toAlias()),
                        List.of(
                                protection.scheme(),
                                protection.keyId(),
                                protection.provenSender(),
                                protection.isSignallingProtected(),
                                protection.nonce()),
                        message.position().map(Position::latitude),
                        message.position().map(Position::longitude),
                        StoreRules.folded(message.text()),
                        message.signalling().encode(),
                        Optional.of(message.payloads())
                                .filter(payloads -> !payloads.isEmpty())
                                .map(payloads -> DataPayload.of(payloads).encode()))
                > 0;
        if (inserted && protection.protectedAt().isPresent()) {
            db.update("INSERT INTO protection_times VALUES (last_insert_rowid(), ?)", protection.protectedAt());
        }
        if (inserted && protection.fileKeyMessage().isPresent()) {
            db.update(
                    "INSERT INTO file_key_messages VALUES (" + SEQUENCE_OF + ", ?)",
                    key(message),
                    protection.fileKeyMessage().get().toByteArray());
        }
        Urgency urgency = message.urgency();
        if (inserted && !urgency.equals(Urgency.normal())) {
            db.update(
                    "INSERT INTO urgencies VALUES (" + SEQUENCE_OF + ", ?, ?)",
                    key(message),
                    urgency.level(),
                    urgency.priority().stream().boxed().findFirst());
        }
        if (inserted && message.isAdHoc()) {
            db.update(
                    "INSERT INTO ad_hoc_messages VALUES (" + SEQUENCE_OF + ", ?)",
                    key(message),
                    message.participants().stream().map(McDataId::toString).collect(Collectors.joining("\n")));
        }
        return inserted;
    }

    /** Replaces a message's protection, but not its nonce or I_MESSAGE. Returns whether the message is stored. */
    public static boolean setProtection(Database db, Message message, Protection protection) throws SQLException {
        db.update("DELETE FROM protection_times WHERE message = " + SEQUENCE_OF, key(message));
        if (protection.protectedAt().isPresent()) {
            db.update(
                    "INSERT INTO protection_times SELECT seq, ? FROM messages WHERE " + SAME_MESSAGE,
                    protection.protectedAt(),
                    key(message));
        }
        return db.update(
                        "UPDATE messages SET scheme = ?, key_id = ?, proven_sender = ?, under_csk = ? WHERE "
                                + SAME_MESSAGE,
                        protection.scheme(),
                        protection.keyId(),
                        protection.provenSender(),
                        protection.isSignallingProtected(),
                        key(message))
                > 0;
    }

    /** Records the ad hoc group of a message. A group that the message has stays, unless {@code replace} is set. */
    public static void setAdHocGroup(Database db, Message sent, Optional<McDataId> named, boolean replace)
            throws SQLException {
        if (named.isPresent() && !sent.participants().isEmpty()) {
            db.update(
                    "UPDATE messages SET group_id = ?, group_key = ? WHERE " + (replace ? "" : "group_id IS NULL AND ")
                            + SAME_MESSAGE,
                    named,
                    named.map(McDataId::canonical),
                    key(sent));
        }
    }

    /** Reads the participants, one on each line. Only an ad hoc message has a row, and format 1 has no such table. */
    private static Optional<List<McDataId>> adHocParticipants(Database db, long sequence) throws SQLException {
        if (Schema.version(db) == 1) {
            return Optional.empty();
        }
        return db
                .query(
                        "SELECT participants FROM ad_hoc_messages WHERE message = ?",
                        row -> row.getString(1).lines().map(McDataId::of).toList(),
                        sequence)
                .stream()
                .findFirst();
    }

    public static Message message(Database db, ResultSet row) throws SQLException {
        byte[] payloads = row.getBytes("payloads");
        byte[] nonce = row.getBytes("nonce");
        Protection protection = Protection.of(
                        Protection.Scheme.valueOf(row.getString("scheme")),
                        row.getString("key_id"),
                        id(row, "proven_sender"),
                        row.getBoolean("under_csk"))
                .withNonce(
                        nonce == null || nonce.length != 16
                                ? null
                                : new UUID(
                                        ByteBuffer.wrap(nonce).getLong(),
                                        ByteBuffer.wrap(nonce).getLong(8)))
                .withProtectedAt(protectedAt(db, row));
        Optional<List<McDataId>> adHoc = adHocParticipants(db, row.getLong("seq"));
        SignallingPayload signalling = decode(row.getBytes("signalling"), SignallingPayload.class);
        if (signalling instanceof FdSignallingPayload) {
            protection = protection.withFileKeyMessage(fileKeyMessage(db, row.getLong("seq")));
        }
        return Message.builder(
                        row.getBoolean("sent") ? Message.Direction.SENT : Message.Direction.RECEIVED,
                        signalling,
                        payloads == null
                                ? List.of()
                                : decode(payloads, DataPayload.class).payloads())
                .from(id(row, "sender"))
                .to(id(row, "recipient"))
                .group(id(row, "group_id"))
                .controllerPsi(id(row, "controller"))
                .fromAlias(id(row, "from_alias"))
                .toAlias(id(row, "to_alias"))
                .adHoc(adHoc.isPresent())
                .participants(adHoc.orElse(List.of()))
                .protection(protection)
                .urgency(urgency(db, row.getLong("seq")))
                .build();
    }

    /** Reads the I_MESSAGE of a file's request. Format 1 has no such table. */
    private static @Nullable Octets fileKeyMessage(Database db, long sequence) throws SQLException {
        List<Octets> found = Schema.version(db) == 1
                ? List.of()
                : db.query(
                        "SELECT i_message FROM file_key_messages WHERE message = ?",
                        row -> Octets.copyOf(row.getBytes("i_message")),
                        sequence);
        return found.isEmpty() ? null : found.get(0);
    }

    /** Reads a message's urgency. A normal message without a priority has no row, and format 1 has no such table. */
    private static Urgency urgency(Database db, long sequence) throws SQLException {
        List<Urgency> found = Schema.version(db) == 1
                ? List.of()
                : db.query("SELECT level, priority FROM urgencies WHERE message = ?", Rows::urgency, sequence);
        return found.isEmpty() ? Urgency.normal() : found.get(0);
    }

    private static Urgency urgency(ResultSet row) throws SQLException {
        Urgency urgency = Urgency.of(Urgency.Level.valueOf(row.getString("level")));
        return row.getObject("priority") == null ? urgency : urgency.withPriority(row.getInt("priority"));
    }

    /** Reads when a message was protected. A store in format 1 does not record that time. */
    private static @Nullable Instant protectedAt(Database db, ResultSet row) throws SQLException {
        if (row.getString("scheme").equals(Protection.Scheme.NONE.name()) || Schema.version(db) == 1) {
            return null;
        }
        return db
                .query(
                        "SELECT protected_at FROM protection_times WHERE message = ?",
                        time -> Instant.ofEpochMilli(time.getLong(1)),
                        row.getLong("seq"))
                .stream()
                .findFirst()
                .orElse(null);
    }

    static StoredMessage stored(Database db, ResultSet row) throws SQLException {
        long sequence = row.getLong("seq");
        return StoredMessage.of(
                sequence,
                Instant.ofEpochMilli(row.getLong("stored_at")),
                message(db, row),
                StoredMessage.State.valueOf(row.getString("state")),
                row.getString("detail"),
                dispositions(db, sequence));
    }

    static List<Disposition> dispositions(Database db, long sequence) throws SQLException {
        return db.query("SELECT * FROM dispositions WHERE message = ? ORDER BY rowid", Rows::disposition, sequence);
    }

    public static Disposition disposition(ResultSet row) throws SQLException {
        return Disposition.of(
                decode(row.getBytes("notification"), Notification.class),
                id(row, "notifier"),
                id(row, "group_id"),
                Instant.ofEpochMilli(row.getLong("recorded_at")));
    }

    /** Writes a regroup's row, or deletes the row if there is no description. Returns how many rows changed. */
    public static int saveRegroup(Database db, McDataId group, @Nullable String description) throws SQLException {
        return description == null
                ? db.update("DELETE FROM regroups WHERE group_key = ?", group.canonical())
                : db.update("REPLACE INTO regroups VALUES (?, ?, ?)", group.canonical(), group.toString(), description);
    }

    public static Map<McDataId, String> regroups(Database db) throws SQLException {
        Map<McDataId, String> descriptions = new LinkedHashMap<>();
        if (Schema.version(db) > 1) {
            db.query(
                            "SELECT group_id, description FROM regroups ORDER BY rowid",
                            row -> Map.entry(McDataId.of(row.getString(1)), row.getString(2)))
                    .forEach(entry -> descriptions.put(entry.getKey(), entry.getValue()));
        }
        return descriptions;
    }

    private static @Nullable McDataId id(ResultSet row, String column) throws SQLException {
        String text = row.getString(column);
        return text == null ? null : McDataId.of(text);
    }

    private static <T> T decode(byte[] bytes, Class<T> type) {
        try {
            return type.cast(McDataMessage.decode(bytes));
        } catch (MalformedMessageException | ClassCastException e) {
            throw new IllegalArgumentException(e);
        }
    }
}
