package io.mcdata.codec;

import java.time.Instant;
import java.util.Optional;

/** A report on short data or on a file. The IDs are those of the message reported on. */
public abstract sealed class Notification extends ConversationMessage
        permits SdsNotification, FdNotification, FdNetworkNotification {
    Notification(MessageType type, Elements elements) {
        super(type, elements);
    }

    public abstract DispositionType disposition();

    public Instant dateAndTime() {
        return elements.get(Ie.DATE_AND_TIME);
    }

    /** The User location IE as sent. {@link Position#from} reads the 6-octet form. */
    public Optional<Octets> userLocation() {
        return elements.find(Ie.USER_LOCATION);
    }

    /** Returns the MCData ID of the user who notifies. */
    public Optional<String> sender() {
        return elements.find(Ie.SENDER);
    }
}
