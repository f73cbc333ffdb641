package io.mcdata.core.internal.outbox;

import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Scheduler;
import java.time.Duration;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The outbox's items for one recipient that keep their order and share a back-off. Loop only. */
public final class OutboxLane {
    private static final int WINDOW = 256;

    /**
     * The kinds of lane that a recipient has. A message that is held up by a fault of its own moves to a side lane, so
     * that it blocks no message that could leave.
     */
    public enum Kind {
        MESSAGES,
        NOTIFICATIONS,
        AWAITING_KEY,
        AWAITING_MSRP,
        /** Items that keep getting 500, which may be the server's answer to that item alone. */
        FAILING,
        /** Accepted messages that go again with their I_MESSAGE, unless DELIVERED comes first. */
        KEY_COPIES
    }

    /** Names a lane. */
    public record Key(Optional<McDataId> target, Kind kind) {
        public static Key of(OutboxItem item, Kind kind) {
            Message message = item.entry.message();
            return new Key(
                    item.isNotification() ? message.from() : message.group().or(message::to), kind);
        }
    }

    public final Key key;
    public final NavigableSet<OutboxItem> waiting = new TreeSet<>(Comparator.comparingLong(item -> item.order));
    public Scheduler.@Nullable Timer pause;
    public int failures;

    /** When the server began to answer that the recipient is not there. */
    public @Nullable Duration notThereSince;

    /** Items up to this order have had to wait. They go one at a time, so that no retry is overtaken. */
    public long backlogEnd;

    private int inFlight;
    private long lastSent;
    private boolean largeInFlight;

    public OutboxLane(Key key) {
        this.key = key;
    }

    /** Whether the first waiting item may leave now. A large item waits for those before it, and travels alone. */
    public boolean canSend(boolean inOrder) {
        if (pause != null || waiting.isEmpty()) {
            return false;
        }
        OutboxItem next = waiting.first();
        boolean alone = largeInFlight || next.large || Math.min(next.order, lastSent) <= backlogEnd;
        return inFlight < (inOrder && alone ? 1 : WINDOW);
    }

    public void sent(OutboxItem item) {
        waiting.remove(item);
        lastSent = item.order;
        largeInFlight = item.large;
        inFlight++;
    }

    public void answered() {
        inFlight--;
        largeInFlight = false;
    }

    public boolean isEmpty() {
        return waiting.isEmpty() && inFlight == 0;
    }

    public void endPause() {
        if (pause != null) {
            pause.cancel();
            pause = null;
        }
    }
}
