package io.mcdata.cli.internal.analysis;

import io.mcdata.cli.internal.io.EventPrinter;
import io.mcdata.cli.internal.io.Json;
import io.mcdata.codec.ConversationMessage;
import io.mcdata.codec.DataPayload;
import io.mcdata.codec.FdHttpTermination;
import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Notification;
import io.mcdata.codec.Payload;
import io.mcdata.codec.SdsOffNetworkMessage;
import io.mcdata.codec.SdsOffNetworkNotification;
import io.mcdata.codec.SignallingPayload;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** The fields that every command's JSON shares, from the first decoded message that has them. */
final class CommonFields {
    private CommonFields() {}

    static Json put(Json json, List<McDataMessage> messages) {
        Optional<ConversationMessage> first = messages.stream()
                .filter(ConversationMessage.class::isInstance)
                .map(ConversationMessage.class::cast)
                .findFirst();
        return json.put("conversationId", first.map(ConversationMessage::conversationId))
                .put("messageId", first.map(ConversationMessage::messageId))
                .put("inReplyTo", first.flatMap(CommonFields::inReplyTo))
                .put("sentAt", first.flatMap(CommonFields::sentAt))
                .put(
                        "payloads",
                        messages.stream()
                                .flatMap(message -> payloads(message).stream())
                                .map(EventPrinter::toJson)
                                .toList());
    }

    private static Optional<UUID> inReplyTo(ConversationMessage message) {
        if (message instanceof SignallingPayload signalling) {
            return signalling.inReplyTo();
        }
        return message instanceof SdsOffNetworkMessage sds ? sds.inReplyTo() : Optional.empty();
    }

    private static Optional<Instant> sentAt(ConversationMessage message) {
        if (message instanceof SignallingPayload signalling) {
            return Optional.of(signalling.dateAndTime());
        } else if (message instanceof Notification notification) {
            return Optional.of(notification.dateAndTime());
        } else if (message instanceof SdsOffNetworkMessage sds) {
            return Optional.of(sds.dateAndTime());
        }
        return message instanceof SdsOffNetworkNotification notification
                ? Optional.of(notification.dateAndTime())
                : Optional.empty();
    }

    static List<Payload> payloads(McDataMessage message) {
        if (message instanceof DataPayload data) {
            return data.payloads();
        } else if (message instanceof SdsOffNetworkMessage sds) {
            return sds.payloads();
        } else if (message instanceof FdSignallingPayload fd) {
            return fd.payloads();
        }
        return message instanceof FdHttpTermination termination ? termination.payloads() : List.of();
    }
}
