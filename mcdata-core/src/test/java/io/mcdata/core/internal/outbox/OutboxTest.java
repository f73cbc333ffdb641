package io.mcdata.core.internal.outbox;

import static io.mcdata.core.internal.SdsServiceFixture.BOB;
import static io.mcdata.core.internal.SdsServiceFixture.EVE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.doThrow;
import static org.mockito.Mockito.spy;
import static org.mockito.Mockito.when;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.codec.Payload;
import io.mcdata.core.Dialect;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.Metrics;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import io.mcdata.core.internal.SdsServiceFixture;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.ReceiveVerdict;
import io.mcdata.core.internal.history.MemoryStore;
import io.mcdata.core.internal.util.QueueBudget;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OutboxTest {
    private final MessageStore store = spy(MessageStore.inMemory());
    private SdsServiceFixture rig = new SdsServiceFixture(Dialect.standard(), store, Runnable::run);

    private SentMessage send(McDataId to, String text) {
        return rig.service.send(ShortData.to(to).text(text).build());
    }

    private List<String> onTheWire() {
        return rig.sent.stream()
                .map(envelope -> envelope.data() == null
                        ? "notification"
                        : ((DataPayload) envelope.data())
                                .payloads()
                                .get(0)
                                .data()
                                .toUtf8())
                .toList();
    }

    private void answer(int index, SendResult result) {
        rig.answers.get(index).complete(result);
    }

    @Test
    void whatWasOnItsWayWhenTheLinkBrokeGoesAgainInOrderUnderItsOwnId() {
        SentMessage first = send(BOB, "1");
        send(BOB, "2");
        rig.service.setOnline(false, false);
        answer(1, SendResult.unconfirmed("lost"));
        answer(0, SendResult.unconfirmed("lost"));
        send(BOB, "3");
        rig.advance(5_000);
        assertThat(onTheWire()).containsExactly("1", "2");

        rig.service.setOnline(true, true);
        answer(2, SendResult.accepted());
        send(BOB, "4");
        send(BOB, "5");
        answer(3, SendResult.refused(503, "Busy", null));
        rig.advance(5_000);
        answer(4, SendResult.accepted());

        assertThat(onTheWire())
                .as("none overtakes one that needs another try")
                .containsExactly("1", "2", "1", "2", "2", "3");
        assertThat(rig.sent.get(2).signalling()).isEqualTo(rig.sent.get(0).signalling());
        assertThat(first.result().join().isAccepted()).isTrue();
        assertThat(rig.service.metrics())
                .extracting(Metrics::accepted, Metrics::outboxDepth, Metrics::reconnects)
                .containsExactly(2L, 3, 1L);
        send(BOB, "6");
        send(BOB, "7");
        IntStream.of(5, 6, 7).forEach(index -> answer(index, SendResult.accepted()));
        assertThat(onTheWire()).as("at full speed after the backlog").endsWith("5", "6", "7");
    }

    @Test
    void retryAfterHoldsBackThatRecipientAlone() {
        send(BOB, "1");
        answer(0, SendResult.refused(480, "Busy", null, Duration.ofSeconds(20)));
        send(BOB, "2");
        send(EVE, "other");

        rig.advance(19_999);
        assertThat(onTheWire()).containsExactly("1", "other");
        rig.advance(1);
        assertThat(onTheWire()).containsExactly("1", "other", "1");
    }

    @Test
    void notFoundIsFinalExceptJustAfterAnOutage() {
        rig.service.setOnline(true, true);
        SentMessage sent = send(BOB, "1");
        answer(0, SendResult.refused(404, "Not Found", null));
        assertThat(sent.result()).isNotDone();

        rig.advance(60_000);
        answer(1, SendResult.refused(404, "Not Found", null));

        assertThat(sent.result().join()).hasToString("refused: 404 Not Found");
        assertThat(store).extracting(same -> ((MemoryStore) same).outbox()).isEqualTo(List.of());
    }

    @Test
    void expiryIsToldAndSaysWhetherItMayHaveArrived() throws Exception {
        List<SendResult> told = new ArrayList<>();
        rig.listeners.onResult((message, result) -> told.add(result));
        SentMessage tried = send(BOB, "tried");
        rig.service.setOnline(false, false);
        answer(0, SendResult.unconfirmed("lost"));
        SentMessage waiting = rig.service.send(
                ShortData.to(BOB).text("never").expiry(Duration.ofSeconds(5)).build());

        rig.advance(4_999);
        assertThat(told).isEmpty();
        rig.advance(1);
        assertThat(((SendResult.NotSent) waiting.result().join()).obstacle()).isEqualTo(SendResult.Obstacle.EXPIRED);
        rig.advance(95_000);
        rig.service.setOnline(true, true);

        assertThat(told).containsExactly(waiting.result().join(), tried.result().join());
        assertThat(onTheWire()).containsExactly("tried");
        assertThat(store.history(HistoryQuery.builder().build()))
                .extracting(StoredMessage::state)
                .containsExactly(StoredMessage.State.UNCONFIRMED, StoredMessage.State.NOT_SENT);
    }

    @Test
    void aRestartSendsWhatWasQueuedAndNeverInClearWhatWasToBeProtected() throws Exception {
        when(store.isDurable()).thenReturn(true);
        rig.service.setOnline(false, false);
        SentMessage clear = send(BOB, "kept");
        rig.service.send(ShortData.to(BOB).text("secret").secure().build());
        rig.receive(SdsServiceFixture.fromBob(SdsServiceFixture.sds().dispositionRequest(DispositionRequest.DELIVERY)));
        rig.service.close();
        assertThat(clear.result().join()).isInstanceOf(SendResult.Queued.class);

        rig = new SdsServiceFixture(Dialect.standard(), store, Runnable::run);
        answer(0, SendResult.accepted());

        assertThat(onTheWire()).containsExactly("kept", "notification");
        assertThat(rig.sent.get(0).signalling()).containsExactly(clear.message().signalling());
        assertThat(rig.shown).isEmpty();
    }

    @Test
    void aMessageThatAListenerThrewOnOrNeverGotIsHandedOverAfterARestart() {
        List<Runnable> stalled = new ArrayList<>();
        rig.listeners.onMessage(Optional.empty(), message -> {
            throw new IllegalStateException();
        });
        rig.receive(SdsServiceFixture.fromBob(SdsServiceFixture.sds()));
        rig = new SdsServiceFixture(Dialect.standard(), store, stalled::add);
        Envelope held = SdsServiceFixture.fromBob(
                SdsServiceFixture.sds().dispositionRequest(DispositionRequest.DELIVERY_AND_READ));
        rig.receive(held);

        rig = new SdsServiceFixture(Dialect.standard(), store, Runnable::run);
        rig.advance(120);
        rig.receive(held);

        assertThat(rig.shown)
                .hasSize(2)
                .last()
                .extracting(Message::signalling)
                .isEqualTo(held.signalling().get(0));
        assertThat(rig.wire).as("the DELIVERED that TDU1 held back").startsWith(DispositionType.DELIVERED);
        assertThat(rig.service.metrics().duplicates()).isOne();
        assertThat(new SdsServiceFixture(Dialect.standard(), store, Runnable::run).shown)
                .isEmpty();
    }

    @Test
    void aBlockedListenerBoundsWhatWaitsByItsSizeAndLosesNothing() throws Exception {
        List<Runnable> stalled = new ArrayList<>();
        rig = new SdsServiceFixture(Dialect.standard(), new MemoryStore(10_000, 1L << 30), stalled::add);

        for (int n = 0; n < 1_000; n++) {
            rig.receive(SdsServiceFixture.from(
                    BOB, null, SdsServiceFixture.sds().build(), Payload.binary(new byte[60_000])));
        }
        int accepted = Collections.frequency(rig.wire, ReceiveVerdict.ACCEPTED);
        List.copyOf(stalled).forEach(Runnable::run);

        assertThat(accepted).isBetween(500, 560);
        assertThat(Collections.frequency(rig.wire, ReceiveVerdict.UNAVAILABLE)).isEqualTo(1_000 - accepted);
        assertThat(rig.shown).hasSize(accepted);
    }

    @Test
    void aFailingStoreDoesNotStopACallForHelp() throws Exception {
        doThrow(new StoreException("the disk is gone")).when(store).enqueue(any(), any());

        SentMessage sent = send(BOB, "help");

        assertThat(sent.stored()).isCompletedWithValue(false);
        assertThat(onTheWire()).containsExactly("help");
        assertThat(rig.problemKinds()).containsExactly(Problem.Kind.STORE_FAILED);
    }

    @Test
    void theOutboxIsBounded() {
        rig = new SdsServiceFixture();
        IntStream.range(0, QueueBudget.MAX_COUNT).forEach(n -> send(BOB, "x"));

        assertThat(((SendResult.NotSent) send(BOB, "x").result().join()).obstacle())
                .isEqualTo(SendResult.Obstacle.QUEUE_FULL);
        assertThat(rig.sent).hasSize(256);
        answer(0, SendResult.accepted());
        assertThat(send(BOB, "x").result()).isNotDone();
    }

    @Test
    void whatHasExpiredIsNotSentEvenIfItsTimerIsLate() {
        rig.service.setOnline(false, false);
        SentMessage sent = send(BOB, "stale");

        rig.now = rig.now.plusSeconds(100);
        rig.service.setOnline(true, true);

        assertThat(rig.sent).isEmpty();
        assertThat(sent.result().join().toString()).contains("expired");
    }

    @Test
    void aListenerThatThrewIsOfferedTheMessageAgainAndNoOtherIs() throws Exception {
        AtomicInteger calls = new AtomicInteger();
        rig.listeners.onMessage(Optional.empty(), message -> {
            if (calls.incrementAndGet() < 3) {
                throw new IllegalStateException();
            }
        });
        HistoryQuery left =
                HistoryQuery.builder().state(StoredMessage.State.NEW).build();
        rig.receive(SdsServiceFixture.fromBob(SdsServiceFixture.sds()));

        rig.advance(60_000);
        rig.advance(119_999);
        assertThat(calls).hasValue(2);
        assertThat(store.history(left)).hasSize(1);
        rig.advance(1);
        rig.advance(3_600_000);

        assertThat(calls).hasValue(3);
        assertThat(rig.shown).hasSize(1);
        assertThat(store.history(left)).isEmpty();
    }

    @Test
    void theResultOfARestoredMessageIsToldHoweverFarBehindTheListenersAre() {
        when(store.isDurable()).thenReturn(true);
        rig.service.setOnline(false, false);
        send(BOB, "kept");
        rig.service.close();
        List<Runnable> stalled = new ArrayList<>();
        List<SendResult> told = new ArrayList<>();
        rig = new SdsServiceFixture(Dialect.standard(), store, stalled::add);
        rig.listeners.onResult((message, result) -> told.add(result));
        rig.listeners.offer("large", 32 << 20, List.of(event -> {}));

        answer(0, SendResult.accepted());
        List.copyOf(stalled).forEach(Runnable::run);

        assertThat(told).singleElement().matches(SendResult::isAccepted);
    }

    @Test
    void aBacklogOfNotificationsGoesAtFullSpeedOnceOneIsThrough() {
        rig.service.setOnline(false, false);
        IntStream.range(0, 5)
                .forEach(n -> rig.receive(SdsServiceFixture.fromBob(
                        SdsServiceFixture.sds().dispositionRequest(DispositionRequest.DELIVERY))));
        rig.service.setOnline(true, true);
        assertThat(rig.sent).hasSize(1);

        answer(0, SendResult.accepted());

        assertThat(rig.sent).hasSize(5);
    }
}
