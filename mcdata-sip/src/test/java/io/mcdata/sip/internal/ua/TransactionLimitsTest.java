package io.mcdata.sip.internal.ua;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testing.RawSip;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** On UDP a transaction keeps its response for 32 s. Here time stands still, and the heap is small. */
class TransactionLimitsTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    private final Queue<Runnable> timers = new ConcurrentLinkedQueue<>();
    private final byte[] buffer = new byte[20_000];
    private volatile String problem;
    private final ClientThreads threads = new ClientThreads("test");
    private final ThreadEventLoop loop = new ThreadEventLoop(threads, new Scheduler() {
        @Override
        public Instant now() {
            return Instant.EPOCH;
        }

        @Override
        public Timer schedule(Duration delay, Runnable task) {
            timers.add(task);
            return () -> {};
        }
    });
    private final AtomicInteger handled = new AtomicInteger();
    private UserAgent agent = new UserAgent(
            threads,
            loop,
            new UserAgent.Handler() {
                @Override
                public void request(Incoming incoming) {
                    handled.incrementAndGet();
                    incoming.respond(SipResponse.of(403));
                }

                @Override
                public void problem(Problem.Kind kind, String detail) {
                    problem = detail;
                }

                @Override
                public void closed(Flow flow, String cause) {}
            },
            null);

    @AutoClose
    private DatagramSocket peer = new DatagramSocket(0, LOOPBACK);

    TransactionLimitsTest() throws IOException {
        peer.connect(agent.network().bindUdp(new InetSocketAddress(LOOPBACK, 0)).local());
        peer.setSoTimeout(20_000);
    }

    @AfterEach
    void close() {
        agent.network().close();
        loop.close();
        // JUnit keeps an instance while the next case runs.
        timers.clear();
        agent = null;
    }

    private void send(String method, int n, int padding) throws IOException {
        byte[] request = (method + " sip:a SIP/2.0\r\nVia: SIP/2.0/UDP h;rport;branch=z9hG4bK" + n
                        + "\r\nFrom: <sip:b" + "x".repeat(padding) + ">;tag=1\r\nTo: <sip:a>\r\nCall-ID: " + n
                        + "\r\nCSeq: 1 " + method + "\r\nContent-Length: 0\r\n\r\n")
                .getBytes(ISO_8859_1);
        peer.send(new DatagramPacket(request, request.length));
    }

    private RawSip ask(String method, int n, int padding) throws IOException {
        send(method, n, padding);
        DatagramPacket answer = new DatagramPacket(buffer, buffer.length);
        peer.receive(answer);
        return new RawSip(new String(buffer, 0, answer.getLength(), ISO_8859_1), "UDP");
    }

    /** Returns how many were taken. */
    private int fill(String method, int padding) throws IOException {
        int taken = 0;
        while (taken < 200_000 && ask(method, taken, padding).status() == 403) {
            taken++;
        }
        return taken;
    }

    /** A response repeats the From header, so the peer chooses its size. */
    @ParameterizedTest
    @CsvSource({"MESSAGE, 150, 80000, 100000", "MESSAGE, 15000, 4000, 4473", "INVITE, 15000, 3000, 4473"})
    void theyHoldAtMost64Mib(String method, int padding, int least, int most) throws IOException {
        int taken = fill(method, padding);

        assertThat(taken).isBetween(least, most);
        assertThat(ask(method, taken, 0).text()).startsWith("SIP/2.0 503").contains("Retry-After: 5");
        assertThat(problem).isEqualTo("open SIP transactions hold 64 MiB, which is the limit");
    }

    @ParameterizedTest
    @ValueSource(strings = {"MESSAGE", "INVITE"})
    void whenFullARepeatKeepsItsAnswerAnAckGetsNoneAndTimeFreesAllTheRoom(String method) throws Exception {
        int taken = fill(method, 15_000);

        send("ACK", taken + 1, 0);
        assertThat(ask(method, 0, 0).status()).isEqualTo(403);
        assertThat(handled).hasValue(taken);

        Callable<Integer> tick = () -> {
            for (int due = timers.size(); due > 0; due--) {
                timers.remove().run();
            }
            return CompletableFuture.supplyAsync(agent::liveTransactions, loop).get();
        };
        await().pollInterval(Duration.ofMillis(1)).until(tick, live -> live == 0);
        try (DatagramSocket fresh = new DatagramSocket(0, LOOPBACK)) {
            // The first socket may hold repeats of the refusals.
            fresh.connect(peer.getRemoteSocketAddress());
            fresh.setSoTimeout(20_000);
            peer.close();
            peer = fresh;
            assertThat(fill(method, 15_000)).isCloseTo(taken, within(1));
        }
    }
}
