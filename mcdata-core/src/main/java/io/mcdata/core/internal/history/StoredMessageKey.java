package io.mcdata.core.internal.history;

import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.internal.util.StoreRules;
import java.util.Optional;
import java.util.UUID;

/** The key by which a store identifies a message. It holds none of the message's content. */
public record StoredMessageKey(
        Message.Direction direction, Optional<McDataId> sender, UUID conversationId, UUID messageId, boolean endToEnd) {
    public static StoredMessageKey of(Message message) {
        boolean sent = message.direction() == Message.Direction.SENT;
        return new StoredMessageKey(
                message.direction(),
                sent ? Optional.empty() : message.from(),
                message.conversationId(),
                message.messageId(),
                StoreRules.isIdentifiedByProtection(message)
                        && message.protection().isEndToEnd());
    }
}
