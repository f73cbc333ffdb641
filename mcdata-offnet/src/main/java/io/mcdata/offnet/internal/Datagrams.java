package io.mcdata.offnet.internal;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.MalformedMessageException;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.SdsNotification;
import io.mcdata.codec.SdsOffNetworkMessage;
import io.mcdata.codec.SdsOffNetworkNotification;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.codec.SignallingPayload;
import io.mcdata.codec.internal.Monp;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.FunctionalAliases;
import io.mcdata.core.internal.util.Checks;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.payload.OffNetworkContent;
import java.util.Arrays;
import java.util.List;

/**
 * Converts between envelopes and off-network datagrams. One off-network message holds what travels on the network as
 * signalling, payload and mcdata-info (TS 24.282 15.1.7 and 15.1.8).
 */
final class Datagrams {
    private Datagrams() {}

    static boolean fits(Envelope envelope) {
        return envelope.signalling().get(0) instanceof SdsNotification
                || (envelope.signalling().get(0) instanceof SdsSignallingPayload sds
                        && sds.applicationMetadata().isEmpty()
                        && envelope.aliases().equals(FunctionalAliases.NONE)
                        && envelope.data() instanceof DataPayload);
    }

    static byte[] write(Envelope envelope) {
        String self = requireNonNull(envelope.sender()).toString();
        if (envelope.signalling().get(0) instanceof SdsNotification given) {
            SdsOffNetworkNotification.Builder notification = SdsOffNetworkNotification.builder(
                    given.disposition(), given.dateAndTime(), given.conversationId(), given.messageId(), self);
            given.application().ifPresent(notification::application);
            given.userLocation().ifPresent(notification::userLocation);
            return Monp.wrap(notification.build().encode());
        }
        SignallingPayload sds = (SignallingPayload) envelope.signalling().get(0);
        SdsOffNetworkMessage.Builder message = SdsOffNetworkMessage.builder(
                sds.dateAndTime(),
                sds.conversationId(),
                sds.messageId(),
                self,
                new OffNetworkContent((DataPayload) requireNonNull(envelope.data()), envelope.mikey()).joined());
        sds.inReplyTo().ifPresent(message::inReplyTo);
        sds.application().ifPresent(message::application);
        sds.dispositionRequest().ifPresent(message::dispositionRequest);
        sds.userLocation().ifPresent(message::userLocation);
        return Monp.wrap((envelope.group() != null
                        ? message.group(envelope.group().toString())
                        : message.recipient(requireNonNull(envelope.recipient()).toString()))
                .build()
                .encode());
    }

    /**
     * Reads a datagram into an envelope.
     *
     * @throws IllegalArgumentException if this client does not handle such a message, or an ID in it is not a URI
     */
    static Envelope read(byte[] datagram) throws MalformedMessageException, SecurityFault {
        int start = Monp.start(datagram);
        Checks.check(start > 0, "it is not in the MCData carrier");
        McDataMessage message = McDataMessage.decode(Arrays.copyOfRange(datagram, start, datagram.length));
        if (message instanceof SdsOffNetworkNotification given) {
            SdsNotification.Builder notification = SdsNotification.builder(
                    given.disposition(), given.dateAndTime(), given.conversationId(), given.messageId());
            given.application().ifPresent(notification::application);
            given.userLocation().ifPresent(notification::userLocation);
            return new Envelope(id(given.sender()), null, null, null, List.of(notification.build()), null);
        }
        if (!(message instanceof SdsOffNetworkMessage sds)) {
            throw new IllegalArgumentException("this client does not handle " + message);
        }
        // Read as Rel-18, an older edition's ciphertext could pass for a payload, or its recipient could be missed.
        Checks.check(
                sds.unknownIes().stream().map(ie -> ie.toByteArray()[0]).noneMatch(iei -> iei == 0x23 || iei == 0x24),
                "it has the IEIs of an older edition");
        OffNetworkContent content = OffNetworkContent.of(sds);
        return new Envelope(
                id(sds.sender()),
                sds.recipient().map(Datagrams::id).orElse(null),
                sds.group().map(Datagrams::id).orElse(null),
                null,
                List.of(sds.signalling()),
                content.data(),
                content.mikey(),
                FunctionalAliases.NONE);
    }

    private static McDataId id(String text) {
        return PeerIds.read(text).orElseThrow(() -> new IllegalArgumentException("an ID in it is not a URI"));
    }
}
