package io.mcdata.core.internal.events;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.internal.loop.ThreadEventLoop;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs callbacks on the application's executor, in order within each conversation. Each callback is a task of its own,
 * so a burst never keeps a UI thread from its other work. Urgent callbacks overtake the rest: since the executor's own
 * queue cannot be reordered, whichever task runs next runs those first.
 */
final class CallbackQueues {
    private static final Logger LOG = LoggerFactory.getLogger(CallbackQueues.class);

    /**
     * One event that waits for its listeners.
     *
     * @param call runs the listeners, and then the work that follows them
     * @param skip runs only the work that follows, for an event that the application takes in another way
     */
    record Callback(long order, Object event, int size, Runnable call, Runnable skip) {}

    private final Executor executor;

    /** A conversation has a queue for as long as one of its turns is running or waits for the executor. */
    private final Map<UUID, Queue<Callback>> queues = new HashMap<>();

    private final Queue<Callback> urgent = new ArrayDeque<>();
    private boolean runningUrgent;

    private final Set<Thread> threadsInCallback = ConcurrentHashMap.newKeySet();
    private @Nullable Runnable whenIdle;
    private long added;
    private int count;
    private long size;

    CallbackQueues(Executor executor) {
        this.executor = executor;
    }

    /** How many callbacks are waiting or running. */
    synchronized int count() {
        return count;
    }

    /** About how many octets of memory the events of those callbacks hold. */
    synchronized long size() {
        return size;
    }

    void add(UUID conversation, Object event, int octets, Runnable call, Runnable skip) {
        synchronized (this) {
            count++;
            size += octets;
            boolean hasTurn = queues.containsKey(conversation);
            queues.computeIfAbsent(conversation, unused -> new ArrayDeque<>())
                    .add(new Callback(added++, event, octets, call, skip));
            if (hasTurn) {
                return;
            }
        }
        Turn first = new Turn(conversation);
        if (!first.submit()) {
            first.runHere();
        }
    }

    synchronized int urgentCount() {
        return urgent.size();
    }

    /** Adds a callback that runs before all others that have not begun, but after the earlier urgent callbacks. */
    void addUrgent(Object event, Runnable call) {
        synchronized (this) {
            count++;
            urgent.add(new Callback(added++, event, 0, call, () -> {}));
            if (runningUrgent || urgent.size() > 1) {
                return;
            }
        }
        try {
            executor.execute(this::runUrgent);
        } catch (RuntimeException refused) {
            runUrgent();
        }
    }

    /** Runs the urgent callbacks, unless another thread or an outer call is running them. */
    private void runUrgent() {
        Callback next;
        synchronized (this) {
            next = runningUrgent ? null : urgent.poll();
            runningUrgent |= next != null;
        }
        while (next != null) {
            run(next);
            synchronized (this) {
                ended(next);
                next = urgent.poll();
                runningUrgent = next != null;
            }
        }
    }

    private void run(Callback callback) {
        boolean outermost = threadsInCallback.add(Thread.currentThread());
        ThreadEventLoop.runSafely(callback.call);
        if (outermost) {
            threadsInCallback.remove(Thread.currentThread());
        }
    }

    /** One task on the executor, which runs a conversation's next callback. */
    private final class Turn implements Runnable {
        private final UUID conversation;
        private final Thread submitter = Thread.currentThread();
        private boolean submitting;
        private boolean ranDirectly;

        Turn(UUID conversation) {
            this.conversation = conversation;
        }

        /**
         * Gives this turn to the executor, and returns false if the caller must run the turn itself. That happens when
         * the executor refuses the task, or runs it directly, which would otherwise overflow the stack.
         */
        boolean submit() {
            submitting = true;
            try {
                executor.execute(this);
                return !ranDirectly;
            } catch (RuntimeException e) {
                // The executor is full or shut down. Calling the listeners here slows the client, but loses nothing.
                LOG.warn("The callback executor refused a task, so it runs on the client's own thread");
                return false;
            } finally {
                submitting = false;
            }
        }

        @Override
        public void run() {
            if (Thread.currentThread().equals(submitter) && submitting) {
                ranDirectly = true;
            } else {
                runHere();
            }
        }

        void runHere() {
            boolean more;
            do {
                more = runNext(conversation);
            } while (more && !new Turn(conversation).submit());
        }
    }

    /** Runs the conversation's next callback, and returns whether more callbacks wait. */
    private boolean runNext(UUID conversation) {
        runUrgent();
        Callback next;
        synchronized (this) {
            next = requireNonNull(queues.get(conversation)).poll();
        }
        if (next != null) {
            run(next);
        }
        synchronized (this) {
            if (next != null) {
                ended(next);
            }
            queues.computeIfPresent(conversation, (same, queue) -> queue.isEmpty() ? null : queue);
            return queues.containsKey(conversation);
        }
    }

    private void ended(Callback callback) {
        size -= callback.size;
        if (--count == 0) {
            notifyAll();
            if (whenIdle != null) {
                whenIdle.run();
            }
        }
    }

    /** The callbacks that have not begun, oldest first. */
    synchronized List<Callback> waiting() {
        return queues.values().stream()
                .flatMap(Queue::stream)
                .sorted(Comparator.comparingLong(Callback::order))
                .toList();
    }

    /** Removes the {@link #waiting} callbacks whose events match, and returns them oldest first. */
    synchronized List<Callback> withdraw(Predicate<Object> event) {
        List<Callback> withdrawn = new ArrayList<>();
        queues.values().forEach(queue -> queue.removeIf(each -> event.test(each.event) && withdrawn.add(each)));
        withdrawn.forEach(this::ended);
        withdrawn.sort(Comparator.comparingLong(Callback::order));
        return withdrawn;
    }

    /** Runs the task, which must be brief, as soon as no callback is left. */
    synchronized void whenIdle(Runnable task) {
        whenIdle = task;
        if (count == 0) {
            task.run();
        }
    }

    /** Waits until every callback has ended, unless it is called from inside a callback. */
    synchronized void awaitIdle(Duration limit) throws InterruptedException {
        long deadline = System.nanoTime() + limit.toNanos();
        while (count > 0 && !threadsInCallback.contains(Thread.currentThread()) && deadline - System.nanoTime() > 0) {
            TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        }
        if (count > (threadsInCallback.contains(Thread.currentThread()) ? 1 : 0)) {
            LOG.warn("Closing with {} events that the listeners have yet to finish", count);
        }
    }
}
