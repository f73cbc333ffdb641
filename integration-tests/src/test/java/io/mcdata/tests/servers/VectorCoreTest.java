package io.mcdata.tests.servers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Membership;
import io.mcdata.testkit.CheckResult;
import io.mcdata.testkit.ManualClock;
import io.mcdata.testkit.Scenario;
import io.mcdata.testkit.ServerCheck;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole clients against a scripted server with VectorCore's habits and its captured bytes. */
class VectorCoreTest {
    private static final String ANN = "sip:ann@example.org";
    private static final String BOB = "sip:bob@example.org";
    private static final McDataId FIRE = McDataId.of("sip:fire@example.org");

    private final ScriptedVectorCore server = new ScriptedVectorCore();
    private final List<McDataClient> clients = new ArrayList<>();

    VectorCoreTest() throws IOException {}

    private McDataClientBuilder settings(String user) {
        return McDataClient.builder()
                .server("127.0.0.1", server.port())
                .user(user)
                .psi("sip:mcdata@example.org")
                .dialect(Dialect.vectorCore());
    }

    private RecordedEvents connect(McDataClientBuilder settings, McDataId... groups) throws IOException {
        RecordedEvents inbox = new RecordedEvents(settings.build());
        clients.add(inbox.client);
        Stream.of(groups).forEach(inbox.client::affiliate);
        inbox.client.connect();
        return inbox;
    }

    @AfterEach
    void closeAll() throws IOException {
        clients.forEach(McDataClient::close);
        server.close();
    }

    @Test
    void twoClientsAffiliateAndExchangeMessagesWithNotifications() throws Exception {
        RecordedEvents ann = connect(settings(ANN), FIRE);
        RecordedEvents bob = connect(settings(BOB), FIRE);
        assertThat(List.of(ann, bob))
                .allSatisfy(
                        each -> assertThat(each.client.state().groups()).containsOnly(entry(FIRE, Membership.ACTIVE)));

        for (List<RecordedEvents> pair : List.of(List.of(ann, bob), List.of(bob, ann))) {
            McDataClient sender = pair.get(0).client;
            RecordedEvents recipient = pair.get(1);
            for (boolean toGroup : new boolean[] {false, true}) {
                SentMessage sent = sender.send((toGroup ? ShortData.toGroup(FIRE) : ShortData.to(recipient.client.id()))
                        .text("Use gate 2")
                        .request(DispositionRequest.DELIVERY_AND_READ)
                        .build());

                Message arrived = recipient.message();
                assertThat(arrived.text()).isEqualTo("Use gate 2");
                assertThat(arrived.from()).contains(sender.id());
                assertThat(arrived.group()).isEqualTo(Optional.of(FIRE).filter(any -> toGroup));
                assertThat(sent.delivered().get()).isTrue();
                recipient.client.markRead(arrived);
                assertThat(sent.read().get()).isTrue();
            }
        }
        assertThat(ann.problems).isEmpty();
        assertThat(bob.problems).isEmpty();
    }

    @Test
    void withoutThePresetTheUnboundRegistrationIsReportedAndFailsTheCheck() throws Exception {
        Problem problem = connect(settings(ANN).dialect(Dialect.standard())).problem();

        assertThat(problem.kind()).isEqualTo(Problem.Kind.CONFIGURATION);
        assertThat(problem.detail()).contains("lists no Contact", "vectorcore");
        List<Problem> warnings = new CopyOnWriteArrayList<>();
        try (ServerCheck check = ServerCheck.builder(
                        () -> settings(ANN).dialect(Dialect.standard()),
                        () -> settings(BOB).dialect(Dialect.standard()))
                .warnings(warnings::add)
                .build()) {
            assertThat(check.run(Scenario.REGISTRATION).toString()).contains("FAIL", "lists no Contact", "vectorcore");
        }
        assertThat(warnings).hasSize(2).allMatch(each -> each.detail().equals(problem.detail()));
    }

    @Test
    void withThePresetTheCheckPassesWhatWorksAndFailsTheRest() {
        try (ServerCheck check = ServerCheck.builder(() -> settings(ANN), () -> settings(BOB))
                .group(FIRE.toString())
                .build()) {
            assertThat(Stream.of(
                                    Scenario.REGISTRATION,
                                    Scenario.AFFILIATION,
                                    Scenario.ONE_TO_ONE,
                                    Scenario.GROUP,
                                    Scenario.DISPOSITION_BOTH,
                                    Scenario.GROUP_DISPOSITION,
                                    Scenario.BINARY,
                                    Scenario.PROTECTION,
                                    Scenario.REFUSE_UNKNOWN_USER,
                                    Scenario.REFUSE_UNAFFILIATED)
                            .map(check::run))
                    .allSatisfy(result ->
                            assertThat(result.status()).as(result::toString).isEqualTo(CheckResult.Status.PASS));
            assertThat(check.run(Scenario.MEDIA_PLANE).toString())
                    .contains("FAIL")
                    .doesNotContain("488");
            assertThat(check.run(Scenario.FILE_HTTP).toString()).contains("FAIL", "199");
        }
    }

    @Test
    void anAliasThatTheServerNeverReportsIsUnconfirmed() throws Exception {
        McDataClient ann = connect(settings(ANN), FIRE).client;
        McDataId chief = McDataId.of("sip:chief@example.org");

        ann.activateAlias(chief);

        await().untilAsserted(
                        () -> assertThat(ann.state().aliases()).containsOnly(entry(chief, Membership.UNCONFIRMED)));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void closingEndsTheOperatorsAffiliationsOnlyIfTheClientLeaves(boolean leave) throws Exception {
        server.groupsOf(ANN).add("sip:police@example.org");

        connect(settings(ANN).leaveOnClose(leave), FIRE).client.close();

        assertThat(server.groupsOf(ANN).contains("sip:police@example.org")).isEqualTo(!leave);
        assertThat(server.requests.get(server.requests.size() - 1).text())
                .startsWith("REGISTER")
                .contains("Expires: 0\r\n");
    }

    @Test
    void onceAPingHasCostTheConnectionTheKeepAliveIsARegister() throws Exception {
        ManualClock clock = new ManualClock(Instant.now());
        RecordedEvents ann = connect(settings(ANN).scheduler(clock));

        clock.advance(Duration.ofSeconds(30));
        assertThat(ann.problem().kind()).isEqualTo(Problem.Kind.OFFLINE);
        clock.advance(Duration.ofMillis(500));
        await().until(() -> ann.client.metrics().reconnects() == 1);
        clock.advance(Duration.ofSeconds(30));

        await().until(() -> server.requests.size() == 3);
        assertThat(server.requests).allMatch(request -> request.text().startsWith("REGISTER"));
        assertThat(server.pings).hasValue(1);
        assertThat(ann.client.metrics().reconnects()).isEqualTo(1);
    }
}
