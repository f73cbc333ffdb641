package io.mcdata.sip.internal.files;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/**
 * Writes a response's body to the file. Without a file, the connection is closed at once, since an error page may have
 * no end.
 */
final class Saver implements HttpResponse.BodySubscriber<Boolean> {
    private final @Nullable PartFile file;
    private final CompletableFuture<Boolean> done = new CompletableFuture<>();
    private Flow.@Nullable Subscription subscription;
    private long position;

    Saver(@Nullable PartFile file, long position) {
        this.position = position;
        this.file = file;
    }

    @Override
    public CompletionStage<Boolean> getBody() {
        return done;
    }

    @Override
    public void onSubscribe(Flow.Subscription given) {
        subscription = given;
        if (file == null) {
            done.complete(false);
            given.cancel();
        } else {
            given.request(Long.MAX_VALUE);
        }
    }

    @Override
    public void onNext(List<ByteBuffer> pieces) {
        try {
            for (ByteBuffer piece : file == null ? List.<ByteBuffer>of() : pieces) {
                int length = piece.remaining();
                requireNonNull(file).write(position, piece);
                position += length;
            }
        } catch (IOException e) {
            done.completeExceptionally(TransferFault.ofDisk(e));
            requireNonNull(subscription).cancel();
        }
    }

    @Override
    public void onError(Throwable thrown) {
        done.completeExceptionally(thrown);
    }

    @Override
    public void onComplete() {
        done.complete(true);
    }
}
