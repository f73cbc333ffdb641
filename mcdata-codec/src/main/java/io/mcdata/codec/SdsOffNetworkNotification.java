package io.mcdata.codec;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** SDS OFF-NETWORK NOTIFICATION (15.1.8). The sender is the one who notifies. */
public final class SdsOffNetworkNotification extends ConversationMessage {
    static final Layout LAYOUT = new Layout(
            MessageType.SDS_OFF_NETWORK_NOTIFICATION,
            List.of(Ie.SDS_NOTIFICATION_TYPE, Ie.DATE_AND_TIME, Ie.CONVERSATION_ID, Ie.MESSAGE_ID, Ie.SENDER),
            List.of(Ie.APPLICATION_ID, Ie.EXTENDED_APPLICATION_ID, Ie.USER_LOCATION),
            SdsOffNetworkNotification::new);

    private SdsOffNetworkNotification(Elements elements) {
        super(LAYOUT.type, elements);
    }

    public static Builder builder(
            DispositionType disposition, Instant dateAndTime, UUID conversationId, UUID messageId, String sender) {
        return new Builder(Elements.dated(dateAndTime, conversationId, messageId)
                .set(Ie.SDS_NOTIFICATION_TYPE, disposition.among(DispositionType.SDS))
                .setIdentity(Ie.SENDER, sender));
    }

    public DispositionType disposition() {
        return elements.get(Ie.SDS_NOTIFICATION_TYPE);
    }

    public Instant dateAndTime() {
        return elements.get(Ie.DATE_AND_TIME);
    }

    public String sender() {
        return elements.get(Ie.SENDER);
    }

    /** The User location IE as sent. {@link Position#from} reads the 6-octet form. */
    public Optional<Octets> userLocation() {
        return elements.find(Ie.USER_LOCATION);
    }

    /** Adds the optional IEs. */
    public static final class Builder {
        private final Elements elements;

        private Builder(Elements elements) {
            this.elements = elements;
        }

        public Builder application(ApplicationId id) {
            elements.setApplication(id);
            return this;
        }

        /**
         * Adds the User location IE, which CR 0097 proposes for this message. A Release 18 peer may reject the message.
         */
        public Builder userLocation(Octets location) {
            elements.setOctets(Ie.USER_LOCATION, location);
            return this;
        }

        public SdsOffNetworkNotification build() {
            return new SdsOffNetworkNotification(elements.copy());
        }
    }
}
