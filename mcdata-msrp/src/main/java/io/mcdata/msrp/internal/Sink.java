package io.mcdata.msrp.internal;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/**
 * Takes one incoming message, on the connection's thread. Exactly one of {@link #complete} and {@link #abort} is called
 * at the end.
 */
public interface Sink {
    /**
     * Stores a piece of the message. Pieces may come in any order, and may overlap. An exception refuses the message.
     */
    void write(long offset, byte[] bytes, int from, int length) throws IOException;

    /**
     * Ends the message. The future gives the status for the last chunk, so the sender gets 200 only once the message is
     * safe.
     */
    CompletableFuture<Integer> complete(long size);

    void abort();
}
