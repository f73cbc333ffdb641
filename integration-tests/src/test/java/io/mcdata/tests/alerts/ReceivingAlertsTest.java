package io.mcdata.tests.alerts;

import static io.mcdata.tests.alerts.AlertEvents.ANN;
import static io.mcdata.tests.alerts.AlertEvents.BEN;
import static io.mcdata.tests.alerts.AlertEvents.CAT;
import static io.mcdata.tests.alerts.AlertEvents.FIRE;
import static io.mcdata.tests.alerts.AlertEvents.take;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Alert;
import io.mcdata.core.Alert.State;
import io.mcdata.core.AlertStore;
import io.mcdata.core.AreaNotice;
import io.mcdata.core.GroupState;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.MessageStore;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredAlert;
import io.mcdata.core.Urgency.Level;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a client does with the alerts, group states and area notices of the examples and of another product. */
class ReceivingAlertsTest extends AlertExampleFixture {
    private static final String STATE = "procedure-examples/group-emergency-state-down.sip";

    private List<Alert> history() throws Exception {
        return store.alerts().orElseThrow().history(HistoryQuery.builder().build()).stream()
                .map(StoredAlert::alert)
                .toList();
    }

    private final MessageStore store = MessageStore.inMemory();

    @Test
    void anAlertItsRepeatAndItsCancellationByAnotherUser() throws Exception {
        builder.store(store);
        connectAs(BEN);
        Instant raised = clock.now();

        assertThat(send(ALERT)).isEqualTo(200);
        Alert alert = events.alert();
        assertThat(alert).hasToString("emergency alert of sip:ann@example.org in sip:fire@example.org (active)");
        assertThat(alert.organisation()).contains("Example Fire Service");
        assertThat(alert.fromAlias()).contains(McDataId.of("sip:engine7@example.org"));
        assertThat(alert.location().orElseThrow().metresTo(Location.of(51.5072, -0.1276)))
                .isLessThan(3);
        assertThat(alert.isRepeat() || alert.isOwn() || alert.isAdHoc()).isFalse();

        clock.advance(Duration.ofSeconds(5));
        assertThat(send("server-messages/openmcx-emergency-alert.sip")).isEqualTo(200);
        Alert repeat = events.alert();
        assertThat(repeat.isRepeat()).isTrue();
        assertThat(repeat.organisation()).contains("Fire");
        assertThat(repeat.location()).isEqualTo(alert.location());
        assertThat(client.alerts().standing())
                .singleElement()
                .extracting(Alert::time)
                .isEqualTo(raised);

        assertThat(send(CANCEL)).isEqualTo(200);
        Alert ended = events.alert();
        assertThat(ended.from()).isEqualTo(ANN);
        assertThat(ended.endedBy()).contains(CAT);
        assertThat(ended.endedAt()).contains(raised.plusSeconds(5));
        assertThat(client.alerts().standing()).isEmpty();
        await().untilAsserted(() -> assertThat(history()).containsExactly(ended));

        send(CANCEL);
        assertThat(events.alert()).isEqualTo(ended.toBuilder().repeat(true).build());
    }

    @Test
    void aCancellationIsShownAlthoughItsAlertWasMissed() throws Exception {
        connectAs(BEN);

        assertThat(send("server-messages/openmcx-emergency-alert-cancelled.sip"))
                .isEqualTo(200);

        assertThat(events.alert())
                .hasToString("emergency alert of " + ANN + " in " + FIRE + " (cancelled by " + ANN + ")");
    }

    @Test
    void anAdHocAlertAndItsEnd() throws Exception {
        connectAs(BEN);
        String name = "procedure-examples/adhoc-alert-down.sip";

        assertThat(send(name)).isEqualTo(200);
        send(name, text -> text.replace(">true<", ">false<"));

        Alert alert = events.alert();
        assertThat(alert.isAdHoc() && alert.isActive()).isTrue();
        assertThat(alert.group()).contains(McDataId.of("sip:adhoc-7@example.org"));
        assertThat(alert.location()).isPresent();
        assertThat(events.alert().state()).isEqualTo(State.CANCELLED);
    }

    @ParameterizedTest
    @ValueSource(strings = {STATE, "server-messages/openmcx-group-in-emergency.sip"})
    void aGroupsEmergencyReplacesItsImminentPeril(String name) throws Exception {
        connectAs(BEN);

        send(name, text -> text.replace("emergency-ind", "imminentperil-ind"));
        assertThat(send(name)).isEqualTo(200);
        send(name, text -> text.replace("emergency-ind", "imminentperil-ind").replace(">true<", ">false<"));
        send(name);
        assertThat(client.alerts().groupStates()).containsExactly(GroupState.of(FIRE, Level.EMERGENCY, ANN));
        send(name, text -> text.replace(">true<", ">false<"));

        assertThat(List.of(take(events.states), take(events.states), take(events.states), take(events.states)))
                .containsExactly(
                        GroupState.of(FIRE, Level.IMMINENT_PERIL, ANN),
                        GroupState.of(FIRE, Level.EMERGENCY, ANN),
                        GroupState.of(FIRE, Level.EMERGENCY, ANN).asRepeat(),
                        GroupState.of(FIRE, Level.NORMAL, ANN));
        assertThat(client.alerts().groupStates()).isEmpty();
    }

    @Test
    void anEmergencyWithoutAnAlertDoesNotCancelTheUsersAlert() throws Exception {
        connectAs(BEN);
        send(ALERT);

        send(STATE, text -> text.replace("<anyExt>", "<alert-ind>false</alert-ind><anyExt>"));

        assertThat(take(events.states).isEmergency()).isTrue();
        assertThat(client.alerts().standing()).hasSize(1);
    }

    @Test
    void areaNotices() throws Exception {
        connectAs(BEN);
        String name = "procedure-examples/alert-area-down.sip";

        assertThat(send(name)).isEqualTo(200);
        send(
                name,
                text -> text.replace("emergency-alert-area-ind", "group-geo-area-ind")
                        .replace(">true<", ">0<")
                        .replace("</anyExt>", "<associated-group-id>" + FIRE + "</associated-group-id></anyExt>"));

        assertThat(take(events.areas)).isEqualTo(AreaNotice.of(AreaNotice.Kind.ALERT_AREA, true, null));
        assertThat(take(events.areas)).isEqualTo(AreaNotice.of(AreaNotice.Kind.GROUP_AREA, false, FIRE));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "</Report>|",
                "4800818|north",
                "(?s)<Report.*</location-info>|",
                "<location-info |<!DOCTYPE x [<!ENTITY e 'x'>]>$0",
                "location-info\\+xml|'$0\r\nContent-Transfer-Encoding: base64'",
                "location-info\\+xml|'$0\r\nContent-Transfer-Encoding: rot13'",
            })
    void aBadLocationPartCostsNoAlert(String regex, String replacement) throws Exception {
        connectAs(BEN);

        assertThat(send(ALERT, text -> text.replaceFirst(regex, replacement == null ? "" : replacement)))
                .isEqualTo(200);

        Alert alert = events.alert();
        assertThat(alert.from()).isEqualTo(ANN);
        assertThat(alert.location()).isEmpty();
        assertThat(inbox.problem().detail()).startsWith("an emergency alert is shown without its location");
    }

    @Test
    void aBadResourceListCostsNoAlert() throws Exception {
        connectAs(BEN);
        String list = "--b7\r\nContent-Type: application/resource-lists+xml\r\n\r\n<list\r\n--b7--";

        assertThat(send(ALERT, text -> text.replace("--b7--", list))).isEqualTo(200);

        assertThat(events.alert().from()).isEqualTo(ANN);
    }

    @Test
    void anAlertThatNobodyListensForIsReportedAndWaitsForAListener() throws Exception {
        builder.user(BEN.toString());
        connect();

        assertThat(send(ALERT)).isEqualTo(200);

        assertThat(inbox.problem().toString()).startsWith("ALERT: nothing listens for the emergency alert of " + ANN);
        assertThat(new AlertEvents(client).alert().from()).isEqualTo(ANN);
    }

    @Test
    void anOutageMakesAlertsAndStatesDoubtfulUntilTheyComeAgain() throws Exception {
        connectAs(BEN);
        send(ALERT);
        send(ALERT, text -> text.replace(ANN.toString(), CAT.toString()));
        send(STATE);

        server.hangUp();
        await().until(() ->
                !client.state().isOnline() && clock.pending().stream().anyMatch(due -> due.toSeconds() < 5));
        assertThat(client.alerts().standing()).hasSize(2).allMatch(Alert::isDoubtful);
        assertThat(client.alerts().groupStates()).singleElement().matches(GroupState::isDoubtful);
        clock.advance(Duration.ofSeconds(5));
        server.answer("200 OK");
        send(ALERT);

        assertThat(client.alerts().standing()).extracting(Alert::isDoubtful).containsExactly(false, true);
        client.alerts().dismiss(client.alerts().standing().get(1));
        assertThat(events.alert(State.DISMISSED).from()).isEqualTo(CAT);
        assertThat(server.drain()).isEmpty();
    }

    /** A store of release 0.1.0 has only the default for {@code alerts()}. */
    private MessageStore storeWith(Optional<AlertStore> alerts) {
        InvocationHandler handler =
                (proxy, method, arguments) -> !method.getName().equals("alerts")
                        ? method.invoke(store, arguments)
                        : alerts.isPresent() ? alerts : InvocationHandler.invokeDefault(proxy, method, arguments);
        return (MessageStore)
                Proxy.newProxyInstance(getClass().getClassLoader(), new Class<?>[] {MessageStore.class}, handler);
    }

    @Test
    void aStoreWithoutAlertsStillWorks() throws Exception {
        builder.store(storeWith(Optional.empty()));
        connectAs(BEN);

        assertThat(send(ALERT)).isEqualTo(200);

        assertThat(events.alert().isActive()).isTrue();
        assertThat(inbox.problems).isEmpty();
    }

    @Test
    void aStoreThatHangsAndThenFailsCostsNoAlertAndCatchesUp() throws Exception {
        CountDownLatch hanging = new CountDownLatch(1);
        AtomicBoolean failing = new AtomicBoolean(true);
        InvocationHandler handler = (proxy, method, arguments) -> {
            hanging.await();
            if (method.getName().equals("record") && failing.getAndSet(false)) {
                throw new StoreException(StoreException.Reason.FULL, "the disk is full", null);
            }
            return method.invoke(store.alerts().orElseThrow(), arguments);
        };
        builder.store(storeWith(Optional.of((AlertStore)
                Proxy.newProxyInstance(getClass().getClassLoader(), new Class<?>[] {AlertStore.class}, handler))));
        connectAs(BEN);

        assertThat(send(ALERT)).isEqualTo(200);
        Alert alert = events.alert();
        client.alerts().raise(FIRE);
        assertThat(server.next().body()).contains("alert-ind");
        hanging.countDown();

        assertThat(inbox.problem().toString()).startsWith("STORE_FAILED").endsWith("the disk is full");
        server.drain();
        clock.advance(Duration.ofSeconds(1));
        await().untilAsserted(() -> assertThat(history()).hasSize(2).startsWith(alert));
    }

    @Test
    void theRetentionDeletesOnlyAlertsThatHaveEnded() throws Exception {
        builder.store(store).retention(Duration.ofMinutes(10));
        connectAs(BEN);
        send(ALERT);
        send(ALERT, text -> text.replace(ANN.toString(), CAT.toString()));
        send(CANCEL);
        await().until(() -> history().stream().anyMatch(alert -> !alert.isActive()));

        clock.advance(Duration.ofMinutes(12));

        assertThat(inbox.problem()).hasToString("RETENTION: deleted 1 alert older than the retention period");
        assertThat(history()).extracting(Alert::from).containsExactly(CAT);
    }
}
