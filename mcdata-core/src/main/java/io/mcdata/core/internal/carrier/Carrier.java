package io.mcdata.core.internal.carrier;

import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** A way to send short data. It is called on the loop, and completes its future there. */
public interface Carrier {
    CompletableFuture<SendResult> send(Envelope envelope);

    /** The way for a payload over the signalling plane's limit (9.2.1.1). */
    default Carrier mediaPlane() {
        return this;
    }

    /** False if order is lost on the way in any case, so that a backlog need not go one message at a time. */
    default boolean keepsOrder() {
        return true;
    }

    /** Whether it sends straight to the recipient, with no server. */
    default boolean isOffNetwork() {
        return false;
    }

    /** Whether it may send an entry that an earlier run queued for a server. */
    default boolean takesEntriesForServer() {
        return true;
    }

    /** Whether the server can restart without the client seeing an outage, as on UDP. */
    default boolean missesRestarts() {
        return false;
    }

    /** The open SDS session that carried that message or is to carry it. Its notifications go the same way. */
    default Optional<Carrier> sessionOf(Message message) {
        return Optional.empty();
    }

    /** Fetches the files that requests name by URL. */
    default Optional<FileSource> contentServer() {
        return Optional.empty();
    }

    /**
     * Sends, and once more if the carrier can cure the refusal. The second is made afresh, since keys may have changed.
     */
    default CompletableFuture<SendResult> retryingOnce(
            Supplier<CompletableFuture<SendResult>> send, BooleanSupplier inTime) {
        return send.get();
    }
}
