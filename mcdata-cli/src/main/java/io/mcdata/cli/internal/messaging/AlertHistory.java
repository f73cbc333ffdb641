package io.mcdata.cli.internal.messaging;

import io.mcdata.core.AlertStore;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredAlert;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/** Reads the stored alerts that match a query, a page at a time. */
final class AlertHistory {
    private static final int PAGE = 200;

    private final Deque<StoredAlert> page = new ArrayDeque<>();
    private final HistoryQuery.Builder query;
    private final boolean newestFirst;

    /** The store, until its last page has been read. */
    private Optional<AlertStore> store;

    AlertHistory(Optional<AlertStore> store, HistoryQuery query) {
        this.store = store;
        this.query = query.toBuilder().limit(PAGE);
        newestFirst = query.isNewestFirst();
    }

    boolean hasNext() throws StoreException {
        if (page.isEmpty() && store.isPresent()) {
            List<StoredAlert> read = store.get().history(query.build());
            page.addAll(read);
            if (read.isEmpty()) {
                store = Optional.empty();
            } else if (newestFirst) {
                query.before(page.getLast().sequence());
            } else {
                query.after(page.getLast().sequence());
            }
        }
        return !page.isEmpty();
    }

    /** Whether the next alert comes before that time in the query's order. */
    boolean hasNextAheadOf(Instant time) throws StoreException {
        return hasNext() && page.getFirst().alert().time().isAfter(time) == newestFirst;
    }

    StoredAlert next() {
        return page.removeFirst();
    }
}
