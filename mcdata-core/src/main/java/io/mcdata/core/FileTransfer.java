package io.mcdata.core;

import java.util.OptionalLong;
import java.util.function.LongConsumer;

/**
 * A file's bytes on their way, in either direction. It is thread-safe. Do not implement it: a later release may add
 * methods.
 */
public interface FileTransfer {
    /** Empty if the sender does not say, or our own file cannot be read. */
    OptionalLong size();

    long transferred();

    /**
     * Hears {@link #transferred()} on the callback executor: about a hundred times, or once a mebibyte if there is no
     * size.
     */
    Subscription onProgress(LongConsumer listener);

    /** Stops the transfer, and leaves no partial file. It does nothing once all the bytes have moved. */
    void cancel();
}
