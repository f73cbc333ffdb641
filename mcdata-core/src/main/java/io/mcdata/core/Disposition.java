package io.mcdata.core;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.DispositionType;
import io.mcdata.codec.Notification;
import io.mcdata.codec.Position;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One recipient's notification about one message. */
public final class Disposition {
    private final Notification notification;
    private final @Nullable McDataId from;
    private final @Nullable McDataId group;
    private final Instant recordedAt;

    private Disposition(
            Notification notification, @Nullable McDataId from, @Nullable McDataId group, Instant recordedAt) {
        this.notification = requireNonNull(notification, "notification");
        this.from = from;
        this.group = group;
        this.recordedAt = recordedAt.truncatedTo(ChronoUnit.MILLIS);
    }

    /** Creates a disposition. This is for stores and tests. */
    public static Disposition of(
            Notification notification, @Nullable McDataId from, @Nullable McDataId group, Instant recordedAt) {
        return new Disposition(notification, from, group, recordedAt);
    }

    public DispositionType type() {
        return notification.disposition();
    }

    /** The user who sent the notification. Empty if neither the server nor the notification names that user. */
    public Optional<McDataId> from() {
        return Optional.ofNullable(from);
    }

    public Optional<McDataId> group() {
        return Optional.ofNullable(group);
    }

    public UUID conversationId() {
        return notification.conversationId();
    }

    /** The ID of the message reported on. */
    public UUID messageId() {
        return notification.messageId();
    }

    /** When the notification was sent, by the notifier's clock, to the second. */
    public Instant sentAt() {
        return notification.dateAndTime();
    }

    /** When this client received or made the notification, by its own clock, to the millisecond. */
    public Instant recordedAt() {
        return recordedAt;
    }

    /** Where the notifier was, if their client follows CR 0097. */
    public Optional<Position> position() {
        return notification.userLocation().flatMap(Position::from);
    }

    /** The notification as it travelled. */
    public Notification notification() {
        return notification;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Disposition that
                && notification.equals(that.notification)
                && Objects.equals(from, that.from)
                && Objects.equals(group, that.group)
                && recordedAt.equals(that.recordedAt);
    }

    @Override
    public int hashCode() {
        return Objects.hash(notification, from, group);
    }

    @Override
    public String toString() {
        return type() + " from " + (from == null ? "an unnamed recipient" : from) + " for message " + messageId();
    }
}
