package io.mcdata.sip.internal.request;

import io.mcdata.codec.MalformedMessageException;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Notification;
import io.mcdata.codec.SignallingPayload;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.FunctionalAliases;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.internal.McDataInfo;
import io.mcdata.mime.internal.ResourceLists;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The parts of an MCData request, by their role. Parts of other types are left out. */
public record RequestParts(
        McDataInfo info,
        List<String> targets,
        List<Body> signalling,
        List<Body> payloads,
        List<Body> keys,
        List<Body> sdp) {
    /** Reads the XML, and leaves the binary parts as they are. */
    public static RequestParts of(List<Body> parts) throws MalformedBodyException {
        McDataInfo info = McDataInfo.empty();
        List<String> targets = new ArrayList<>();
        List<Body> signalling = new ArrayList<>();
        List<Body> payloads = new ArrayList<>();
        List<Body> keys = new ArrayList<>();
        List<Body> sdp = new ArrayList<>();
        for (Body part : parts) {
            switch (part.mediaType()) {
                case Body.MCDATA_INFO -> info = McDataInfo.parse(part);
                case Body.RESOURCE_LISTS -> targets.addAll(ResourceLists.parse(part));
                case Body.SIGNALLING -> signalling.add(part);
                case Body.PAYLOAD -> payloads.add(part);
                case Body.MIKEY -> keys.add(part);
                case Body.SDP -> sdp.add(part);
                default -> {}
            }
        }
        return new RequestParts(info, targets, signalling, payloads, keys, sdp);
    }

    public boolean isMcData() {
        return !signalling.isEmpty() || !payloads.isEmpty() || !keys.isEmpty();
    }

    /** In lower case; empty if there is none. */
    public String requestType() {
        return info.get(McDataInfo.Element.REQUEST_TYPE).orElse("").toLowerCase(Locale.ROOT);
    }

    public RequestParts withKey(Optional<Body> key) {
        return key.map(part -> new RequestParts(info, targets, signalling, payloads, List.of(part), sdp))
                .orElse(this);
    }

    public Optional<McDataId> id(McDataInfo.Element element) {
        return info.get(element).flatMap(PeerIds::read);
    }

    /** On the uplink, and from a server that relays it unchanged, a group is in mcdata-request-uri. */
    public Optional<McDataId> group() {
        boolean toGroup = requestType().startsWith("group-");
        return id(McDataInfo.Element.CALLING_GROUP_ID)
                .or(() -> toGroup ? id(McDataInfo.Element.REQUEST_URI) : Optional.empty());
    }

    /**
     * The user whom mcdata-request-uri names as the recipient. Empty if the element is absent, or names a group or a
     * functional alias, as it does in a request that a server has relayed unchanged.
     */
    public Optional<McDataId> recipient() {
        boolean relayedToGroup = requestType().contains("group")
                && id(McDataInfo.Element.CALLING_GROUP_ID).isEmpty();
        boolean relayedToAlias =
                info.get(McDataInfo.Element.CALL_TO_FUNCTIONAL_ALIAS).orElse("").matches("(?i)true|1");
        Optional<McDataId> named = id(McDataInfo.Element.REQUEST_URI);
        return relayedToGroup
                        || relayedToAlias
                        || named.equals(group())
                        || named.equals(id(McDataInfo.Element.CALLED_FUNCTIONAL_ALIAS))
                ? Optional.empty()
                : named;
    }

    /** Decodes the binary parts. {@code sender} counts only if neither the server nor the signalling names one. */
    public Envelope toEnvelope(@Nullable McDataId sender) throws MalformedBodyException {
        if (payloads.size() > 1 || keys.size() > 1) {
            throw new MalformedBodyException("more than one mcdata-payload or mikey part");
        }
        List<McDataMessage> messages = new ArrayList<>();
        for (Body part : signalling) {
            messages.add(decode(part, "mcdata-signalling"));
        }
        boolean selfNamed =
                messages.stream().anyMatch(message -> senderIe(message).isPresent());
        return head(selfNamed ? null : sender)
                .withSignalling(messages)
                .withData(
                        payloads.isEmpty() ? null : decode(payloads.get(0), "mcdata-payload"),
                        keys.isEmpty() ? null : keys.get(0).content());
    }

    /** The parties alone. */
    public Envelope head(@Nullable McDataId sender) {
        return new Envelope(
                id(McDataInfo.Element.CALLING_USER_ID).orElse(sender),
                targets.stream().findFirst().flatMap(PeerIds::read).orElse(null),
                group().orElse(null),
                id(McDataInfo.Element.CONTROLLER_PSI).orElse(null),
                List.of(),
                null,
                null,
                new FunctionalAliases(
                        id(McDataInfo.Element.FUNCTIONAL_ALIAS).orElse(null),
                        id(McDataInfo.Element.CALLED_FUNCTIONAL_ALIAS).orElse(null)));
    }

    private static McDataMessage decode(Body part, String name) throws MalformedBodyException {
        try {
            return McDataMessage.decode(part.content().toByteArray());
        } catch (MalformedMessageException e) {
            throw new MalformedBodyException(name + ": " + e.getMessage());
        }
    }

    /** The identity that the SIP core vouches for, or else the one that the request claims. */
    public static Optional<McDataId> sipSender(SipRequest request) {
        return request.values("P-Asserted-Identity").stream()
                .findFirst()
                .or(() -> request.header("From"))
                .map(HeaderSyntax::uri)
                .flatMap(PeerIds::read);
    }

    /** A conforming server puts its own identity in From. One that relays the request leaves the sender's there. */
    public static Optional<McDataId> relayedSender(SipRequest request) {
        return request.header("P-Asserted-Service").isPresent() ? Optional.empty() : sipSender(request);
    }

    /** The Sender MCData user ID IE. */
    public static Optional<McDataId> senderIe(McDataMessage message) {
        Optional<String> sender = message instanceof SignallingPayload signalling
                ? signalling.sender()
                : message instanceof Notification notification ? notification.sender() : Optional.empty();
        return sender.flatMap(PeerIds::read);
    }
}
