package io.mcdata.codec;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** SDS OFF-NETWORK MESSAGE (15.1.7): signalling and content in one message. */
public final class SdsOffNetworkMessage extends ConversationMessage {
    static final Layout LAYOUT = new Layout(
            MessageType.SDS_OFF_NETWORK_MESSAGE,
            List.of(Ie.DATE_AND_TIME, Ie.NUMBER_OF_PAYLOADS, Ie.CONVERSATION_ID, Ie.MESSAGE_ID, Ie.SENDER),
            List.of(
                    Ie.IN_REPLY_TO,
                    Ie.APPLICATION_ID,
                    Ie.SDS_DISPOSITION_REQUEST,
                    Ie.SECURED_PAYLOAD,
                    Ie.GROUP_ID,
                    Ie.RECIPIENT,
                    Ie.PAYLOAD,
                    Ie.EXTENDED_APPLICATION_ID,
                    Ie.USER_LOCATION,
                    Ie.APPLICATION_METADATA),
            SdsOffNetworkMessage::new);

    private SdsOffNetworkMessage(Elements elements) {
        super(LAYOUT.type, elements);
    }

    public static Builder builder(
            Instant dateAndTime, UUID conversationId, UUID messageId, String sender, DataPayload content) {
        Elements elements =
                Elements.dated(dateAndTime, conversationId, messageId).setIdentity(Ie.SENDER, sender);
        elements.setPayloads(content.numberOfPayloads(), content.payloads(), content.securedPayloads());
        return new Builder(elements);
    }

    public Instant dateAndTime() {
        return elements.get(Ie.DATE_AND_TIME);
    }

    public String sender() {
        return elements.get(Ie.SENDER);
    }

    public Optional<UUID> inReplyTo() {
        return elements.find(Ie.IN_REPLY_TO);
    }

    public Optional<DispositionRequest> dispositionRequest() {
        return elements.find(Ie.SDS_DISPOSITION_REQUEST);
    }

    public Optional<String> group() {
        return elements.find(Ie.GROUP_ID);
    }

    public Optional<String> recipient() {
        return elements.find(Ie.RECIPIENT);
    }

    public int numberOfPayloads() {
        return elements.get(Ie.NUMBER_OF_PAYLOADS);
    }

    public List<Payload> payloads() {
        return elements.all(Ie.PAYLOAD);
    }

    /** The value of each Security parameters and Payload IE, still protected. */
    public List<Octets> securedPayloads() {
        return elements.all(Ie.SECURED_PAYLOAD);
    }

    /** The User location IE as sent. {@link Position#from} reads the 6-octet form. */
    public Optional<Octets> userLocation() {
        return elements.find(Ie.USER_LOCATION);
    }

    public Optional<Octets> applicationMetadata() {
        return elements.find(Ie.APPLICATION_METADATA);
    }

    /** The IEs that on the network would be in an SDS SIGNALLING PAYLOAD. */
    public SdsSignallingPayload signalling() {
        return (SdsSignallingPayload)
                SdsSignallingPayload.LAYOUT.constructor.apply(elements.within(SdsSignallingPayload.LAYOUT));
    }

    /** Adds the optional IEs. */
    public static final class Builder {
        private final Elements elements;

        private Builder(Elements elements) {
            this.elements = elements;
        }

        public Builder inReplyTo(UUID messageId) {
            elements.set(Ie.IN_REPLY_TO, messageId);
            return this;
        }

        public Builder application(ApplicationId id) {
            elements.setApplication(id);
            return this;
        }

        public Builder dispositionRequest(DispositionRequest request) {
            elements.set(Ie.SDS_DISPOSITION_REQUEST, request);
            return this;
        }

        public Builder group(String groupId) {
            elements.setIdentity(Ie.GROUP_ID, groupId);
            return this;
        }

        public Builder recipient(String mcdataId) {
            elements.setIdentity(Ie.RECIPIENT, mcdataId);
            return this;
        }

        /**
         * Adds the User location IE, which CR 0097 proposes for this message. A Release 18 peer may reject the message.
         */
        public Builder userLocation(Octets location) {
            elements.setOctets(Ie.USER_LOCATION, location);
            return this;
        }

        public SdsOffNetworkMessage build() {
            return new SdsOffNetworkMessage(elements.copy());
        }
    }
}
