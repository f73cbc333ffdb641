package io.mcdata.core.internal.events;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Problem;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.UUID;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** Events about emergencies, on an executor whose tasks the test runs in their order. */
class UrgentEventsTest {
    private final Queue<Runnable> executor = new ArrayDeque<>();
    private final EventDispatcher dispatcher = new EventDispatcher(executor::add);
    private final List<Object> seen = new ArrayList<>();
    private final List<Consumer<Object>> listener = List.of(seen::add);

    private void runAll() {
        while (!executor.isEmpty()) {
            executor.remove().run();
        }
    }

    @Test
    void theyOvertakeTheTurnsThatWaitInAFullExecutor() {
        for (int i = 0; i < EventDispatcher.MAX_WAITING; i++) {
            dispatcher.deliver(new UUID(1, i), i, listener);
        }
        assertThat(dispatcher.isFull()).isTrue();

        dispatcher.deliverFirst("alert", listener);
        dispatcher.deliverFirst("cancellation", listener);
        executor.remove().run();

        assertThat(seen).containsExactly("alert", "cancellation", 0);
        runAll();
        assertThat(seen).hasSize(EventDispatcher.MAX_WAITING + 2);
        assertThat(dispatcher.depth()).isZero();
    }

    @Test
    void theyKeepTheirOrderWhenAListenerAddsOneAndThrows() {
        dispatcher.deliverFirst("alert", List.of(event -> {
            dispatcher.deliverFirst("cancellation", listener);
            runAll();
            seen.add(event);
            throw new IllegalStateException();
        }));

        runAll();

        assertThat(seen).containsExactly("alert", "cancellation");
    }

    @Test
    void listenersThatFallTooFarBehindAreToldOnce() {
        dispatcher.onProblem(seen::add);

        for (int i = 0; i < EventDispatcher.MAX_URGENT + 2; i++) {
            dispatcher.deliverFirst(i, listener);
        }
        runAll();

        assertThat(seen).hasSize(EventDispatcher.MAX_URGENT + 1);
        assertThat(seen.get(EventDispatcher.MAX_URGENT))
                .isInstanceOfSatisfying(
                        Problem.class, problem -> assertThat(problem.kind()).isEqualTo(Problem.Kind.ALERT));
    }
}
