package io.mcdata.store.internal;

import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.StoredMessage;
import io.mcdata.core.internal.util.StoreRules;
import java.sql.SQLException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;

/**
 * Reads and prunes the history in SQL. Each index ends with the sequence number, so a page costs the same at any depth.
 */
public final class HistorySql {
    private static final Instant LAST = Instant.ofEpochMilli(Long.MAX_VALUE - 1);
    private static final Instant FIRST = Instant.ofEpochMilli(Long.MIN_VALUE);

    /** A period with fewer messages than this is found by the index of times, and any other period by a scan. */
    private static final int SHORT_PERIOD = 5_000;

    /** The sequence numbers that lie just outside some messages. */
    private record Span(long after, long before) {}

    private HistorySql() {}

    public static List<StoredMessage> run(Database db, HistoryQuery query) throws SQLException {
        StringBuilder sql = new StringBuilder("SELECT * FROM messages WHERE seq > ? AND seq < ?");
        Span period = period(db, query);
        List<Object> values = new ArrayList<>(
                List.of(Math.max(query.after(), period.after), Math.min(query.before(), period.before)));
        BiConsumer<String, Optional<?>> where = (condition, value) -> value.ifPresent(present -> {
            sql.append(" AND ").append(condition);
            values.add(present);
        });
        where.accept("conversation = ?", query.conversation());
        where.accept("peer_key = ?", query.peer().map(McDataId::canonical));
        where.accept("group_key = ?", query.group().map(McDataId::canonical));
        // The plus keeps SQLite from using the index of times here, and then sorting whole messages in memory.
        where.accept("+stored_at >= ?", query.since().map(HistorySql::roundedUp));
        where.accept("+stored_at < ?", query.until().map(HistorySql::roundedUp));
        where.accept("instr(search, ?) > 0", query.text().map(StoreRules::folded));
        // The state is written into the SQL, or SQLite would not see that its partial index applies. An enum's name is
        // safe there.
        query.state()
                .ifPresent(state ->
                        sql.append(" AND state = '").append(state.name()).append("'"));
        sql.append(query.needsPosition() ? " AND latitude IS NOT NULL" : "")
                .append(query.isNewestFirst() ? " ORDER BY seq DESC LIMIT ?" : " ORDER BY seq LIMIT ?");
        return db.queryUntil(
                StoreRules.fillsPage(query), sql.toString(), row -> Rows.stored(db, row), values, query.limit());
    }

    private static Span period(Database db, HistoryQuery query) throws SQLException {
        Span all = new Span(0, Long.MAX_VALUE);
        if (query.since().isEmpty() && query.until().isEmpty()) {
            return all;
        }
        return db.query(
                        "SELECT count(*), min(seq), max(seq) FROM (SELECT seq FROM messages INDEXED BY by_time"
                                + " WHERE stored_at >= ? AND stored_at < ? LIMIT ?)",
                        row -> row.getInt(1) == SHORT_PERIOD ? all : new Span(row.getLong(2) - 1, row.getLong(3) + 1),
                        roundedUp(query.since().orElse(FIRST)),
                        roundedUp(query.until().orElse(LAST)),
                        SHORT_PERIOD)
                .get(0);
    }

    /** See {@link io.mcdata.core.MessageStore#prune}. */
    public static int prune(Database db, Instant before, int limit) throws SQLException {
        List<Instant> newest = db.query(
                "SELECT stored_at FROM messages ORDER BY seq DESC LIMIT 1",
                row -> Instant.ofEpochMilli(row.getLong(1)));
        if (newest.isEmpty()) {
            return 0;
        }
        List<Long> firstKept = db.query(
                "SELECT seq FROM messages WHERE seq > (SELECT last_deleted FROM pruning)"
                        + " AND +stored_at >= ? AND +stored_at <= ? ORDER BY seq LIMIT 1",
                row -> row.getLong(1),
                before,
                roundedUp(StoreRules.latestCredibleTime(newest.get(0), before)));
        List<Long> old = db.query(
                "SELECT seq FROM messages WHERE seq < ? AND +stored_at < ? AND state <> 'NEW'"
                        + " AND seq NOT IN (SELECT message FROM outbox) ORDER BY seq LIMIT ?",
                row -> row.getLong(1),
                firstKept.isEmpty() ? Long.MAX_VALUE : firstKept.get(0),
                before,
                limit);
        for (long sequence : old) {
            db.update("DELETE FROM messages WHERE seq = ?", sequence);
            db.update("UPDATE pruning SET last_deleted = ?1 WHERE last_deleted < ?1", sequence);
        }
        return old.size();
    }

    /** Rounds a time up to the milliseconds that the store keeps, and into their range. */
    public static Instant roundedUp(Instant time) {
        return time.isAfter(LAST)
                ? LAST
                : time.isBefore(FIRST) ? FIRST : time.plusNanos(999_999).truncatedTo(ChronoUnit.MILLIS);
    }
}
