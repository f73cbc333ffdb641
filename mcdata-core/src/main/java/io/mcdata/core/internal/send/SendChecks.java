package io.mcdata.core.internal.send;

import io.mcdata.core.Message;
import io.mcdata.core.Protection;
import io.mcdata.core.SendResult;
import io.mcdata.core.internal.config.SendIntent;
import io.mcdata.core.internal.config.ServiceRules;
import io.mcdata.core.internal.secure.OutboundProtection;
import java.util.Optional;

/** Holds a message or a file's request against the operator's rules as they are now. Use it only on the event loop. */
record SendChecks(ServiceRules rules, OutboundProtection protection, MessageComposer composer) {
    /** Returns the result of a message that must not leave. No document describes an ad hoc group. */
    Optional<SendResult> refusal(Message message, boolean inSession) {
        if (message.isAdHoc()) {
            return Optional.empty();
        }
        boolean isFile = message.file().isPresent();
        if (isFile && !message.protection().isEndToEnd() && protection.schemeNow(message) != Protection.Scheme.NONE) {
            return Optional.of(SendResult.notSent(
                    SendResult.Obstacle.NOT_ALLOWED,
                    "the file was prepared in the clear, and its group now demands protection (mcdata-protect-media);"
                            + " send it again"));
        }
        return rules.refusal(new SendIntent(
                isFile,
                message.group().orElse(null),
                inSession || message.toAlias().isPresent() ? null : message.to().orElse(null),
                isFile ? message.file().get().size().orElse(0) : composer.payloadSize(message)));
    }
}
