package io.mcdata.core.internal.carrier;

import io.mcdata.codec.DispositionType;
import io.mcdata.core.Message;
import io.mcdata.core.internal.events.TransferProgress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Where an offered file comes from: a content server, or an INVITE that waits for its answer. Loop only. */
public interface FileSource {
    /** The tries to get one file, which follow each other and may share a partial file. */
    interface Fetch {
        /** The future completes on the loop, and never fails. */
        CompletableFuture<Attempt> attempt();

        /** No try is running or will follow, so a partial file can go. */
        default void close() {}
    }

    /** How one try ended. */
    sealed interface Attempt {}

    /** The whole file is on the disk. */
    record Saved(Path file) implements Attempt {}

    /** The fault may pass by itself. {@code advanced} says that the next try will start further into the file. */
    record Interrupted(String cause, Optional<Duration> retryAfter, boolean advanced) implements Attempt {}

    /** The fault stays. With {@code curable}, somebody may put it right, so the offer stays open. */
    record Failed(String cause, boolean curable) implements Attempt {}

    /** A try runs {@code starting} once the source's own checks have passed. */
    Fetch fetch(Message offer, TransferProgress progress, Runnable starting);

    /** Returns true if that has told the sender, as the answer to an INVITE does. */
    default boolean answer(DispositionType decision) {
        return false;
    }

    /** Completes, with the cause, if the file can no longer be had. */
    default CompletableFuture<String> withdrawn() {
        return new CompletableFuture<>();
    }
}
