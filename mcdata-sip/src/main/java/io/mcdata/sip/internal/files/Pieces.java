package io.mcdata.sip.internal.files;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicLong;

/** A stream as a request's body, in larger pieces than the JDK's own publisher makes, and with its errors intact. */
final class Pieces implements Flow.Publisher<ByteBuffer> {
    private static final int SIZE = 1 << 16;

    private final InputStream in;

    Pieces(InputStream in) {
        this.in = in;
    }

    @Override
    public void subscribe(Flow.Subscriber<? super ByteBuffer> subscriber) {
        subscriber.onSubscribe(new Flow.Subscription() {
            private final AtomicLong wanted = new AtomicLong();
            private volatile boolean ended;

            /** A call from inside {@code onNext} only adds to the demand. */
            @Override
            public void request(long count) {
                if (wanted.getAndAdd(Math.min(count, Integer.MAX_VALUE)) > 0) {
                    return;
                }
                while (!ended) {
                    next();
                    if (wanted.decrementAndGet() == 0) {
                        return;
                    }
                }
            }

            private void next() {
                try {
                    byte[] piece = new byte[SIZE];
                    int length = in.readNBytes(piece, 0, SIZE);
                    if (length > 0) {
                        subscriber.onNext(ByteBuffer.wrap(piece, 0, length));
                    }
                    if (length < SIZE) {
                        ended = true;
                        subscriber.onComplete();
                    }
                } catch (IOException e) {
                    ended = true;
                    subscriber.onError(e);
                }
            }

            @Override
            public void cancel() {
                ended = true;
            }
        });
    }
}
