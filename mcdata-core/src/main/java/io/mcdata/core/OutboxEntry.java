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
    private final boolean forServer;
    private final boolean mayHaveLeft;

    private OutboxEntry(
            Message message,
            @Nullable Disposition notification,
            Instant expiry,
            boolean forServer,
            boolean mayHaveLeft) {
        this.forServer = forServer;
        this.mayHaveLeft = mayHaveLeft;
        this.message = requireNonNull(message, "message");
        this.notification = notification;
        this.expiry = requireNonNull(expiry, "expiry");
    }

    public static OutboxEntry of(Message message, @Nullable Disposition notification, Instant expiry) {
        return new OutboxEntry(message, notification, expiry, false, true);
    }

    /** A copy with another {@link #isForServer()}. */
    public OutboxEntry withForServer(boolean forServer) {
        return new OutboxEntry(message, notification, expiry, forServer, mayHaveLeft);
    }

    /** A copy with another {@link #mayHaveLeft()}. */
    public OutboxEntry withMayHaveLeft(boolean mayHaveLeft) {
        return new OutboxEntry(message, notification, expiry, forServer, mayHaveLeft);
    }

    /** Whether it is known to be queued for a server, so that an off-network client leaves it. The default is false. */
    public boolean isForServer() {
        return forServer;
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
                && forServer == that.forServer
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
