package io.mcdata.core;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.ApplicationId;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.codec.FileMetadata;
import io.mcdata.codec.Payload;
import io.mcdata.codec.PayloadType;
import io.mcdata.codec.Position;
import io.mcdata.codec.SignallingPayload;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.StringJoiner;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Short data, or the request to take a file, that was received or sent. {@link #toString()} leaves out the content. */
public final class Message {
    /** Which way a message went. */
    public enum Direction {
        RECEIVED,
        SENT
    }

    private final Direction direction;
    private final SignallingPayload signalling;
    private final List<Payload> payloads;
    private final @Nullable McDataId from;
    private final @Nullable McDataId to;
    private final @Nullable McDataId group;
    private final @Nullable McDataId controllerPsi;
    private final Protection protection;
    private final @Nullable McDataId fromAlias;
    private final @Nullable McDataId toAlias;
    private final Urgency urgency;
    private final boolean adHoc;
    private final List<McDataId> participants;

    private Message(Builder builder) {
        direction = builder.direction;
        signalling = builder.signalling;
        payloads = builder.payloads;
        from = builder.from;
        to = builder.to;
        group = builder.group;
        controllerPsi = builder.controllerPsi;
        protection = builder.protection;
        fromAlias = builder.fromAlias;
        toAlias = builder.toAlias;
        urgency = builder.urgency;
        adHoc = builder.adHoc;
        participants = builder.participants;
    }

    /** Starts building a message. This is for stores and tests; an application sends {@link ShortData}. */
    public static Builder builder(Direction direction, SignallingPayload signalling, List<Payload> payloads) {
        return new Builder(direction, signalling, payloads);
    }

    /** Starts building a copy of this message. This is for stores and tests. */
    public Builder toBuilder() {
        return builder(direction, signalling, payloads)
                .from(from)
                .to(to)
                .group(group)
                .controllerPsi(controllerPsi)
                .protection(protection)
                .fromAlias(fromAlias)
                .toAlias(toAlias)
                .urgency(urgency)
                .adHoc(adHoc)
                .participants(participants);
    }

    public Direction direction() {
        return direction;
    }

    /** The sender, as the server names them. Empty if the server does not say, as some do not. */
    public Optional<McDataId> from() {
        return Optional.ofNullable(from);
    }

    /** The recipient. Empty for a message that this client sent to a group. */
    public Optional<McDataId> to() {
        return Optional.ofNullable(to);
    }

    /** The group. For a message to a list of users, this is empty until the server has named the ad hoc group. */
    public Optional<McDataId> group() {
        return Optional.ofNullable(group);
    }

    /** Whether the message belongs to an ad hoc group, which the server makes from a list of users. */
    public boolean isAdHoc() {
        return adHoc;
    }

    /** The users, if this client sent the message with {@link ShortData#toUsers}. Otherwise the list is empty. */
    public List<McDataId> participants() {
        return participants;
    }

    /** The functional alias that the sender acts as. It is the server's word, also for a protected message. */
    public Optional<McDataId> fromAlias() {
        return Optional.ofNullable(fromAlias);
    }

    /** The functional alias to which the message was sent. For a sent message, {@link #to()} is that alias too. */
    public Optional<McDataId> toAlias() {
        return Optional.ofNullable(toAlias);
    }

    /**
     * Whether the message or file came as an emergency or under imminent peril, and with which priority. A message that
     * was received in a session has the urgency that the session had at that moment.
     */
    public Urgency urgency() {
        return urgency;
    }

    public UUID conversationId() {
        return signalling.conversationId();
    }

    public UUID messageId() {
        return signalling.messageId();
    }

    public Optional<UUID> inReplyTo() {
        return signalling.inReplyTo();
    }

    /** When the message was sent, by the sender's clock, to the second. */
    public Instant sentAt() {
        return signalling.dateAndTime();
    }

    /** Describes the file, if the message offers one. The file's name is the sender's, and is not safe as a path. */
    public Optional<FileMetadata> file() {
        return signalling instanceof FdSignallingPayload fd
                ? fd.metadata().or(() -> Optional.of(FileMetadata.of("")))
                : Optional.empty();
    }

    /**
     * The payloads. A file request has its URL here, or nothing if the file goes by MSRP. Short data that is only a
     * User location IE has no payloads.
     */
    public List<Payload> payloads() {
        return payloads;
    }

    /** Joins the TEXT and CODED TEXT payloads with line ends. The text may be empty, or hold control characters. */
    public String text() {
        StringJoiner lines = new StringJoiner("\n");
        for (Payload payload : payloads) {
            if (payload instanceof Payload.Text text && payload.type() == PayloadType.TEXT) {
                lines.add(text.text());
            } else if (payload instanceof Payload.CodedText coded) {
                coded.text().ifPresent(lines::add);
            }
        }
        return lines.toString();
    }

    /**
     * The position in the first LOCATION payload, or else in a User location IE of 6 octets. That IE is ignored beside
     * protected payloads, since a server can forge it.
     */
    public Optional<Position> position() {
        for (Payload payload : payloads) {
            if (payload instanceof Payload.Location location) {
                return Optional.of(location.position());
            }
        }
        return signalling.userLocation().filter(ie -> !protection.isEndToEnd()).flatMap(Position::from);
    }

    /** The id in the first ENHANCED STATUS payload. */
    public OptionalInt status() {
        for (Payload payload : payloads) {
            if (payload instanceof Payload.EnhancedStatus status) {
                return status.id();
            }
        }
        return OptionalInt.empty();
    }

    /** The application that the message is for. Empty for a message meant for the user. */
    public Optional<ApplicationId> application() {
        return signalling.application();
    }

    public Optional<DispositionRequest> dispositionRequest() {
        return signalling.dispositionRequest();
    }

    /** How the message was protected. For an outgoing message, this is how it will be protected when it leaves. */
    public Protection protection() {
        return protection;
    }

    /** The signalling as it travelled, for the rarer IEs. */
    public SignallingPayload signalling() {
        return signalling;
    }

    /** The controlling function's PSI, if the server named it. Notifications about the message repeat that PSI. */
    public Optional<McDataId> controllerPsi() {
        return Optional.ofNullable(controllerPsi);
    }

    /**
     * Starts an answer in the same conversation and for the same application: to the group if the message went to one,
     * and otherwise to the other party. The answer to a protected message is protected, and so is the answer to a
     * file whose request brought a key. Any other file shows its protection only in {@link FileOffer#message()}, once
     * the download has succeeded. While the server has not
     * named the ad hoc group of a message that this client sent, the answer goes to the same list of users.
     *
     * @throws IllegalStateException if the server did not say who sent a one-to-one message
     */
    public ShortData.Builder reply() {
        ShortData.Builder reply = replyAddress();
        application().ifPresent(reply::application);
        if (protection.isEndToEnd() || protection.fileKeyMessage().isPresent()) {
            reply.secure();
        }
        return reply.conversation(conversationId()).inReplyTo(messageId());
    }

    private ShortData.Builder replyAddress() {
        if (group != null) {
            return adHoc ? ShortData.toAdHocGroup(group) : ShortData.toGroup(group);
        } else if (!participants.isEmpty()) {
            return ShortData.toUsers(participants);
        } else if (direction == Direction.SENT && toAlias != null) {
            return ShortData.toAlias(toAlias);
        }
        return ShortData.to((direction == Direction.RECEIVED ? from() : to())
                .orElseThrow(() -> new IllegalStateException("the server did not say who sent " + this)));
    }

    private List<?> parts() {
        return List.of(
                direction,
                signalling,
                payloads,
                from(),
                to(),
                group(),
                controllerPsi(),
                protection,
                fromAlias(),
                toAlias(),
                urgency,
                adHoc,
                participants);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Message message && parts().equals(message.parts());
    }

    @Override
    public int hashCode() {
        return messageId().hashCode();
    }

    @Override
    public String toString() {
        return "message " + messageId();
    }

    /** Builds a message. Any of the parties may be left unknown. */
    public static final class Builder {
        private final Direction direction;
        private final SignallingPayload signalling;
        private final List<Payload> payloads;
        private @Nullable McDataId from;
        private @Nullable McDataId to;
        private @Nullable McDataId group;
        private @Nullable McDataId controllerPsi;
        private Protection protection = Protection.none();
        private @Nullable McDataId fromAlias;
        private @Nullable McDataId toAlias;
        private Urgency urgency = Urgency.normal();
        private boolean adHoc;
        private List<McDataId> participants = List.of();

        private Builder(Direction direction, SignallingPayload signalling, List<Payload> payloads) {
            this.direction = requireNonNull(direction, "direction");
            this.signalling = requireNonNull(signalling, "signalling");
            this.payloads = List.copyOf(payloads);
        }

        public Builder from(@Nullable McDataId from) {
            this.from = from;
            return this;
        }

        public Builder to(@Nullable McDataId to) {
            this.to = to;
            return this;
        }

        public Builder group(@Nullable McDataId group) {
            this.group = group;
            return this;
        }

        public Builder controllerPsi(@Nullable McDataId controllerPsi) {
            this.controllerPsi = controllerPsi;
            return this;
        }

        public Builder protection(Protection protection) {
            this.protection = requireNonNull(protection, "protection");
            return this;
        }

        public Builder fromAlias(@Nullable McDataId alias) {
            fromAlias = alias;
            return this;
        }

        public Builder toAlias(@Nullable McDataId alias) {
            toAlias = alias;
            return this;
        }

        public Builder urgency(Urgency urgency) {
            this.urgency = requireNonNull(urgency, "urgency");
            return this;
        }

        public Builder adHoc(boolean adHoc) {
            this.adHoc = adHoc;
            return this;
        }

        public Builder participants(List<McDataId> participants) {
            this.participants = List.copyOf(participants);
            return this;
        }

        public Message build() {
            return new Message(this);
        }
    }
}
