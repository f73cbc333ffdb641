package io.mcdata.cli.internal.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.cli.internal.findings.BinaryRules;
import io.mcdata.cli.internal.findings.MimeRules;
import io.mcdata.cli.internal.findings.ProcedureRules;
import io.mcdata.cli.internal.findings.Rule;
import io.mcdata.cli.internal.findings.SipRules;
import io.mcdata.cli.internal.findings.XmlRules;
import io.mcdata.cli.internal.io.Json;
import io.mcdata.cli.internal.procedure.ProcedureReader;
import io.mcdata.cli.internal.procedure.XmlListing;
import io.mcdata.cli.internal.procedure.XmlPart;
import io.mcdata.codec.Explanation;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.SdsOffNetworkMessage;
import io.mcdata.codec.SdsOffNetworkNotification;
import io.mcdata.codec.internal.Monp;
import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.csk.CskDownload;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.security.KeySource;
import io.mcdata.security.internal.bytes.Field;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.security.internal.payload.OffNetworkContent;
import io.mcdata.security.internal.payload.ProtectedPayload;
import io.mcdata.sip.internal.media.Sdp;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.wire.Frame;
import io.mcdata.sip.internal.wire.Secrets;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Explains one message field by field, and applies the rules that need no other message. */
public final class MessageExplainer {
    private static final int MONP_TTL = 255;

    private final ProtectedPartExplainer keys;
    private final boolean olderIeis;
    private final MultipartCodec multipart = MultipartCodec.create();
    private final XmlRules xml = new XmlRules();

    public MessageExplainer(List<KeySource> sources, boolean olderIeis) {
        keys = new ProtectedPartExplainer(sources, this::explain);
        this.olderIeis = olderIeis;
    }

    public ExplainedMessage binary(byte[] bytes) {
        ExplainedMessage decoded = new ExplainedMessage("binary");
        if (IMessage.isOne(bytes)) {
            keys.explainIMessage(bytes, Optional.empty(), decoded, "", decoded.json);
        } else {
            bareEnvelope(bytes)
                    .ifPresentOrElse(
                            payload -> keys.explainBare(payload, decoded, "", decoded.json),
                            () -> explain(bytes, decoded, "", decoded.json).ifPresent(decoded.found::add));
        }
        McDataMessage message = decoded.found.isEmpty() ? null : decoded.found.get(0);
        if (message instanceof SdsOffNetworkNotification notification) {
            decoded.from = PeerIds.read(notification.sender());
        } else if (message instanceof SdsOffNetworkMessage sds) {
            offNetwork(sds, decoded);
        } else if (message != null) {
            decoded.from = RequestParts.senderIe(message);
        }
        return decoded;
    }

    ExplainedMessage datagram(byte[] bytes, int ttl) {
        ExplainedMessage decoded = binary(bytes);
        decoded.findings.addIf(
                Monp.start(bytes) == 0, Rule.NO_CARRIER, "offset 0", "it must be inside a MONP MCDATA MESSAGE CARRIER");
        decoded.findings.addIf(
                ttl != 0 && ttl != MONP_TTL,
                Rule.TTL,
                "the IP header",
                "the TTL is " + ttl + ", and must be sent as 255");
        decoded.findings.addIf(
                !olderIeis
                        && decoded.error().isPresent()
                        && Explanation.ofDatagram(bytes, true).error().isEmpty(),
                Rule.OLDER_IEIS,
                "the message",
                "it decodes with --older-ieis");
        return decoded;
    }

    /** Explains an off-network message, which names its own parties and holds its own key. */
    private void offNetwork(SdsOffNetworkMessage sds, ExplainedMessage decoded) {
        decoded.from = PeerIds.read(sds.sender());
        decoded.to = sds.recipient().flatMap(PeerIds::read);
        decoded.group = sds.group().flatMap(PeerIds::read);
        try {
            OffNetworkContent content = OffNetworkContent.of(sds);
            if (content.mikey() != null) {
                keys.explainIMessage(
                        content.mikey().toByteArray(), decoded.from, decoded, "", decoded.json.child("mikey"));
            }
            keys.explainProtection(content.data(), decoded, "", decoded.json).ifPresent(decoded.found::add);
        } catch (SecurityFault e) {
            decoded.fail(e.getMessage());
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

    /** Explains a SIP message whose secrets are masked already. */
    public ExplainedMessage sip(Frame frame) {
        return sip(frame, new ExplainedMessage("sip"));
    }

    /** Explains a SIP message with its secrets masked. Signatures are checked on the message as it was sent. */
    ExplainedMessage sip(Frame masked, @Nullable Frame original) {
        ExplainedMessage decoded = new ExplainedMessage("sip");
        decoded.unmaskedBody = Optional.ofNullable(original).map(Frame::message).flatMap(SipMessage::body);
        return sip(masked, decoded);
    }

    private ExplainedMessage sip(Frame frame, ExplainedMessage decoded) {
        SipMessage message = frame.message();
        if (frame.fault() != null) {
            decoded.fail(Rule.MALFORMED_SIP, "the message", frame.fault().text());
            if (frame.fault().status() != 400) {
                decoded.excuse("it is too large to explain: " + frame.fault().text());
            }
        }
        if (message == null) {
            return decoded;
        }
        decoded.sip = message;
        decoded.label = message instanceof SipRequest request
                ? request.method()
                : message.startLine().substring(8);
        decoded.lines.add(message.startLine());
        message.headers().forEach(header -> decoded.lines.add("  " + header.name() + ": " + header.value()));
        decoded.json
                .put("startLine", message.startLine())
                .put("requestType", null)
                .put("parts", List.of())
                .put(
                        "headers",
                        message.headers().stream()
                                .map(header ->
                                        new Json().put("name", header.name()).put("value", header.value()))
                                .toList());
        SipRules.headers(message, decoded.findings);
        RequestParts parts = message.body()
                .flatMap(body -> inflated(body, message.values("Content-Encoding"), decoded))
                .flatMap(body -> body(body, decoded))
                .orElse(null);
        if (parts != null) {
            decoded.procedure = ProcedureReader.read(message, parts, decoded.found);
        }
        if (parts != null && message instanceof SipRequest request) {
            checkRequest(request, parts, decoded);
            keyInSdp(parts)
                    .ifPresent(key -> keys.explainIMessage(
                            key.content().toByteArray(), decoded.from, decoded, "  ", decoded.json.child("mikey")));
        }
        return decoded;
    }

    private static void checkRequest(SipRequest request, RequestParts parts, ExplainedMessage decoded) {
        decoded.procedure.ifPresent(found -> ProcedureRules.check(request, parts, found, decoded.findings));
        decoded.forServer =
                decoded.hidesValues ? request.header("P-Preferred-Service").isPresent() : SipRules.isForServer(parts);
        decoded.from = decoded.from.or(
                () -> decoded.forServer ? RequestParts.sipSender(request) : RequestParts.relayedSender(request));
        if (!decoded.hidesValues) {
            SipRules.request(request, parts, decoded.found, decoded.findings);
        }
    }

    private static Optional<Body> inflated(Body body, List<String> codings, ExplainedMessage decoded) {
        try {
            Body plain = ContentCodings.decode(body, codings);
            if (!plain.equals(body)) {
                decoded.lines.add("the body is compressed, and inflates from "
                        + body.content().length() + " to " + plain.content().length() + " octets");
            }
            return Optional.of(plain);
        } catch (MalformedBodyException e) {
            decoded.fail(Rule.MALFORMED_BODY, "the body", String.valueOf(e.getMessage()));
            return Optional.empty();
        }
    }

    private static Optional<Body> keyInSdp(RequestParts parts) {
        try {
            List<Body> sdp = parts.content().bodies(Body.SDP);
            return sdp.isEmpty() ? Optional.empty() : Sdp.of(sdp).mikey();
        } catch (MalformedBodyException notMsrp) {
            return Optional.empty();
        }
    }

    /** Explains each part of a body. Returns nothing if the multipart or its XML does not parse. */
    Optional<RequestParts> body(Body body, ExplainedMessage decoded) {
        List<Body> bodies;
        try {
            bodies = multipart.unpack(body);
        } catch (MalformedBodyException e) {
            MimeRules.unpackable(body, String.valueOf(e.getMessage()), decoded.findings);
            decoded.unreadable(String.valueOf(e.getMessage()));
            return Optional.empty();
        }
        if (bodies.stream().anyMatch(part -> part.mediaType().contains("mcdata"))) {
            MimeRules.check(body, bodies, decoded.findings);
        }
        List<Body> clear = openXml(bodies, decoded);
        Optional<RequestParts> parts = read(clear, decoded);
        Optional<McDataId> sender = parts.flatMap(each -> each.id(McDataInfo::callingUserId));
        // The key is read first, because its part may follow the payload that needs the key.
        learnKey(bodies.stream(), sender, decoded);
        List<Json> objects = new ArrayList<>();
        for (Body part : bodies) {
            Json object = new Json()
                    .put("contentType", part.mediaType())
                    .put("length", part.content().length());
            objects.add(object);
            decoded.lines.add("part " + objects.size() + ": " + part.mediaType() + ", "
                    + part.content().length() + " octets");
            part(clear.get(objects.size() - 1), "part " + objects.size(), parts, decoded, object);
        }
        decoded.json
                .put("parts", objects)
                .put("requestType", parts.flatMap(each -> each.info().requestType()));
        decoded.group = parts.flatMap(RequestParts::group);
        decoded.from = sender.or(() -> decoded.found.stream()
                .flatMap(each -> RequestParts.senderIe(each).stream())
                .findFirst());
        decoded.to = parts.flatMap(each -> each.content().targets().stream()
                .findFirst()
                .filter(target -> !decoded.hidesValues)
                .flatMap(PeerIds::read)
                .or(() -> each.id(McDataInfo::requestUri).filter(id -> !decoded.group.equals(Optional.of(id)))));
        return parts;
    }

    private void learnKey(Stream<Body> bodies, Optional<McDataId> sender, ExplainedMessage decoded) {
        ExplainedMessage unseen = new ExplainedMessage("");
        unseen.sip = decoded.sip;
        bodies.filter(part -> part.mediaType().equals(Body.MIKEY))
                .limit(1)
                .forEach(part -> keys.explainIMessage(part.content().toByteArray(), sender, unseen, "", new Json()));
    }

    private List<Body> openXml(List<Body> bodies, ExplainedMessage decoded) {
        SipMessage message = decoded.sip;
        if (message == null) {
            return bodies;
        }
        // The request that uploads a CSK is protected under that CSK.
        learnKey(
                bodies.stream()
                        .filter(part -> part.mediaType().equals(Body.MIKEY) && CskDownload.isOne(part.content())),
                Optional.empty(),
                decoded);
        List<Body> unmasked = bodies;
        try {
            if (decoded.unmaskedBody.isPresent() && !decoded.unmaskedBody.equals(message.body())) {
                unmasked = multipart.unpack(decoded.unmaskedBody.get());
            }
        } catch (MalformedBodyException onlyTheMaskedBodyParses) {
            return bodies;
        }
        return keys.explainXml(bodies, unmasked.size() == bodies.size() ? unmasked : bodies, message, decoded);
    }

    private static Optional<RequestParts> read(List<Body> bodies, ExplainedMessage decoded) {
        try {
            return Optional.of(RequestParts.of(bodies));
        } catch (MalformedBodyException e) {
            decoded.fail(Rule.MALFORMED_BODY, "the XML", String.valueOf(e.getMessage()));
            return Optional.empty();
        }
    }

    private void part(Body part, String place, Optional<RequestParts> parts, ExplainedMessage decoded, Json object) {
        String type = part.mediaType();
        Optional<XmlElement> document = XmlPart.of(part).flatMap(kind -> XmlPart.root(part));
        document.ifPresent(root -> {
            decoded.lines.addAll(XmlListing.lines(root, "  "));
            object.put("xml", XmlListing.json(root));
        });
        if (type.equals(Body.MIKEY)) {
            keys.explainIMessage(
                    part.content().toByteArray(),
                    parts.flatMap(each -> each.id(McDataInfo::callingUserId)),
                    decoded,
                    "  ",
                    object);
        } else if (type.equals(Body.SIGNALLING) || type.equals(Body.PAYLOAD)) {
            explain(part.content().toByteArray(), place, decoded, "  ", object).ifPresent(decoded.found::add);
        } else if (type.equals(Body.MCDATA_INFO) && parts.isPresent()) {
            Json elements = object.child("elements");
            parts.get()
                    .info()
                    .elements()
                    .forEach((name, text) -> elements.put(name, XmlListing.isSecret(name) ? "***" : text));
        } else if (type.equals(Body.RESOURCE_LISTS) && parts.isPresent()) {
            object.put("entries", parts.get().content().targets());
            parts.get().content().targets().forEach(entry -> decoded.lines.add("  entry: " + entry));
        } else if (type.startsWith("text/") || type.equals(Body.SDP) || type.endsWith("+xml")) {
            String text = new String(Secrets.mask(part.content().toByteArray()), UTF_8);
            object.put("text", text);
            if (document.isEmpty()) {
                text.lines().forEach(line -> decoded.lines.add("  | " + line));
            }
        }
        if (parts.isPresent()
                && (XmlPart.of(part).isPresent() || type.equals(Body.RESOURCE_LISTS) || type.equals(Body.PIDF))) {
            xml.check(part, place, decoded.findings);
        }
    }

    private Optional<McDataMessage> explain(byte[] bytes, ExplainedMessage decoded, String indent, Json object) {
        return explain(bytes, indent.isEmpty() ? "the message" : "the plaintext", decoded, indent, object);
    }

    /**
     * Explains a binary message and returns it, or its plaintext if it is protected and opens. Only a message that is
     * not inside a body may have a MONP carrier around it.
     */
    private Optional<McDataMessage> explain(
            byte[] bytes, String place, ExplainedMessage decoded, String indent, Json object) {
        Explanation explanation = indent.isEmpty() ? Explanation.ofDatagram(bytes, olderIeis) : Explanation.of(bytes);
        Optional<McDataMessage> message = explanation.message();
        message.ifPresent(found -> {
            decoded.lines.add(indent + found.type().title() + " (TS 24.282 "
                    + found.type().clause() + ")");
            BinaryRules.check(found, place, decoded.findings);
        });
        List<Field> fields = explanation.fields().stream()
                .map(field -> new Field(field.name(), field.clause(), field.offset(), field.octets(), field.meaning()))
                .toList();
        object.put("type", message.map(McDataMessage::type)).put("fields", decoded.table(fields, indent));
        explanation.error().ifPresent(fault -> {
            BinaryRules.undecodable(bytes, fault, place, decoded.findings);
            decoded.unreadable(String.valueOf(fault.getMessage()));
        });
        return message.flatMap(found -> keys.explainProtection(found, decoded, indent, object))
                .or(() -> message);
    }
}
