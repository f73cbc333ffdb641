package io.mcdata.core.internal.send;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.DispositionType;
import io.mcdata.codec.FdNotification;
import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.codec.FileMetadata;
import io.mcdata.codec.Notification;
import io.mcdata.codec.Octets;
import io.mcdata.codec.Payload;
import io.mcdata.codec.Position;
import io.mcdata.codec.SdsNotification;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.codec.SignallingPayload;
import io.mcdata.codec.StatusCoding;
import io.mcdata.core.Dialect;
import io.mcdata.core.Disposition;
import io.mcdata.core.FileData;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.Protection;
import io.mcdata.core.Scheduler;
import io.mcdata.core.ShortData;
import io.mcdata.core.Urgency;
import io.mcdata.core.internal.carrier.AdHocAddress;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.FunctionalAliases;
import io.mcdata.core.internal.config.SdsSettings;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Generates messages (6.2.2) and notifications (6.2.3). Thread-safe. */
public final class MessageComposer {
    private final SdsSettings settings;
    private final Dialect dialect;
    private final Scheduler clock;
    private volatile @Nullable Position position;

    public MessageComposer(SdsSettings settings, Scheduler clock) {
        this.settings = settings;
        this.dialect = settings.dialect();
        this.clock = clock;
    }

    public void setPosition(@Nullable Position position) {
        this.position = position;
    }

    /** Makes a message. In a session it must name its sender, since no SIP request does so. */
    Message message(ShortData data, Protection protection, boolean namesSender) {
        SdsSignallingPayload.Builder signalling = SdsSignallingPayload.builder(
                clock.now(), data.conversationId().orElseGet(UUID::randomUUID), UUID.randomUUID());
        data.inReplyTo().ifPresent(signalling::inReplyTo);
        data.application().ifPresent(signalling::application);
        data.dispositionRequest().ifPresent(signalling::dispositionRequest);
        data.applicationMetadata().ifPresent(signalling::applicationMetadata);
        if (namesSender || dialect.has(Dialect.Switch.SENDER_IN_MESSAGES)) {
            signalling.sender(settings.self().toString());
        }
        ownLocation(protection).ifPresent(signalling::userLocation);
        return addressed(data, signalling.build(), data.payloads(), protection);
    }

    /** Makes the request for a file (6.2.2.2 and 6.2.2.3). There is a URL only once the file has been uploaded. */
    public Message file(
            FileData file,
            UUID conversationId,
            UUID messageId,
            Protection protection,
            FileMetadata metadata,
            @Nullable String url) {
        ShortData data = file.address();
        FdSignallingPayload.Builder builder = FdSignallingPayload.builder(clock.now(), conversationId, messageId)
                .metadata(metadata);
        data.inReplyTo().ifPresent(builder::inReplyTo);
        data.application().ifPresent(builder::application);
        data.applicationMetadata().ifPresent(builder::applicationMetadata);
        data.dispositionRequest().ifPresent(any -> builder.requestCompletion());
        Optional.ofNullable(url).ifPresent(builder::fileUrl);
        if (file.isMandatory()) {
            builder.mandatoryDownload();
        }
        if (dialect.has(Dialect.Switch.SENDER_IN_MESSAGES)) {
            builder.sender(settings.self().toString());
        }
        FdSignallingPayload signalling = builder.build();
        return addressed(data, signalling, signalling.payloads(), protection);
    }

    private Message addressed(
            ShortData data, SignallingPayload signalling, List<Payload> payloads, Protection protection) {
        return Message.builder(Message.Direction.SENT, signalling, payloads)
                .protection(protection)
                .fromAlias(data.fromAlias().orElse(null))
                .toAlias(data.isToAlias() ? data.target() : null)
                .from(settings.self())
                .to(data.isGroup() ? null : data.target())
                .group(data.isGroup() && data.participants().isEmpty() ? data.target() : null)
                .adHoc(data.isAdHoc())
                .participants(data.participants())
                .build();
    }

    Envelope envelope(OutboxEntry entry) {
        Message message = entry.message();
        McDataId group = message.group().orElse(null);
        if (entry.notification().isPresent()) {
            return new Envelope(
                    settings.self(),
                    message.from().orElse(null),
                    group,
                    message.controllerPsi().orElse(null),
                    List.of(entry.notification().get().notification()),
                    null);
        }
        Envelope envelope = new Envelope(
                settings.self(),
                message.to().orElse(null),
                group,
                null,
                List.of(
                        message.signalling() instanceof FdSignallingPayload fd
                                        && fd.payloads().isEmpty()
                                ? fd.withMetadata(null)
                                : message.signalling()),
                message.file().isPresent() ? null : DataPayload.of(content(message)),
                message.protection().fileKeyMessage().orElse(null),
                new FunctionalAliases(
                        message.fromAlias().orElse(null), message.toAlias().orElse(null)),
                entry.headers(),
                Urgency.normal(),
                AdHocAddress.NONE);
        // A message that is sent again after its group became known goes to that group, so that no second one is made.
        return envelope.withAdHoc(
                new AdHocAddress(message.isAdHoc(), group == null ? message.participants() : List.of()));
    }

    /** Measures a message as 9.2.1.1 does: the data of all payloads, without their content types. */
    int payloadSize(Message message) {
        int size = 0;
        for (Payload payload : content(message)) {
            size += payload.data().length();
        }
        return size;
    }

    /** The payloads as they travel. */
    private List<Payload> content(Message message) {
        return settings.statusCoding() == StatusCoding.BINARY
                ? message.payloads()
                : message.payloads().stream()
                        .map(payload -> EnhancedStatuses.toWire(payload, settings.statusCoding()))
                        .toList();
    }

    public Disposition notification(Message about, DispositionType type) {
        return Disposition.of(
                about.file().isPresent() ? aboutFile(about, type) : aboutData(about, type),
                settings.self(),
                about.group().orElse(null),
                clock.now());
    }

    private Notification aboutFile(Message about, DispositionType type) {
        FdNotification.Builder notification =
                FdNotification.builder(type, clock.now(), about.conversationId(), about.messageId());
        about.application().ifPresent(notification::application);
        if (dialect.has(Dialect.Switch.SENDER_IN_NOTIFICATIONS)) {
            notification.sender(settings.self().toString());
        }
        return notification.build();
    }

    private Notification aboutData(Message about, DispositionType type) {
        SdsNotification.Builder notification =
                SdsNotification.builder(type, clock.now(), about.conversationId(), about.messageId());
        about.application().ifPresent(notification::application);
        if (dialect.has(Dialect.Switch.SENDER_IN_NOTIFICATIONS)) {
            notification.sender(settings.self().toString());
        }
        ownLocation(about.protection()).ifPresent(notification::userLocation);
        return notification.build();
    }

    /**
     * Returns our position for the signalling. Servers can read the signalling, so an end-to-end protected message gets
     * no position there.
     */
    private Optional<Octets> ownLocation(Protection protection) {
        return Optional.ofNullable(
                        dialect.has(Dialect.Switch.LOCATION_IE) && !protection.isEndToEnd() ? position : null)
                .map(Position::toOctets);
    }
}
