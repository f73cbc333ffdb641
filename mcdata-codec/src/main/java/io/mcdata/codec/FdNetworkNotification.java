package io.mcdata.codec;

import java.time.Instant;
import java.util.List;
import java.util.UUID;

/** FD NETWORK NOTIFICATION (15.1.9): the server no longer holds a file. */
public final class FdNetworkNotification extends Notification {

    static final Layout LAYOUT = new Layout(
            MessageType.FD_NETWORK_NOTIFICATION,
            List.of(Ie.NOTIFICATION_TYPE, Ie.DATE_AND_TIME, Ie.CONVERSATION_ID, Ie.MESSAGE_ID),
            List.of(Ie.APPLICATION_ID, Ie.EXTENDED_APPLICATION_ID),
            FdNetworkNotification::new);

    private FdNetworkNotification(Elements elements) {
        super(LAYOUT.type, elements);
    }

    public static Builder builder(
            DispositionType disposition, Instant dateAndTime, UUID conversationId, UUID messageId) {
        return new Builder(Elements.dated(dateAndTime, conversationId, messageId)
                .set(Ie.NOTIFICATION_TYPE, disposition.among(DispositionType.NETWORK)));
    }

    @Override
    public DispositionType disposition() {
        return elements.get(Ie.NOTIFICATION_TYPE);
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

        public FdNetworkNotification build() {
            return new FdNetworkNotification(elements.copy());
        }
    }
}
