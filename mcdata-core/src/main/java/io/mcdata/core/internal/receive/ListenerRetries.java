package io.mcdata.core.internal.receive;

import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.core.internal.util.QueueBudget;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Hands an event again to the listeners that threw on it, after gaps that double from a minute to an hour. */
final class ListenerRetries {
    static final Duration FIRST_GAP = Duration.ofMinutes(1);

    private static final Duration LAST_GAP = Duration.ofHours(1);

    private final QueueBudget waiting = new QueueBudget();
    private final EventLoop loop;
    private final EventDispatcher listeners;
    private boolean stopped;

    ListenerRetries(EventLoop loop, EventDispatcher listeners) {
        this.loop = loop;
        this.listeners = listeners;
    }

    /**
     * After the gap, calls {@code handOver} with the listeners and the next gap. The listeners are those that threw, or
     * all present {@code takers} if those have gone. An event that finds no room here waits for the next start.
     */
    <T> void schedule(
            int size,
            Duration gap,
            List<Consumer<T>> threw,
            Supplier<List<Consumer<T>>> takers,
            BiConsumer<List<Consumer<T>>, Duration> handOver) {
        if (stopped || !waiting.take(size, false)) {
            return;
        }
        loop.schedule(gap, () -> {
            waiting.give(size);
            List<Consumer<T>> present = takers.get();
            List<Consumer<T>> same = present.stream().filter(threw::contains).toList();
            if (present.isEmpty() || listeners.isFull()) {
                schedule(size, gap, threw, takers, handOver);
            } else if (!stopped) {
                handOver.accept(
                        same.isEmpty() ? present : same, Collections.min(List.of(gap.multipliedBy(2), LAST_GAP)));
            }
        });
    }

    void stop() {
        stopped = true;
    }
}
