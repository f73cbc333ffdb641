package io.mcdata.core.internal.carrier;

import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import io.mcdata.core.internal.config.ServiceRules;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Sends envelopes for the service rules. Its methods are called on the event loop, and its futures complete there. */
public interface Carrier {
    CompletableFuture<SendResult> send(Envelope envelope);

    /** Returns the carrier for a payload over the signalling plane's limit (TS 24.282 9.2.1.1). */
    default Carrier mediaPlane() {
        return this;
    }

    /** Whether the carrier keeps messages in order. If not, a backlog need not go one message at a time. */
    default boolean keepsOrder() {
        return true;
    }

    /** Whether the carrier sends straight to the recipient, with no server. */
    default boolean isOffNetwork() {
        return false;
    }

    /** Whether the carrier may send an entry that an earlier run queued for a server. */
    default boolean takesEntriesForServer() {
        return true;
    }

    /** Whether the server can restart without the client seeing an outage, as on UDP. */
    default boolean missesRestarts() {
        return false;
    }

    /** Returns the operator's limits and rights, if this carrier has an operator. */
    default Optional<ServiceRules> rules() {
        return Optional.empty();
    }

    /** Returns the open SDS session that carries the message. The message's notifications use that session too. */
    default Optional<Carrier> sessionOf(Message message) {
        return Optional.empty();
    }

    /** Returns the source of the files that requests name by URL, if this carrier can fetch files. */
    default Optional<FileSource> contentServer() {
        return Optional.empty();
    }

    /**
     * Runs {@code send}, and runs it again if the carrier can cure a refusal while {@code inTime} holds. A repeat is
     * composed afresh, since keys may have changed.
     */
    default CompletableFuture<SendResult> retryingOnce(
            Supplier<CompletableFuture<SendResult>> send, BooleanSupplier inTime) {
        return send.get();
    }
}
