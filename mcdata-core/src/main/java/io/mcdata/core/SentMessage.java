package io.mcdata.core;

import io.mcdata.codec.DispositionType;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * A message on its way: first the server's answer, then each recipient's notifications. It is thread-safe. Do not
 * implement it: a later release may add methods.
 *
 * <p>Its futures never fail, and complete on a pool of their own, so waiting for a future never blocks the client. Each
 * call returns a new future, and cancelling that future does not stop the send.
 */
public interface SentMessage {
    /** The message, with its IDs. A message to a list of users gains its group once the server has named that group. */
    Message message();

    /**
     * Completes with true once the store holds the message, which with a durable store then survives a crash. Completes
     * with false if the store never will.
     */
    CompletableFuture<Boolean> stored();

    /**
     * Completes with the server's final answer, or with the message's state when it expired or the client closed. An
     * accepted message is not yet delivered. While the client is offline this can take the whole expiry, an hour by
     * default.
     */
    CompletableFuture<SendResult> result();

    /**
     * True once a recipient, any one of a group, reports the message delivered or read. False once no such report is
     * expected: none was requested, the message was refused or not sent, the one recipient reported UNDELIVERED, or
     * the client closed. A recipient may never answer, so wait with a time limit.
     */
    CompletableFuture<Boolean> delivered();

    /** Like {@link #delivered()}, but true only once a recipient reports the message read. */
    CompletableFuture<Boolean> read();

    /** The furthest that the message has got with each recipient who has reported so far. */
    Map<McDataId, DispositionType> recipients();

    /** Every notification so far, in order of arrival and without repeats. */
    List<Disposition> dispositions();
}
