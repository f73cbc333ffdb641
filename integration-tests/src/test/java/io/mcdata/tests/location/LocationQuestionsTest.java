package io.mcdata.tests.location;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import io.mcdata.sip.LocationAnswer;
import io.mcdata.sip.LocationAnswer.Status;
import io.mcdata.sip.LocationReport;
import io.mcdata.sip.Locations;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** How a question about other users ends. */
class LocationQuestionsTest extends ScriptedLocationFixture {
    private static final McDataId BEN = McDataId.of("sip:ben@example.org");
    private static final McDataId CAT = McDataId.of("sip:cat@example.org");

    private Locations locations;

    @BeforeEach
    void connectFirst() throws Exception {
        connect();
        locations = client.locations();
    }

    private String answerQuestion(String status) throws Exception {
        return server.answer(status).body().replaceFirst("(?s).*RequestId=\"(.*?)\".*", "$1");
    }

    private static String report(String id, Object user) {
        return "<Report ReportID='" + id + "' ReportType='Emergency'><mcdata-reporting-uri>" + user
                + "</mcdata-reporting-uri><CurrentLocation/></Report>";
    }

    private static SendResult.Obstacle obstacle(CompletableFuture<LocationAnswer> answer) throws Exception {
        assertThat(answer.get().status()).isEqualTo(Status.NOT_SENT);
        return ((SendResult.NotSent) answer.get().failure().orElseThrow()).obstacle();
    }

    @Test
    void eachUserIsAnsweredOrTimesOutAndALateReportStillReachesTheListener() throws Exception {
        Map<McDataId, CompletableFuture<LocationAnswer>> answers = locations.locate(List.of(CAT, BEN, CAT));
        String id = answerQuestion("200 OK");

        tell(report(id, BEN));
        tell(report("another question", CAT));

        assertThat(answers.keySet()).containsExactly(CAT, BEN);
        assertThat(answers.get(BEN).get().status()).isEqualTo(Status.NO_POSITION);
        clock.advance(Duration.ofSeconds(10));
        assertThat(answers.get(CAT).get().status()).isEqualTo(Status.TIMED_OUT);
        assertThat(answers.get(CAT).get().failure()).isEmpty();

        CompletableFuture<LocationReport> late = new CompletableFuture<>();
        locations.onReport(late::complete);
        tell(report(id, CAT));
        assertThat(late.get().user()).isEqualTo(CAT);
        assertThat(late.get().isEmergency()).isTrue();
    }

    @Test
    void aReportMayFollowAnUnconfirmedQuestion() throws Exception {
        CompletableFuture<LocationAnswer> answer = locations.locate(BEN);

        tell(report(answerQuestion("408 Request Timeout"), BEN));

        assertThat(answer.get().status()).isEqualTo(Status.NO_POSITION);
    }

    @Test
    void aReportThatNamesNobodyCountsOnlyForAQuestionAboutOneUser() throws Exception {
        locations.locate(List.of(BEN, CAT));
        assertThat(server.ask(message(report(answerQuestion("200 OK"), ""), FROM_SERVER))
                        .status())
                .isEqualTo(400);
        assertThat(inbox.problem().detail()).contains("the Report names no user");

        CompletableFuture<LocationAnswer> answer = locations.locate(CAT);
        tell(report(answerQuestion("200 OK"), ""));
        assertThat(answer.get().status()).isEqualTo(Status.NO_POSITION);
    }

    @Test
    void aQuestionIsNotQueuedDuringAnOutage() throws Exception {
        server.close();
        await().until(() -> !client.state().isOnline());

        assertThat(obstacle(locations.locate(BEN))).isEqualTo(SendResult.Obstacle.OFFLINE);
    }

    @Test
    void openQuestionsAreBoundedAndEndWhenTheClientCloses() throws Exception {
        CompletableFuture<LocationAnswer> first = locations.locate(BEN);
        answerQuestion("200 OK");
        for (int i = 1; i < 1_000; i++) {
            locations.locate(BEN);
            server.answer("200 OK");
        }
        assertThat(obstacle(locations.locate(BEN))).isEqualTo(SendResult.Obstacle.QUEUE_FULL);

        CompletableFuture<Void> closed = CompletableFuture.runAsync(client::close, task -> new Thread(task).start());
        server.answer("200 OK");
        closed.get();

        assertThat(obstacle(first)).isEqualTo(SendResult.Obstacle.CLOSED);
        assertThat(obstacle(locations.locate(BEN))).isEqualTo(SendResult.Obstacle.CLOSED);
    }

    @Test
    void misuseIsRefusedAtOnce() {
        List<McDataId> crowd = IntStream.range(0, 101)
                .mapToObj(i -> McDataId.of("sip:u" + i + "@example.org"))
                .toList();

        assertThatIllegalArgumentException()
                .isThrownBy(() -> locations.locate(crowd))
                .withMessageContaining("1 to 100 users, not 101");
        assertThatIllegalArgumentException().isThrownBy(() -> locations.locate(List.of()));
        assertThatIllegalArgumentException().isThrownBy(() -> locations.locate(List.of(BEN), Duration.ZERO));
    }
}
