package io.mcdata.core.internal.outbox;

import io.mcdata.codec.DispositionType;
import io.mcdata.core.Disposition;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.Protection;
import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.core.SendResult.Obstacle;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An outbox entry that this client is sending, and what its tries have shown so far. Loop only. */
public final class OutboxItem {
    /** Identifies an entry in the same way as a store does. */
    public record Key(UUID messageId, Optional<McDataId> sender, Optional<DispositionType> notification) {
        public static Key of(OutboxEntry entry) {
            Message message = entry.message();
            return new Key(
                    message.messageId(), message.from(), entry.notification().map(Disposition::type));
        }
    }

    public final OutboxEntry entry;

    /** Whether an earlier run, or another process, queued the entry. */
    public final boolean adopted;

    /** Is called once, with the item's result. */
    public final Consumer<SendResult> resultListener;

    /** When the item expires, in {@link Scheduler#elapsed()} time, which a step of the clock does not move. */
    public Duration deadline;

    /** Whether the store's outbox has the entry. */
    public boolean stored;

    /** Whether a copy may have reached the server, so that "not sent" and "refused" could be untrue. */
    public boolean mayHaveArrived;

    /** Whether the server has accepted a copy without its key, and the item stays for the copy with the key. */
    public boolean awaitsKeyCopy;

    /** Whether the operator's rules have stopped the item. They would stop every client of this user. */
    public boolean forbidden;

    public boolean ended;
    public int tries;
    public @Nullable SendResult lastResult;

    /** The item's place in the order of sending. */
    public long order;

    /** Whether the item goes by MSRP, so that a short message queued after it could overtake it. */
    public boolean large;

    /** The scheme of the latest try, or null while every try has had the scheme that the message was queued with. */
    public Protection.@Nullable Scheme triedScheme;

    public Duration notBefore = Duration.ofSeconds(Long.MIN_VALUE);
    public @Nullable OutboxLane lane;
    public Scheduler.@Nullable Timer expiryTimer;

    public OutboxItem(OutboxEntry entry, boolean adopted, Duration deadline, Consumer<SendResult> resultListener) {
        this.entry = entry;
        this.adopted = adopted;
        this.deadline = deadline;
        this.resultListener = resultListener;
        stored = adopted;
        mayHaveArrived = adopted && entry.mayHaveLeft();
    }

    public boolean isNotification() {
        return entry.notification().isPresent();
    }

    /** The kind of lane in which the item starts. */
    public OutboxLane.Kind homeLane() {
        return isNotification() ? OutboxLane.Kind.NOTIFICATIONS : OutboxLane.Kind.MESSAGES;
    }

    public boolean isExpiredAt(Duration elapsed) {
        return deadline.compareTo(elapsed) <= 0;
    }

    /** The last try's result if that names a cause of its own, and otherwise that the item expired. */
    public SendResult resultAtExpiry() {
        SendResult last = lastResult;
        boolean waitedForLink = last instanceof SendResult.NotSent notSent
                && notSent.obstacle() != Obstacle.NO_KEY
                && notSent.obstacle() != Obstacle.NO_CONNECTION;
        return last == null || last.isAccepted() || waitedForLink
                ? SendResult.notSent(Obstacle.EXPIRED, "it expired before it could leave")
                : last;
    }

    /**
     * Returns the result of all tries together: Unconfirmed if the last try failed but an earlier one may have arrived.
     */
    public SendResult overAllTries(SendResult last) {
        if (!mayHaveArrived || !(last instanceof SendResult.NotSent || last instanceof SendResult.Refused)) {
            return last;
        }
        Obstacle obstacle = last instanceof SendResult.NotSent notSent ? notSent.obstacle() : null;
        return SendResult.unconfirmed(
                obstacle == Obstacle.EXPIRED
                        ? "it expired, and may have left earlier"
                        : obstacle == Obstacle.CLOSED
                                ? "the client closed before an answer came"
                                : "an earlier try may have arrived; the last was " + last);
    }
}
