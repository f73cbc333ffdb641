package io.mcdata.sip.internal.jain.stack;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import java.lang.ref.PhantomReference;
import java.lang.ref.ReferenceQueue;
import org.junit.jupiter.api.Test;

class JainStackTest {
    /** An object with a finaliser outlives the first collection. */
    @Test
    void anUnusedStackIsFreedWithoutTheFinaliserThread() {
        try (ThreadEventLoop loop = new ThreadEventLoop(new ClientThreads("test"), null)) {
            PhantomReference<Object> stack = new PhantomReference<>(
                    JainStack.create(loop, (flow, bytes) -> {}, () -> {}), new ReferenceQueue<>());

            System.gc();

            assertThat(stack.refersTo(null)).isTrue();
        }
    }
}
