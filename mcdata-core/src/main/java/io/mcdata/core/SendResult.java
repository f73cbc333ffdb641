package io.mcdata.core;

import io.mcdata.core.internal.util.Printable;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What came of handing a message to the server. {@code toString()} is a sentence for people. These five kinds are all
 * that there will be.
 */
public abstract sealed class SendResult {
    private final String description;

    private SendResult(String description) {
        this.description = Printable.line(description);
    }

    public static Accepted accepted() {
        return new Accepted(null);
    }

    public static Refused refused(int sipStatus, String reasonPhrase, @Nullable Warning warning) {
        return refused(sipStatus, reasonPhrase, warning, null);
    }

    public static Refused refused(
            int sipStatus, String reasonPhrase, @Nullable Warning warning, @Nullable Duration retryAfter) {
        return new Refused(sipStatus, reasonPhrase, warning, retryAfter, "");
    }

    public static Queued queued() {
        return new Queued();
    }

    public static Unconfirmed unconfirmed(String cause) {
        return new Unconfirmed(cause);
    }

    public static NotSent notSent(Obstacle obstacle, String cause) {
        return new NotSent(obstacle, cause);
    }

    public final boolean isAccepted() {
        return this instanceof Accepted;
    }

    @Override
    public final String toString() {
        return description;
    }

    /** Returns what {@code equals} compares beside the description. */
    Object details() {
        return "";
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return other instanceof SendResult that
                && description.equals(that.description)
                && details().equals(that.details());
    }

    @Override
    public final int hashCode() {
        return description.hashCode();
    }

    /**
     * The server took the message or, off the network, the message has left. Only a notification shows that the message
     * has arrived.
     */
    public static final class Accepted extends SendResult {
        private final @Nullable McDataId adHocGroup;

        private Accepted(@Nullable McDataId adHocGroup) {
            super("accepted");
            this.adHocGroup = adHocGroup;
        }

        @Override
        Object details() {
            return adHocGroup();
        }

        /** A copy with that {@link #adHocGroup()}. */
        public Accepted withAdHocGroup(@Nullable McDataId group) {
            return new Accepted(group);
        }

        /** The group that the server made for a message to a list of users. A server need not name that group. */
        public Optional<McDataId> adHocGroup() {
            return Optional.ofNullable(adHocGroup);
        }
    }

    /** The server refused the message. */
    public static final class Refused extends SendResult {
        private final int sipStatus;
        private final String reasonPhrase;
        private final @Nullable Warning warning;

        private final @Nullable Duration retryAfter;
        private final String remark;

        private Refused(
                int sipStatus,
                String reasonPhrase,
                @Nullable Warning warning,
                @Nullable Duration retryAfter,
                String remark) {
            super("refused: " + sipStatus + " " + reasonPhrase + (warning == null ? "" : ", " + warning)
                    + (remark.isEmpty() ? "" : " (" + remark + ")"));
            this.remark = Printable.line(remark);
            this.sipStatus = sipStatus;
            this.reasonPhrase = Printable.line(reasonPhrase);
            this.warning = warning;
            this.retryAfter = retryAfter;
        }

        @Override
        Object details() {
            return List.of(warning(), retryAfter());
        }

        /** A copy with that {@link #remark()}, which is also added to the description. Empty text means no remark. */
        public Refused withRemark(String remark) {
            return new Refused(sipStatus, reasonPhrase, warning, retryAfter, remark);
        }

        /** What the client knows beside the peer's answer, such as that the request went by TCP. */
        public Optional<String> remark() {
            return Optional.of(remark).filter(text -> !text.isEmpty());
        }

        public String reasonPhrase() {
            return reasonPhrase;
        }

        /**
         * How long the server asked the client to wait. The outbox waits that long, unless the message expires first.
         */
        public Optional<Duration> retryAfter() {
            return Optional.ofNullable(retryAfter);
        }

        /** The SIP status, or the HTTP status for an upload. 401 and 407 mean missing or wrong credentials. */
        public int sipStatus() {
            return sipStatus;
        }

        public Optional<Warning> warning() {
            return Optional.ofNullable(warning);
        }
    }

    /** The client closed with the message in its durable outbox. The next client on that store sends it. */
    public static final class Queued extends SendResult {
        private Queued() {
            super("queued: it stays in the outbox");
        }
    }

    /** No answer came. The message may or may not have arrived. */
    public static final class Unconfirmed extends SendResult {
        private Unconfirmed(String cause) {
            super("unconfirmed: " + cause);
        }
    }

    /** The message never left, so it is safe to send again. */
    public static final class NotSent extends SendResult {
        private final Obstacle obstacle;

        private NotSent(Obstacle obstacle, String cause) {
            super("not sent: " + cause);
            this.obstacle = obstacle;
        }

        @Override
        Object details() {
            return obstacle;
        }

        public Obstacle obstacle() {
            return obstacle;
        }
    }

    /** Why a message did not leave. A later release may add to these. */
    public enum Obstacle {
        TOO_LARGE,
        OFFLINE,
        QUEUE_FULL,
        CLOSED,
        NO_KEY,
        EXPIRED,
        UNREADABLE,
        CANCELLED,
        /** Off the network: no address was set for the target. */
        NO_ADDRESS,
        /** A rule forbids the message: of the group, of the format off the network, or of its protection. */
        NOT_ALLOWED,
        /** The SIP link is up, but the MSRP peer or the content server could not be reached. */
        NO_CONNECTION,
        /** The server lacks what the message needs, as when it answers an MSRP offer without an MSRP stream. */
        UNSUPPORTED
    }
}
