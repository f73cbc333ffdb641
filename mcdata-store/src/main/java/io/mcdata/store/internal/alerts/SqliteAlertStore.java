package io.mcdata.store.internal.alerts;

import io.mcdata.core.Alert;
import io.mcdata.core.AlertStore;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredAlert;
import io.mcdata.core.internal.util.AlertRules;
import io.mcdata.store.internal.Database;
import io.mcdata.store.internal.HistorySql;
import io.mcdata.store.internal.Schema;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Keeps alerts in the table {@code alerts}. Each write is synced, and the store's size limit never refuses one. */
public final class SqliteAlertStore implements AlertStore {
    /** Gives the writing connection, once the file has the present format. */
    public interface Writer {
        Database get() throws StoreException;
    }

    /** How many standing alerts of other users a client takes up. The history has the older ones too. */
    private static final int MAX_STANDING = 10_000;

    private final Database reader;
    private final Writer writer;

    public SqliteAlertStore(Database reader, Writer writer) {
        this.reader = reader;
        this.writer = writer;
    }

    @Override
    public List<StoredAlert> history(HistoryQuery query) throws StoreException {
        if (AlertRules.isForMessagesOnly(query)) {
            return List.of();
        }
        StringBuilder condition = new StringBuilder("seq > ? AND seq < ?");
        List<Object> values = new ArrayList<>(List.of(query.after(), query.before()));
        BiConsumer<String, Optional<?>> where = (test, value) -> value.ifPresent(present -> {
            condition.append(" AND ").append(test);
            values.add(present);
        });
        where.accept("? IN (user_key, ended_by_key)", query.peer().map(McDataId::canonical));
        where.accept("group_key = ?", query.group().map(McDataId::canonical));
        where.accept("raised_at >= ?", query.since().map(HistorySql::roundedUp));
        where.accept("raised_at < ?", query.until().map(HistorySql::roundedUp));
        condition
                .append(query.needsPosition() ? " AND latitude IS NOT NULL" : "")
                .append(query.isNewestFirst() ? " ORDER BY seq DESC LIMIT ?" : " ORDER BY seq LIMIT ?");
        return reader.read(db -> select(db, condition.toString(), values, query.limit()));
    }

    /** A file of the first format, which has not been written to yet, has no alerts. */
    private static List<StoredAlert> select(Database db, String condition, Object... values) throws SQLException {
        return Schema.version(db) == 1
                ? List.of()
                : db.query("SELECT * FROM alerts WHERE " + condition, SqliteAlertStore::read, values);
    }

    @Override
    public List<Alert> standing() throws StoreException {
        return reader
                .read(db -> select(
                        db,
                        "active AND (own OR seq IN (SELECT seq FROM alerts WHERE active"
                                + " ORDER BY seq DESC LIMIT ?)) ORDER BY seq",
                        MAX_STANDING))
                .stream()
                .map(StoredAlert::alert)
                .toList();
    }

    @Override
    public void record(Alert alert) throws StoreException {
        writer.get().write(true, db -> {
            Optional<StoredAlert> change = AlertRules.toWrite(
                    alert, latest(db, alert.from(), alert.group()), latest(db, alert.from(), Optional.empty()));
            return change.isEmpty() ? 0 : write(db, change.get());
        });
    }

    private static Optional<StoredAlert> latest(Database db, McDataId user, Optional<McDataId> group)
            throws SQLException {
        return select(
                        db,
                        "user_key = ? AND group_key IS ? ORDER BY seq DESC LIMIT 1",
                        user.canonical(),
                        group.map(McDataId::canonical))
                .stream()
                .findFirst();
    }

    private static int write(Database db, StoredAlert entry) throws SQLException {
        Alert alert = entry.alert();
        Optional<Location> location = alert.location();
        return db.update(
                "INSERT OR REPLACE INTO alerts (seq, user_key, group_key, ended_by_key, user, group_id, ended_by,"
                        + " state, active, own, ad_hoc, raised_at, ended_at, organisation, alias, information,"
                        + " criteria, latitude, longitude, altitude, accuracy, located_at, unverified_sender)"
                        + " VALUES (nullif(?, 0)" + ", ?".repeat(22) + ")",
                entry.sequence(),
                alert.from().canonical(),
                alert.group().map(McDataId::canonical),
                alert.endedBy().map(McDataId::canonical),
                alert.from(),
                alert.group(),
                alert.endedBy(),
                alert.state(),
                alert.isActive(),
                alert.isOwn(),
                alert.isAdHoc(),
                alert.time(),
                alert.endedAt(),
                alert.organisation(),
                alert.fromAlias(),
                alert.information(),
                alert.criteria(),
                location.map(place -> place.position().latitude()),
                location.map(place -> place.position().longitude()),
                location.flatMap(place -> place.altitude().stream().boxed().findFirst()),
                location.flatMap(place -> place.accuracy().stream().boxed().findFirst()),
                location.flatMap(Location::time),
                alert.unverifiedSender());
    }

    private static StoredAlert read(ResultSet row) throws SQLException {
        return StoredAlert.of(
                row.getLong("seq"),
                Alert.builder(McDataId.of(row.getString("user")), Instant.ofEpochMilli(row.getLong("raised_at")))
                        .group(id(row, "group_id"))
                        .state(Alert.State.valueOf(row.getString("state")))
                        .own(row.getBoolean("own"))
                        .adHoc(row.getBoolean("ad_hoc"))
                        .endedAt(
                                row.getObject("ended_at") == null
                                        ? null
                                        : Instant.ofEpochMilli(row.getLong("ended_at")))
                        .endedBy(id(row, "ended_by"))
                        .unverifiedSender(id(row, "unverified_sender"))
                        .organisation(row.getString("organisation"))
                        .fromAlias(id(row, "alias"))
                        .information(row.getString("information"))
                        .criteria(row.getString("criteria"))
                        .location(row.getObject("latitude") == null ? null : location(row))
                        .build());
    }

    private static @Nullable McDataId id(ResultSet row, String column) throws SQLException {
        String text = row.getString(column);
        return text == null ? null : McDataId.of(text);
    }

    private static Location location(ResultSet row) throws SQLException {
        Location location = Location.of(row.getDouble("latitude"), row.getDouble("longitude"));
        if (row.getObject("altitude") != null) {
            location = location.withAltitude(row.getInt("altitude"));
        }
        if (row.getObject("accuracy") != null) {
            location = location.withAccuracy(row.getDouble("accuracy"));
        }
        return row.getObject("located_at") == null
                ? location
                : location.withTime(Instant.ofEpochMilli(row.getLong("located_at")));
    }

    @Override
    public int prune(Instant before, int limit) throws StoreException {
        return writer.get()
                .write(
                        false,
                        db -> db.update(
                                "DELETE FROM alerts WHERE seq IN (SELECT seq FROM alerts"
                                        + " WHERE NOT active AND raised_at < ?1 AND ended_at < ?1"
                                        + " ORDER BY seq LIMIT ?2)",
                                HistorySql.roundedUp(before),
                                limit));
    }
}
