package io.mcdata.core.internal.receive;

import static io.mcdata.codec.DispositionType.DELIVERED;
import static io.mcdata.codec.DispositionType.DELIVERED_AND_READ;
import static io.mcdata.codec.DispositionType.READ;
import static io.mcdata.codec.DispositionType.UNDELIVERED;
import static io.mcdata.core.internal.SdsServiceFixture.BOB;
import static io.mcdata.core.internal.SdsServiceFixture.EVE;
import static io.mcdata.core.internal.SdsServiceFixture.FIRE;
import static io.mcdata.core.internal.SdsServiceFixture.from;
import static io.mcdata.core.internal.SdsServiceFixture.fromBob;
import static io.mcdata.core.internal.SdsServiceFixture.sds;
import static io.mcdata.core.internal.carrier.ReceiveVerdict.ACCEPTED;
import static io.mcdata.testing.Bytes.hex;
import static io.mcdata.testing.Bytes.hexOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import io.mcdata.codec.ApplicationId;
import io.mcdata.codec.DataPayload;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Payload;
import io.mcdata.codec.Position;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.codec.StatusCoding;
import io.mcdata.core.Dialect;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.StoreException;
import io.mcdata.core.Warning;
import io.mcdata.core.internal.SdsServiceFixture;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.ReceiveVerdict;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** 9.2.1.2, 9.2.1.3 and 6.2.3.1. */
class ReceivingTest {
    private SdsServiceFixture rig = new SdsServiceFixture();

    @Test
    void withoutARequestNothingIsReported() {
        rig.receive(fromBob(sds()));
        rig.service.markRead(rig.shown.get(0));
        rig.advance(1000);

        assertThat(rig.shown).extracting(Message::text).containsExactly("help");
        assertThat(rig.wire).containsExactly(ACCEPTED);
    }

    @Test
    void deliveryIsReportedAfterTheAnswerAndReadingIsNot() {
        rig.receive(fromBob(sds().dispositionRequest(DispositionRequest.DELIVERY)));
        rig.service.markRead(rig.shown.get(0));

        assertThat(rig.wire).containsExactly(ACCEPTED, DELIVERED);
    }

    @Test
    void readIsReportedOnceOnDisplay() {
        rig.receive(fromBob(sds().dispositionRequest(DispositionRequest.READ)));
        rig.advance(1000);
        assertThat(rig.wire).containsExactly(ACCEPTED);

        rig.service.markRead(rig.shown.get(0));
        rig.service.markRead(rig.shown.get(0));
        assertThat(rig.wire).containsExactly(ACCEPTED, READ);
    }

    @Test
    void displayWithinTdu1GivesOneCombinedNotification() {
        rig.receive(fromBob(sds().dispositionRequest(DispositionRequest.DELIVERY_AND_READ)));
        rig.advance(119);
        rig.service.markRead(rig.shown.get(0));
        rig.advance(1000);
        rig.service.markRead(rig.shown.get(0));

        assertThat(rig.wire).containsExactly(ACCEPTED, DELIVERED_AND_READ);
    }

    @Test
    void laterDisplayGivesDeliveredAtExpiryThenRead() {
        rig.receive(fromBob(sds().dispositionRequest(DispositionRequest.DELIVERY_AND_READ)));
        rig.advance(120);
        assertThat(rig.wire).containsExactly(ACCEPTED, DELIVERED);

        rig.service.markRead(rig.shown.get(0));
        assertThat(rig.wire).containsExactly(ACCEPTED, DELIVERED, READ);
    }

    @Test
    void closingSendsWhatTdu1HeldBackAndWaitsForItsAnswer() {
        rig.receive(fromBob(sds().dispositionRequest(DispositionRequest.DELIVERY_AND_READ)));
        rig.service.stopReceiving();
        CompletableFuture<Void> flushed = rig.service.flush();
        rig.receive(fromBob(sds()));

        assertThat(rig.wire).containsExactly(ACCEPTED, DELIVERED, ReceiveVerdict.UNAVAILABLE);
        assertThat(flushed).isNotDone();
        rig.answers.get(0).complete(SendResult.accepted());
        assertThat(flushed).isDone();
    }

    @Test
    void aNotificationHasTheOriginalIdsTheApplicationAndTheCurrentTime() {
        UUID ones = UUID.fromString("01010101-0101-0101-0101-010101010101");
        rig.listeners.onMessage(Optional.of(ApplicationId.text("cad")), message -> {});
        rig.advance(5000);
        SdsSignallingPayload signalling = SdsSignallingPayload.builder(SdsServiceFixture.START, ones, ones)
                .application(ApplicationId.text("cad"))
                .dispositionRequest(DispositionRequest.DELIVERY)
                .build();
        rig.receive(new Envelope(BOB, null, FIRE, EVE, List.of(signalling), DataPayload.of(List.of(Payload.text("")))));

        Envelope sent = rig.sent.get(0);
        assertThat(sent.signalling().get(0).encode())
                .isEqualTo(hex("05 02 006a000005" + "01".repeat(32) + "7d 0004 01 636164 51 0013"
                        + hexOf("sip:ann@example.org")));
        assertThat(List.of(sent.recipient(), sent.group(), sent.controllerPsi()))
                .containsExactly(BOB, FIRE, EVE);
    }

    @Test
    void theDialectCanLeaveOutTheSenderAndAddOurPosition() {
        rig = new SdsServiceFixture(Dialect.named("Standard, no-sender-in-notifications,LOCATION_IE"));
        rig.service.setPosition(Position.of(48.8584, 2.2945));
        rig.receive(fromBob(sds().dispositionRequest(DispositionRequest.DELIVERY)));

        assertThat(rig.sent.get(0).signalling().get(0).encode()).hasSize(39 + 9).endsWith(hex("7e 0006 457ccc01a1b3"));
    }

    @Test
    void aDuplicateIsShownOnceAndItsNotificationRepeated() {
        SdsSignallingPayload.Builder signalling = sds().dispositionRequest(DispositionRequest.DELIVERY);
        rig.receive(fromBob(signalling));
        rig.receive(fromBob(signalling));

        assertThat(rig.shown).hasSize(1);
        assertThat(rig.wire).containsExactly(ACCEPTED, DELIVERED, ACCEPTED, DELIVERED);
    }

    @Test
    void anotherSenderCannotSuppressAMessageByUsingItsId() {
        SdsSignallingPayload signalling = sds().build();
        rig.receive(from(EVE, FIRE, signalling, Payload.text("all quiet")));
        rig.receive(from(BOB, FIRE, signalling, Payload.text("help")));

        assertThat(rig.shown).extracting(Message::text).containsExactly("all quiet", "help");
    }

    @Test
    void aFailingStoreMeansUndeliveredAndTheRedeliveryIsAccepted() throws Exception {
        MessageStore store = mock(MessageStore.class);
        when(store.add(any(), any(Instant.class)))
                .thenThrow(new StoreException("disk full"), new IllegalStateException("bug"))
                .thenReturn(true);
        when(store.enqueue(any(), any())).thenReturn(true);
        rig = new SdsServiceFixture(Dialect.standard(), store, Runnable::run);
        Envelope wanted = fromBob(sds().dispositionRequest(DispositionRequest.DELIVERY));

        rig.receive(wanted);
        rig.receive(fromBob(sds()));
        assertThat(rig.shown).isEmpty();
        rig.receive(wanted);

        assertThat(rig.wire).containsExactly(ACCEPTED, UNDELIVERED, ReceiveVerdict.UNAVAILABLE, ACCEPTED, DELIVERED);
        assertThat(rig.problemKinds()).containsExactly(Problem.Kind.TURNED_AWAY, Problem.Kind.TURNED_AWAY);
        assertThat(rig.shown).hasSize(1);
    }

    @Test
    void aKnownApplicationGetsItsMessageAndTheUserDoesNot() {
        List<Message> seven = new ArrayList<>();
        List<Message> named = new ArrayList<>();
        rig.listeners.onMessage(Optional.of(ApplicationId.number(7)), seven::add);
        rig.listeners.onMessage(Optional.of(ApplicationId.text("7")), named::add);

        rig.receive(fromBob(sds().application(ApplicationId.number(7))));

        assertThat(seven).hasSize(1);
        assertThat(named).isEmpty();
        assertThat(rig.shown).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"2208", "7d 0002 01 78", "2207 7d 0004 01 636164"})
    void anUnknownApplicationOrBothIesMeansDiscard(String ies) throws Exception {
        rig.listeners.onMessage(Optional.of(ApplicationId.number(7)), rig.shown::add);
        rig.listeners.onMessage(Optional.of(ApplicationId.text("cad")), rig.shown::add);

        rig.receive(from(BOB, null, McDataMessage.decode(hex("01" + "00".repeat(37) + "81" + ies)), Payload.text("x")));

        assertThat(rig.shown).isEmpty();
        assertThat(rig.wire).containsExactly(ACCEPTED);
        assertThat(rig.problemKinds()).containsExactly(Problem.Kind.DISCARDED);
    }

    @Test
    void withNobodyListeningAMessageIsTurnedAwayNotSwallowed() {
        rig.user.close();
        rig.receive(fromBob(sds().dispositionRequest(DispositionRequest.DELIVERY)));

        assertThat(rig.wire).containsExactly(ReceiveVerdict.UNAVAILABLE);
        assertThat(rig.problemKinds()).containsExactly(Problem.Kind.TURNED_AWAY);
    }

    @Test
    void anApplicationThatFallsBehindMakesUsTurnMessagesAway() {
        List<Runnable> stalled = new ArrayList<>();
        rig = new SdsServiceFixture(Dialect.standard(), MessageStore.inMemory(), stalled::add);
        for (int i = 0; i <= 10_000; i++) {
            rig.receive(fromBob(sds()));
        }
        stalled.forEach(Runnable::run);

        assertThat(rig.wire).filteredOn(ACCEPTED::equals).hasSize(10_000);
        assertThat(rig.wire).last().isEqualTo(ReceiveVerdict.UNAVAILABLE);
        assertThat(rig.shown).hasSize(10_000);
    }

    @Test
    void theSenderIeStandsInWhenTheServerNamesNobody() {
        rig.receive(from(null, null, sds().sender("bob@example.org").build(), Payload.text("x")));
        rig.receive(from(EVE, null, sds().sender(BOB.toString()).build(), Payload.text("x")));
        rig.receive(from(
                null,
                null,
                sds().dispositionRequest(DispositionRequest.DELIVERY).build(),
                Payload.text("x")));

        assertThat(rig.shown)
                .extracting(Message::from)
                .containsExactly(Optional.of(BOB), Optional.of(EVE), Optional.empty());
        assertThat(rig.problemKinds()).containsExactly(Problem.Kind.NOTIFICATION_FAILED);
    }

    @Test
    void aRefusedNotificationIsReported() {
        rig.receive(fromBob(sds().dispositionRequest(DispositionRequest.DELIVERY)));
        rig.answers.get(0).complete(SendResult.refused(403, "Forbidden", Warning.of(216, "x")));

        assertThat(rig.problems)
                .singleElement()
                .asString()
                .contains("NOTIFICATION_FAILED", "216", "matches no message");
    }

    @Test
    void aLocationAloneNeedsNoPayloadButAnythingElseDoes() {
        Position position = Position.of(-33.8568, 151.2153);
        rig.receive(from(BOB, null, sds().userLocation(position.toOctets()).build()));
        rig.receive(from(BOB, null, sds().build()));

        assertThat(rig.shown).singleElement().extracting(Message::position).isEqualTo(Optional.of(position));
        assertThat(rig.wire).containsExactly(ACCEPTED, ReceiveVerdict.MALFORMED);
    }

    @Test
    void aStatusIsMatchedAgainstTheGroupsIdsInEitherCoding() {
        rig.receive(from(BOB, FIRE, sds().build(), Payload.enhancedStatus(12, StatusCoding.TEXT)));
        rig.receive(from(BOB, FIRE, sds().build(), Payload.enhancedStatus(7)));
        rig.receive(from(BOB, FIRE, sds().build(), Payload.enhancedStatus(8)));
        rig.receive(from(BOB, EVE, sds().build(), Payload.enhancedStatus(12, StatusCoding.TEXT)));

        assertThat(rig.shown).extracting(message -> message.status().getAsInt()).containsExactly(12, 7, 12594);
        assertThat(rig.problemKinds()).containsExactly(Problem.Kind.DISCARDED);
    }

    @Test
    void inAnUnknownGroupTheDialectDecidesTheReading() {
        rig = new SdsServiceFixture(Dialect.openMcx());
        rig.receive(from(BOB, EVE, sds().build(), Payload.enhancedStatus(12, StatusCoding.TEXT)));

        assertThat(rig.shown.get(0).status()).hasValue(12);
    }

    @Test
    void aListenerThatThrowsStopsNothingAndLeaksNothing() {
        rig.listeners.onMessage(Optional.empty(), message -> Integer.parseInt(message.text()));
        rig.receive(fromBob(sds()));
        rig.receive(fromBob(sds()));

        assertThat(rig.shown).hasSize(2);
        assertThat(rig.problems)
                .hasSize(2)
                .first()
                .asString()
                .contains("NumberFormatException")
                .doesNotContain("help");
    }
}
