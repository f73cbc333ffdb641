package io.mcdata.tests.alerts;

import static io.mcdata.tests.alerts.AlertEvents.ANN;
import static io.mcdata.tests.alerts.AlertEvents.BEN;
import static io.mcdata.tests.alerts.AlertEvents.CAT;
import static io.mcdata.tests.alerts.AlertEvents.FIRE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.mcdata.core.Alert;
import io.mcdata.core.Alert.State;
import io.mcdata.core.Location;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentAlert;
import io.mcdata.sip.Transport;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a client sends to raise and cancel alerts, and what it makes of a scripted server's answers. */
class RaisingAlertsTest extends AlertExampleFixture {
    private static final Location LONDON =
            Location.of(51.5072, -0.1276).withTime(Instant.parse("2026-01-01T12:00:00Z"));
    private static final String CLIENT_ID = "urn:uuid:00000000-0000-4000-8000-00000000a00";
    private static final String RECEIPT = "procedure-examples/alert-receipt-down.sip";
    private static final String RAISED = "<mcdataBoolean>true<";
    private static final String CANCELLED = "<mcdataBoolean>false<";

    private static void assertIsExample(RawSip sent, String name) throws Exception {
        RawSip example = new RawSip(example("procedure-examples/" + name), "TCP");
        assertThat(sent.startLine()).isEqualTo(example.startLine());
        for (String header : List.of("Accept-Contact", "P-Preferred-Service", "Resource-Priority")) {
            assertThat(sent.headers(header)).isEqualTo(example.headers(header));
        }
        assertThat(content(sent)).isEqualTo(content(example));
    }

    /** The type and the body, without the boundary and the white space between elements. */
    private static String content(RawSip message) {
        String type = message.header("Content-Type");
        return (type + message.body())
                .replace(type.replaceFirst("^(.*boundary=)", ""), type.contains("=") ? "" : type)
                .replaceAll(">\\s+", ">")
                .strip();
    }

    private static String refusal() throws Exception {
        return new RawSip(example("procedure-examples/alert-refused.sip"), "TCP").body();
    }

    private void raiseAccepted() throws Exception {
        SentAlert sent = client.alerts().raise(FIRE);
        server.answer("200 OK");
        assertThat(sent.result().get().isAccepted()).isTrue();
    }

    @Test
    void anAlertAndItsCancellationAreTheExamples() throws Exception {
        builder.clientId(CLIENT_ID + 1);
        connectAs(ANN);

        SentAlert sent = client.alerts().raise(FIRE, LONDON);
        assertIsExample(server.answer("200 OK"), "alert-up.sip");
        assertThat(sent.result().get().isAccepted()).isTrue();
        assertThat(send(RECEIPT)).isEqualTo(200);
        assertThat(sent.receipt().get()).isTrue();

        SentAlert cancellation = client.alerts().cancel(FIRE);
        assertIsExample(server.answer("200 OK"), "alert-cancel-up.sip");
        assertThat(cancellation.result().get().isAccepted()).isTrue();
        // Neither a receipt for the alert nor a receipt for another device confirms the cancellation.
        send(RECEIPT);
        send(RECEIPT, text -> text.replace(RAISED, CANCELLED).replace("a001", "a002"));
        clock.advance(Duration.ofSeconds(20));
        assertThat(cancellation.receipt().get()).isFalse();
        assertThat(List.of(events.alert(), events.alert(), events.alert(), events.alert()))
                .allMatch(Alert::isOwn)
                .extracting(Alert::state)
                .containsExactly(State.RAISING, State.ACTIVE, State.CANCELLING, State.CANCELLED);
    }

    @Test
    void cancellingAnotherUsersAlertIsTheExample() throws Exception {
        builder.clientId(CLIENT_ID + 2);
        connectAs(BEN);
        send(ALERT);

        client.alerts().cancel(events.alert());

        assertIsExample(server.answer("200 OK"), "alert-cancel-other-up.sip");
        assertThat(events.alert().endedBy()).contains(BEN);
    }

    @Test
    void anAlertThatComesAgainDuringOurCancellationStays() throws Exception {
        connectAs(BEN);
        send(ALERT);
        SentAlert sent = client.alerts().cancel(FIRE, ANN);
        RawSip request = server.next();

        send(ALERT);
        server.send(request.reply("200 OK"));

        assertThat(sent.result().get().isAccepted()).isTrue();
        assertThat(client.alerts().standing()).singleElement().matches(Alert::isDoubtful);
    }

    @Test
    void anAdHocAlertIsTheExampleAndTakesTheServersGroup() throws Exception {
        builder.clientId(CLIENT_ID + 1);
        connectAs(ANN);
        assertThatIllegalArgumentException().isThrownBy(() -> client.alerts().raiseAdHoc("a\0b", null));

        client.alerts().raiseAdHoc("affiliated:sip:fire@example.org", LONDON);
        RawSip request = server.next();
        assertIsExample(request, "adhoc-alert-up.sip");
        answer(
                request,
                "200 OK",
                "<mcdatainfo><mcdata-Params><mcdata-calling-group-id>sip:adhoc-7@example.org"
                        + "</mcdata-calling-group-id></mcdata-Params></mcdatainfo>");
        Alert withoutGroup = events.alert(State.RAISING);
        assertThat(events.alert(State.ACTIVE).group()).isPresent();
        client.alerts().cancel(withoutGroup);

        assertThat(server.next().body())
                .contains("sip:adhoc-7@example.org", "<adhoc-alert-ind>false<")
                .doesNotContain("criteria");
    }

    @Test
    void aRefusalIsFinalAndARefusedCancellationLeavesTheAlert() throws Exception {
        connectAs(ANN);
        SentAlert refused = client.alerts().raise(FIRE);
        answer(server.next(), "403 Forbidden", refusal());
        assertThat(refused.result().get())
                .hasToString("refused: 403 Forbidden (the user or the group may not have emergency alerts)");
        assertThat(refused.receipt().get()).isFalse();
        assertThat(events.alert(State.REFUSED).isActive()).isFalse();
        assertThat(after(Duration.ofSeconds(10))).isEmpty();

        raiseAccepted();
        SentAlert cancellation = client.alerts().cancel(FIRE);
        answer(server.next(), "403 Forbidden", refusal().replace("false", "true"));

        assertThat(cancellation.result().get().toString()).endsWith("may not cancel this alert, so it stands)");
        assertThat(client.alerts().standing()).extracting(Alert::state).containsExactly(State.ACTIVE);
    }

    @ParameterizedTest
    @ValueSource(strings = {"500 Error", "503 Unavailable", "408 Timeout", "404 Not Found", "480 Away"})
    void aPassingFaultIsTriedAgainWithinFourSeconds(String status) throws Exception {
        connectAs(ANN);
        SentAlert sent = client.alerts().raise(FIRE);
        RawSip request = server.next();

        for (int i = 0; i < 8; i++) {
            server.send(request.reply(status));
            List<RawSip> again = after(Duration.ofSeconds(4));
            assertThat(again).singleElement().matches(each -> each.body().contains(RAISED));
            request = again.get(0);
        }
        server.send(request.reply("200 OK"));

        assertThat(sent.result().get().isAccepted()).isTrue();
        assertThat(inbox.problems).singleElement().extracting(Problem::kind).isEqualTo(Problem.Kind.ALERT);
    }

    @Test
    void aCancellationWaitsForTheAnswerToItsAlert() throws Exception {
        connectAs(ANN);
        SentAlert raise = client.alerts().raise(FIRE);
        SentAlert cancel = client.alerts().cancel(FIRE);
        RawSip request = server.next();
        assertThat(server.drain()).isEmpty();

        server.send(request.reply("408 Timeout"));

        assertThat(server.answer("200 OK").body()).contains(CANCELLED);
        assertThat(raise.result().get()).isInstanceOf(SendResult.Unconfirmed.class);
        assertThat(cancel.result().get().isAccepted()).isTrue();
        assertThat(after(Duration.ofSeconds(10))).isEmpty();
        assertThat(client.alerts().standing()).isEmpty();
    }

    @Test
    void anAlertRaisedDuringItsCancellationStands() throws Exception {
        connectAs(ANN);
        raiseAccepted();
        client.alerts().cancel(FIRE);
        SentAlert again = client.alerts().raise(FIRE);
        RawSip cancellation = server.next();
        server.drain();

        server.send(cancellation.reply("200 OK"));

        assertThat(server.answer("200 OK").body()).contains(RAISED);
        assertThat(again.result().get().isAccepted()).isTrue();
        assertThat(client.alerts().standing()).extracting(Alert::state).containsExactly(State.ACTIVE);
    }

    @Test
    void anotherUserEndsOurAlertButNotOneThatTheServerHasYetToGet() throws Exception {
        connectAs(ANN);
        raiseAccepted();
        send(CANCEL, text -> text.replace("ben@", "ann@"));
        assertThat(events.alert(State.CANCELLED).endedBy()).contains(CAT);

        client.alerts().raise(FIRE);
        server.answer("500 Error");
        send(CANCEL, text -> text.replace("ben@", "ann@"));

        assertThat(after(Duration.ofSeconds(1)))
                .singleElement()
                .matches(each -> each.body().contains(RAISED));
    }

    @Test
    void raisingAgainSendsOnlyTheNewLocationAndSharesTheOutcome() throws Exception {
        builder.clientId(CLIENT_ID + 1);
        connectAs(ANN);
        SentAlert first = client.alerts().raise(FIRE, LONDON);
        SentAlert second = client.alerts().raise(FIRE);
        RawSip request = server.next();
        server.drain();

        server.send(request.reply("500 Error"));

        assertThat(server.answer("200 OK").body()).contains(RAISED).doesNotContain("latitude");
        send(RECEIPT);
        assertThat(first.receipt().get() && second.receipt().get()).isTrue();
    }

    @Test
    void aRefusalAfterAnUnansweredTryLeavesTheAlertInDoubt() throws Exception {
        connectAs(ANN);
        SentAlert sent = client.alerts().raise(FIRE);
        server.answer("408 Timeout");

        answer(after(Duration.ofSeconds(1)).get(0), "403 Forbidden", refusal());

        assertThat(sent.result().get()).isInstanceOf(SendResult.Refused.class);
        assertThat(client.alerts().standing()).singleElement().matches(Alert::isDoubtful);
    }

    @Test
    void aRefusedCancellationShowsAnAlertThatWeDidNotKnow() throws Exception {
        connectAs(ANN);
        SentAlert sent = client.alerts().cancel(FIRE);

        answer(server.next(), "403 Forbidden", refusal().replace("false", "true"));

        sent.result().get();
        assertThat(client.alerts().standing()).singleElement().matches(Alert::isDoubtful);
    }

    @Test
    void onUdpAnAlertOvertakesTheMessagesThatWaitForTheirTurn() throws Exception {
        builder.transport(Transport.UDP).udpSizeLimit(8_000);
        connect(RawServer.udp(false));
        for (int i = 0; i < 50; i++) {
            client.send(HELLO);
        }
        assertThat(server.next().header("P-Preferred-Service")).endsWith(".sds");
        server.drain();

        client.alerts().raise(FIRE);

        assertThat(server.next().body()).contains(RAISED);
    }
}
