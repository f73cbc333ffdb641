package io.mcdata.tests.processes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.mcdata.cli.internal.Main;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.Problem;
import io.mcdata.core.ShortData;
import io.mcdata.core.StoreLease;
import io.mcdata.sip.McDataClient;
import io.mcdata.store.SqliteStore;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.ManualClock;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What was reported DELIVERED is shown once, although its client stops or stalls first. */
class HandOverTest {
    private static final String BOB = "sip:bob@example.org";
    private static final List<String> TEXTS = List.of("first", "second", "third");

    @AutoClose
    private final Lab lab = Lab.start();

    @TempDir
    private Path folder;

    /** The tasks of a callback executor that runs only when the test says so. */
    private final Queue<Runnable> stalled = new ConcurrentLinkedQueue<>();

    private final List<String> shown = new CopyOnWriteArrayList<>();

    private void runCallbacks() {
        while (!stalled.isEmpty()) {
            stalled.remove().run();
        }
    }

    private void deliverTexts() throws Exception {
        try (McDataClient ann = lab.client("sip:ann@example.org").build()) {
            ann.connect();
            for (String text : TEXTS) {
                ShortData data = ShortData.to(BOB)
                        .text(text)
                        .conversation(new UUID(1, 1))
                        .request(DispositionRequest.DELIVERY)
                        .build();
                assertThat(ann.send(data).delivered().get(30, TimeUnit.SECONDS)).isTrue();
            }
        }
    }

    private McDataClient stalledBob(MessageStore store) {
        McDataClient bob =
                lab.client(BOB).store(store).callbackExecutor(stalled::add).build();
        bob.onMessage(message -> shown.add(message.text()));
        return bob;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void closingSaysHowManyMessagesAreLeftAndLosesNone(boolean durable) throws Exception {
        List<Problem> problems = new CopyOnWriteArrayList<>();
        List<Message> taken = new CopyOnWriteArrayList<>();
        try (MessageStore store = durable ? SqliteStore.open(folder.resolve("bob.db")) : MessageStore.inMemory()) {
            McDataClient bob = stalledBob(store);
            bob.onProblem(problems::add);
            assertThatThrownBy(bob::takeWaitingMessages).isInstanceOf(IllegalStateException.class);
            // From inside a listener, closing does not wait for the messages behind it.
            bob.onMessage(first -> {
                bob.close();
                taken.addAll(bob.takeWaitingMessages());
            });
            bob.connect();
            deliverTexts();

            runCallbacks();

            assertThat(shown).containsExactly("first");
            assertThat(problems)
                    .extracting(Problem::detail)
                    .anyMatch(text -> text.contains("with 2 received messages"));
            assertThat(taken).extracting(Message::text).isEqualTo(durable ? List.of() : TEXTS.subList(1, 3));
            try (McDataClient next = stalledBob(store)) {
                next.connect();
                runCallbacks();
                assertThat(shown).isEqualTo(durable ? TEXTS : List.of("first"));
            }
        }
    }

    @Test
    void aClientTakesUpTheMessagesOfAnotherOnlyWhenItsLeaseEnds() throws Exception {
        Path file = folder.resolve("bob.db");
        List<String> shownByStandby = new CopyOnWriteArrayList<>();
        try (SqliteStore ownStore = SqliteStore.open(file);
                SqliteStore standbyStore = SqliteStore.open(file);
                McDataClient bob = stalledBob(ownStore);
                McDataClient standby = lab.client(BOB).store(standbyStore).build()) {
            standby.onMessage(message -> shownByStandby.add(message.text()));
            bob.connect();
            deliverTexts();
            standby.connect();
            assertThat(standby.metrics().callbackDepth() + shownByStandby.size())
                    .isZero();

            ownStore.close();

            await().until(() -> shownByStandby.equals(TEXTS));
            runCallbacks();
        }
    }

    @Test
    void aClientWhoseLeaseWasEndedDoesNotShowWhatAnotherHasTaken() throws Exception {
        Path file = folder.resolve("bob.db");
        ManualClock clock = new ManualClock(Instant.now());
        try (SqliteStore ownStore = SqliteStore.open(file);
                SqliteStore otherStore = SqliteStore.open(file);
                McDataClient bob = lab.client(BOB)
                        .store(ownStore)
                        .scheduler(clock)
                        .callbackExecutor(stalled::add)
                        .build()) {
            bob.onMessage(message -> shown.add(message.text()));
            bob.connect();
            deliverTexts();
            StoreLease other = otherStore.lease().orElseThrow();
            for (int n = 0; n < StoreLease.MISSED_RENEWALS; n++) {
                other.renew();
            }
            assertThat(other.hold(otherStore
                            .history(HistoryQuery.builder().build())
                            .get(1)
                            .message()))
                    .isTrue();
            int waiting = bob.metrics().callbackDepth();

            clock.advance(StoreLease.RENEWAL_GAP);
            await().until(() -> bob.metrics().callbackDepth() < waiting);
            runCallbacks();
            assertThat(shown).containsExactly("first", "third");

            other.close();
            await().until(() -> {
                clock.advance(StoreLease.RENEWAL_GAP);
                runCallbacks();
                return shown.size() > 2;
            });
            assertThat(shown).containsExactly("first", "third", "second");
        }
    }

    @Test
    void listenWritesToStderrWhatAStalledReaderDidNotTake() throws Exception {
        CompletableFuture<Void> reader = new CompletableFuture<>();
        OutputStream blocked = new OutputStream() {
            @Override
            public void write(int octet) {
                reader.join();
            }
        };
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Map<String, String> environment = Map.of(
                "MCDATA_SERVER", "127.0.0.1:" + lab.address().getPort(), "MCDATA_PSI", Lab.PSI, "MCDATA_USER", BOB);
        Terminal terminal = new Terminal(InputStream.nullInputStream(), blocked, err, environment, false);
        CompletableFuture<Integer> code =
                CompletableFuture.supplyAsync(() -> Main.run(terminal, "listen"), task -> new Thread(task).start());
        try {
            await().until(() -> err.toString(UTF_8).contains("listening as"));
            deliverTexts();

            terminal.stopAndWait(Duration.ZERO);

            assertThat(err.toString(UTF_8)).containsSubsequence("did not take 3", "| first", "| second", "| third");
        } finally {
            reader.complete(null);
        }
        assertThat(code.get()).isZero();
    }
}
