package io.mcdata.tests.alerts;

import static io.mcdata.tests.alerts.AlertEvents.ANN;
import static io.mcdata.tests.alerts.AlertEvents.BEN;
import static io.mcdata.tests.alerts.AlertEvents.CAT;
import static io.mcdata.tests.alerts.AlertEvents.FIRE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Alert;
import io.mcdata.core.Alert.State;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.MessageStore;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentAlert;
import io.mcdata.core.StoredAlert;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Membership;
import io.mcdata.sip.Transport;
import io.mcdata.store.SqliteStore;
import io.mcdata.testing.Ports;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabBuilder;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.Kamailio;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Alerts between clients through the lab, with outages, restarts and a shared store. */
class AlertsThroughLabTest {
    private static final Location SYDNEY = Location.of(-33.8568, 151.2153);

    @TempDir
    private Path folder;

    private final List<AutoCloseable> opened = new ArrayList<>();
    private final int port = Ports.free();
    private final LabBuilder labBuilder = Lab.builder()
            .address(new InetSocketAddress("127.0.0.1", port))
            .group(FIRE.toString(), ANN.toString(), BEN.toString(), CAT.toString());
    private Lab lab;

    AlertsThroughLabTest() throws Exception {}

    private <T extends AutoCloseable> T open(T resource) {
        opened.add(0, resource);
        return resource;
    }

    @AfterEach
    void closeAll() throws Exception {
        for (AutoCloseable resource : opened) {
            resource.close();
        }
    }

    private void startLab() {
        lab = labBuilder.start();
        opened.add(lab);
    }

    private McDataClientBuilder user(McDataId id) {
        return McDataClient.builder().user(id.toString()).psi(Lab.PSI).server("127.0.0.1", port);
    }

    private McDataClient member(McDataClientBuilder builder) throws Exception {
        McDataClient client = open(builder.build());
        client.affiliate(FIRE);
        client.connect();
        return client;
    }

    private SqliteStore store() throws Exception {
        return open(SqliteStore.open(folder.resolve("store.db")));
    }

    private static List<Alert> history(MessageStore store) throws Exception {
        return store.alerts().orElseThrow().history(HistoryQuery.builder().build()).stream()
                .map(StoredAlert::alert)
                .toList();
    }

    private void raiseSeeAndEnd(McDataClient ann, McDataClient ben) throws Exception {
        AlertEvents anns = new AlertEvents(ann);
        AlertEvents bens = new AlertEvents(ben);
        ann.locations().share(SYDNEY);

        assertThat(ann.alerts().raise().receipt().get()).isTrue();
        Alert alert = bens.alert();
        assertThat(alert.group()).contains(FIRE);
        assertThat(alert.location().orElseThrow().metresTo(SYDNEY)).isLessThan(3);
        assertThat(ben.alerts().cancel(alert).receipt().get()).isTrue();

        assertThat(anns.alert(State.CANCELLED).endedBy()).contains(BEN);
        assertThat(bens.alert().endedBy()).contains(BEN);
        assertThat(bens.alerts).isEmpty();
        assertThat(ann.alerts().standing()).isEmpty();
    }

    @Test
    void anAlertNeedsNoKeyAlthoughProtectionIsRequired() throws Exception {
        startLab();
        LabKms kms = open(LabKms.start());
        raiseSeeAndEnd(
                member(user(ANN).keys(kms.keySource()).requireSecure(true)),
                member(user(BEN).keys(kms.keySource()).requireSecure(true)));
    }

    @Test
    void anAlertPassesThroughKamailio() throws Exception {
        Kamailio core = open(new Kamailio(folder, port, List.of()));
        labBuilder.behind(new InetSocketAddress("127.0.0.1", core.serverPort));
        startLab();
        McDataClient ann = member(user(ANN)
                .password(Kamailio.PASSWORD)
                .server("127.0.0.1", core.port)
                .transport(Transport.UDP));
        McDataClient ben = member(user(BEN).password(Kamailio.PASSWORD).server("127.0.0.1", core.port));
        await().until(() -> lab.registered().size() == 2);

        raiseSeeAndEnd(ann, ben);
    }

    @Test
    void anAlertAffiliatesItsSenderAndIsRepeatedToALaterMember() throws Exception {
        labBuilder.requireAffiliation(true);
        startLab();
        McDataClient ann = open(user(ANN).build());
        ann.affiliate(Lab.EVERYONE);
        ann.connect();
        ann.alerts().setDefaultGroup(FIRE);

        assertThat(ann.alerts().raise().result().get().isAccepted()).isTrue();
        await().until(() -> ann.state().groups().get(FIRE) == Membership.ACTIVE);
        McDataClient ben = member(user(BEN));
        AlertEvents bens = new AlertEvents(ben);
        assertThat(bens.alert().from()).isEqualTo(ANN);

        ben.deaffiliate(FIRE);
        assertThat(bens.alert().isDoubtful()).isTrue();
        ben.affiliate(FIRE);
        assertThat(bens.alert()).matches(alert -> alert.isRepeat() && !alert.isDoubtful());
    }

    @Test
    void theLabsRefusals() throws Exception {
        labBuilder
                .forbidAlerts(CAT.toString())
                .alertCancellers(BEN.toString())
                .group("sip:police@example.org", BEN.toString());
        startLab();
        McDataClient ann = member(user(ANN));
        McDataClient cat = member(user(CAT));
        ann.alerts().raise().result().get();

        assertThat(cat.alerts().raise().result().get().toString()).contains("may not have emergency alerts");
        assertThat(cat.alerts().cancel(FIRE, ANN).result().get().toString()).contains("so it stands");
        assertThat(ann.alerts().raise("sip:police@example.org").result().get().toString())
                .contains("403", "120");
        assertThat(ann.alerts().raise("sip:none@example.org").result().get().toString())
                .contains("404", "163");
        assertThat(ann.alerts()
                        .cancel(McDataId.of("sip:none@example.org"))
                        .result()
                        .get()
                        .toString())
                .contains("163");
        assertThat(ann.alerts().standing())
                .singleElement()
                .matches(alert -> alert.group().equals(Optional.of(FIRE)));
        assertThat(cat.alerts().standing()).extracting(Alert::from).containsExactly(ANN);
    }

    @Test
    void anAdHocAlertReachesThoseWhoMeetTheCriteria() throws Exception {
        startLab();
        McDataClient ann = member(user(ANN));
        AlertEvents bens = new AlertEvents(member(user(BEN)));

        assertThat(ann.alerts()
                        .raiseAdHoc("affiliated:" + FIRE, SYDNEY)
                        .receipt()
                        .get())
                .isTrue();
        assertThat(bens.alert()).matches(Alert::isAdHoc);
        await().until(() -> ann.alerts().standing().get(0).state() == State.ACTIVE);
        assertThat(ann.alerts().cancel(ann.alerts().standing().get(0)).receipt().get())
                .isTrue();

        assertThat(bens.alert().endedBy()).contains(ANN);
    }

    @Test
    void anAlertGetsThroughAfterTheServerHasForgottenItsSender() throws Exception {
        labBuilder.requireAuthorisation(true);
        startLab();
        McDataClient ann = member(user(ANN).accessToken(() -> "ann"));
        AlertEvents bens = new AlertEvents(member(user(BEN).accessToken(() -> "ben")));
        lab.forget(ANN.toString());

        assertThat(ann.alerts().raise(FIRE).result().get().isAccepted()).isTrue();

        assertThat(bens.alert().from()).isEqualTo(ANN);
    }

    @Test
    void withoutAServerAnAlertWaitsAndNoneIsLostQuietly() throws Exception {
        McDataClient ann = open(user(ANN).build());
        List<Problem> problems = new CopyOnWriteArrayList<>();
        ann.onProblem(problems::add);
        assertThat(ann.alerts().raise().result().get().toString()).contains("names no group");
        assertThat(ann.alerts().cancel(FIRE, BEN).result().get()).hasToString("not sent: the client is not signed on");
        SentAlert withdrawn = ann.alerts().raise(FIRE);
        ann.alerts().cancel(FIRE);
        assertThat(withdrawn.result().get()).isInstanceOf(SendResult.NotSent.class);

        SentAlert waiting = ann.alerts().raise(FIRE);
        ann.close();

        assertThat(waiting.result().get()).hasToString("not sent: the client closed before the server answered");
        await().untilAsserted(() ->
                assertThat(problems).anyMatch(problem -> problem.detail().startsWith("the client closed")));
    }

    @Test
    void aRestartSendsTheWaitingAlertAndThenTheWaitingCancellation() throws Exception {
        SqliteStore store = store();
        McDataClient first = user(ANN).store(store).build();
        SentAlert sent = first.alerts().raise(FIRE, SYDNEY);
        first.close();
        assertThat(sent.result().get()).isEqualTo(SendResult.queued());
        startLab();
        AlertEvents bens = new AlertEvents(member(user(BEN)));

        McDataClient second = member(user(ANN).store(store));
        assertThat(bens.alert().location()).isPresent();
        second.close();
        McDataClient third = user(ANN).store(store).build();
        assertThat(new AlertEvents(third).alert())
                .matches(alert -> alert.isDoubtful() && alert.state() == State.ACTIVE);
        third.alerts().cancel(FIRE);
        third.close();
        member(user(ANN).store(store));

        assertThat(bens.alert().endedBy()).contains(ANN);
        await().untilAsserted(() ->
                assertThat(history(store)).extracting(Alert::state).containsExactly(State.CANCELLED));
    }

    @Test
    void aRunningClientTakesOverTheAlertOfOneThatHasEnded() throws Exception {
        startLab();
        AlertEvents bens = new AlertEvents(member(user(BEN)));
        member(user(ANN).store(store()));
        McDataClient cutOff =
                user(ANN).store(store()).server("127.0.0.1", Ports.free()).build();
        cutOff.start();

        cutOff.alerts().raise(FIRE);
        cutOff.close();

        assertThat(bens.alert().from()).isEqualTo(ANN);
    }

    @Test
    void anAlertThatItsOwnerHasCancelledIsNotSentByASecondClient() throws Exception {
        SqliteStore store = store();
        McDataClient owner = open(user(ANN).store(store).build());
        owner.alerts().raise(FIRE);
        await().until(() -> history(store).size() == 1);
        McDataClient second = open(user(ANN).store(store()).build());
        AlertEvents seconds = new AlertEvents(second);
        assertThat(seconds.alert().state()).isEqualTo(State.RAISING);
        owner.alerts().cancel(FIRE);
        await().until(() -> history(store).get(0).state() == State.CANCELLING);
        startLab();

        second.connect();

        assertThat(List.of(seconds.alert(), seconds.alert()))
                .extracting(Alert::state)
                .containsExactly(State.CANCELLING, State.CANCELLED);
        assertThat(second.alerts().standing()).isEmpty();
    }

    @Test
    void twoConsolesOnOneStoreBothShowAnAlertAndRecordItOnce() throws Exception {
        startLab();
        SqliteStore store = store();
        McDataClient one = member(user(BEN).store(store));
        McDataClient two = member(user(BEN).store(store()));
        AlertEvents twos = new AlertEvents(two);
        member(user(ANN)).alerts().raise();
        Alert alert = twos.alert();
        await().until(() ->
                history(store).size() == 1 && one.alerts().standing().size() == 1);

        one.alerts().cancel(alert).result().get();
        assertThat(twos.alert().endedBy()).contains(BEN);
        one.close();
        two.close();

        assertThat(history(store)).extracting(Alert::state).containsExactly(State.CANCELLED);
    }
}
