package io.mcdata.tests.processes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.cli.internal.Main;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import io.mcdata.sip.Authorisation;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.Membership;
import io.mcdata.sip.Transport;
import io.mcdata.store.SqliteStore;
import io.mcdata.testing.Child;
import io.mcdata.testing.Ports;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.Kamailio;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Processes are killed with SIGKILL while messages flow. */
class CrashTest {
    private static final String ANN = "sip:ann@example.org";
    private static final String BOB = "sip:bob@example.org";
    private static final int KILLS = Prerequisites.isCi() ? 20 : 5;

    @TempDir
    private Path folder;

    private final Random random = new Random(4);

    /**
     * Sends without end, and prints each Message ID once the store holds it. With "drain" it only empties the outbox.
     */
    public static final class Streamer {
        private Streamer() {}

        public static void main(String[] arguments) throws Exception {
            try (SqliteStore store = SqliteStore.open(Path.of("ann.db"));
                    McDataClient client = McDataClient.builder()
                            .server("127.0.0.1", Integer.parseInt(arguments[0]))
                            .user(ANN)
                            .psi(Lab.PSI)
                            .store(store)
                            .build()) {
                client.start();
                while (!arguments[1].equals("drain")) {
                    SentMessage sent = client.send(ShortData.to(BOB)
                            .text("x")
                            .conversation(new UUID(1, 1))
                            .build());
                    if (sent.stored().get()) {
                        System.out.println(sent.message().messageId());
                    }
                }
                await().forever().until(() -> store.outbox().isEmpty());
            }
        }
    }

    private List<StoredMessage> all(String file) throws StoreException {
        List<StoredMessage> all = new ArrayList<>();
        try (SqliteStore store = SqliteStore.openReadOnly(folder.resolve(file))) {
            store.verify();
            for (int before = -1; before < all.size(); ) {
                before = all.size();
                all.addAll(store.history(HistoryQuery.builder()
                        .after(all.isEmpty() ? 0 : all.get(before - 1).sequence())
                        .limit(1_000)
                        .build()));
            }
        }
        return all;
    }

    /** The last line may be cut short by the kill. */
    private static Stream<UUID> ids(String text, String before) {
        return Pattern.compile("(?m)" + before + "([-0-9a-f]{36})")
                .matcher(text)
                .results()
                .map(found -> UUID.fromString(found.group(1)));
    }

    @Test
    @Timeout(300)
    void whatAKilledReceiverReportedDeliveredIsInItsStoreOnceAndIsShown() throws Exception {
        Set<UUID> delivered = ConcurrentHashMap.newKeySet();
        Set<UUID> shown = new HashSet<>();

        try (Lab lab = Lab.start();
                McDataClient ann = lab.client(ANN).build()) {
            ann.onDisposition(disposition -> delivered.add(disposition.messageId()));
            ann.connect();
            String[] listen = ("listen --json --store bob.db --user " + BOB + " --psi " + Lab.PSI
                            + " --server 127.0.0.1:" + lab.address().getPort())
                    .split(" ");
            for (int kill = 0; kill < KILLS; kill++) {
                try (Child bob = Child.java(folder, Map.of(), Main.class, listen)) {
                    bob.awaitText("listening as");
                    int target = delivered.size() + 5 + random.nextInt(30);
                    bob.awaitUntil(() -> {
                        IntStream.range(ann.metrics().outboxDepth(), 40)
                                .forEach(n -> ann.send(ShortData.to(BOB)
                                        .text("x")
                                        .request(DispositionRequest.DELIVERY)
                                        .build()));
                        return delivered.size() >= target;
                    });
                    bob.kill();
                    ids(bob.out(), "\"messageId\":\"").forEach(shown::add);
                }
            }
            try (Child bob = Child.java(folder, Map.of(), Main.class, listen)) {
                bob.awaitText("listening as").awaitUntil(() -> ann.metrics().outboxDepth() == 0);
                bob.close();
                ids(bob.out(), "\"messageId\":\"").forEach(shown::add);
            }
        }

        List<UUID> stored =
                all("bob.db").stream().map(each -> each.message().messageId()).toList();
        assertThat(delivered).hasSizeGreaterThan(5 * KILLS);
        assertThat(stored).doesNotHaveDuplicates().containsAll(delivered);
        assertThat(shown).containsExactlyInAnyOrderElementsOf(stored);
    }

    @Test
    @Timeout(300)
    void whatAKilledSendersOutboxTookArrivesOnceAndInOrder() throws Exception {
        List<UUID> promised = new ArrayList<>();
        List<UUID> received = new CopyOnWriteArrayList<>();
        try (Lab lab = Lab.start();
                McDataClient bob = lab.client(BOB).build()) {
            bob.onMessage(message -> received.add(message.messageId()));
            bob.connect();
            String port = "" + lab.address().getPort();
            for (int kill = 0; kill < KILLS; kill++) {
                try (Child ann = Child.java(folder, Map.of(), Streamer.class, port, "stream")) {
                    int target = received.size() + 1 + random.nextInt(30);
                    ann.awaitUntil(() -> received.size() >= target && !ann.out().isEmpty())
                            .kill();
                    ids(ann.out(), "^").forEach(promised::add);
                }
            }
            try (Child ann = Child.java(folder, Map.of(), Streamer.class, port, "drain")) {
                ann.succeeded();
            }
        }

        List<StoredMessage> stored = all("ann.db");
        assertThat(received)
                .containsSubsequence(promised)
                .isEqualTo(
                        stored.stream().map(each -> each.message().messageId()).toList());
        assertThat(stored).extracting(StoredMessage::state).containsOnly(StoredMessage.State.ACCEPTED);
    }

    @ParameterizedTest
    @CsvSource({"TCP, PUBLISH", "UDP, REGISTER"})
    void clientsRecoverFromAKilledKamailioAndEveryMessageIsShownOnce(Transport transport, Authorisation way)
            throws Exception {
        int labPort = Ports.free();
        List<String> shown = new CopyOnWriteArrayList<>();
        List<SentMessage> sent = new ArrayList<>();
        try (Kamailio core = new Kamailio(folder, labPort, List.of());
                Lab lab = Lab.builder()
                        .address(new InetSocketAddress("127.0.0.1", labPort))
                        .behind(new InetSocketAddress("127.0.0.1", core.serverPort))
                        .requireAuthorisation(true)
                        .requireAffiliation(true)
                        .start()) {
            Function<String, McDataClient> client = user -> lab.client(user)
                    .server("127.0.0.1", core.port)
                    .password(Kamailio.PASSWORD)
                    .transport(transport)
                    .accessToken(() -> "token")
                    .authorisation(way)
                    .keepAlive(Duration.ofSeconds(1))
                    .timeout(Duration.ofSeconds(3))
                    .build();
            try (McDataClient ann = client.apply(ANN);
                    McDataClient bob = client.apply(BOB)) {
                bob.onMessage(message -> shown.add(message.text()));
                for (McDataClient each : List.of(ann, bob)) {
                    each.affiliate(Lab.EVERYONE);
                    each.connect();
                    await().until(() -> each.state().groups().containsValue(Membership.ACTIVE));
                }
                IntConsumer send =
                        n -> sent.add(ann.send((n % 4 == 0 ? ShortData.toGroup(Lab.EVERYONE) : ShortData.to(BOB))
                                .text("" + n)
                                .request(DispositionRequest.DELIVERY)
                                .build()));

                IntStream.range(0, 300).forEach(send);
                await().pollInterval(Duration.ofMillis(1)).until(() -> shown.size() >= 10);
                core.kill();
                await().until(() -> !ann.state().isOnline() && !bob.state().isOnline());
                IntStream.range(300, 400).forEach(send);
                core.start();

                assertThat(sent)
                        .allSatisfy(each -> assertThat(each.delivered().get(90, TimeUnit.SECONDS))
                                .as(() -> each.result().join().toString())
                                .isTrue());
                await().until(() -> shown.size() >= 400);
                assertThat(ann.metrics().reconnects()).isPositive();
            }
        }

        assertThat(shown)
                .containsExactlyInAnyOrderElementsOf(
                        IntStream.range(0, 400).mapToObj(n -> "" + n).toList());
    }
}
