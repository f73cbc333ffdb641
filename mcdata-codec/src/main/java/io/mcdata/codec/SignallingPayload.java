package io.mcdata.codec;

import java.time.Instant;
import java.util.Optional;
import java.util.UUID;

/** What the signalling of short data and that of a file have in common. */
public abstract sealed class SignallingPayload extends ConversationMessage
        permits SdsSignallingPayload, FdSignallingPayload {
    SignallingPayload(MessageType type, Elements elements) {
        super(type, elements);
    }

    public Instant dateAndTime() {
        return elements.get(Ie.DATE_AND_TIME);
    }

    public Optional<UUID> inReplyTo() {
        return elements.find(Ie.IN_REPLY_TO);
    }

    /** The SDS disposition request type IE. A file has none. */
    public Optional<DispositionRequest> dispositionRequest() {
        return elements.find(Ie.SDS_DISPOSITION_REQUEST);
    }

    /** The User location IE as sent. {@link Position#from} reads the 6-octet form. */
    public Optional<Octets> userLocation() {
        return elements.find(Ie.USER_LOCATION);
    }

    public Optional<String> sender() {
        return elements.find(Ie.SENDER);
    }

    public Optional<Octets> applicationMetadata() {
        return elements.find(Ie.APPLICATION_METADATA);
    }
}
