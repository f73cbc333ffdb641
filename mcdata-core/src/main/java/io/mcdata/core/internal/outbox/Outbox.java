package io.mcdata.core.internal.outbox;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.SendResult;
import io.mcdata.core.SendResult.Obstacle;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.core.internal.outbox.OutboxLane.Kind;
import io.mcdata.core.internal.secure.OutboundProtection;
import io.mcdata.core.internal.util.BackOff;
import io.mcdata.core.internal.util.RetryPolicy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Sends items in order for each recipient, and tries each again until it has a final answer or expires. A repeat has
 * the same Message ID, so a recipient who got the first copy sees a duplicate. Loop only.
 */
public final class Outbox {
    /** How long a message that went without its key waits for DELIVERED before it goes again with the key. */
    private static final Duration KEY_COPY_DELAY = Duration.ofSeconds(2);

    private static final int MAX_IN_FLIGHT = 1_000;

    /** After this many tries, each 500 for an item is followed by a try of the item behind it. */
    private static final int TRIES_BEFORE_STEPPING_ASIDE = 8;

    /** Transmits the outbox's items, and is told what becomes of them. */
    public interface Sender {
        CompletableFuture<OutboundProtection.Sent> transmit(OutboxItem item);

        /** Whether an item for which no key was found should wait until a key comes. */
        boolean waitsForKey(OutboxItem item, SendResult missing);

        /**
         * Reports that the server has accepted a message without its key. The item stays, for the copy with the key.
         */
        void acceptedWithoutKey(OutboxItem item);

        /** Reports that the item has left the outbox. A result of Queued means that the client closed first. */
        void ended(OutboxItem item, SendResult last);
    }

    public final RestartGrace grace;
    private final EventLoop loop;
    private final boolean inOrder;
    private final Sender sender;
    private final Map<OutboxLane.Key, OutboxLane> lanes = new LinkedHashMap<>();
    private final Set<OutboxLane> ready = new LinkedHashSet<>();
    private final List<CompletableFuture<Void>> awaitingIdle = new ArrayList<>();
    private boolean online;
    private boolean pumping;
    private boolean flushing;
    private boolean closed;
    private long added;
    private int inFlight;

    public Outbox(EventLoop loop, Carrier carrier, Sender sender) {
        this.loop = loop;
        this.sender = sender;
        inOrder = carrier.keepsOrder();
        grace = new RestartGrace(loop, carrier.missesRestarts());
    }

    /** Queues an item. A new item gets its first try however short its expiry, unless its lane is held up. */
    public void add(OutboxItem item) {
        added++;
        item.order = added;
        OutboxLane lane = enter(item, item.homeLane());
        if (!online || item.adopted || lane.pause != null) {
            lane.backlogEnd = added;
            watchExpiry(item);
        }
        pump();
        if (lane.waiting.contains(item) && !item.isExpiredAt(loop.elapsed())) {
            watchExpiry(item);
        }
    }

    private OutboxLane enter(OutboxItem item, Kind kind) {
        OutboxLane before = item.lane;
        OutboxLane lane = lanes.computeIfAbsent(OutboxLane.Key.of(item, kind), OutboxLane::new);
        item.lane = lane;
        lane.waiting.add(item);
        ready.add(lane);
        if (before != null) {
            dropIfEmpty(before);
        }
        return lane;
    }

    private void dropIfEmpty(OutboxLane lane) {
        if (lane.isEmpty() && lanes.remove(lane.key, lane)) {
            lane.endPause();
            ready.remove(lane);
        }
    }

    public void setOnline(boolean now) {
        online = now;
        for (OutboxLane lane : List.copyOf(lanes.values())) {
            if (!now) {
                lane.backlogEnd = added;
                List.copyOf(lane.waiting).forEach(this::watchExpiry);
            }
            ready.add(lane);
        }
        pump();
    }

    /** Ends every back-off and Retry-After wait. */
    public void endPauses() {
        lanes.values().forEach(OutboxLane::endPause);
        ready.addAll(lanes.values());
        pump();
    }

    /** Ends the back-off of the items that wait for a key. */
    public void keysChanged() {
        endPauses(Kind.AWAITING_KEY);
        pump();
    }

    private void endPauses(Kind kind) {
        for (OutboxLane lane : lanes.values()) {
            if (lane.key.kind() == kind) {
                lane.endPause();
                ready.add(lane);
            }
        }
    }

    /** The items that are not in flight. */
    public List<OutboxItem> waiting() {
        return lanes.values().stream().flatMap(lane -> lane.waiting.stream()).toList();
    }

    public boolean isOnline() {
        return online;
    }

    /** Sends every item that may leave. It loops instead of recursing, since an answer can come within the call. */
    private void pump() {
        if (pumping) {
            return;
        }
        pumping = true;
        try {
            while (online && inFlight < MAX_IN_FLIGHT && !ready.isEmpty()) {
                OutboxLane lane = ready.iterator().next();
                ready.remove(lane);
                if (lane.canSend(inOrder)) {
                    ready.add(lane);
                    advance(lane, lane.waiting.first());
                }
            }
        } finally {
            pumping = false;
        }
        if (inFlight == 0 && !awaitingIdle.isEmpty()) {
            List<CompletableFuture<Void>> idle = List.copyOf(awaitingIdle);
            awaitingIdle.clear();
            idle.forEach(each -> each.complete(null));
        }
    }

    private void advance(OutboxLane lane, OutboxItem item) {
        Duration now = loop.elapsed();
        if (item.expiryTimer != null && item.isExpiredAt(now)) {
            // The item has expired, but its timer is late, as happens on a busy event loop.
            end(item, item.resultAtExpiry());
        } else if (!flushing && item.notBefore.compareTo(now) > 0) {
            pause(lane, item.notBefore.minus(now));
        } else {
            lane.sent(item);
            inFlight++;
            sender.transmit(item).thenAccept(sent -> {
                lane.answered();
                inFlight--;
                ready.add(lane);
                if (item.ended) {
                    dropIfEmpty(lane);
                } else {
                    answered(lane, item, sent);
                }
                pump();
            });
        }
    }

    private void answered(OutboxLane lane, OutboxItem item, OutboundProtection.Sent sent) {
        SendResult result = sent.result();
        SendResult previous = item.lastResult;
        item.tries++;
        item.lastResult = result;
        item.mayHaveArrived |= result instanceof SendResult.Unconfirmed || result.isAccepted();
        boolean excused =
                grace.excuses(result, previous, lane) || (item.awaitsKeyCopy && RetryPolicy.isNotThere(result));
        boolean lacksKey = hasObstacle(result, Obstacle.NO_KEY) && sender.waitsForKey(item, result);
        if (excused || lacksKey || RetryPolicy.isPassing(result)) {
            tryAgain(item, laneKindAfter(result, item, lane.key.kind()), result);
            return;
        }
        lane.failures = 0;
        if (item.isNotification()) {
            // Notifications stop going one at a time: they must keep up with arrivals, and their order matters little.
            lane.backlogEnd = 0;
        }
        if (result.isAccepted() && sent.withoutKey()) {
            awaitKeyCopy(item);
        } else {
            end(item, result);
        }
    }

    private Kind laneKindAfter(SendResult result, OutboxItem item, Kind present) {
        if (present != item.homeLane()) {
            return present;
        } else if (hasObstacle(result, Obstacle.NO_KEY)) {
            return Kind.AWAITING_KEY;
        } else if (hasObstacle(result, Obstacle.NO_CONNECTION)) {
            return Kind.AWAITING_MSRP;
        }
        boolean failing = result instanceof SendResult.Refused refused && refused.sipStatus() == 500;
        boolean firstToFail = !lanes.containsKey(OutboxLane.Key.of(item, Kind.FAILING));
        return failing && firstToFail && item.tries >= TRIES_BEFORE_STEPPING_ASIDE ? Kind.FAILING : present;
    }

    private static boolean hasObstacle(SendResult result, Obstacle obstacle) {
        return result instanceof SendResult.NotSent notSent && notSent.obstacle() == obstacle;
    }

    private void tryAgain(OutboxItem item, Kind kind, SendResult result) {
        if (closed) {
            end(item, SendResult.queued());
            return;
        }
        OutboxLane lane = enter(item, kind);
        if (kind == item.homeLane()) {
            restoreOrder(item);
        }
        lane.backlogEnd = added;
        Optional<Duration> asked =
                result instanceof SendResult.Refused refused ? refused.retryAfter() : Optional.empty();
        if (lane.pause == null || asked.isPresent()) {
            pause(lane, BackOff.after(lane.failures, asked, loop.random()));
            lane.failures++;
            List.copyOf(lane.waiting).forEach(this::watchExpiry);
        }
        watchExpiry(item);
    }

    /**
     * Puts the failing items back in their home lane when the item behind them has failed too. That shows that the
     * server is away, so the original order applies again.
     */
    private void restoreOrder(OutboxItem behind) {
        OutboxLane failing = lanes.get(OutboxLane.Key.of(behind, Kind.FAILING));
        if (failing != null) {
            for (OutboxItem item : List.copyOf(failing.waiting)) {
                if (item.homeLane() == behind.homeLane()) {
                    failing.waiting.remove(item);
                    enter(item, item.homeLane());
                }
            }
        }
    }

    /** Keeps an accepted message until DELIVERED shows that the recipient has the key, or a copy carries the key. */
    private void awaitKeyCopy(OutboxItem item) {
        cancelExpiry(item);
        item.awaitsKeyCopy = true;
        item.notBefore = loop.elapsed().plus(KEY_COPY_DELAY);
        item.deadline = Collections.max(List.of(item.deadline, item.notBefore.plus(RetryPolicy.RESTART_GRACE)));
        sender.acceptedWithoutKey(item);
        if (closed) {
            end(item, SendResult.queued());
        } else {
            enter(item, Kind.KEY_COPIES);
            watchExpiry(item);
        }
    }

    private void pause(OutboxLane lane, Duration gap) {
        lane.endPause();
        lane.pause = loop.schedule(gap, () -> {
            lane.pause = null;
            ready.add(lane);
            pump();
        });
    }

    /** Starts the expiry timer of a waiting item. An item in flight at its expiry is judged by its answer instead. */
    private void watchExpiry(OutboxItem item) {
        if (item.ended || !requireNonNull(item.lane).waiting.contains(item)) {
            return;
        }
        Duration now = loop.elapsed();
        if (item.isExpiredAt(now)) {
            end(item, item.resultAtExpiry());
        } else if (item.expiryTimer == null) {
            item.expiryTimer = loop.schedule(item.deadline.minus(now), () -> {
                item.expiryTimer = null;
                watchExpiry(item);
                pump();
            });
        }
    }

    private static void cancelExpiry(OutboxItem item) {
        if (item.expiryTimer != null) {
            item.expiryTimer.cancel();
            item.expiryTimer = null;
        }
    }

    /** Ends an item from outside, as when DELIVERED has come. The answer to a try that is on its way is ignored. */
    public void settle(OutboxItem item, SendResult result) {
        end(item, result);
        pump();
    }

    private void end(OutboxItem item, SendResult result) {
        if (item.ended) {
            return;
        }
        item.ended = true;
        cancelExpiry(item);
        OutboxLane lane = item.lane;
        if (lane != null) {
            lane.waiting.remove(item);
            ready.add(lane);
            dropIfEmpty(lane);
        }
        sender.ended(item, result);
    }

    /** Sends the key copies now, since there may be no later chance. The future completes when nothing is in flight. */
    public CompletableFuture<Void> flush() {
        flushing = true;
        endPauses(Kind.KEY_COPIES);
        CompletableFuture<Void> idle = new CompletableFuture<>();
        awaitingIdle.add(idle);
        pump();
        return idle;
    }

    /** Ends the items that wait. Items in flight end when the carrier gives them up. */
    public void close() {
        closed = true;
        online = false;
        for (OutboxLane lane : List.copyOf(lanes.values())) {
            List.copyOf(lane.waiting).forEach(item -> end(item, SendResult.queued()));
        }
    }
}
