package io.mcdata.codec;

import java.time.Instant;
import java.util.List;
import java.util.UUID;

/** SDS NOTIFICATION (15.1.5): what became of short data. The IDs are those of the message reported on. */
public final class SdsNotification extends Notification {
    static final Layout LAYOUT = new Layout(
            MessageType.SDS_NOTIFICATION,
            List.of(Ie.SDS_NOTIFICATION_TYPE, Ie.DATE_AND_TIME, Ie.CONVERSATION_ID, Ie.MESSAGE_ID),
            List.of(Ie.APPLICATION_ID, Ie.EXTENDED_APPLICATION_ID, Ie.USER_LOCATION, Ie.SENDER),
            SdsNotification::new);

    private SdsNotification(Elements elements) {
        super(LAYOUT.type, elements);
    }

    public static Builder builder(
            DispositionType disposition, Instant dateAndTime, UUID conversationId, UUID messageId) {
        return new Builder(Elements.dated(dateAndTime, conversationId, messageId)
                .set(Ie.SDS_NOTIFICATION_TYPE, disposition.among(DispositionType.SDS)));
    }

    @Override
    public DispositionType disposition() {
        return elements.get(Ie.SDS_NOTIFICATION_TYPE);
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

        public Builder sender(String mcdataId) {
            elements.setIdentity(Ie.SENDER, mcdataId);
            return this;
        }

        public SdsNotification build() {
            return new SdsNotification(elements.copy());
        }
    }
}
