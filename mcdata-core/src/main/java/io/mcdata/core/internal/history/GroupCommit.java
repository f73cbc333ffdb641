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
 * Writes to the store. For a durable one, the writes of all the tasks that now wait for the loop share a commit, so the
 * busier it is, the fewer syncs each costs. Outcomes are told in order, after that commit. Loop only.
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
    private boolean telling;

    public GroupCommit(MessageStore store, EventLoop loop, EventDispatcher listeners) {
        this.guarded = new GuardedStore(store, listeners);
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

    /** A failure is reported, and gives an empty result. */
    public <T> void write(String verb, Object what, GuardedStore.Call<T> call, Consumer<Optional<T>> then) {
        write(verb, what, false, call, then);
    }

    /** The same. With {@code atomic}, no other process can come between the call's steps, and the call is synced. */
    public <T> void write(
            String verb, Object what, boolean atomic, GuardedStore.Call<T> call, Consumer<Optional<T>> then) {
        write(new Write<>(atomic, call, result -> then.accept(Optional.of(result)), cause -> {
            guarded.report(verb, what, cause);
            then.accept(Optional.empty());
        }));
    }

    /** The last write keeps this much in memory, which no other limit counts until it is committed. */
    public void holds(long size) {
        if (!waiting.isEmpty()) {
            octets += size;
            if (octets > MAX_OCTETS) {
                commit();
            }
        }
    }

    /** Ends every write so far, and those that follow from them, for what must read them or not overtake them. */
    public void flush() {
        while (!waiting.isEmpty()) {
            commit();
        }
    }

    /** From now on each write ends before it returns, as the steps of closing expect. */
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
        // An outcome may flush in its turn. The outermost call then tells the rest, so that the stack stays shallow.
        if (!telling) {
            telling = true;
            for (Runnable next = outcomes.poll(); next != null; next = outcomes.poll()) {
                ThreadEventLoop.runSafely(next);
            }
            telling = false;
        }
    }
}
