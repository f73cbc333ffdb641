package io.mcdata.core;

import java.util.concurrent.CompletableFuture;

/**
 * A request to raise or to cancel an emergency alert. Its futures never fail, and completing or cancelling one does not
 * affect the request. Only the library implements this interface.
 */
public interface SentAlert {
    /**
     * The server's answer. The client repeats a request about its own alert through any outage, so the future may stay
     * open until the client closes. It then has {@link SendResult.Queued} if a durable store holds the request.
     */
    CompletableFuture<SendResult> result();

    /**
     * Whether the server's receipt came. It is false if the request was not accepted, or if no receipt followed within
     * the client's timeout. A receipt proves only that the server has the request, not that anybody has seen it.
     */
    CompletableFuture<Boolean> receipt();
}
