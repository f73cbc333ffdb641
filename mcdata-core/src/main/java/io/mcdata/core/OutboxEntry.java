package io.mcdata.core;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.List;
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
    private final List<SipHeader> headers;

    private OutboxEntry(
            Message message,
            @Nullable Disposition notification,
            Instant expiry,
            boolean forServer,
            boolean mayHaveLeft,
            List<SipHeader> headers) {
        this.headers = List.copyOf(headers);
        this.forServer = forServer;
        this.mayHaveLeft = mayHaveLeft;
        this.message = requireNonNull(message, "message");
        this.notification = notification;
        this.expiry = requireNonNull(expiry, "expiry");
    }

    public static OutboxEntry of(Message message, @Nullable Disposition notification, Instant expiry) {
        return new OutboxEntry(message, notification, expiry, false, true, List.of());
    }

    /** A copy with another {@link #isForServer()}. */
    public OutboxEntry withForServer(boolean forServer) {
        return new OutboxEntry(message, notification, expiry, forServer, mayHaveLeft, headers);
    }

    /** A copy with another {@link #mayHaveLeft()}. */
    public OutboxEntry withMayHaveLeft(boolean mayHaveLeft) {
        return new OutboxEntry(message, notification, expiry, forServer, mayHaveLeft, headers);
    }

    /** A copy with other {@link #headers()}. */
    public OutboxEntry withHeaders(List<SipHeader> headers) {
        return new OutboxEntry(message, notification, expiry, forServer, mayHaveLeft, headers);
    }

    /**
     * The SIP headers that the application added to the message; by default there are none. If a store does not keep
     * them, a message that a later run sends goes without them.
     */
    public List<SipHeader> headers() {
        return headers;
    }

    /** Whether the entry was queued for a server, so that an off-network client leaves it. The default is false. */
    public boolean isForServer() {
        return forServer;
    }

    /** False only if the entry's last holder knew that no copy had reached the server. The default is true. */
    public boolean mayHaveLeft() {
        return mayHaveLeft;
    }

    public Message message() {
        return message;
    }

    public Optional<Disposition> notification() {
        return Optional.ofNullable(notification);
    }

    /** The time after which the entry is not tried again. */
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
                && mayHaveLeft == that.mayHaveLeft
                && headers.equals(that.headers);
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
