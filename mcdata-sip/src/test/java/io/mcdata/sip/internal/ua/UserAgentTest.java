package io.mcdata.sip.internal.ua;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testing.RawServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UserAgentTest {
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    /** Runs a thousand times faster than real time, so that Timer J passes in 32 ms. */
    private final ScheduledExecutorService fast = Executors.newSingleThreadScheduledExecutor();

    private final ClientThreads threads = new ClientThreads("test");
    private final ThreadEventLoop loop = new ThreadEventLoop(threads, new Scheduler() {
        @Override
        public Instant now() {
            return Instant.EPOCH;
        }

        @Override
        public Timer schedule(Duration delay, Runnable task) {
            Future<?> future = fast.schedule(task, delay.toMillis(), TimeUnit.MICROSECONDS);
            return () -> future.cancel(false);
        }
    });
    private final UserAgent agent = new UserAgent(
            threads,
            loop,
            new UserAgent.Handler() {
                @Override
                public void request(Incoming incoming) {
                    incoming.respond(SipResponse.of(405));
                }

                @Override
                public void problem(Problem.Kind kind, String detail) {}

                @Override
                public void closed(Flow flow, String cause) {}
            },
            null);

    @AfterEach
    void close() {
        agent.network().close();
        loop.close();
        fast.shutdownNow();
    }

    private Flow connect(int port) throws Exception {
        return agent.network()
                .connect(ANY_PORT, new InetSocketAddress(ANY_PORT.getAddress(), port), null, Duration.ofSeconds(20))
                .get();
    }

    @ParameterizedTest
    @ValueSource(strings = {"UDP", "TCP"})
    void noTransactionOutlivesItsTimers(String transport) throws Exception {
        Flow flow = transport.equals("UDP")
                ? agent.network().bindUdp(ANY_PORT)
                : connect(agent.network().listen(ANY_PORT, null).port());
        CountDownLatch ended = new CountDownLatch(20);
        int peak = CompletableFuture.supplyAsync(
                        () -> {
                            for (int i = 0; i < 20; i++) {
                                SipRequest request = SipRequest.of(i % 2 == 0 ? "MESSAGE" : "INVITE", "sip:b");
                                agent.send(
                                        new Call("sip:a", "sip:b").next(request),
                                        flow,
                                        Duration.ofSeconds(i),
                                        outcome -> ended.countDown());
                            }
                            return agent.liveTransactions();
                        },
                        loop)
                .get();

        ended.await();

        assertThat(peak).isEqualTo(20);
        await().until(() ->
                CompletableFuture.supplyAsync(agent::liveTransactions, loop).get() == 0);
    }

    /** With Nagle on, a notification that follows our 200 waits for the peer's delayed ACK. */
    @Test
    void nagleIsOff() throws Exception {
        try (RawServer server = RawServer.tcp()) {
            Flow flow = connect(server.port());

            assertThat(flow).extracting("plain.tcpNoDelay").isEqualTo(true);
        }
    }

    @Test
    void aPeerThatDoesNotReadCannotBlockUsOrFillTheHeap() throws Exception {
        try (ServerSocket deaf = new ServerSocket(0, 1, ANY_PORT.getAddress())) {
            Flow flow = connect(deaf.getLocalPort());
            byte[] megabyte = new byte[1 << 20];

            assertThatThrownBy(() -> {
                        for (int i = 0; i < 200; i++) {
                            flow.send(megabyte);
                        }
                    })
                    .isInstanceOf(Flow.Congested.class);
        }
    }
}
