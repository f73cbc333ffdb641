package io.mcdata.tests.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.codec.Payload;
import io.mcdata.codec.Position;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Transport;
import io.mcdata.testing.Bytes;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testing.TestCertificate;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabBuilder;
import io.mcdata.testkit.ManualClock;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class LabTest {
    private static final String ANN = "sip:ann@example.org";
    private static final String BOB = "sip:bob@example.org";
    private static final String CAT = "sip:cat@example.org";

    private final Deque<AutoCloseable> open = new ArrayDeque<>();
    private final ManualClock clock = new ManualClock(Instant.parse("2026-01-01T00:00:00Z"));
    private final List<String> log = new CopyOnWriteArrayList<>();
    private final LabBuilder builder = Lab.builder().scheduler(clock).log(log::add);
    private Lab lab;

    private void start() {
        lab = builder.start();
        open.push(lab);
    }

    private RecordedEvents join(McDataClientBuilder settings) throws IOException {
        RecordedEvents inbox = new RecordedEvents(settings.build());
        open.push(inbox.client);
        inbox.client.connect();
        return inbox;
    }

    private RecordedEvents join(String user) throws IOException {
        return join(lab.client(user));
    }

    @AfterEach
    void closeAll() throws Exception {
        while (!open.isEmpty()) {
            open.pop().close();
        }
    }

    @ParameterizedTest
    @CsvSource({"UDP, 127.0.0.1", "TCP, 127.0.0.1", "TLS, 127.0.0.1", "UDP, ::1", "TCP, ::1", "TLS, ::1"})
    void everyByteArrivesAndIsReadOnEveryTransport(Transport transport, String host) throws Exception {
        Assumptions.assumeTrue(
                NetworkInterface.getByInetAddress(InetAddress.getByName(host)) != null, "this machine lacks " + host);
        SSLContext tls = TestCertificate.forLoopback().context();
        builder.address(new InetSocketAddress(host, 0)).tls(tls, 0).password("secret");
        start();
        Function<String, McDataClientBuilder> settings = user -> transport == Transport.TLS
                ? lab.client(user)
                        .transport(transport)
                        .sslContext(tls)
                        .server(host, lab.tlsAddress().orElseThrow().getPort())
                : lab.client(user).transport(transport);
        RecordedEvents ann = join(settings.apply(ANN));
        RecordedEvents bob = join(settings.apply(BOB));

        SentMessage sent = ann.client.send(ShortData.to(BOB)
                .binary(Bytes.allValues())
                .request(DispositionRequest.DELIVERY_AND_READ)
                .build());
        Message received = bob.message();
        assertThat(sent.delivered().get()).isTrue();
        bob.client.markRead(received);
        bob.client.send(received.reply()
                .text("Here")
                .location(Position.of(-33.9, 151.2))
                .build());

        assertThat(received.payloads()).containsExactly(Payload.binary(Bytes.allValues()));
        assertThat(sent.read().get()).isTrue();
        Message reply = ann.message();
        assertThat(reply.inReplyTo()).contains(received.messageId());
        assertThat(reply.position().orElseThrow().latitude()).isCloseTo(-33.9, within(1e-4));
        assertThat(ann.client.history(HistoryQuery.builder()
                        .conversation(reply.conversationId())
                        .build()))
                .extracting(StoredMessage::message)
                .containsExactly(sent.message(), reply);
    }

    @ParameterizedTest
    @CsvSource({"MD5, true", "MD5, false", "SHA-256, true", "SHA-256, false"})
    void digestIsChallengedOnceAndAgainWhenTheNonceExpires(String algorithm, boolean qop) throws Exception {
        builder.password("secret").digest(algorithm, qop);
        start();
        RecordedEvents ann = join(ANN);
        ShortData note = ShortData.to(ANN).text("Note").build();

        for (int minutes : new int[] {0, 0, 0, 6, 0}) {
            clock.advance(Duration.ofMinutes(minutes));
            assertThat(ann.client.send(note).result().get().isAccepted()).isTrue();
        }

        assertThat(log).filteredOn(line -> line.contains("407")).hasSize(2);
        assertThatThrownBy(() -> join(lab.client(BOB).password("wrong")))
                .hasMessageContaining("did not accept the password");
        assertThat(lab.registered()).containsExactly(McDataId.of(ANN));
    }

    @Test
    void aGroupsNotificationsAreAggregatedUntilTdc1AndLateOnesComeSingly() throws Exception {
        List<String> requests = new CopyOnWriteArrayList<>();
        start();
        RecordedEvents ann =
                join(lab.client(ANN).trace(packet -> requests.add(packet.bytes().toUtf8())));
        List<RecordedEvents> crew = List.of(join(BOB), join(CAT), join("sip:dan@example.org"));
        SentMessage sent = ann.client.send(ShortData.toGroup(Lab.EVERYONE)
                .text("Go")
                .request(DispositionRequest.READ)
                .build());

        crew.get(0).client.markRead(crew.get(0).message());
        crew.get(1).client.markRead(crew.get(1).message());
        await().until(() -> log.stream().filter(line -> line.contains(": 202")).count() == 3);
        assertThat(lab.registered()).hasSize(4);
        assertThat(sent.dispositions()).isEmpty();
        clock.advance(Duration.ofSeconds(5));
        ann.disposition();
        ann.disposition();
        assertThat(sent.recipients()).containsOnlyKeys(McDataId.of(BOB), McDataId.of(CAT));
        assertThat(requests)
                .filteredOn(text -> text.contains(BOB) && text.contains(CAT))
                .hasSize(1);

        crew.get(2).client.markRead(crew.get(2).message());
        assertThat(ann.disposition().from()).contains(McDataId.of("sip:dan@example.org"));
        assertThat(ann.messages).isEmpty();
    }

    @Test
    void undeliveredBringsARedeliveryAfterTdp1() throws Exception {
        MessageStore memory = MessageStore.inMemory();
        AtomicBoolean full = new AtomicBoolean(true);
        MessageStore fullOnce = (MessageStore) java.lang.reflect.Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {MessageStore.class}, (proxy, method, arguments) -> {
                    if (method.getName().equals("add") && full.getAndSet(false)) {
                        throw new StoreException("the disk is full");
                    }
                    return method.invoke(memory, arguments);
                });
        start();
        RecordedEvents ann = join(ANN);
        RecordedEvents bob = join(lab.client(BOB).store(fullOnce));

        ann.client.send(ShortData.to(BOB)
                .text("Help")
                .request(DispositionRequest.DELIVERY)
                .build());
        await().until(() -> clock.pending().contains(Duration.ofSeconds(60)));
        assertThat(bob.messages).isEmpty();
        clock.advance(Duration.ofSeconds(60));

        assertThat(bob.message().text()).isEqualTo("Help");
        assertThat(ann.disposition().type()).isEqualTo(DispositionType.DELIVERED);
    }

    @ParameterizedTest
    @CsvSource({
        "sip:none@example.org, 1, 404, 163",
        "sip:closed@example.org, 1, 403, 116",
        "sip:empty@example.org, 1, 403, 198",
        "sip:empty@example.org, 11, 403, 198",
        "sip:closed@example.org, 1001, 403, 116"
    })
    void refusalsHaveTheirWarningCodes(String group, int size, int status, int code) throws Exception {
        builder.group("sip:closed@example.org", BOB)
                .group("sip:empty@example.org", ANN, CAT)
                .maxPayloadSize(10);
        start();

        SendResult.Refused refused = (SendResult.Refused) join(ANN)
                .client
                .send(ShortData.toGroup(group).binary(new byte[size]).build())
                .result()
                .get();

        assertThat(List.of(refused.sipStatus(), refused.warning().orElseThrow().code()))
                .containsExactly(status, code);
    }

    @Test
    void aSenderWhoIsNotRegisteredGetsNotificationsUnlessTheLabIsStrict() throws Exception {
        ShortData data = ShortData.to(BOB)
                .text("Hi")
                .request(DispositionRequest.DELIVERY)
                .build();
        start();
        join(BOB);
        assertThat(join(lab.client(ANN).register(false))
                        .client
                        .send(data)
                        .delivered()
                        .get())
                .isTrue();

        builder.requireRegistration(true);
        start();
        assertThat(join(lab.client(ANN).register(false))
                        .client
                        .send(data)
                        .result()
                        .get()
                        .toString())
                .contains("404", "warning 141");
    }

    @Test
    void aRecipientWhoLeftOrLapsedIsNotFound() throws Exception {
        start();
        join(CAT);
        clock.advance(Duration.ofSeconds(600));
        join(BOB).client.close();
        RecordedEvents ann = join(ANN);

        for (String gone : List.of(BOB, CAT)) {
            assertThat(ann.client
                            .send(ShortData.to(gone).text("Hi").build())
                            .result()
                            .get())
                    .hasToString("refused: 404 Not Found");
        }
    }

    @Test
    void aDeviceThatOnlySendsTakesNothingFromOneThatListens() throws Exception {
        start();
        McDataClient sendOnly = lab.client(BOB).build();
        open.push(sendOnly);
        sendOnly.connect();
        RecordedEvents ann = join(ANN);
        ShortData data = ShortData.to(BOB).text("Hi").build();
        assertThat(ann.client.send(data).result().get().toString()).contains("480");

        RecordedEvents listening = join(BOB);

        assertThat(ann.client.send(data).result().get().isAccepted()).isTrue();
        assertThat(listening.message().text()).isEqualTo("Hi");
    }

    @Test
    void aBurstArrivesWholeAndInOrder() throws Exception {
        start();
        RecordedEvents ann = join(ANN);
        RecordedEvents bob = join(BOB);
        UUID conversation = UUID.randomUUID();

        List<SentMessage> sent = IntStream.range(0, 1_000)
                .mapToObj(n -> ann.client.send(ShortData.to(BOB)
                        .text("" + n)
                        .conversation(conversation)
                        .request(DispositionRequest.DELIVERY)
                        .build()))
                .toList();

        for (int n = 0; n < sent.size(); n++) {
            assertThat(bob.message().text()).isEqualTo("" + n);
            assertThat(sent.get(n).delivered().get()).isTrue();
        }
    }

    @ParameterizedTest
    @EnumSource(
            value = Transport.class,
            names = {"UDP", "TCP"})
    void closingLeavesNoThreadAndNoProperty(Transport transport) throws Exception {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        Map<Object, Object> properties = Map.copyOf(System.getProperties());
        start();
        RecordedEvents ann = join(lab.client(ANN).transport(transport));
        ann.client
                .send(ShortData.to(ANN)
                        .binary(new byte[900])
                        .request(DispositionRequest.DELIVERY)
                        .build())
                .delivered()
                .get();
        Supplier<List<Thread>> added = () -> Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> !before.contains(thread))
                .toList();
        assertThat(added.get()).isNotEmpty().allMatch(Thread::isDaemon);

        closeAll();

        assertThat(added.get()).isEmpty();
        assertThat(Map.copyOf(System.getProperties())).isEqualTo(properties);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aListenerMayCloseItsClient(boolean directExecutor) throws Exception {
        start();
        RecordedEvents ann = join(ANN);
        RecordedEvents bob = join(directExecutor ? lab.client(BOB).callbackExecutor(Runnable::run) : lab.client(BOB));
        bob.client.onMessage(message -> {
            bob.client.markRead(message);
            bob.client.close();
        });

        assertThat(ann.client
                        .send(ShortData.to(BOB)
                                .text("Bye")
                                .request(DispositionRequest.READ)
                                .build())
                        .read()
                        .get())
                .isTrue();

        await().until(() -> lab.registered().size() == 1);
    }

    @Test
    void aTakenPortIsAClearError() {
        start();

        assertThatThrownBy(() -> Lab.builder().address(lab.address()).start())
                .isInstanceOf(UncheckedIOException.class)
                .hasMessageStartingWith("cannot listen on 127.0.0.1:");
    }

    private static RawSip register(RawServer peer, String user, int device) throws Exception {
        return peer.ask(RawSip.request("REGISTER", "", "Contact: <sip:d" + device + "@127.0.0.1>")
                .replace("To: <" + ANN, "To: <" + user));
    }

    @Test
    void theSeventeenthDeviceReplacesTheOldest() throws Exception {
        start();
        try (RawServer peer = RawServer.connectedTo(lab.address().getPort())) {
            for (int device = 1; device <= 16; device++) {
                register(peer, ANN, device);
            }

            assertThat(register(peer, ANN, 17).headers("Contact"))
                    .hasSize(16)
                    .noneMatch(contact -> contact.contains(":d1@"));
        }
    }
}
