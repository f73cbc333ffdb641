package io.mcdata.core.internal;

import io.mcdata.codec.DispositionType;
import io.mcdata.core.Download;
import io.mcdata.core.Message;
import java.util.concurrent.CompletableFuture;

/** Where an offered file comes from: a content server, or an INVITE that waits for its answer. Loop only. */
public interface FileSource {
    /** Runs {@code starting} once its own checks have passed. The future completes on the loop, and never fails. */
    CompletableFuture<Download> fetch(Message offer, Progress progress, Runnable starting);

    /** Returns true if that has told the sender, as the answer to an INVITE does. */
    default boolean answer(DispositionType decision) {
        return false;
    }

    /** Completes, with the cause, if the file can no longer be had. */
    default CompletableFuture<String> withdrawn() {
        return new CompletableFuture<>();
    }
}
