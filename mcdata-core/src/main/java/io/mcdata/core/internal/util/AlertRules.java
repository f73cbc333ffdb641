package io.mcdata.core.internal.util;

import io.mcdata.core.Alert;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.StoredAlert;
import java.time.Duration;
import java.util.Optional;

/** The rules for recording emergency alerts, which every store shares. */
public final class AlertRules {
    /** Two clients that record the same end of an alert do so within this time. */
    private static final Duration SAME_END = Duration.ofMinutes(1);

    private AlertRules() {}

    /** Returns the newer alert with the time of the known alert, and with the known details that it lacks. */
    public static Alert updated(Alert known, Alert newer) {
        return newer.toBuilder()
                .time(known.time())
                .adHoc(known.isAdHoc() || newer.isAdHoc())
                .location(newer.location().or(known::location).orElse(null))
                .organisation(newer.organisation().or(known::organisation).orElse(null))
                .fromAlias(newer.fromAlias().or(known::fromAlias).orElse(null))
                .information(newer.information().or(known::information).orElse(null))
                .criteria(newer.criteria().or(known::criteria).orElse(null))
                .build();
    }

    /**
     * Decides what {@link io.mcdata.core.AlertStore#record} writes.
     *
     * @param latest the newest entry with the alert's user and group
     * @param withoutGroup the newest entry with the alert's user and no group
     * @return the entry to write, whose sequence is 0 if the entry is new, or empty if the store already has the news
     */
    public static Optional<StoredAlert> toWrite(
            Alert alert, Optional<StoredAlert> latest, Optional<StoredAlert> withoutGroup) {
        Alert plain = alert.toBuilder().repeat(false).doubtful(false).build();
        Optional<StoredAlert> standing = latest.filter(entry -> entry.alert().isActive())
                .or(() -> withoutGroup.filter(entry -> entry.alert().isActive()
                        && alert.isOwn()
                        && alert.isAdHoc()
                        && entry.alert().time().equals(alert.time())));
        if (standing.filter(entry -> outranks(entry.alert(), alert)).isPresent()) {
            return Optional.empty();
        } else if (standing.isPresent()) {
            return standing.map(entry -> StoredAlert.of(entry.sequence(), updated(entry.alert(), plain)));
        }
        return latest.filter(entry -> isSameEnd(entry.alert(), alert)).isPresent()
                ? Optional.empty()
                : Optional.of(StoredAlert.of(0, plain));
    }

    /** A request that waits for the server outranks what another client on the store hears of the earlier alert. */
    private static boolean outranks(Alert stored, Alert news) {
        boolean endedByOthers = !news.isActive()
                && news.state() != Alert.State.REFUSED
                && !news.endedBy().equals(Optional.of(news.from()));
        return (stored.state() == Alert.State.RAISING && endedByOthers)
                || (stored.state() != Alert.State.ACTIVE && news.isRepeat());
    }

    private static boolean isSameEnd(Alert stored, Alert alert) {
        return stored.state() == alert.state()
                && stored.endedBy().equals(alert.endedBy())
                && Duration.between(
                                        stored.endedAt().orElse(stored.time()),
                                        alert.endedAt().orElse(alert.time()))
                                .abs()
                                .compareTo(SAME_END)
                        < 0;
    }

    /** Whether the query has a condition that no alert can meet. */
    public static boolean isForMessagesOnly(HistoryQuery query) {
        return query.conversation().isPresent()
                || query.text().isPresent()
                || query.state().isPresent();
    }
}
