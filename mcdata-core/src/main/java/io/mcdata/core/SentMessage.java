package io.mcdata.core;

import io.mcdata.codec.DispositionType;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * A message on its way: first the server's answer, then each recipient's notifications. It is thread-safe. Do not
 * implement it: a later release may add methods.
 *
 * <p>Its futures never fail, and complete on a pool of their own, so waiting for one never blocks the client. Each call
 * returns a copy, and cancelling that does not stop the send.
 */
public interface SentMessage {
    /** The message, with its IDs. */
    Message message();

    /** True once the store holds it, so that with a durable one it survives a crash. False if it never will. */
    CompletableFuture<Boolean> stored();

    /**
     * The server's final answer, or how it stood when it expired or the client closed. Accepted is not delivered. While
     * the client is offline this can take the whole expiry, an hour by default.
     */
    CompletableFuture<SendResult> result();

    /**
     * True once a recipient, any one of a group, reports the message delivered or read. False once no such report is
     * expected: none was requested, the message was refused or not sent, the one recipient reported UNDELIVERED, or
     * the client closed. A recipient may never answer, so wait with a time limit.
     */
    CompletableFuture<Boolean> delivered();

    /** The same for a report that it was read. */
    CompletableFuture<Boolean> read();

    /** The furthest that the message has got with each recipient who has reported so far. */
    Map<McDataId, DispositionType> recipients();

    /** Every notification so far, in order of arrival and without repeats. */
    List<Disposition> dispositions();
}
