package io.mcdata.security.internal.http;

import io.mcdata.codec.Octets;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Flow;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Gathers a response's body in memory, up to one octet more than a limit. The JDK's timeout ends with the headers, so
 * this subscriber lets {@code send} return then, and {@link #await} bounds the wait for the body.
 */
final class BoundedBody implements HttpResponse.BodySubscriber<Boolean> {
    private final CompletableFuture<Octets> content = new CompletableFuture<>();
    private final CompletableFuture<Flow.Subscription> subscribed = new CompletableFuture<>();
    private final ByteArrayOutputStream gathered = new ByteArrayOutputStream();
    private final int limit;

    BoundedBody(int limit) {
        this.limit = limit;
    }

    Octets await(Duration timeout) throws IOException, InterruptedException {
        subscribed.thenAccept(subscription -> subscription.request(Long.MAX_VALUE));
        try {
            return content.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
        } catch (TimeoutException e) {
            throw new HttpTimeoutException("its answer took too long");
        } catch (ExecutionException e) {
            throw new IOException("its answer was cut short", e);
        }
    }

    /**
     * Closes the connection if the body has not ended. On Java 17, ending the client's thread leaves that socket open.
     */
    void hangUp() {
        subscribed.thenAccept(Flow.Subscription::cancel);
    }

    @Override
    public CompletionStage<Boolean> getBody() {
        return CompletableFuture.completedFuture(true);
    }

    @Override
    public void onSubscribe(Flow.Subscription subscription) {
        subscribed.complete(subscription);
    }

    @Override
    public void onNext(List<ByteBuffer> pieces) {
        for (ByteBuffer piece : pieces) {
            byte[] bytes = new byte[Math.min(piece.remaining(), limit + 1 - gathered.size())];
            piece.get(bytes);
            gathered.writeBytes(bytes);
        }
        if (gathered.size() > limit) {
            onComplete();
            hangUp();
        }
    }

    @Override
    public void onError(Throwable thrown) {
        content.completeExceptionally(thrown);
    }

    @Override
    public void onComplete() {
        content.complete(Octets.copyOf(gathered.toByteArray()));
    }
}
