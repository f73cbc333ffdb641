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

    private final QueueBudget budget = new QueueBudget();
    private final EventLoop loop;
    private final EventDispatcher dispatcher;
    private boolean stopped;

    ListenerRetries(EventLoop loop, EventDispatcher dispatcher) {
        this.loop = loop;
        this.dispatcher = dispatcher;
    }

    /**
     * Calls {@code handOver} after the gap, with the listeners to try and the next gap. The listeners to try are those
     * that threw, or all {@code currentListeners} if those have unsubscribed. If the retry queue is full, the event is
     * offered at the next start instead.
     */
    <T> void schedule(
            int size,
            Duration gap,
            List<Consumer<T>> threw,
            Supplier<List<Consumer<T>>> currentListeners,
            BiConsumer<List<Consumer<T>>, Duration> handOver) {
        if (stopped || !budget.take(size, false)) {
            return;
        }
        loop.schedule(gap, () -> {
            budget.give(size);
            List<Consumer<T>> present = currentListeners.get();
            List<Consumer<T>> stillSubscribed =
                    present.stream().filter(threw::contains).toList();
            if (present.isEmpty() || dispatcher.isFull()) {
                schedule(size, gap, threw, currentListeners, handOver);
            } else if (!stopped) {
                handOver.accept(
                        stillSubscribed.isEmpty() ? present : stillSubscribed,
                        Collections.min(List.of(gap.multipliedBy(2), LAST_GAP)));
            }
        });
    }

    void stop() {
        stopped = true;
    }
}
