package io.mcdata.codec;

import java.time.Instant;
import java.util.List;
import java.util.UUID;

/** SDS SIGNALLING PAYLOAD (15.1.2): everything about short data but its content. */
public final class SdsSignallingPayload extends SignallingPayload {
    static final Layout LAYOUT = new Layout(
            MessageType.SDS_SIGNALLING_PAYLOAD,
            List.of(Ie.DATE_AND_TIME, Ie.CONVERSATION_ID, Ie.MESSAGE_ID),
            List.of(
                    Ie.IN_REPLY_TO,
                    Ie.APPLICATION_ID,
                    Ie.SDS_DISPOSITION_REQUEST,
                    Ie.EXTENDED_APPLICATION_ID,
                    Ie.USER_LOCATION,
                    Ie.SENDER,
                    Ie.APPLICATION_METADATA),
            SdsSignallingPayload::new);

    SdsSignallingPayload(Elements elements) {
        super(LAYOUT.type, elements);
    }

    public static Builder builder(Instant dateAndTime, UUID conversationId, UUID messageId) {
        return new Builder(Elements.dated(dateAndTime, conversationId, messageId));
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

        public Builder userLocation(Octets location) {
            elements.setOctets(Ie.USER_LOCATION, location);
            return this;
        }

        public Builder sender(String mcdataId) {
            elements.setIdentity(Ie.SENDER, mcdataId);
            return this;
        }

        public Builder applicationMetadata(Octets metadata) {
            elements.setOctets(Ie.APPLICATION_METADATA, metadata);
            return this;
        }

        public SdsSignallingPayload build() {
            return new SdsSignallingPayload(elements.copy());
        }
    }
}
