package io.mcdata.core.internal.history;

import io.mcdata.core.MessageStore;
import io.mcdata.core.StoreException;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;

/**
 * Batches writes to the store. With a durable store, the writes of all tasks that are waiting for the event loop share
 * one commit, so a busier client syncs less often for each write. The writers' callbacks run in order, after that
 * commit. Use it only on the event loop.
 */
public final class GroupCommit {
    private static final int MAX_GROUP = 512;
    private static final int MAX_OCTETS = 1 << 20;

    private static final class Write<T> {
        final GuardedStore.Call<T> call;
        final Consumer<T> then;
        final Consumer<Exception> failed;
        final boolean atomic;
        Runnable outcome = () -> {};

        Write(boolean atomic, GuardedStore.Call<T> call, Consumer<T> then, Consumer<Exception> failed) {
            this.atomic = atomic;
            this.call = call;
            this.then = then;
            this.failed = failed;
        }

        void run(MessageStore store) {
            try {
                T result = call.on(store);
                outcome = () -> then.accept(result);
            } catch (StoreException | RuntimeException e) {
                fail(e);
            }
        }

        void fail(Exception cause) {
            outcome = () -> failed.accept(cause);
        }
    }

    private final GuardedStore guarded;
    private final MessageStore store;
    private final EventLoop loop;
    private final Queue<Runnable> outcomes = new ArrayDeque<>();
    private List<Write<?>> waiting = new ArrayList<>();
    private long octets;
    private boolean grouping;
    private boolean runningCallbacks;

    public GroupCommit(MessageStore store, EventLoop loop, EventDispatcher dispatcher) {
        this.guarded = new GuardedStore(store, dispatcher);
        this.store = store;
        this.loop = loop;
        grouping = store.isDurable();
    }

    public <T> void write(GuardedStore.Call<T> call, Consumer<T> then, Consumer<Exception> failed) {
        write(new Write<>(false, call, then, failed));
    }

    private void write(Write<?> write) {
        if (!grouping) {
            runAll(List.of(write));
            write.outcome.run();
            return;
        }
        waiting.add(write);
        if (waiting.size() == MAX_GROUP || (waiting.size() == 1 && !loop.offer(this::commit))) {
            commit();
        }
    }

    /** Queues a write. If the write fails, the failure is reported and {@code then} gets an empty result. */
    public <T> void write(String verb, Object what, GuardedStore.Call<T> call, Consumer<Optional<T>> then) {
        write(verb, what, false, call, then);
    }

    /**
     * Queues a write whose failure is reported and gives {@code then} an empty result.
     *
     * @param atomic whether the call must be synced, with no other process coming between its steps
     */
    public <T> void write(
            String verb, Object what, boolean atomic, GuardedStore.Call<T> call, Consumer<Optional<T>> then) {
        write(new Write<>(atomic, call, result -> then.accept(Optional.of(result)), cause -> {
            guarded.report(verb, what, cause);
            then.accept(Optional.empty());
        }));
    }

    /**
     * Counts the octets that the last write keeps in memory, and commits if the waiting writes hold over 1 MiB. No
     * other limit counts that memory before the commit.
     */
    public void holds(long size) {
        if (!waiting.isEmpty()) {
            octets += size;
            if (octets > MAX_OCTETS) {
                commit();
            }
        }
    }

    /** Commits the waiting writes, and any that their callbacks add. Call this before work that must see them. */
    public void flush() {
        while (!waiting.isEmpty()) {
            commit();
        }
    }

    /** Makes every later write finish before it returns, as the steps of closing expect. */
    public void stopGrouping() {
        flush();
        grouping = false;
    }

    private void runAll(List<Write<?>> group) {
        Runnable all = () -> group.forEach(write -> write.run(store));
        try {
            if (group.size() > 1 || group.stream().anyMatch(write -> write.atomic)) {
                store.inOneCommit(all);
            } else {
                all.run();
            }
        } catch (StoreException | RuntimeException e) {
            group.forEach(write -> write.fail(e));
        }
    }

    private void commit() {
        List<Write<?>> group = waiting;
        waiting = new ArrayList<>();
        octets = 0;
        runAll(group);
        group.forEach(write -> outcomes.add(write.outcome));
        // A callback may itself flush. Only the outermost call runs the callbacks, so that the stack stays shallow.
        if (!runningCallbacks) {
            runningCallbacks = true;
            for (Runnable next = outcomes.poll(); next != null; next = outcomes.poll()) {
                ThreadEventLoop.runSafely(next);
            }
            runningCallbacks = false;
        }
    }
}
