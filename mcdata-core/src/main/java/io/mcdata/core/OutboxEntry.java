package io.mcdata.core;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What waits to be sent: a message of ours, or our notification about a received one. For stores. */
public final class OutboxEntry {
    private final Message message;
    private final @Nullable Disposition notification;
    private final Instant expiry;
    private final boolean offNetwork;
    private final boolean mayHaveLeft;

    private OutboxEntry(
            Message message,
            @Nullable Disposition notification,
            Instant expiry,
            boolean offNetwork,
            boolean mayHaveLeft) {
        this.offNetwork = offNetwork;
        this.mayHaveLeft = mayHaveLeft;
        this.message = requireNonNull(message, "message");
        this.notification = notification;
        this.expiry = requireNonNull(expiry, "expiry");
    }

    public static OutboxEntry of(Message message, @Nullable Disposition notification, Instant expiry) {
        return new OutboxEntry(message, notification, expiry, false, true);
    }

    /** A copy with another {@link #isOffNetwork()}. */
    public OutboxEntry withOffNetwork(boolean offNetwork) {
        return new OutboxEntry(message, notification, expiry, offNetwork, mayHaveLeft);
    }

    /** A copy with another {@link #mayHaveLeft()}. */
    public OutboxEntry withMayHaveLeft(boolean mayHaveLeft) {
        return new OutboxEntry(message, notification, expiry, offNetwork, mayHaveLeft);
    }

    /** Whether an off-network client queued it. False, the default, means that it is meant for a server. */
    public boolean isOffNetwork() {
        return offNetwork;
    }

    /** False only if the last client that held it knew that no copy had reached the server. The default is true. */
    public boolean mayHaveLeft() {
        return mayHaveLeft;
    }

    public Message message() {
        return message;
    }

    public Optional<Disposition> notification() {
        return Optional.ofNullable(notification);
    }

    /** From then on it is not tried again. */
    public Instant expiry() {
        return expiry;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof OutboxEntry that
                && message.equals(that.message)
                && Objects.equals(notification, that.notification)
                && expiry.equals(that.expiry)
                && offNetwork == that.offNetwork
                && mayHaveLeft == that.mayHaveLeft;
    }

    @Override
    public int hashCode() {
        return Objects.hash(message, notification);
    }

    @Override
    public String toString() {
        return (notification == null ? "" : notification.type() + " for ") + message;
    }
}
