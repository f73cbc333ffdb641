package io.mcdata.offnet;

import static io.mcdata.testing.Bytes.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.Problem;
import io.mcdata.core.ShortData;
import io.mcdata.core.StoreException;
import io.mcdata.testing.Bytes;
import io.mcdata.testkit.ManualClock;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Datagrams for a client whose disk is slow or fails. Time stands still. */
class ReceptionTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    private final ManualClock clock = new ManualClock(Instant.ofEpochSecond(0x6ab66240L));
    private final MessageStore memory = MessageStore.inMemory();
    private final CompletableFuture<Void> disk = new CompletableFuture<>();
    private final AtomicInteger adds = new AtomicInteger();
    private final AtomicInteger failing = new AtomicInteger();
    private final BlockingQueue<Message> messages = new LinkedBlockingQueue<>();
    private final BlockingQueue<Problem> problems = new LinkedBlockingQueue<>();

    @AutoClose
    private final DatagramSocket peer = new DatagramSocket(0, LOOPBACK);

    private final OffNetworkClient client = OffNetworkClient.builder()
            .id("sip:a@example.org")
            .localAddress(new InetSocketAddress(LOOPBACK, 0))
            .scheduler(clock)
            .store(store())
            .build();

    ReceptionTest() throws IOException {
        client.onMessage(messages::add);
        client.onProblem(problems::add);
        client.open();
    }

    /** Every message waits for the disk. The first is then stored, and as many as are failing after it are not. */
    private MessageStore store() {
        return (MessageStore) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {MessageStore.class}, (proxy, method, arguments) -> {
                    if (method.getName().equals("add")) {
                        boolean first = adds.incrementAndGet() == 1;
                        disk.join();
                        if (!first && failing.getAndDecrement() > 0) {
                            throw new StoreException("the disk is full");
                        }
                    }
                    return method.getName().equals("isDurable") ? true : method.invoke(memory, arguments);
                });
    }

    @AfterEach
    void close() {
        disk.complete(null);
        client.close();
    }

    private static void until(Callable<Boolean> condition) {
        await().pollInterval(Duration.ofMillis(1)).until(condition);
    }

    private void give(String digits) throws IOException {
        peer.send(new DatagramPacket(
                hex(digits), hex(digits).length, client.address().orElseThrow()));
    }

    private void giveMessage(int n) throws IOException {
        give("15 07 006ab66240 01 %064x 0011 %s 78 0002 01 78".formatted(n, Bytes.hexOf("sip:b@example.org")));
    }

    /** Returns once the reader has taken all that was given, as it counts what is for another service. */
    private void awaitReader() throws IOException {
        long before = client.dropped(Drop.OTHER_SERVICE);
        give("01");
        until(() -> client.dropped(Drop.OTHER_SERVICE) > before);
    }

    private void stallTheLoop() throws IOException {
        giveMessage(0);
        until(() -> adds.get() == 1);
    }

    @Test
    void aCopyThatWaitedBehindAFailedCommitIsStillTaken() throws Exception {
        stallTheLoop();
        failing.set(1);
        giveMessage(1);
        giveMessage(1);
        awaitReader();

        disk.complete(null);

        until(() -> messages.size() == 2);
        assertThat(problems.take().detail()).contains("the disk is full");
    }

    @Test
    void theReaderPausesAtThe257thDatagram() throws Exception {
        stallTheLoop();
        for (int n = 1; n <= 256; n++) {
            giveMessage(n);
            awaitReader();
        }

        giveMessage(257);

        until(() -> Thread.getAllStackTraces().entrySet().stream()
                .anyMatch(thread -> thread.getKey().getState() == Thread.State.WAITING
                        && Arrays.toString(thread.getValue()).contains("DatagramReceiver.take")));
        disk.complete(null);
        until(() -> messages.size() == 258);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, -24})
    void the21stProblemOfAKindIsNotReportedUntilTenSecondsHavePassed(int hoursOfClockStep) throws Exception {
        stallTheLoop();
        failing.set(22);
        disk.complete(null);
        for (int n = 1; n <= 21; n++) {
            giveMessage(n);
        }
        giveMessage(0);
        until(() -> client.dropped(Drop.COPY) == 1 && failing.get() == 1);
        client.send(ShortData.to("sip:nobody@example.org").text("x").build())
                .result()
                .get();

        clock.step(Duration.ofHours(hoursOfClockStep));
        clock.advance(Duration.ofSeconds(10));
        giveMessage(22);

        until(() -> problems.stream().anyMatch(problem -> problem.detail().contains("0016")));
        assertThat(problems)
                .filteredOn(problem -> problem.kind() == Problem.Kind.TURNED_AWAY)
                .hasSize(21);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, -24})
    void theStoreFindsACopyThatIsNoLongerRemembered(int hoursOfClockStep) throws Exception {
        disk.complete(null);
        giveMessage(1);
        giveMessage(1);
        until(() -> client.dropped(Drop.COPY) == 1);

        clock.step(Duration.ofHours(hoursOfClockStep));
        clock.advance(Duration.ofSeconds(10));
        giveMessage(1);

        until(() -> client.metrics().duplicates() == 1);
        assertThat(client.metrics().received()).isEqualTo(1);
    }

    @Test
    void aCopyIsStillRecognisedAfterTheDateIsSetForward() throws Exception {
        disk.complete(null);
        giveMessage(1);
        until(() -> messages.size() == 1);

        clock.step(Duration.ofDays(1));
        giveMessage(1);

        until(() -> client.dropped(Drop.COPY) + client.metrics().duplicates() == 1);
        assertThat(client.dropped(Drop.COPY)).isEqualTo(1);
    }

    @Test
    void junkIsReportedAgainAfterTenSecondsAlthoughTheDateWasSetBack() throws Exception {
        give("15 07");
        until(() -> problems.size() == 1);

        clock.step(Duration.ofDays(-1));
        clock.advance(Duration.ofSeconds(10));
        give("15 07");

        until(() -> problems.size() == 2);
        assertThat(problems).extracting(Problem::kind).containsOnly(Problem.Kind.MALFORMED);
    }
}
