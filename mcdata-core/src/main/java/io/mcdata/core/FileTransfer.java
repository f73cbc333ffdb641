package io.mcdata.core;

import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;

/**
 * A file's bytes on their way, in either direction. It is thread-safe. Do not implement it: a later release may add
 * methods.
 */
public interface FileTransfer {
    /**
     * The file's size in octets. Empty if the sender does not state it, or the file to send cannot be read. The offer
     * of a protected file counts the ciphertext, which is slightly larger.
     */
    OptionalLong size();

    long transferred();

    /**
     * Calls the listener with {@link #transferred()} on the callback executor: about a hundred times in all, or once a
     * mebibyte if the size is not known.
     */
    Subscription onProgress(LongConsumer listener);

    /** Completes if the server warns that it is about to end a transfer by MSRP, and otherwise never. */
    default CompletableFuture<ReleaseNotice> releaseAnnounced() {
        return new CompletableFuture<>();
    }

    /** Stops the transfer, and leaves no partial file. It does nothing once all the bytes have moved. */
    void cancel();
}
