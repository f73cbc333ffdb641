package io.mcdata.sip.internal.attach;

import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Calls the host's provider, in order, on one thread. The provider's methods block while they connect or while the peer
 * does not read, so neither a client's loop nor the host's event thread may call them.
 */
final class ProviderThread {
    /** New requests are refused first, which leaves room for responses, ACKs and the ends of dialogs. */
    static final int MAX_WAITING_FOR_REQUESTS = 2_048;

    static final int MAX_WAITING = 4_096;

    private final ClientThreads threads = new ClientThreads("mcdata");
    private final ExecutorService executor = threads.serial("attachment");
    private final AtomicInteger waiting = new AtomicInteger();
    private volatile boolean discarding;

    boolean hasRoomForRequest() {
        return waiting.get() < MAX_WAITING_FOR_REQUESTS;
    }

    boolean isClosed() {
        return executor.isShutdown();
    }

    /** Returns false if the queue is full or closed. */
    boolean offer(Runnable call) {
        if (waiting.incrementAndGet() > MAX_WAITING) {
            waiting.decrementAndGet();
            return false;
        }
        try {
            executor.execute(() -> {
                waiting.decrementAndGet();
                if (!discarding) {
                    ThreadEventLoop.runSafely(call);
                }
            });
            return true;
        } catch (RejectedExecutionException closed) {
            waiting.decrementAndGet();
            return false;
        }
    }

    /**
     * Gives the queued calls a few seconds, and discards the rest. A blocked call is not interrupted, because an
     * interrupt closes the host's connection if that connection is an NIO channel.
     */
    void close() {
        executor.shutdown();
        try {
            threads.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        discarding = true;
    }
}
