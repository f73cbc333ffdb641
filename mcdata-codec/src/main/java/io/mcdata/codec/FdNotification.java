package io.mcdata.codec;

import java.time.Instant;
import java.util.List;
import java.util.UUID;

/** FD NOTIFICATION (15.1.6): what the recipient did with a file. */
public final class FdNotification extends Notification {

    static final Layout LAYOUT = new Layout(
            MessageType.FD_NOTIFICATION,
            List.of(Ie.FD_NOTIFICATION_TYPE, Ie.DATE_AND_TIME, Ie.CONVERSATION_ID, Ie.MESSAGE_ID),
            List.of(Ie.APPLICATION_ID, Ie.EXTENDED_APPLICATION_ID, Ie.SENDER),
            FdNotification::new);

    private FdNotification(Elements elements) {
        super(LAYOUT.type, elements);
    }

    public static Builder builder(
            DispositionType disposition, Instant dateAndTime, UUID conversationId, UUID messageId) {
        return new Builder(Elements.dated(dateAndTime, conversationId, messageId)
                .set(Ie.FD_NOTIFICATION_TYPE, disposition.among(DispositionType.FD)));
    }

    @Override
    public DispositionType disposition() {
        return elements.get(Ie.FD_NOTIFICATION_TYPE);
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

        public Builder sender(String mcdataId) {
            elements.setIdentity(Ie.SENDER, mcdataId);
            return this;
        }

        public FdNotification build() {
            return new FdNotification(elements.copy());
        }
    }
}
