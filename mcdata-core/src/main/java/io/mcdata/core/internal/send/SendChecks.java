package io.mcdata.core.internal.send;

import io.mcdata.core.Message;
import io.mcdata.core.Protection;
import io.mcdata.core.SendResult;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.config.SendIntent;
import io.mcdata.core.internal.config.ServiceRules;
import io.mcdata.core.internal.outbox.OutboxItem;
import io.mcdata.core.internal.secure.OutboundProtection;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Holds a message or a file's request against the operator's rules as they are now. Use it only on the event loop. */
record SendChecks(ServiceRules rules, OutboundProtection protection, MessageComposer composer, Carrier carrier) {
    /**
     * Makes a try, unless the rules forbid the item now. A notification is never checked. A group's message waits for
     * current rules, because the group may have a new key, or may have begun to demand protection.
     */
    CompletableFuture<SendResult> unlessForbidden(OutboxItem item, Supplier<CompletableFuture<SendResult>> send) {
        if (item.isNotification() || item.awaitsKeyCopy) {
            return send.get();
        }
        Message message = item.entry.message();
        Supplier<CompletableFuture<SendResult>> checked = () -> {
            Optional<SendResult> refusal =
                    refusal(message, carrier.sessionOf(message).isPresent());
            item.forbidden = refusal.isPresent();
            return refusal.or(() -> unknownProtection(message))
                    .map(CompletableFuture::completedFuture)
                    .orElseGet(send);
        };
        CompletableFuture<Void> current =
                message.group().isPresent() ? rules.whenCurrent() : CompletableFuture.completedFuture(null);
        return current.isDone() ? checked.get() : current.thenCompose(done -> checked.get());
    }

    /** Returns the result of a try at a clear message whose group may yet turn out to demand protection. */
    Optional<SendResult> unknownProtection(Message message) {
        return message.group()
                .filter(group -> !message.isAdHoc() && protection.schemeNow(message) == Protection.Scheme.NONE)
                .flatMap(rules::whyProtectionIsUnknown)
                .map(cause -> SendResult.notSent(SendResult.Obstacle.NO_KEY, cause));
    }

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
