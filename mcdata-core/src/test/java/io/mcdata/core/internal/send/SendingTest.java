package io.mcdata.core.internal.send;

import static io.mcdata.codec.DispositionType.DELIVERED;
import static io.mcdata.codec.DispositionType.READ;
import static io.mcdata.codec.DispositionType.UNDELIVERED;
import static io.mcdata.core.internal.SdsServiceFixture.BOB;
import static io.mcdata.core.internal.SdsServiceFixture.EVE;
import static io.mcdata.core.internal.SdsServiceFixture.FIRE;
import static io.mcdata.testing.Bytes.hex;
import static io.mcdata.testing.Bytes.hexOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Payload;
import io.mcdata.codec.Position;
import io.mcdata.codec.SdsNotification;
import io.mcdata.core.Dialect;
import io.mcdata.core.Disposition;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.StoredMessage;
import io.mcdata.core.internal.SdsServiceFixture;
import io.mcdata.core.internal.carrier.Envelope;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** 6.2.2.1, and what follows a send. */
class SendingTest {
    private SdsServiceFixture rig = new SdsServiceFixture();

    @Test
    void eachSendIsANewMessageInANewConversationAtTheCurrentTime() {
        ShortData data = ShortData.to(BOB).text("Test").build();
        Message first = rig.service.send(data).message();
        Message second = rig.service.send(data).message();

        assertThat(Set.of(first.messageId(), first.conversationId(), second.messageId(), second.conversationId()))
                .hasSize(4);
        assertThat(rig.sent.get(0).signalling().get(0).encode()).hasSize(38).startsWith(hex("01 006a000000"));
        assertThat(rig.sent.get(0).data().encode()).isEqualTo(hex("03 01 78 0005 01 54657374"));
    }

    @Test
    void aReplyStaysInItsConversationAndGoesToTheGroup() throws Exception {
        MessageStore store = MessageStore.inMemory();
        rig = new SdsServiceFixture(Dialect.standard(), store, Runnable::run);
        rig.receive(SdsServiceFixture.from(BOB, FIRE, SdsServiceFixture.sds().build(), Payload.text("where?")));
        Message question = rig.shown.get(0);

        Message reply = rig.service
                .send(question.reply().location(Position.of(0, 0)).build())
                .message();

        assertThat(reply.inReplyTo()).contains(question.messageId());
        assertThat(rig.sent.get(0).group()).isEqualTo(FIRE);
        assertThat(rig.sent.get(0).data().encode()).isEqualTo(hex("03 01 78 0007 05 000000000000"));
        assertThat(store.history(HistoryQuery.builder()
                        .conversation(question.conversationId())
                        .build()))
                .extracting(StoredMessage::message)
                .containsExactly(question, reply);
    }

    @Test
    void theDialectShapesTheBytes() {
        rig = new SdsServiceFixture(
                Dialect.openMcx().with(Dialect.Switch.SENDER_IN_MESSAGES).with(Dialect.Switch.LOCATION_IE));
        rig.service.setPosition(Position.of(48.8584, 2.2945));

        SentMessage sent = rig.service.send(ShortData.toGroup(FIRE).status(12).build());

        assertThat(sent.message().status()).hasValue(12);
        assertThat(rig.sent.get(0).data().encode()).isEqualTo(hex("03 01 78 0003 06 3132"));
        assertThat(rig.sent.get(0).signalling().get(0).encode())
                .endsWith(hex("7e 0006 457ccc01a1b3 51 0013" + hexOf("sip:ann@example.org")));
    }

    @Test
    void theLimitCountsAllPayloadsAndChoosesThePlane() {
        rig.service.send(ShortData.to(BOB)
                .text("é".repeat(497))
                .location(Position.of(0, 0))
                .build());
        rig.service.send(ShortData.to(SdsServiceFixture.EVE)
                .text("é".repeat(497))
                .binary(new byte[7])
                .build());

        assertThat(rig.sent).extracting(Envelope::recipient).containsExactly(BOB);
        assertThat(rig.sentLarge).extracting(Envelope::recipient).containsExactly(SdsServiceFixture.EVE);
    }

    @Test
    void acceptedIsNotDelivered() {
        SentMessage sent = send(ShortData.to(BOB));
        rig.answers.get(0).complete(SendResult.accepted());
        assertThat(sent.result().join().isAccepted()).isTrue();
        assertThat(sent.delivered()).isNotDone();

        rig.receive(
                SdsServiceFixture.from(null, null, notification(sent, DELIVERED).build()));
        assertThat(sent.delivered()).isCompletedWithValue(true);
        assertThat(sent.read()).isNotDone();
        assertThat(sent.recipients()).isEqualTo(Map.of(BOB, DELIVERED));
    }

    @Test
    void anUnconfirmedMessageMayStillBeRead() {
        SentMessage sent = send(ShortData.to(BOB));
        rig.answers.get(0).complete(SendResult.unconfirmed("no answer"));
        rig.receive(SdsServiceFixture.from(BOB, null, notification(sent, READ).build()));

        assertThat(sent.delivered()).isCompletedWithValue(true);
        assertThat(sent.read()).isCompletedWithValue(true);
    }

    @Test
    void nobodyWaitsForANotificationThatCannotCome() {
        SentMessage refused = send(ShortData.to(BOB));
        SentMessage undelivered = send(ShortData.to(BOB));
        SentMessage unasked = rig.service.send(ShortData.to(BOB).text("x").build());
        SentMessage open = send(ShortData.to(BOB));
        rig.answers.get(0).complete(SendResult.refused(404, "Not Found", null));
        rig.receive(SdsServiceFixture.from(
                BOB, null, notification(undelivered, UNDELIVERED).build()));

        assertThat(List.of(refused, undelivered, unasked))
                .allSatisfy(sent -> assertThat(sent.delivered()).isCompletedWithValue(false));
        assertThat(open.read()).isNotDone();
        rig.service.close();
        assertThat(open.read()).isCompletedWithValue(false);
        assertThat(send(ShortData.to(BOB)).result().join()).hasToString("not sent: the client is closed");
    }

    @Test
    void aGroupIsTrackedPerRecipientThroughAggregatesRepeatsAndOvertaking() {
        SentMessage sent = send(ShortData.toGroup(FIRE));
        List<McDataMessage> aggregate = List.of(
                notification(sent, READ).sender(BOB.toString()).build(),
                notification(sent, DELIVERED).sender(EVE.toString()).build());

        rig.receive(new Envelope(FIRE, null, FIRE, null, aggregate, null));
        rig.receive(new Envelope(null, null, FIRE, null, aggregate, null));
        rig.receive(SdsServiceFixture.from(
                BOB, null, notification(sent, DELIVERED).sender(EVE.toString()).build()));

        assertThat(sent.recipients()).isEqualTo(Map.of(BOB, READ, EVE, DELIVERED));
        assertThat(rig.dispositions)
                .isEqualTo(sent.dispositions())
                .extracting(
                        each -> each.from().orElseThrow(),
                        Disposition::type,
                        each -> each.group().orElseThrow())
                .containsExactly(tuple(BOB, READ, FIRE), tuple(EVE, DELIVERED, FIRE), tuple(BOB, DELIVERED, FIRE));
    }

    @Test
    void aNotificationFromAnotherConversationIsPassedOnButMarksNothing() {
        SentMessage sent = send(ShortData.to(BOB));
        rig.receive(SdsServiceFixture.from(
                BOB,
                null,
                SdsNotification.builder(
                                READ,
                                SdsServiceFixture.START,
                                UUID.randomUUID(),
                                sent.message().messageId())
                        .build()));

        assertThat(rig.dispositions).hasSize(1);
        assertThat(sent.delivered()).isNotDone();
    }

    private SentMessage send(ShortData.Builder to) {
        return rig.service.send(
                to.text("x").request(DispositionRequest.DELIVERY_AND_READ).build());
    }

    private static SdsNotification.Builder notification(SentMessage sent, DispositionType type) {
        return SdsNotification.builder(
                type,
                SdsServiceFixture.START,
                sent.message().conversationId(),
                sent.message().messageId());
    }
}
