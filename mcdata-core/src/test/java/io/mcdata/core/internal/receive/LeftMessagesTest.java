package io.mcdata.core.internal.receive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.core.Dialect;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.Problem;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import io.mcdata.core.internal.SdsServiceFixture;
import io.mcdata.core.internal.events.EventDispatcherTest;
import io.mcdata.core.internal.history.MemoryStore;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** Messages that the store still has as new. */
class LeftMessagesTest {
    private static final HistoryQuery NEW =
            HistoryQuery.builder().state(StoredMessage.State.NEW).build();

    private final MessageStore store = new MemoryStore(1_000, 100 << 20);

    private static MessageStore wrapper(InvocationHandler handler) {
        return (MessageStore) Proxy.newProxyInstance(
                MessageStore.class.getClassLoader(), new Class<?>[] {MessageStore.class}, handler);
    }

    @Test
    void largeMessagesAreReadOnlyAsFastAsTheListenersTakeThem() throws Exception {
        String text = "x".repeat(60_000);
        for (int n = 0; n < 900; n++) {
            store.add(EventDispatcherTest.message(new UUID(1, 1), text), SdsServiceFixture.START);
        }
        Queue<Runnable> host = new ArrayDeque<>();

        SdsServiceFixture rig = new SdsServiceFixture(Dialect.standard(), store, host::add);

        assertThat(rig.listeners.depth() * 60_000).isBetween(30 << 20, 36 << 20);
        for (int round = 0; round < 2; round++) {
            while (!host.isEmpty()) {
                host.remove().run();
            }
            rig.advance(100);
        }
        assertThat(rig.shown.stream().map(Message::messageId)).hasSize(900).doesNotHaveDuplicates();
    }

    @Test
    void runningOutOfMemoryFailsTheStart() {
        MessageStore failing = wrapper((proxy, method, arguments) -> {
            if (method.getName().equals("history")) {
                throw new OutOfMemoryError("as on a small heap");
            }
            return method.invoke(store, arguments);
        });

        assertThatThrownBy(() -> new SdsServiceFixture(Dialect.standard(), failing, Runnable::run))
                .isInstanceOf(OutOfMemoryError.class);
    }

    @Test
    void aMarkThatFailsIsRepeatedUntilTheStoreTakesIt() throws Exception {
        AtomicBoolean locked = new AtomicBoolean(true);
        SdsServiceFixture rig = new SdsServiceFixture(
                Dialect.standard(),
                wrapper((proxy, method, arguments) -> {
                    if (method.getName().equals("markHandedOver") && locked.get()) {
                        throw new StoreException(StoreException.Reason.LOCKED, "locked", null);
                    }
                    return method.invoke(store, arguments);
                }),
                Runnable::run);
        rig.receive(SdsServiceFixture.fromBob(SdsServiceFixture.sds()));
        rig.advance(1_000);
        assertThat(store.history(NEW)).hasSize(1);

        locked.set(false);
        rig.advance(1_000);

        assertThat(store.history(NEW)).isEmpty();
        assertThat(rig.shown).hasSize(1);
        assertThat(rig.problemKinds()).containsExactly(Problem.Kind.STORE_FAILED);
    }
}
