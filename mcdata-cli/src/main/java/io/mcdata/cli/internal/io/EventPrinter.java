package io.mcdata.cli.internal.io;

import io.mcdata.codec.ApplicationId;
import io.mcdata.codec.FdNetworkNotification;
import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.codec.FileMetadata;
import io.mcdata.codec.Octets;
import io.mcdata.codec.Payload;
import io.mcdata.codec.PayloadType;
import io.mcdata.codec.Position;
import io.mcdata.core.Disposition;
import io.mcdata.core.Download;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Protection;
import io.mcdata.core.SendResult;
import io.mcdata.core.StoredMessage;
import io.mcdata.core.Urgency;
import io.mcdata.core.Warning;
import io.mcdata.core.internal.util.SafeFileNames;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Prints messages, results and notifications: as lines for people, or as JSON. */
public final class EventPrinter {
    private final Terminal terminal;
    private final boolean json;

    public EventPrinter(Terminal terminal, boolean json) {
        this.terminal = terminal;
        this.json = json;
    }

    public void received(Message message) {
        print(toJson("message", message), describe(message));
    }

    /** Returns a message's lines for people. The content is indented, so that no text can pass for a heading. */
    public static List<String> describe(Message message) {
        List<String> lines = new ArrayList<>();
        lines.add(message.sentAt() + " from " + name(message.from())
                + message.fromAlias().map(alias -> " as " + alias).orElse("")
                + message.toAlias().map(alias -> " to alias " + alias).orElse("")
                + message.to()
                        .filter(to -> message.direction() == Message.Direction.SENT
                                && message.toAlias().isEmpty())
                        .map(to -> " to " + to)
                        .orElse("")
                + toGroup(message)
                + message.application()
                        .map(application -> " for application " + application)
                        .orElse(""));
        if (!message.urgency().equals(Urgency.normal())) {
            lines.add(
                    message.urgency().level() == Urgency.Level.NORMAL
                            ? "  priority " + message.urgency().priority().orElseThrow()
                            : "  !!! " + message.urgency().toString().toUpperCase(Locale.ROOT));
        }
        message.file().ifPresent(file -> {
            lines.add("  FILE " + SafeFileNames.of(message)
                    + file.size().stream()
                            .mapToObj(size -> ", " + size + " octets")
                            .findFirst()
                            .orElse("") + file.type().map(type -> ", " + type).orElse(""));
            file.description().ifPresent(text -> lines.add("  | " + text));
        });
        for (Payload payload : message.payloads()) {
            if (payload instanceof Payload.Text text && payload.type() == PayloadType.TEXT) {
                text.text().lines().forEach(line -> lines.add("  | " + line));
            } else {
                lines.add("  " + payload.type() + " " + payload.describe());
            }
        }
        userLocation(message).ifPresent(at -> lines.add("  sent from " + at));
        // Whether a file is protected shows only once it is downloaded.
        boolean unknown = message.file().isPresent() && !message.protection().isEndToEnd();
        if (!unknown && !message.protection().equals(Protection.none())) {
            lines.add("  " + message.protection()
                    + message.protection()
                            .protectedAt()
                            .map(time -> ", authenticated time " + time)
                            .orElse(""));
        }
        lines.add("  " + ids(message)
                + message.inReplyTo().map(id -> ", in reply to " + id).orElse(""));
        return lines;
    }

    private static String toGroup(Message message) {
        String kind = message.isAdHoc() ? " to ad hoc group" : " to group";
        return message.group().map(group -> kind + " " + group).orElse(message.isAdHoc() ? kind : "")
                + (message.participants().isEmpty() ? "" : " " + message.participants());
    }

    /** Returns the User location IE's position, except beside protected payloads, since a server can forge that IE. */
    private static Optional<Position> userLocation(Message message) {
        return message.signalling()
                .userLocation()
                .filter(ie -> !message.protection().isEndToEnd())
                .flatMap(Position::from);
    }

    private static String ids(Message message) {
        return message + " in conversation " + message.conversationId();
    }

    static String name(Optional<McDataId> id) {
        return id.map(McDataId::toString).orElse("an unnamed user");
    }

    /** Prints a message's result. Except in JSON, a result other than accepted is left for the error line. */
    public void sent(Message message, SendResult result) {
        print(
                toJson("sent", message, result),
                result.isAccepted()
                        ? List.of("accepted: " + ids(message) + (message.isAdHoc() ? "," + toGroup(message) : "")
                                + (message.protection().isEndToEnd() ? ", " + message.protection() : ""))
                        : List.of());
    }

    /**
     * Prints the result of an earlier run's message, in JSON only. The event has a name of its own, so that scripts do
     * not take it for the result of the new message.
     */
    public void sentEarlier(Message message, SendResult result) {
        print(toJson("earlier", message, result), List.of());
    }

    private static Json toJson(String event, Message message, SendResult result) {
        return with(toJson(event, message), result);
    }

    static Json with(Json object, SendResult result) {
        Optional<SendResult.Refused> refused =
                result instanceof SendResult.Refused no ? Optional.of(no) : Optional.empty();
        String outcome = result.isAccepted()
                ? "accepted"
                : refused.isPresent()
                        ? "refused"
                        : result instanceof SendResult.NotSent
                                ? "not-sent"
                                : result instanceof SendResult.Queued ? "queued" : "unconfirmed";
        return object.put("result", outcome)
                .put("sipStatus", refused.map(SendResult.Refused::sipStatus))
                .put("warningCode", refused.flatMap(SendResult.Refused::warning).map(Warning::code));
    }

    public void downloaded(Message offer, Download result) {
        print(
                new Json()
                        .put("event", "download")
                        .put("conversationId", offer.conversationId())
                        .put("messageId", offer.messageId())
                        .put("path", result.file())
                        .put("error", result.file().isPresent() ? null : result)
                        .put("protection", toJson(result.protection())),
                List.of(result + ": message " + offer.messageId()));
    }

    public void notified(Disposition disposition) {
        print(toJson(disposition), List.of(describe(disposition) + ": message " + disposition.messageId()));
    }

    private static String describe(Disposition disposition) {
        return disposition.type() + " from "
                + (disposition.notification() instanceof FdNetworkNotification
                        ? "the server"
                        : name(disposition.from()))
                + " at " + disposition.sentAt();
    }

    private static Json toJson(Disposition disposition) {
        return new Json()
                .put("event", "disposition")
                .put("disposition", disposition.type())
                .put("from", disposition.from())
                .put("group", disposition.group())
                .put("conversationId", disposition.conversationId())
                .put("messageId", disposition.messageId())
                .put("sentAt", disposition.sentAt())
                .put("recordedAt", disposition.recordedAt());
    }

    public void stored(StoredMessage stored) {
        List<String> lines = describe(stored.message());
        lines.set(0, "#" + stored.sequence() + " " + lines.get(0));
        lines.add("  "
                + (stored.detail().isEmpty()
                        ? stored.state().name().toLowerCase(Locale.ROOT).replace('_', ' ')
                        : stored.detail()));
        stored.dispositions().forEach(each -> lines.add("  " + describe(each)));
        print(
                toJson("stored", stored.message())
                        .put("sequence", stored.sequence())
                        .put("storedAt", stored.storedAt())
                        .put("direction", stored.message().direction())
                        .put("state", stored.state())
                        .put("detail", stored.detail())
                        .put(
                                "dispositions",
                                stored.dispositions().stream()
                                        .map(EventPrinter::toJson)
                                        .toList()),
                lines);
    }

    private synchronized void print(Json object, List<String> lines) {
        (json ? List.of(object.toString()) : lines).forEach(terminal::print);
    }

    private static Json toJson(String event, Message message) {
        Json object = new Json()
                .put("event", event)
                .put("from", message.from())
                .put("to", message.to())
                .put("group", message.group())
                .put("fromAlias", message.fromAlias())
                .put("toAlias", message.toAlias())
                .put("conversationId", message.conversationId())
                .put("messageId", message.messageId())
                .put("inReplyTo", message.inReplyTo())
                .put("sentAt", message.sentAt())
                .put("dispositionRequest", message.dispositionRequest())
                .put("applicationId", message.signalling().applicationId().map(id -> Integer.valueOf(id.value())))
                .put("application", message.signalling().extendedApplicationId().map(ApplicationId::value))
                .put("userLocation", userLocation(message).map(at -> with(new Json(), at)))
                .put("protection", toJson(message.protection()))
                .put(
                        "file",
                        message.file()
                                .map(file -> toJson(
                                        file, ((FdSignallingPayload) message.signalling()).isMandatoryDownload())))
                .put(
                        "payloads",
                        message.payloads().stream().map(EventPrinter::toJson).toList());
        return with(object, message.urgency())
                .put("adHoc", message.isAdHoc())
                .put("participants", message.participants());
    }

    static Json with(Json object, Urgency urgency) {
        return object.put("emergency", urgency.isEmergency())
                .put("imminentPeril", urgency.isImminentPeril())
                .put("priority", urgency.priority().stream().boxed().findFirst());
    }

    private static Json toJson(Protection protection) {
        return new Json()
                .put("scheme", protection.scheme())
                .put("endToEnd", protection.isEndToEnd())
                .put("keyId", protection.keyId())
                .put("provenSender", protection.provenSender())
                .put("protectedAt", protection.protectedAt())
                .put("signalling", protection.isSignallingProtected());
    }

    private static Json toJson(FileMetadata file, boolean mandatory) {
        Json hashes = new Json();
        file.hashes().forEach((algorithm, hash) -> hashes.put(algorithm, hash.toHex()));
        return new Json()
                .put("name", file.name())
                .put("size", file.size().stream().boxed().findFirst())
                .put("type", file.type())
                .put("description", file.description())
                .put("hashes", hashes)
                .put("availableUntil", file.availableUntil().map(OffsetDateTime::toInstant))
                .put("mandatory", mandatory);
    }

    /** Converts a payload to JSON. Text that is not valid in its charset goes out as base64, so no byte is lost. */
    public static Json toJson(Payload payload) {
        Json object = new Json().put("type", payload.type());
        if (payload instanceof Payload.Text text && Octets.utf8(text.text()).equals(payload.data())) {
            return object.put("text", text.text());
        } else if (payload instanceof Payload.CodedText coded && coded.text().isPresent()) {
            return object.put("text", coded.text());
        } else if (payload instanceof Payload.Timestamp timestamp) {
            return object.put("text", timestamp.text());
        } else if (payload instanceof Payload.Location location) {
            return with(object, location.position());
        } else if (payload instanceof Payload.EnhancedStatus status) {
            status.id().ifPresent(id -> object.put("status", id));
        } else if (payload instanceof Payload.Altitude altitude) {
            object.put("metres", altitude.metres());
        }
        return object.put(
                "base64", Base64.getEncoder().encodeToString(payload.data().toByteArray()));
    }

    private static Json with(Json object, Position position) {
        return object.put("latitude", position.latitude()).put("longitude", position.longitude());
    }
}
