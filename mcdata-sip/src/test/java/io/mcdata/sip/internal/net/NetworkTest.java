package io.mcdata.sip.internal.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.ua.UserAgent;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import java.lang.reflect.Proxy;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class NetworkTest {
    private final ClientThreads threads = new ClientThreads("test");
    private final ThreadEventLoop loop = new ThreadEventLoop(threads, new Scheduler() {
        @Override
        public Instant now() {
            return Instant.EPOCH;
        }

        @Override
        public Timer schedule(Duration delay, Runnable task) {
            return () -> {};
        }
    });
    private final List<Problem.Kind> problems = new ArrayList<>();
    private final UserAgent agent = new UserAgent(
            threads,
            loop,
            new UserAgent.Handler() {
                @Override
                public void request(Incoming incoming) {
                    incoming.respond(SipResponse.of(405));
                }

                @Override
                public void problem(Problem.Kind kind, String detail) {
                    problems.add(kind);
                }

                @Override
                public void closed(Flow flow, String cause) {}
            },
            null);
    private final InetSocketAddress anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    @AfterEach
    void close() {
        agent.network().close();
        loop.close();
    }

    /** Sockets that never connect take the places between the listener and the 2,048th, and need no descriptor. */
    @Test
    void the2049thSocketIsClosed() throws Exception {
        int port = agent.network().listen(anyPort, null).port();
        IntStream.range(2, 2_048).forEach(n -> agent.network().own(new Socket()));

        try (RawServer last = RawServer.connectedTo(port)) {
            assertThat(last.ask(RawSip.request("MESSAGE", "")).status()).isEqualTo(405);
            try (Socket more = new Socket(anyPort.getAddress(), port)) {
                more.setSoTimeout(30_000);
                assertThat(more.getInputStream().read()).isEqualTo(-1);
            }
        }
    }

    @Test
    void anAnswerThatWaitsForACommitIsWrittenBeforeAHalfClosedConnectionEnds() throws Exception {
        List<String> steps = new ArrayList<>();
        CompletableFuture<Void> closed = new CompletableFuture<>();
        Flow flow = (Flow) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Flow.class}, (self, method, arguments) -> {
                    if (method.getName().equals("close")) {
                        steps.add("close");
                        closed.complete(null);
                    }
                    return null;
                });

        loop.execute(() -> {
            loop.execute(() -> loop.execute(() -> steps.add("answer")));
            agent.network().ended(flow, "the peer closed the connection");
        });

        closed.get();
        assertThat(steps).containsExactly("answer", "close");
    }

    @Test
    void aSecondForeignSourceWithinASecondIsNotReported() throws Exception {
        agent.network().acceptOnly(address -> false);

        for (int n = 0; n < 2; n++) {
            assertThat(agent.network().admits(anyPort)).isFalse();
            CompletableFuture.runAsync(() -> {}, loop).get();
        }

        assertThat(problems).containsExactly(Problem.Kind.FOREIGN_SOURCE);
    }
}
