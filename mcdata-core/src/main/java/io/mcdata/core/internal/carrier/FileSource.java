package io.mcdata.core.internal.carrier;

import io.mcdata.codec.DispositionType;
import io.mcdata.core.Message;
import io.mcdata.core.Protection;
import io.mcdata.core.internal.events.TransferProgress;
import io.mcdata.security.ProtectionException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Fetches an offered file, from a content server or from an INVITE that waits for its answer. Loop only. */
public interface FileSource {
    /** The tries to get one file, which follow each other and may share a partial file. */
    interface Fetch {
        /** Starts one try. The future completes on the event loop, and never fails. */
        CompletableFuture<Attempt> attempt();

        /** Deletes any partial file. It is called when no try is running or will follow. */
        default void close() {}
    }

    /** Judges a downloaded file's protection. It blocks, so it is for a transfer's thread and not the event loop. */
    interface Opener {
        /** Returns the protection. If that is end to end, the clear file has been written to {@code clear}. */
        Protection open(Path received, OutputStream clear) throws IOException, ProtectionException;
    }

    /** How one try ended. */
    sealed interface Attempt {}

    /** The whole file is on the disk. */
    record Saved(Path file, Protection protection) implements Attempt {}

    /** A fault that may pass by itself. With {@code advanced}, the next try will start further into the file. */
    record Interrupted(String cause, Optional<Duration> retryAfter, boolean advanced) implements Attempt {}

    /** A lasting fault. With {@code curable}, a person may put it right, so the offer stays open. */
    record Failed(String cause, boolean curable) implements Attempt {}

    /** Prepares the download. Each try runs {@code starting} once the source's own checks have passed. */
    Fetch fetch(Message offer, Opener opener, TransferProgress progress, Runnable starting);

    /**
     * Tells the sender the user's decision, as the answer to an INVITE does. Returns false if this source cannot, and
     * the caller must then send a notification.
     */
    default boolean answer(DispositionType decision) {
        return false;
    }

    /** Completes, with the cause, if the file stops being available. */
    default CompletableFuture<String> withdrawn() {
        return new CompletableFuture<>();
    }
}
