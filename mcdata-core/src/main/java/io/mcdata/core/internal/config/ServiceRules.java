package io.mcdata.core.internal.config;

import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** The limits and rights that an operator can change while the client runs. Call the methods on the event loop. */
public interface ServiceRules {
    /** The most octets of payload that go on the signalling plane. */
    int maxPayloadSize();

    /** The group's enhanced status IDs, or empty if they are not known. */
    Optional<Set<Integer>> statusIds(McDataId group);

    /** Returns the result of a send that the operator forbids, or empty if the server is to decide. */
    Optional<SendResult> refusal(SendIntent send);

    /**
     * Completes when the rules and the group keys are up to date, or after a short wait. Futures complete in the order
     * in which they were asked for.
     */
    default CompletableFuture<Void> whenCurrent() {
        return CompletableFuture.completedFuture(null);
    }

    /** Says why it is not known whether the group demands protection. Nothing clear may go to such a group. */
    default Optional<String> whyProtectionIsUnknown(McDataId group) {
        return Optional.empty();
    }

    /** The rules of a client that has no operator: the builder's values, and no refusal. */
    static ServiceRules fixed(SdsSettings settings) {
        return new ServiceRules() {
            @Override
            public int maxPayloadSize() {
                return settings.maxPayloadSize();
            }

            @Override
            public Optional<Set<Integer>> statusIds(McDataId group) {
                return Optional.ofNullable(settings.statuses().get(group));
            }

            @Override
            public Optional<SendResult> refusal(SendIntent send) {
                return Optional.empty();
            }
        };
    }
}
