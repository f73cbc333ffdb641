package io.mcdata.core.internal.history;

import io.mcdata.core.Alert;
import io.mcdata.core.AlertStore;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.StoredAlert;
import io.mcdata.core.internal.util.AlertRules;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** Keeps the latest alerts in memory. To make room it forgets the oldest alert that has ended, or else the oldest. */
final class MemoryAlertStore implements AlertStore {
    /** This is twice the number of alerts that a client keeps standing. */
    private static final int MAX_ALERTS = 20_000;

    private record Key(Optional<McDataId> group, McDataId user) {
        static Key of(Alert alert) {
            return new Key(alert.group(), alert.from());
        }
    }

    private final NavigableMap<Long, StoredAlert> entries = new TreeMap<>();
    private final Map<Key, StoredAlert> latest = new HashMap<>();
    private long sequence;

    @Override
    public synchronized List<StoredAlert> history(HistoryQuery query) {
        if (AlertRules.isForMessagesOnly(query)) {
            return List.of();
        }
        return (query.isNewestFirst() ? entries.descendingMap() : entries)
                .values().stream()
                        .filter(entry -> entry.sequence() > query.after() && entry.sequence() < query.before())
                        .filter(entry -> matches(query, entry.alert()))
                        .limit(query.limit())
                        .toList();
    }

    private static boolean matches(HistoryQuery query, Alert alert) {
        return query.peer()
                        .map(peer -> peer.equals(alert.from()) || query.peer().equals(alert.endedBy()))
                        .orElse(true)
                && (query.group().isEmpty() || query.group().equals(alert.group()))
                && query.since().map(since -> !alert.time().isBefore(since)).orElse(true)
                && query.until().map(alert.time()::isBefore).orElse(true)
                && (!query.needsPosition() || alert.location().isPresent());
    }

    @Override
    public synchronized void record(Alert alert) {
        AlertRules.toWrite(
                        alert,
                        Optional.ofNullable(latest.get(Key.of(alert))),
                        Optional.ofNullable(latest.get(new Key(Optional.empty(), alert.from()))))
                .ifPresent(this::write);
        if (entries.size() > MAX_ALERTS) {
            remove(entries.values().stream()
                    .filter(entry -> !entry.alert().isActive())
                    .findFirst()
                    .orElse(entries.firstEntry().getValue()));
        }
    }

    private void write(StoredAlert change) {
        Optional.ofNullable(entries.get(change.sequence())).ifPresent(this::remove);
        StoredAlert entry = change.sequence() == 0 ? StoredAlert.of(++sequence, change.alert()) : change;
        entries.put(entry.sequence(), entry);
        latest.put(Key.of(entry.alert()), entry);
    }

    private void remove(StoredAlert entry) {
        entries.remove(entry.sequence());
        latest.remove(Key.of(entry.alert()), entry);
    }

    @Override
    public synchronized List<Alert> standing() {
        return entries.values().stream()
                .map(StoredAlert::alert)
                .filter(Alert::isActive)
                .toList();
    }

    @Override
    public synchronized int prune(Instant before, int limit) {
        List<StoredAlert> old = entries.values().stream()
                .filter(entry -> !entry.alert().isActive()
                        && entry.alert().time().isBefore(before)
                        && entry.alert().endedAt().filter(before::isAfter).isPresent())
                .limit(limit)
                .toList();
        old.forEach(this::remove);
        return old.size();
    }
}
