package io.mcdata.core.internal;

import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.core.Warning;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Sends entries in order for each recipient, and tries each again until it has a final answer or expires. A repeat has
 * the same Message ID, so a recipient who got the first sees a duplicate.
 */
final class Outbox {
    /** After an outage the recipients are coming back too, so for this long "not there" is not final. */
    static final Duration GRACE = Duration.ofSeconds(60);

    private static final int LANE_WINDOW = 256;
    private static final int MAX_IN_FLIGHT = 1_000;
    private static final Set<Integer> NOT_THERE = Set.of(404, 477, 480, 500);
    private static final int NOBODY_AFFILIATED = 198;

    private record LaneKey(Optional<McDataId> target, boolean notifications) {}

    private static final class Item {
        final long order;
        final OutboxEntry entry;
        final Consumer<SendResult> then;
        Scheduler.Timer expiry = () -> {};

        @Nullable
        SendResult last;

        boolean mayHaveArrived;
        boolean timed;

        Item(long order, OutboxEntry entry, Consumer<SendResult> then) {
            this.order = order;
            this.entry = entry;
            this.then = then;
        }
    }

    /** What has had to wait goes one at a time, so that nothing overtakes it should it need another try. */
    private static final class Lane {
        final NavigableSet<Item> waiting = new TreeSet<>(Comparator.comparingLong(item -> item.order));
        Scheduler.@Nullable Timer pause;
        int inFlight;
        int failures;

        /** The order of the last item that met trouble, and of the last one sent. */
        long backlogEnd;

        long lastSent;

        boolean canSend(boolean inOrder) {
            return pause == null
                    && !waiting.isEmpty()
                    && inFlight
                            < (inOrder && Math.min(waiting.first().order, lastSent) <= backlogEnd ? 1 : LANE_WINDOW);
        }
    }

    private final Loop loop;
    private final boolean inOrder;
    private final Function<OutboxEntry, CompletableFuture<SendResult>> wire;
    private final Map<LaneKey, Lane> lanes = new LinkedHashMap<>();
    private final Set<Lane> ready = new LinkedHashSet<>();
    private final List<CompletableFuture<Void>> awaitingIdle = new ArrayList<>();
    private Instant graceEnd = Instant.MIN;
    private boolean online;
    private boolean pumping;
    private boolean closed;
    private boolean durable;
    private long added;
    private int inFlight;

    Outbox(Loop loop, boolean inOrder, Function<OutboxEntry, CompletableFuture<SendResult>> wire) {
        this.loop = loop;
        this.wire = wire;
        this.inOrder = inOrder;
    }

    /**
     * Calls {@code then} once. Nothing overtakes a {@code slow} entry. One that is new gets its first try however short
     * its expiry, if we are online.
     */
    void add(OutboxEntry entry, boolean restored, boolean slow, Consumer<SendResult> then) {
        added++;
        Item item = new Item(added, entry, then);
        item.mayHaveArrived = restored;
        Lane lane = lanes.computeIfAbsent(key(entry), unused -> new Lane());
        lane.waiting.add(item);
        boolean held = !online || restored || lane.pause != null;
        if (held || slow) {
            lane.backlogEnd = added;
        }
        if (held) {
            watch(lane, item);
        }
        ready.add(lane);
        pump();
        if (!held && lane.waiting.contains(item) && entry.expiry().isAfter(loop.now())) {
            watch(lane, item);
        }
    }

    private static LaneKey key(OutboxEntry entry) {
        Message message = entry.message();
        return entry.notification().isPresent()
                ? new LaneKey(message.from(), true)
                : new LaneKey(message.group().or(message::to), false);
    }

    void startGrace() {
        graceEnd = loop.now().plus(GRACE);
    }

    void setOnline(boolean now, boolean afterOutage) {
        online = now;
        if (now && afterOutage) {
            graceEnd = loop.now().plus(GRACE);
        }
        for (Lane lane : List.copyOf(lanes.values())) {
            if (!now) {
                lane.backlogEnd = added;
                List.copyOf(lane.waiting).forEach(item -> watch(lane, item));
            }
            ready.add(lane);
        }
        pump();
    }

    /** A loop, not recursion, since an answer can come before the call returns. */
    private void pump() {
        if (pumping) {
            return;
        }
        pumping = true;
        try {
            while (online && inFlight < MAX_IN_FLIGHT && !ready.isEmpty()) {
                Lane lane = ready.iterator().next();
                ready.remove(lane);
                if (lane.canSend(inOrder)) {
                    ready.add(lane);
                    Item next = lane.waiting.first();
                    // Its timer may be late, as after the host has slept.
                    if (next.timed && !next.entry.expiry().isAfter(loop.now())) {
                        expire(lane, next);
                    } else {
                        transmit(lane, next);
                    }
                }
            }
        } finally {
            pumping = false;
        }
        if (inFlight == 0) {
            List<CompletableFuture<Void>> idle = List.copyOf(awaitingIdle);
            awaitingIdle.clear();
            idle.forEach(each -> each.complete(null));
        }
    }

    private void transmit(Lane lane, Item item) {
        item.expiry.cancel();
        lane.waiting.remove(item);
        lane.lastSent = item.order;
        lane.inFlight++;
        inFlight++;
        wire.apply(item.entry).thenAccept(result -> {
            lane.inFlight--;
            inFlight--;
            answered(lane, item, result);
            ready.add(lane);
            pump();
        });
    }

    private void answered(Lane lane, Item item, SendResult result) {
        item.last = result;
        item.mayHaveArrived |= result instanceof SendResult.Unconfirmed;
        if (!isTransient(result)) {

            lane.failures = 0;
            if (item.entry.notification().isPresent()) {
                // They must keep up with what comes in, and their order matters little.
                lane.backlogEnd = 0;
            }
            finish(
                    lane,
                    item,
                    result instanceof SendResult.NotSent && item.mayHaveArrived
                            ? SendResult.unconfirmed("it may have left earlier; now " + result)
                            : result);
        } else if (closed) {
            finish(lane, item, atClose(item));
        } else {
            lane.backlogEnd = added;
            lane.waiting.add(item);
            pause(lane, result);
            watch(lane, item);
        }
    }

    private boolean isTransient(SendResult result) {
        if (result instanceof SendResult.Refused refused) {
            int code = refused.warning().map(Warning::code).orElse(0);
            boolean notThere = code == NOBODY_AFFILIATED || (code == 0 && NOT_THERE.contains(refused.sipStatus()));
            return refused.sipStatus() == 503
                    || refused.retryAfter().isPresent()
                    || (notThere && loop.now().isBefore(graceEnd));
        }
        return result instanceof SendResult.Unconfirmed
                || (result instanceof SendResult.NotSent notSent
                        && EnumSet.of(
                                        SendResult.Obstacle.OFFLINE,
                                        SendResult.Obstacle.QUEUE_FULL,
                                        SendResult.Obstacle.CLOSED)
                                .contains(notSent.obstacle()));
    }

    private void pause(Lane lane, SendResult result) {
        Optional<Duration> asked =
                result instanceof SendResult.Refused refused ? refused.retryAfter() : Optional.empty();
        if (lane.pause != null && asked.isEmpty()) {
            return;
        }
        if (lane.pause != null) {
            lane.pause.cancel();
        }
        Duration gap = BackOff.after(lane.failures, asked);
        lane.failures++;
        lane.pause = loop.schedule(gap, () -> {
            lane.pause = null;
            ready.add(lane);
            pump();
        });
        List.copyOf(lane.waiting).forEach(item -> watch(lane, item));
    }

    /** Sets the expiry of an item that has to wait. */
    private void watch(Lane lane, Item item) {
        item.expiry.cancel();
        item.timed = true;
        Duration left = Duration.between(loop.now(), item.entry.expiry());
        if (left.compareTo(Duration.ZERO) > 0) {
            item.expiry = loop.schedule(left, () -> expire(lane, item));
        } else {
            expire(lane, item);
        }
    }

    private void expire(Lane lane, Item item) {
        if (!lane.waiting.remove(item)) {
            return;
        }
        SendResult last = item.last;
        if (item.mayHaveArrived) {
            finish(
                    lane,
                    item,
                    last instanceof SendResult.Unconfirmed
                            ? last
                            : SendResult.unconfirmed("it expired, and may have left earlier"));
        } else {
            finish(
                    lane,
                    item,
                    last instanceof SendResult.Refused
                            ? last
                            : SendResult.notSent(SendResult.Obstacle.EXPIRED, "it expired before it could leave"));
        }
    }

    private void finish(Lane lane, Item item, SendResult result) {
        item.expiry.cancel();
        if (lane.waiting.isEmpty() && lane.inFlight == 0 && lanes.remove(key(item.entry), lane) && lane.pause != null) {
            lane.pause.cancel();
        }
        item.then.accept(result);
    }

    /** Completes when nothing is on its way. */
    CompletableFuture<Void> idle() {
        CompletableFuture<Void> idle = new CompletableFuture<>();
        awaitingIdle.add(idle);
        pump();
        return idle;
    }

    /** What is still on its way ends when the carrier gives it up. */
    void close(boolean storeIsDurable) {
        closed = true;
        online = false;
        durable = storeIsDurable;
        for (Lane lane : List.copyOf(lanes.values())) {
            for (Item item = lane.waiting.pollFirst(); item != null; item = lane.waiting.pollFirst()) {
                finish(lane, item, atClose(item));
            }
        }
    }

    private SendResult atClose(Item item) {
        if (durable && loop.now().isBefore(item.entry.expiry())) {
            return SendResult.queued();
        }
        return item.mayHaveArrived
                ? SendResult.unconfirmed("the client closed before an answer came")
                : SendResult.notSent(SendResult.Obstacle.CLOSED, "the client is closed");
    }
}
