package io.mcdata.sip.internal.request;

import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.MessageType;
import io.mcdata.codec.Notification;
import io.mcdata.codec.SignallingPayload;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.carrier.AdHocAddress;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.FunctionalAliases;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.mime.Body;
import io.mcdata.mime.Indicator;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.McDataParts;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out from a request's parts and headers whom the request is from and for, as MCData IDs. */
public record RequestParts(McDataParts content) {
    /** Reads the XML parts. An alert has no use for resource-lists, so a fault there does not cost the alert. */
    public static RequestParts of(List<Body> parts) throws MalformedBodyException {
        try {
            return new RequestParts(McDataParts.of(parts));
        } catch (MalformedBodyException fault) {
            McDataParts rest = McDataParts.of(parts.stream()
                    .filter(part -> !part.mediaType().equals(Body.RESOURCE_LISTS))
                    .toList());
            if (Stream.of(Indicator.ALERT, Indicator.AD_HOC_ALERT)
                    .allMatch(alert -> rest.info().indicator(alert).isEmpty())) {
                throw fault;
            }
            return new RequestParts(rest);
        }
    }

    /** Reads parts that this client has composed, and which are therefore well-formed. */
    public static RequestParts ofOwn(List<Body> parts) {
        try {
            return of(parts);
        } catch (MalformedBodyException e) {
            throw new IllegalStateException("our own request is unreadable", e);
        }
    }

    public McDataInfo info() {
        return content.info();
    }

    /** Whether any part is a binary MCData message or a key. */
    public boolean isMcData() {
        return Stream.of(Body.SIGNALLING, Body.PAYLOAD, Body.MIKEY)
                .anyMatch(type -> !content.bodies(type).isEmpty());
    }

    /** Whether the only signalling part has that type, in the clear or protected. Nothing is decoded. */
    public boolean hasSignalling(MessageType type) {
        List<Body> parts = content.bodies(Body.SIGNALLING);
        byte[] octets = parts.size() == 1 ? parts.get(0).content().toByteArray() : new byte[0];
        // The two high bits of the type octet mark protection and authentication.
        return octets.length > 0 && (octets[0] & 0x3F) == type.code();
    }

    /** The request type in lower case, or the empty string. */
    public String requestType() {
        return info().requestType().orElse("").toLowerCase(Locale.ROOT);
    }

    /** Whether the request type is one for an ad hoc group. TS 24.282 spells those types in two ways. */
    public boolean isAdHoc() {
        String type = requestType();
        return type.startsWith("ad-hoc-group-") || type.startsWith("adhoc-group-");
    }

    /** An element of mcdata-info as an ID. It is empty if the element is absent or is no URI. */
    public Optional<McDataId> id(Function<McDataInfo, Optional<String>> element) {
        return element.apply(info()).flatMap(PeerIds::read);
    }

    /** The group. A client names it in mcdata-request-uri, and so does a server that relays a request unchanged. */
    public Optional<McDataId> group() {
        boolean toGroup = requestType().startsWith("group-");
        return id(McDataInfo::callingGroupId).or(() -> toGroup ? id(McDataInfo::requestUri) : Optional.empty());
    }

    /**
     * The user whom mcdata-request-uri names as the recipient. Empty if the element is absent, or names a group or a
     * functional alias, as it does in a request that a server has relayed unchanged.
     */
    public Optional<McDataId> recipient() {
        boolean relayedToGroup = requestType().contains("group")
                && id(McDataInfo::callingGroupId).isEmpty();
        Optional<McDataId> named = id(McDataInfo::requestUri);
        return relayedToGroup
                        || info().isCallToFunctionalAlias()
                        || named.equals(group())
                        || named.equals(id(McDataInfo::calledFunctionalAlias))
                ? Optional.empty()
                : named;
    }

    /** Decodes the binary parts. {@code sender} counts only if neither the server nor the signalling names one. */
    public Envelope toEnvelope(@Nullable McDataId sender) throws MalformedBodyException {
        List<McDataMessage> messages = content.signalling();
        boolean selfNamed =
                messages.stream().anyMatch(message -> senderIe(message).isPresent());
        return head(selfNamed ? null : sender)
                .withSignalling(messages)
                .withData(content.payload().orElse(null), content.mikey().orElse(null));
    }

    /** Makes an envelope that names the parties and holds no message. */
    public Envelope head(@Nullable McDataId sender) {
        return new Envelope(
                id(McDataInfo::callingUserId).orElse(sender),
                content.targets().stream().findFirst().flatMap(PeerIds::read).orElse(null),
                group().orElse(null),
                id(McDataInfo::controllerPsi).orElse(null),
                List.of(),
                null,
                null,
                new FunctionalAliases(
                        id(McDataInfo::functionalAlias).orElse(null),
                        id(McDataInfo::calledFunctionalAlias).orElse(null)),
                List.of(),
                UrgencyIndicators.read(info()),
                new AdHocAddress(isAdHoc(), List.of()));
    }

    /** The identity that the SIP core vouches for, or else the one that the request claims. */
    public static Optional<McDataId> sipSender(SipRequest request) {
        return request.values("P-Asserted-Identity").stream()
                .findFirst()
                .or(() -> request.header("From"))
                .map(HeaderSyntax::uri)
                .flatMap(PeerIds::read);
    }

    /** The SIP sender of a request that a server has only relayed. A conforming server names itself in From. */
    public static Optional<McDataId> relayedSender(SipRequest request) {
        return request.header("P-Asserted-Service").isPresent() ? Optional.empty() : sipSender(request);
    }

    /** The same, and also empty if the SIP sender is the server's own identity. */
    public static Optional<McDataId> relayedSender(SipRequest request, McDataId psi) {
        return relayedSender(request).filter(id -> !id.equals(psi));
    }

    /** The Sender MCData user ID IE. */
    public static Optional<McDataId> senderIe(McDataMessage message) {
        Optional<String> sender = message instanceof SignallingPayload signalling
                ? signalling.sender()
                : message instanceof Notification notification ? notification.sender() : Optional.empty();
        return sender.flatMap(PeerIds::read);
    }
}
