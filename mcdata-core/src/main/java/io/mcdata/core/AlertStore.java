package io.mcdata.core;

import java.time.Instant;
import java.util.List;

/**
 * The part of a {@link MessageStore} that holds emergency alerts, with one entry for each alert from its start to its
 * end. An application reads it with {@link #history}; the other methods are the client's. It is thread-safe. An
 * application may implement it; any method that a later release adds will have a default.
 */
public interface AlertStore {
    /**
     * Returns one page of the alerts that match the query. The peer is the user who raised or ended an alert, and times
     * are compared with {@link Alert#time()}. A query with a condition that only a message can meet finds no alert.
     */
    List<StoredAlert> history(HistoryQuery query) throws StoreException;

    /**
     * Updates the entry of the standing alert that has the same user and group, or else adds an entry. An entry keeps
     * its first time, and keeps its location until a new one comes. Whether the alert is a repeat or is doubtful is not
     * stored. Several clients may record the same alert and the same end, and must leave one entry.
     */
    void record(Alert alert) throws StoreException;

    /** Returns the alerts that are {@link Alert#isActive() active}, in the order of storing. */
    List<Alert> standing() throws StoreException;

    /** Deletes up to {@code limit} alerts that both began and ended before that time, and returns how many. */
    int prune(Instant before, int limit) throws StoreException;
}
