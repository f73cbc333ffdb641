package io.mcdata.core.internal.events;

import io.mcdata.core.FileTransfer;
import io.mcdata.core.ReleaseNotice;
import io.mcdata.core.Subscription;
import io.mcdata.core.internal.loop.EventLoop;
import java.util.List;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/** Tracks the octets of one file transfer, tells the progress listeners, and passes on a cancellation. */
public final class TransferProgress implements FileTransfer {
    /** Is completed by the carrier, on the executor for futures. */
    public final CompletableFuture<ReleaseNotice> release = new CompletableFuture<>();

    private final UUID conversation;
    private final OptionalLong size;
    private final long step;
    private final EventLoop loop;
    private final EventDispatcher events;
    private final List<Consumer<Long>> listeners = new CopyOnWriteArrayList<>();
    private volatile long transferred;
    private Runnable stop = () -> {};
    private boolean cancelled;

    public TransferProgress(UUID conversation, OptionalLong size, EventLoop loop, EventDispatcher events) {
        this.conversation = conversation;
        this.size = size;
        this.loop = loop;
        this.events = events;
        step = size.isPresent() ? size.getAsLong() / 100 + 1 : 1 << 20;
    }

    @Override
    public OptionalLong size() {
        return size;
    }

    @Override
    public long transferred() {
        return transferred;
    }

    /** Records the octets moved so far. Only the thread that moves the octets may call this. */
    public void set(long octets) {
        boolean worthReporting =
                octets / step > transferred / step || (octets > transferred && octets == size.orElse(-1));
        transferred = octets;
        if (worthReporting && !listeners.isEmpty()) {
            loop.offer(
                    () -> events.deliver(conversation, octets, events.isFull() ? List.of() : List.copyOf(listeners)));
        }
    }

    @Override
    public Subscription onProgress(LongConsumer listener) {
        return EventDispatcher.subscribe(listeners, listener::accept);
    }

    @Override
    public CompletableFuture<ReleaseNotice> releaseAnnounced() {
        return release.copy();
    }

    @Override
    public void cancel() {
        loop.offer(() -> {
            cancelled = true;
            stop.run();
        });
    }

    /** Sets the action that stops the present step, and runs it if the transfer is already cancelled. Loop only. */
    public void onCancel(Runnable action) {
        stop = action;
        if (cancelled) {
            action.run();
        }
    }

    /** Whether the application has cancelled the transfer. Loop only. */
    public boolean isCancelled() {
        return cancelled;
    }

    /** Clears the count and any cancellation, before another download. Loop only. */
    public void reset() {
        stop = () -> {};
        cancelled = false;
        transferred = 0;
    }
}
