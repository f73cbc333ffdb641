package io.mcdata.core.internal.outbox;

import static io.mcdata.core.internal.SdsServiceFixture.BOB;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.codec.SdsNotification;
import io.mcdata.core.SendResult;
import io.mcdata.core.SendResult.Obstacle;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.Warning;
import io.mcdata.core.internal.SdsServiceFixture;
import io.mcdata.core.internal.carrier.Envelope;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which answers the outbox tries again, what waits meanwhile, and what it reports in the end. */
class OutboxRetryTest {
    private static final SendResult NOT_FOUND = SendResult.refused(404, "Not Found", null);
    private static final SendResult NO_MSRP = SendResult.notSent(Obstacle.NO_CONNECTION, "MSRP was refused");

    private SdsServiceFixture rig = new SdsServiceFixture();

    private SentMessage send(String text) {
        return send(text, Duration.ofHours(1));
    }

    private SentMessage send(String text, Duration expiry) {
        return rig.service.send(ShortData.to(BOB)
                .text(text)
                .request(DispositionRequest.DELIVERY)
                .expiry(expiry)
                .build());
    }

    private void answerLast(SendResult result) {
        rig.answers.get(rig.answers.size() - 1).complete(result);
    }

    private List<String> sentTexts() {
        return rig.sent.stream()
                .map(envelope ->
                        ((DataPayload) envelope.data()).payloads().get(0).data().toUtf8())
                .toList();
    }

    private void notifyDelivered(SentMessage sent) {
        rig.receive(SdsServiceFixture.from(
                BOB,
                null,
                SdsNotification.builder(
                                DispositionType.DELIVERED,
                                SdsServiceFixture.START,
                                sent.message().conversationId(),
                                sent.message().messageId())
                        .build()));
    }

    @ParameterizedTest
    @ValueSource(ints = {477, 500, 502, 503})
    void aProxysErrorIsTriedAgainUntilTheExpiryAndThenReportedAsItCame(int status) {
        SentMessage sent = send("help", Duration.ofMinutes(10));
        SendResult error = SendResult.refused(status, "Trouble", null);
        for (int n = 0; n < 20; n++) {
            answerLast(error);
            assertThat(sent.result()).isNotDone();
            rig.advance(30_000);
        }

        assertThat(rig.sent).hasSize(20);
        assertThat(sent.result()).isCompletedWithValue(error);
    }

    @Test
    void anErrorWithAnMcDataWarningIsTheServersOwnAndFinal() {
        SentMessage sent = send("help");
        SendResult refusal = SendResult.refused(500, "Trouble", Warning.of(114, "no group document"));
        answerLast(refusal);

        assertThat(sent.result()).isCompletedWithValue(refusal);
    }

    @Test
    void afterAProxysErrorTheRecipientsGetAMinuteFromTheServersFirstAnswer() {
        SentMessage sent = send("help");
        answerLast(SendResult.refused(503, "Away", null, Duration.ofMinutes(5)));
        rig.advance(300_000);
        answerLast(NOT_FOUND);
        rig.advance(59_000);
        answerLast(NOT_FOUND);
        assertThat(sent.result()).isNotDone();

        rig.advance(30_000);
        answerLast(NOT_FOUND);
        assertThat(sent.result()).isCompletedWithValue(NOT_FOUND);
    }

    @Test
    void whereARestartGoesUnseenNotFoundIsTriedForAMinute() {
        rig = new SdsServiceFixture() {
            @Override
            public boolean missesRestarts() {
                return true;
            }
        };
        SentMessage sent = send("help");
        answerLast(NOT_FOUND);
        rig.advance(59_000);
        answerLast(NOT_FOUND);
        assertThat(sent.result()).isNotDone();

        rig.advance(30_000);
        answerLast(NOT_FOUND);
        assertThat(sent.result()).isCompletedWithValue(NOT_FOUND);
    }

    @Test
    void anotherServerEndsTheWaitThatTheLastAskedFor() {
        send("help");
        answerLast(SendResult.refused(503, "Away", null, Duration.ofMinutes(30)));
        rig.service.serverChanged();

        assertThat(sentTexts()).containsExactly("help", "help");
    }

    @Test
    void aMessageThatAlwaysGets500StopsHoldingUpTheOthers() {
        send("poison");
        answerLast(SendResult.refused(500, "Trouble", null));
        send("help");
        for (int n = 0; n < 7; n++) {
            assertThat(sentTexts()).containsOnly("poison");
            rig.advance(30_000);
            answerLast(SendResult.refused(500, "Trouble", null));
        }

        assertThat(sentTexts()).endsWith("poison", "help");
    }

    @Test
    void aRefusedMsrpConnectionIsTriedAgainWithoutHoldingUpShortMessages() {
        SentMessage large = send("x".repeat(1_001));
        send("short");
        assertThat(rig.sent).isEmpty();

        rig.largeAnswers.get(0).complete(NO_MSRP);
        assertThat(sentTexts()).containsExactly("short");
        rig.advance(500);
        rig.largeAnswers.get(1).complete(NO_MSRP);
        rig.advance(3_600_000);

        assertThat(large.result()).isCompletedWithValue(NO_MSRP);
    }

    @Test
    void aLargeMessageSlowsOnlyWhatLiesBehindIt() {
        IntStream.range(0, 300).forEach(n -> send("before"));
        send("x".repeat(1_001));
        send("behind");
        send("behind");
        IntStream.range(0, 44).forEach(n -> rig.answers.get(n).complete(SendResult.accepted()));
        assertThat(rig.sent).hasSize(300);

        IntStream.range(44, 300).forEach(n -> rig.answers.get(n).complete(SendResult.accepted()));
        assertThat(rig.sentLarge).hasSize(1);
        assertThat(rig.sent).hasSize(300);

        rig.largeAnswers.get(0).complete(SendResult.accepted());
        assertThat(rig.sent).hasSize(302);
    }

    @Test
    void deliveredSettlesAMessageWhoseAnswerWasLostAndEndsItsRepeats() {
        SentMessage waiting = send("1");
        SentMessage onItsWay = send("2");
        rig.answers.get(0).complete(SendResult.unconfirmed("no answer"));
        notifyDelivered(waiting);
        notifyDelivered(onItsWay);
        rig.answers.get(1).complete(SendResult.refused(403, "Forbidden", null));
        rig.advance(60_000);

        assertThat(List.of(waiting, onItsWay)).allSatisfy(sent -> {
            assertThat(sent.result()).isCompletedWithValue(SendResult.accepted());
            assertThat(sent.delivered()).isCompletedWithValue(true);
        });
        assertThat(rig.sent).hasSize(2);
        assertThat(rig.service.metrics().outboxDepth()).isZero();
    }

    @Test
    void aRefusedRepeatOfAnUnansweredTryIsUnconfirmed() {
        SentMessage sent = send("help");
        answerLast(SendResult.unconfirmed("no answer"));
        rig.advance(500);
        answerLast(SendResult.refused(403, "Forbidden", null));

        assertThat(sent.result().join())
                .hasToString("unconfirmed: an earlier try may have arrived; the last was refused: 403 Forbidden");
        assertThat(sent.delivered()).isNotDone();
    }

    @ParameterizedTest
    @ValueSource(ints = {2, -1, 9_600, -9_600})
    void aStepOfTheClockMovesNoExpiry(int hours) {
        rig.service.setOnline(false, false);
        SentMessage brief = send("brief", Duration.ofSeconds(5));
        send("help");
        rig.clockError = Duration.ofHours(hours);
        rig.service.setOnline(false, false);
        rig.advance(4_999);
        assertThat(brief.result()).isNotDone();

        rig.advance(1);
        rig.service.setOnline(true, true);
        assertThat(brief.result().join()).hasToString("not sent: it expired before it could leave");
        assertThat(sentTexts()).containsExactly("help");
    }

    @Test
    void aLongRunOf500sKeepsTheOrder() {
        send("attend");
        answerLast(SendResult.refused(500, "Trouble", null));
        send("stand down");
        for (int round = 0; round < 30; round++) {
            rig.advance(30_000);
            while (!rig.answers.get(rig.answers.size() - 1).isDone()) {
                answerLast(SendResult.refused(500, "Trouble", null));
            }
        }
        int failed = rig.sent.size();
        rig.advance(30_000);
        answerLast(SendResult.accepted());
        rig.advance(30_000);

        assertThat(sentTexts().subList(failed, rig.sent.size())).containsExactly("attend", "stand down");
    }

    @Test
    void aMessageThatKeepsFailingDoesNotExcuseNotFoundForOthers() {
        send("poison");
        for (int round = 0; round < 4; round++) {
            answerLast(SendResult.refused(500, "Trouble", null));
            rig.service.send(ShortData.to(SdsServiceFixture.EVE).text("fine").build());
            answerLast(SendResult.accepted());
            rig.advance(30_000);
        }
        SentMessage unknown = rig.service.send(
                ShortData.to(SdsServiceFixture.EVE).text("gone").build());
        answerLast(NOT_FOUND);

        assertThat(unknown.result()).isCompletedWithValue(NOT_FOUND);
    }

    @Test
    void aNotificationThatAlwaysGets500StopsHoldingUpTheOthers() {
        rig.receive(SdsServiceFixture.fromBob(SdsServiceFixture.sds().dispositionRequest(DispositionRequest.DELIVERY)));
        answerLast(SendResult.refused(500, "Trouble", null));
        rig.receive(SdsServiceFixture.fromBob(SdsServiceFixture.sds().dispositionRequest(DispositionRequest.DELIVERY)));
        for (int n = 0; n < 7; n++) {
            rig.advance(30_000);
            answerLast(SendResult.refused(500, "Trouble", null));
        }

        assertThat(rig.sent.stream().map(Envelope::signalling).distinct()).hasSize(2);
    }
}
