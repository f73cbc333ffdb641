package io.mcdata.codec;

import java.util.Optional;
import java.util.UUID;

/** A message that belongs to a conversation: it opens, or reports on, the short data or file with these IDs. */
public abstract sealed class ConversationMessage extends McDataMessage
        permits SignallingPayload, Notification, SdsOffNetworkMessage, SdsOffNetworkNotification, FdHttpTermination {
    ConversationMessage(MessageType type, Elements elements) {
        super(type, elements);
    }

    public UUID conversationId() {
        return elements.get(Ie.CONVERSATION_ID);
    }

    public UUID messageId() {
        return elements.get(Ie.MESSAGE_ID);
    }

    /** The Application ID IE: always a number. */
    public Optional<ApplicationId> applicationId() {
        return elements.find(Ie.APPLICATION_ID);
    }

    /** The Extended application ID IE: a name or a URI. Only a faulty peer sends both IEs. */
    public Optional<ApplicationId> extendedApplicationId() {
        return elements.find(Ie.EXTENDED_APPLICATION_ID);
    }

    /** Whichever of the two application IEs is present; empty for a message meant for the user. */
    public Optional<ApplicationId> application() {
        return applicationId().or(this::extendedApplicationId);
    }
}
