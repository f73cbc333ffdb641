package io.mcdata.core.internal.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.Payload;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.core.Message;
import io.mcdata.core.internal.SdsServiceFixture;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The order in which events reach the listeners, and what closing does with them. */
public class EventDispatcherTest {
    @Test
    void aBlockedConversationKeepsItsOrderAndHoldsUpNoOther() throws Exception {
        ExecutorService pool = Executors.newFixedThreadPool(4);
        try {
            EventDispatcher listeners = new EventDispatcher(pool);
            List<String> seen = new CopyOnWriteArrayList<>();
            CompletableFuture<Void> gate = new CompletableFuture<>();
            List<Consumer<Message>> takers = List.of(message -> {
                if (message.text().equals("a0")) {
                    gate.join();
                }
                seen.add(message.text());
            });
            UUID slow = UUID.randomUUID();
            List<String> inOrder =
                    IntStream.range(0, 200).mapToObj(i -> "a" + i).toList();
            inOrder.forEach(text -> listeners.deliver(message(slow, text), takers, threw -> {}));
            listeners.deliver(message(UUID.randomUUID(), "b"), takers, threw -> {});

            await().until(() -> seen.equals(List.of("b")));
            gate.complete(null);
            listeners.awaitIdle(Duration.ofSeconds(30));

            assertThat(seen.subList(1, seen.size())).isEqualTo(inOrder);
        } finally {
            pool.shutdownNow();
        }
    }

    @Test
    void anExecutorThatRefusesLosesNothing() {
        ExecutorService stopped = Executors.newSingleThreadExecutor();
        stopped.shutdown();
        List<Message> seen = new ArrayList<>();

        new EventDispatcher(stopped).deliver(message(UUID.randomUUID(), "help"), List.of(seen::add), threw -> {});

        assertThat(seen).hasSize(1);
    }

    @Test
    void theHostsOwnTasksRunBetweenTheEventsOfABurst() {
        Queue<Runnable> host = new ArrayDeque<>();
        EventDispatcher listeners = new EventDispatcher(host::add);
        List<String> seen = new ArrayList<>();
        UUID conversation = UUID.randomUUID();
        for (String text : List.of("1", "2", "3")) {
            listeners.deliver(message(conversation, text), List.of(each -> seen.add(each.text())), threw -> {});
        }
        host.add(() -> seen.add("paint"));

        while (!host.isEmpty()) {
            host.remove().run();
        }

        assertThat(seen).containsExactly("1", "paint", "2", "3");
    }

    @Test
    void aLongQueueOnADirectExecutorDoesNotDeepenTheStack() {
        EventDispatcher listeners = new EventDispatcher(Runnable::run);
        UUID conversation = UUID.randomUUID();
        List<Integer> depths = new ArrayList<>();
        List<Consumer<Message>> measuring = List.of(each -> depths.add(new Throwable().getStackTrace().length));
        Consumer<Message> queueing =
                first -> IntStream.range(0, 50).forEach(n -> listeners.deliver(first, measuring, threw -> {}));

        listeners.deliver(message(conversation, "first"), List.of(queueing), threw -> {});

        assertThat(depths).hasSize(50).containsOnly(depths.get(0));
    }

    public static Message message(UUID conversation, String text) {
        SdsSignallingPayload signalling = SdsSignallingPayload.builder(
                        SdsServiceFixture.START, conversation, UUID.randomUUID())
                .build();
        return Message.builder(Message.Direction.RECEIVED, signalling, List.of(Payload.text(text)))
                .build();
    }
}
