package io.mcdata.cli.internal;

import io.mcdata.codec.Explanation;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.SdsOffNetworkMessage;
import io.mcdata.codec.SdsOffNetworkNotification;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.PeerIds;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.mime.ResourceLists;
import io.mcdata.security.internal.Field;
import io.mcdata.security.internal.OffNetworkContent;
import io.mcdata.security.internal.ProtectedPayload;
import io.mcdata.security.internal.SecurityFault;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.sip.internal.Parts;
import io.mcdata.sip.internal.wire.Frame;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One explained message, both as lines and as JSON. */
final class Decoded {
    private static final int SHOWN_OCTETS = 8;

    final List<String> lines = new ArrayList<>();
    final Json json = new Json();
    private @Nullable String error;

    private final Unlocker keys;
    private boolean olderIeis;

    private Decoded(String event, Unlocker keys) {
        this.keys = keys;
        json.put("event", event);
    }

    Optional<String> error() {
        return Optional.ofNullable(error);
    }

    static Decoded binary(byte[] bytes, Unlocker keys, boolean olderIeis) {
        Decoded decoded = new Decoded("binary", keys);
        decoded.olderIeis = olderIeis;
        List<McDataMessage> found = new ArrayList<>();
        if (IMessage.isOne(bytes)) {
            keys.explainIMessage(bytes, Optional.empty(), decoded, "", decoded.json);
        } else {
            bareEnvelope(bytes)
                    .ifPresentOrElse(
                            payload -> keys.explainBare(payload, decoded, "", decoded.json),
                            () -> decoded.explain(bytes, "", decoded.json).ifPresent(found::add));
        }
        decoded.offNetwork(found);
        decoded.summarise(found);
        return decoded;
    }

    /** Such a message names its own parties, and holds its own key. */
    private void offNetwork(List<McDataMessage> found) {
        McDataMessage message = found.isEmpty() ? null : found.get(0);
        if (message instanceof SdsOffNetworkNotification notification) {
            json.put("from", notification.sender());
        } else if (message instanceof SdsOffNetworkMessage sds) {
            json.put("from", sds.sender()).put("to", sds.recipient()).put("group", sds.group());
            try {
                OffNetworkContent content = OffNetworkContent.of(sds);
                if (content.mikey() != null) {
                    keys.explainIMessage(
                            content.mikey().toByteArray(), PeerIds.read(sds.sender()), this, "", json.child("mikey"));
                }
                keys.explainProtection(content.data(), this, "", json).ifPresent(found::add);
            } catch (SecurityFault e) {
                fail(e.getMessage());
            }
        }
    }

    private static Optional<ProtectedPayload> bareEnvelope(byte[] bytes) {
        try {
            return Explanation.of(bytes).fields().isEmpty() && bytes[0] >= ProtectedPayload.PROTECTED
                    ? Optional.of(ProtectedPayload.parse(bytes))
                    : Optional.empty();
        } catch (SecurityFault notOne) {
            return Optional.empty();
        }
    }

    static Decoded sip(Frame frame, Unlocker keys) {
        Decoded decoded = new Decoded("sip", keys);
        SipMessage message = frame.message();
        List<McDataMessage> found = new ArrayList<>();
        if (frame.fault() != null) {
            decoded.fail(frame.fault().text());
        }
        if (message != null) {
            decoded.lines.add(message.startLine());
            message.headers().forEach(header -> decoded.lines.add("  " + header.name() + ": " + header.value()));
            decoded.json
                    .put("startLine", message.startLine())
                    .put(
                            "headers",
                            message.headers().stream()
                                    .map(header -> new Json()
                                            .put("name", header.name())
                                            .put("value", header.value()))
                                    .toList());
            try {
                decoded.explainBody(message, found);
            } catch (MalformedBodyException e) {
                decoded.fail(String.valueOf(e.getMessage()));
            }
        }
        decoded.summarise(found);
        return decoded;
    }

    private void explainBody(SipMessage message, List<McDataMessage> found) throws MalformedBodyException {
        List<Json> objects = new ArrayList<>();
        json.put("requestType", null)
                .put("from", null)
                .put("to", null)
                .put("group", null)
                .put("parts", objects);
        Optional<Body> body = message.body();
        List<Body> bodies = body.isPresent() ? new MultipartCodec().unpack(body.get()) : List.of();
        // The key may follow the payload that needs it.
        Optional<McDataId> sender = callingUser(bodies);
        bodies.stream()
                .filter(part -> part.mediaType().equals(Body.MIKEY))
                .limit(1)
                .forEach(part -> keys.explainIMessage(
                        part.content().toByteArray(), sender, new Decoded("", keys), "", new Json()));
        for (Body part : bodies) {
            Json object = new Json()
                    .put("contentType", part.mediaType())
                    .put("length", part.content().length());
            objects.add(object);
            lines.add("part " + objects.size() + ": " + part.mediaType() + ", "
                    + part.content().length() + " octets");
            try {
                explainPart(part, sender, object).ifPresent(found::add);
            } catch (MalformedBodyException e) {
                fail(String.valueOf(e.getMessage()));
            }
        }
        Parts parts = Parts.of(bodies);
        Optional<McDataId> group = parts.group();
        json.put("requestType", parts.info().get(McDataInfo.Element.REQUEST_TYPE))
                .put(
                        "from",
                        parts.id(McDataInfo.Element.CALLING_USER_ID)
                                .or(() -> found.stream()
                                        .flatMap(each -> Parts.senderIe(each).stream())
                                        .findFirst())
                                .or(() -> message instanceof SipRequest request
                                        ? Parts.relayedSender(request)
                                        : Optional.empty()))
                .put(
                        "to",
                        parts.targets().stream()
                                .findFirst()
                                .flatMap(PeerIds::read)
                                .or(() -> parts.id(McDataInfo.Element.REQUEST_URI)
                                        .filter(id -> !group.equals(Optional.of(id)))))
                .put("group", group);
    }

    private static Optional<McDataId> callingUser(List<Body> bodies) {
        try {
            return Parts.of(bodies).id(McDataInfo.Element.CALLING_USER_ID);
        } catch (MalformedBodyException reportedWithItsPart) {
            return Optional.empty();
        }
    }

    private Optional<McDataMessage> explainPart(Body part, Optional<McDataId> sender, Json object)
            throws MalformedBodyException {
        switch (part.mediaType()) {
            case Body.MIKEY -> keys.explainIMessage(part.content().toByteArray(), sender, this, "  ", object);
            case Body.SIGNALLING, Body.PAYLOAD -> {
                return explain(part.content().toByteArray(), "  ", object);
            }
            case Body.MCDATA_INFO -> {
                McDataInfo info = McDataInfo.parse(part);
                Json elements = new Json();
                object.put("elements", elements);
                for (McDataInfo.Element element : McDataInfo.Element.values()) {
                    info.get(element)
                            .map(value -> element == McDataInfo.Element.ACCESS_TOKEN ? "***" : value)
                            .ifPresent(value -> {
                                elements.put(element.xmlName(), value);
                                lines.add("  " + element.xmlName() + ": " + value);
                            });
                }
            }
            case Body.RESOURCE_LISTS -> {
                List<String> entries = ResourceLists.parse(part);
                object.put("entries", entries);
                entries.forEach(entry -> lines.add("  entry: " + entry));
            }
            default -> {
                if (part.mediaType().matches("text/.*|application/sdp|.*\\+xml")) {
                    object.put("text", part.content().toUtf8());
                    part.content().toUtf8().lines().forEach(line -> lines.add("  | " + line));
                }
            }
        }
        return Optional.empty();
    }

    /** Returns the message, or the one inside it if it is protected and opens. */
    Optional<McDataMessage> explain(byte[] bytes, String indent, Json object) {
        Explanation explanation = indent.isEmpty() ? Explanation.ofDatagram(bytes, olderIeis) : Explanation.of(bytes);
        Optional<McDataMessage> message = explanation.message();
        message.ifPresent(found -> lines.add(
                indent + found.type().title() + " (TS 24.282 " + found.type().clause() + ")"));
        List<Field> fields = explanation.fields().stream()
                .map(field -> new Field(field.name(), field.clause(), field.offset(), field.octets(), field.meaning()))
                .toList();
        object.put("type", message.map(McDataMessage::type)).put("fields", table(fields, indent));
        explanation.error().ifPresent(problem -> fail(String.valueOf(problem.getMessage())));
        return message.flatMap(found -> keys.explainProtection(found, this, indent, object))
                .or(() -> message);
    }

    /** Adds a line for each field, and returns them as JSON. */
    List<Json> table(List<Field> fields, String indent) {
        List<Json> objects = new ArrayList<>();
        for (Field field : fields) {
            String hex = field.octets().toHex();
            String shown = hex.length() > 2 * SHOWN_OCTETS ? hex.substring(0, 2 * SHOWN_OCTETS) + ".." : hex;
            lines.add(String.format(
                    Locale.ROOT,
                    "%s%5d  %-18s  %-8s %s: %s",
                    indent,
                    field.offset(),
                    shown,
                    field.clause(),
                    field.name(),
                    field.meaning()));
            objects.add(new Json()
                    .put("offset", field.offset())
                    .put("hex", hex)
                    .put("name", field.name())
                    .put("clause", field.clause())
                    .put("meaning", field.meaning()));
        }
        return objects;
    }

    private void summarise(List<McDataMessage> messages) {
        CommonFields.put(json, messages).put("error", error);
    }

    void fail(String text) {
        if (error == null) {
            error = text;
        }
    }
}
