package io.mcdata.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import io.mcdata.codec.DispositionType;
import io.mcdata.codec.Payload;
import io.mcdata.codec.Position;
import io.mcdata.codec.SdsNotification;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.core.Disposition;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.Protection;
import io.mcdata.core.SendResult;
import io.mcdata.core.SipHeader;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import io.mcdata.core.Urgency;
import io.mcdata.testing.Bytes;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What every store must do. */
abstract class StoreContract {
    static final Instant NOW = Instant.parse("2026-01-15T06:00:00.123Z");
    static final McDataId ANN = McDataId.of("sip:ann@example.org");
    static final McDataId BOB = McDataId.of("sip:bob@example.org");
    static final McDataId CAT = McDataId.of("sip:cat@example.org");
    static final McDataId FIRE = McDataId.of("sip:fire@example.org");

    final UUID conversation = UUID.randomUUID();
    MessageStore store;

    abstract MessageStore open() throws Exception;

    /** One that is full after some dozens of 10 kB messages. */
    abstract MessageStore openSmall() throws Exception;

    /** As after a restart, if it is durable. */
    void reopen() throws Exception {}

    @BeforeEach
    void openStore() throws Exception {
        store = open();
    }

    @AfterEach
    void closeStore() throws Exception {
        store.close();
    }

    Message.Builder message(Message.Direction direction, Payload... payloads) {
        return Message.builder(
                direction,
                SdsSignallingPayload.builder(NOW, conversation, UUID.randomUUID())
                        .build(),
                List.of(payloads));
    }

    @Test
    void keepsTheUrgencyOfEachMessage() throws Exception {
        List<Urgency> urgencies = List.of(
                Urgency.of(Urgency.Level.EMERGENCY),
                Urgency.normal(),
                Urgency.of(Urgency.Level.IMMINENT_PERIL).withPriority(255),
                Urgency.normal().withPriority(0));
        for (Urgency urgency : urgencies) {
            store.add(message(Message.Direction.RECEIVED).urgency(urgency).build(), NOW);
        }
        reopen();
        assertThat(store.history(HistoryQuery.builder().build()))
                .extracting(stored -> stored.message().urgency())
                .containsExactlyElementsOf(urgencies);
    }

    @Test
    void recordsLaterProtectionAndKeepsTheMessagesIdentity() throws Exception {
        Message file = Samples.fileRequest();
        Message text = from(BOB, "clear");
        Message sent = ours("queued");
        Protection later = Protection.of(Protection.Scheme.MIKEY_SAKKE, "10000001", BOB, true)
                .withProtectedAt(NOW);
        store.add(file, NOW);
        store.add(text, NOW);
        store.enqueue(OutboxEntry.of(sent, null, NOW), NOW);
        for (Message each : List.of(file, text, sent, ours("never stored"))) {
            store.recordProtection(each, later);
        }
        reopen();
        store.markHandedOver(file.toBuilder().protection(later).build(), "saved");

        List<StoredMessage> history = store.history(HistoryQuery.builder().build());
        assertThat(history)
                .extracting(stored -> stored.message().protection())
                .containsExactly(later.withFileKeyMessage(Samples.I_MESSAGE), Protection.none(), later);
        assertThat(history.get(0).detail()).isEqualTo("saved");
        assertThat(store.add(file, NOW)).isFalse();
    }

    Message from(McDataId sender, String text) {
        return message(Message.Direction.RECEIVED, Payload.text(text))
                .from(sender)
                .to(ANN)
                .build();
    }

    Message ours(String text) {
        return message(Message.Direction.SENT, Payload.text(text))
                .from(ANN)
                .to(BOB)
                .build();
    }

    static Disposition report(Message about, DispositionType type, McDataId from, int seconds) {
        return Disposition.of(
                SdsNotification.builder(type, NOW, about.conversationId(), about.messageId())
                        .build(),
                from,
                about.group().orElse(null),
                NOW.plusSeconds(seconds));
    }

    List<String> texts(HistoryQuery.Builder query) throws StoreException {
        return store.history(query.build()).stream()
                .map(stored -> stored.message().text())
                .toList();
    }

    @Test
    void everythingAboutAMessageComesBack() throws Exception {
        Message full = message(
                        Message.Direction.RECEIVED,
                        Payload.binary(Bytes.allValues()),
                        Payload.text("a\0'b\ud83d\ude92"),
                        Payload.location(Position.of(-33.9, 151.2)))
                .from(McDataId.of("SIP:Bob@Example.org"))
                .to(ANN)
                .group(FIRE)
                .controllerPsi(CAT)
                .fromAlias(CAT)
                .toAlias(FIRE)
                .protection(Protection.of(Protection.Scheme.GROUP_KEY, "00000001", BOB, true)
                        .withNonce(UUID.randomUUID())
                        .withProtectedAt(Instant.ofEpochSecond(1_700_000_000)))
                .build();
        Message bare = message(Message.Direction.RECEIVED).build();
        store.add(full, NOW);
        store.add(bare, NOW);
        reopen();

        List<StoredMessage> all = store.history(HistoryQuery.builder().build());

        assertThat(all)
                .extracting(StoredMessage::message, StoredMessage::storedAt, StoredMessage::state)
                .containsExactly(tuple(full, NOW, StoredMessage.State.NEW), tuple(bare, NOW, StoredMessage.State.NEW));
        assertThat(all.get(0).message().from().orElseThrow()).hasToString("SIP:Bob@Example.org");
    }

    @Test
    void aDuplicateOrAReplayIsKnownButAnotherSendersMessageIsNew() throws Exception {
        Protection protection = Protection.of(Protection.Scheme.PRE_SHARED, "10000001", null, false)
                .withNonce(UUID.randomUUID());
        Message first = message(Message.Direction.RECEIVED)
                .from(BOB)
                .protection(protection)
                .build();
        Function<String, Message> copy =
                sender -> Message.builder(Message.Direction.RECEIVED, first.signalling(), List.of())
                        .from(McDataId.of(sender))
                        .protection(protection.withNonce(UUID.randomUUID()))
                        .build();
        store.add(first, NOW);
        reopen();

        assertThat(store.add(copy.apply("sip:bob@EXAMPLE.org"), NOW)).isFalse();
        assertThat(store.add(
                        message(Message.Direction.RECEIVED)
                                .from(BOB)
                                .protection(protection)
                                .build(),
                        NOW))
                .isFalse();
        assertThat(store.add(copy.apply("sip:cat@example.org"), NOW)).isTrue();
        assertThat(store.add(
                        Message.builder(Message.Direction.RECEIVED, first.signalling(), List.of())
                                .from(BOB)
                                .build(),
                        NOW))
                .as("a clear copy is another message")
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "PRE_SHARED, 10000002, bob, true",
        "PRE_SHARED, 10000001, cat, false",
        "GROUP_KEY, 10000001, cat, false",
        "MIKEY_SAKKE, 10000001, bob, false",
        "MIKEY_SAKKE, 10000001, cat, true"
    })
    void anIvIsAReplayOnlyUnderTheSameKey(Protection.Scheme scheme, String keyId, String sender, boolean isNew)
            throws Exception {
        UUID iv = UUID.randomUUID();
        store.add(
                message(Message.Direction.RECEIVED)
                        .from(BOB)
                        .protection(
                                Protection.of(scheme, "10000001", null, false).withNonce(iv))
                        .build(),
                NOW);
        Message second = message(Message.Direction.RECEIVED)
                .from(McDataId.of("sip:" + sender + "@example.org"))
                .protection(Protection.of(scheme, keyId, null, false).withNonce(iv))
                .build();

        assertThat(store.add(second, NOW)).isEqualTo(isNew);
    }

    @Test
    void aQueuedMessageKeepsItsHeaders() throws Exception {
        List<SipHeader> headers =
                List.of(SipHeader.of("X-Unit", "a: \u00e9'; --"), SipHeader.of("X-Unit", ""), SipHeader.of("B", "c"));
        store.enqueue(OutboxEntry.of(ours("urgent"), null, NOW).withHeaders(headers), NOW);
        store.enqueue(OutboxEntry.of(ours("plain"), null, NOW), NOW);

        assertThat(store.outbox()).map(OutboxEntry::headers).containsExactly(headers, List.of());
    }

    @Test
    void aNotificationOfDeliveryMakesAMessageAcceptedForGood() throws Exception {
        List<OutboxEntry> entries = List.of(
                OutboxEntry.of(ours("queued"), null, NOW),
                OutboxEntry.of(ours("refused"), null, NOW),
                OutboxEntry.of(ours("undelivered"), null, NOW)
                        .withForServer(true)
                        .withMayHaveLeft(false));
        for (OutboxEntry entry : entries) {
            store.enqueue(entry, NOW);
        }
        store.settle(entries.get(1), SendResult.refused(404, "Not Found", null));

        List<DispositionType> types =
                List.of(DispositionType.DELIVERED, DispositionType.READ, DispositionType.UNDELIVERED);
        for (int n = 0; n < 3; n++) {
            Message sent = entries.get(n).message();
            store.addDisposition(sent, report(sent, types.get(n), BOB, 1));
        }
        store.settle(entries.get(0), SendResult.refused(404, "Not Found", null));
        reopen();

        assertThat(store.outbox()).containsExactly(entries.get(2));
        assertThat(store.history(HistoryQuery.builder().build()))
                .extracting(StoredMessage::state, StoredMessage::detail)
                .containsExactly(
                        tuple(StoredMessage.State.ACCEPTED, "accepted"),
                        tuple(StoredMessage.State.ACCEPTED, "accepted"),
                        tuple(StoredMessage.State.QUEUED, ""));
    }

    @Test
    void eachRecipientsDispositionsAreKeptOnceWithTheirTimes() throws Exception {
        Message sent = ours("Go");
        store.enqueue(OutboxEntry.of(sent, null, NOW), NOW);
        List<Disposition> reports = List.of(
                report(sent, DispositionType.DELIVERED, CAT, 1),
                report(sent, DispositionType.DELIVERED, BOB, 2),
                report(sent, DispositionType.READ, CAT, 3));
        for (Disposition each : reports) {
            assertThat(store.addDisposition(sent, each)).isTrue();
        }
        reopen();

        assertThat(store.addDisposition(sent, report(sent, DispositionType.READ, CAT, 9)))
                .isFalse();
        assertThat(store.dispositions(sent)).isEqualTo(reports);
        assertThat(store.history(HistoryQuery.builder().build()).get(0).dispositions())
                .isEqualTo(reports);
        assertThat(store.findSent(conversation, sent.messageId())).contains(sent);
    }

    @Test
    void theOutboxKeepsItsOrderUntilEachEntryIsSettled() throws Exception {
        Message received = from(BOB, "Help");
        store.add(received, NOW);
        List<OutboxEntry> entries = List.of(
                OutboxEntry.of(ours("One"), null, NOW.plusSeconds(9)),
                OutboxEntry.of(received, report(received, DispositionType.DELIVERED, ANN, 0), NOW),
                OutboxEntry.of(ours("Two"), null, NOW));
        for (OutboxEntry entry : entries) {
            assertThat(store.enqueue(entry, NOW)).isTrue();
        }
        reopen();
        assertThat(store.outbox()).isEqualTo(entries);

        store.settle(entries.get(0), SendResult.refused(404, "Not Found", null));
        store.settle(entries.get(1), SendResult.accepted());
        reopen();

        assertThat(store.enqueue(entries.get(1), NOW)).isFalse();
        assertThat(store.outbox()).containsExactly(entries.get(2));
        assertThat(store.history(HistoryQuery.builder().build()))
                .extracting(StoredMessage::state, StoredMessage::detail)
                .containsExactly(
                        tuple(StoredMessage.State.NEW, ""),
                        tuple(StoredMessage.State.REFUSED, "refused: 404 Not Found"),
                        tuple(StoredMessage.State.QUEUED, ""));
    }

    @Test
    void historyFilters() throws Exception {
        Message handed = from(BOB, "Mühlenstraße 100%");
        store.add(handed, NOW);
        store.markHandedOver(handed, "");
        store.add(
                message(Message.Direction.RECEIVED, Payload.text("here"), Payload.location(Position.of(1, 2)))
                        .from(CAT)
                        .group(FIRE)
                        .build(),
                NOW.plusSeconds(1));
        store.enqueue(OutboxEntry.of(ours("1000 '; --"), null, NOW), NOW.plusSeconds(2));

        assertThat(texts(HistoryQuery.builder().peer(McDataId.of("sip:bob@EXAMPLE.org"))))
                .containsExactly(handed.text(), "1000 '; --");
        assertThat(texts(HistoryQuery.builder().group(FIRE))).containsExactly("here");
        assertThat(texts(HistoryQuery.builder().withPosition())).containsExactly("here");
        assertThat(texts(HistoryQuery.builder().state(StoredMessage.State.NEW))).containsExactly("here");
        assertThat(texts(HistoryQuery.builder().since(NOW.plusNanos(1)).until(NOW.plusSeconds(2))))
                .containsExactly("here");
        assertThat(texts(HistoryQuery.builder()
                        .since(Instant.MIN)
                        .until(Instant.MAX)
                        .conversation(conversation)))
                .hasSize(3);
        assertThat(texts(HistoryQuery.builder().conversation(UUID.randomUUID())))
                .isEmpty();
        assertThat(texts(HistoryQuery.builder().text("MU\u0308HLENSTRASSE"))).containsExactly(handed.text());
        assertThat(texts(HistoryQuery.builder().text("100%"))).containsExactly(handed.text());
        assertThat(texts(HistoryQuery.builder().text("'; --").peer(BOB))).hasSize(1);
    }

    @Test
    void historyPagesBothWays() throws Exception {
        for (int n = 1; n <= 5; n++) {
            store.add(from(BOB, "" + n), NOW);
        }
        long second =
                store.history(HistoryQuery.builder().limit(2).build()).get(1).sequence();

        assertThat(texts(HistoryQuery.builder().after(second).limit(2))).containsExactly("3", "4");
        assertThat(texts(HistoryQuery.builder().newestFirst().limit(2))).containsExactly("5", "4");
        assertThat(texts(HistoryQuery.builder().newestFirst().before(second))).containsExactly("1");
        assertThat(texts(HistoryQuery.builder().after(9).before(2))).isEmpty();
    }

    @Test
    void pruningSparesWhatIsNewQueuedOrRecent() throws Exception {
        List<Message> handed = List.of(from(BOB, "old"), from(BOB, "old too"), from(BOB, "owed"), from(BOB, "recent"));
        for (Message each : handed) {
            store.add(each, each.text().equals("recent") ? NOW.plusSeconds(1) : NOW);
            store.markHandedOver(each, "");
        }
        store.enqueue(OutboxEntry.of(handed.get(2), report(handed.get(2), DispositionType.READ, ANN, 0), NOW), NOW);
        store.add(from(BOB, "new"), NOW);
        store.enqueue(OutboxEntry.of(ours("queued"), null, NOW), NOW);

        assertThat(List.of(store.prune(NOW.plusSeconds(1), 1), store.prune(NOW.plusSeconds(1), 9)))
                .containsExactly(1, 1);
        assertThat(texts(HistoryQuery.builder())).containsExactly("owed", "recent", "new", "queued");
    }

    private void handOver(String text, int day) throws StoreException {
        Message message = from(BOB, text);
        store.add(message, NOW.plus(Duration.ofDays(day)));
        store.markHandedOver(message, "");
    }

    private List<String> afterPruningBefore(int day) throws StoreException {
        store.prune(NOW.plus(Duration.ofDays(day)), 100);
        return texts(HistoryQuery.builder());
    }

    @Test
    void aMessageStoredUnderASlowClockGoesNoSoonerThanThoseBeforeIt() throws Exception {
        store.add(from(BOB, "never taken"), NOW.minus(Duration.ofDays(200)));
        handOver("old", -100);
        handOver("right", 0);
        handOver("slow", -400);
        assertThat(afterPruningBefore(-90)).containsExactly("never taken", "right", "slow");

        handOver("later", 5);
        assertThat(afterPruningBefore(-85)).containsExactly("never taken", "right", "slow", "later");
        assertThat(afterPruningBefore(1)).containsExactly("never taken", "later");
    }

    @Test
    void aMessageStoredUnderAFastClockNeverStopsThePruning() throws Exception {
        handOver("fast", 400);
        handOver("first", 1);
        handOver("second", 100);
        assertThat(afterPruningBefore(10)).containsExactly("fast", "second");

        handOver("third", 410);
        reopen();
        assertThat(afterPruningBefore(320)).containsExactly("fast", "third");
        assertThat(afterPruningBefore(401)).containsExactly("third");
    }

    @Test
    void aPageIsBoundedByOctetsOnlyOnRequestAndIsNeverEmptyForThat() throws Exception {
        for (int n = 0; n < 5; n++) {
            store.add(from(BOB, "x".repeat(10_000)), NOW);
        }

        assertThat(texts(HistoryQuery.builder())).hasSize(5);
        assertThat(texts(HistoryQuery.builder().maxOctets(25_000).build().toBuilder()))
                .hasSize(3);
        assertThat(texts(HistoryQuery.builder().maxOctets(1).newestFirst())).hasSize(1);
    }

    @Test
    void aFullStoreRefusesAndLosesNothingAndRecovers() throws Exception {
        store.close();
        store = openSmall();
        List<Message> kept = new ArrayList<>();

        assertThatThrownBy(() -> {
                    for (int n = 0; n < 1_000; n++) {
                        Message next = from(BOB, "x".repeat(10_000));
                        store.add(next, NOW);
                        kept.add(next);
                    }
                })
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("full");

        assertThat(store.history(HistoryQuery.builder().limit(1_000).build()))
                .extracting(StoredMessage::message)
                .isNotEmpty()
                .isEqualTo(kept);
        assertThat(store.add(kept.get(0), NOW)).as("a duplicate needs no room").isFalse();
        for (Message each : kept) {
            store.markHandedOver(each, "");
        }
        store.prune(NOW.plusSeconds(1), 2);
        assertThat(store.add(from(BOB, "x".repeat(10_000)), NOW)).isTrue();
    }

    @Test
    void itServesOneUser() throws Exception {
        store.claim(ANN);
        reopen();

        store.claim(McDataId.of("sip:ann@EXAMPLE.org"));
        assertThatThrownBy(() -> store.claim(BOB)).hasMessage("the store belongs to " + ANN + ", not " + BOB);
    }

    @Test
    void theNotificationAfterThe4096thIsNewButNotKept() throws Exception {
        Message sent = ours("Go");
        store.enqueue(OutboxEntry.of(sent, null, NOW), NOW);
        store.inOneCommit(() -> {
            for (int n = 0; n <= 4_096; n++) {
                Disposition next = report(sent, DispositionType.READ, McDataId.of("sip:" + n + "@example.org"), 1);
                assertThat(assertDoesNotThrow(() -> store.addDisposition(sent, next)))
                        .isTrue();
            }
        });

        assertThat(store.dispositions(sent)).hasSize(4_096);
    }
}
