package io.mcdata.tests.media;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Alert;
import io.mcdata.core.McDataId;
import io.mcdata.core.SentAlert;
import io.mcdata.core.ShortData;
import io.mcdata.core.Urgency.Level;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionRequest;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import java.io.IOException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What an INVITE and its dialog do to the standing alerts and to a group's state (TS 24.282 6.2.8). */
class InviteAlertWireTest extends ExampleDialogFixture {
    private static final String INVITE = "emergency-session-invite-down.sip";
    private static final McDataId ANN = McDataId.of("sip:ann@example.org");

    private final BlockingQueue<Alert> alerts = new LinkedBlockingQueue<>();

    InviteAlertWireTest() throws IOException {
        builder.user("sip:ben@example.org").resourcePriorities("mcpttp.15", "mcpttp.10", "mcpttp.0");
    }

    @ParameterizedTest
    @CsvSource({"sendrecv, 480", "inactive, 488"})
    void aRefusedInviteStillBringsItsAlert(String direction, int status) throws Exception {
        server = RawServer.tcp();
        client = builder.server("127.0.0.1", server.port()).build();
        client.alerts().onAlert(alerts::add);
        client.start();
        server.answer("200 OK");

        assertThat(server.ask(example(INVITE).replace("sendrecv", direction)).status())
                .isEqualTo(status);

        Alert alert = alerts.take();
        assertThat(alert.from()).isEqualTo(ANN);
        assertThat(alert.group()).contains(McDataId.of(FIRE));
        assertThat(alert.location().orElseThrow().position().latitude()).isBetween(51.5071, 51.5073);
    }

    @Test
    void unknownElementsOfAnyFormDoNotCostTheAlert() throws Exception {
        connect();
        client.alerts().onAlert(alerts::add);
        String invite = example(INVITE)
                .replaceFirst("xml version=\"1.0\"", "xml version=\"1.1\"")
                .replace(
                        "<anyExt><emergency-ind>",
                        "<anyExt><v:x xmlns:v=\"urn:v\" v:a=\"&#2;\">&#1;</v:x><mc-org>&#1;</mc-org><emergency-ind>");

        assertThat(server.ask(sized(invite)).status()).isEqualTo(180);
        assertThat(alerts.take().from()).isEqualTo(ANN);
    }

    @Test
    void onlyAReInviteEndsTheAlertAndTheStateThatNewInvitesCarry() throws Exception {
        connect();
        client.alerts().onAlert(alerts::add);
        server.ask(example(INVITE));
        inbox.invitation().accept();
        acknowledge(server.next());
        assertThat(alerts.take().isActive()).isTrue();

        server.ask(sized(example(INVITE).replace(">true<", ">false<").replace("a7abc3", "routine")));
        assertThat(inbox.invitation().urgency().level()).isEqualTo(Level.NORMAL);
        assertThat(client.alerts().standing()).hasSize(1);
        client.send(ShortData.toGroup(FIRE).text("x".repeat(5_000)).build());
        RawSip large = server.next();
        assertThat(large.text())
                .startsWith("INVITE")
                .contains("Resource-Priority: mcpttp.15\r\n")
                .doesNotContain("emergency-ind");
        client.openSession(SessionRequest.toGroup("sip:police@example.org"));
        assertThat(server.next().header("Resource-Priority")).isNull();

        reinvite("<mcdata-calling-user-id>sip:cat@example.org</mcdata-calling-user-id><alert-ind>false</alert-ind>"
                + "<originated-by>" + ANN + "</originated-by><anyExt><emergency-ind>false</emergency-ind></anyExt>");
        assertThat(alerts.take().endedBy()).contains(McDataId.of("sip:cat@example.org"));
        client.openSession(SessionRequest.toGroup(FIRE));
        assertThat(server.next().header("Resource-Priority")).isNull();
    }

    private void join(String invite) throws Exception {
        connect();
        client.alerts().onAlert(alerts::add);
        server.ask(invite);
        inbox.invitation().accept();
        acknowledge(server.next());
    }

    @Test
    void aReInviteThatNamesNoUserEndsNoAlert() throws Exception {
        join(example(INVITE));

        reinvite("<alert-ind>false</alert-ind><anyExt><emergency-ind>false</emergency-ind></anyExt>");

        assertThat(client.alerts().groupStates()).isEmpty();
        assertThat(client.alerts().standing()).hasSize(1);
    }

    @Test
    void aRefreshDoesNotReviveAnAlert() throws Exception {
        join(example(INVITE));
        client.alerts().dismiss(alerts.take());
        assertThat(alerts.take().isActive()).isFalse();

        reinvite("<mcdata-calling-user-id>" + ANN + "</mcdata-calling-user-id><alert-ind>true</alert-ind>"
                + "<anyExt><emergency-ind>true</emergency-ind></anyExt>");

        assertThat(client.alerts().standing()).isEmpty();
    }

    @Test
    void aDialogThatAUserOpenedEndsNothing() throws Exception {
        join(example(INVITE).replace("Identity: <sip:mcdata@", "Identity: <sip:eve@"));
        assertThat(alerts.take().unverifiedSender()).contains(McDataId.of("sip:eve@example.org"));

        reinvite("<alert-ind>false</alert-ind><originated-by>" + ANN + "</originated-by>"
                + "<anyExt><emergency-ind>false</emergency-ind></anyExt>");

        assertThat(client.alerts().standing()).singleElement().matches(Alert::isDoubtful);
        assertThat(client.alerts().groupStates()).singleElement().matches(state -> state.isDoubtful());
    }

    @Test
    void anAdHocEmergencyIsAnEmergency() throws Exception {
        connect();

        server.ask(sized(example(INVITE).replace("emergency-ind", "adhoc-emergency-ind")));

        assertThat(inbox.invitation().urgency().level()).isEqualTo(Level.EMERGENCY);
        assertThat(client.alerts().groupStates()).hasSize(1);
    }

    @Test
    void ourOwnEmergencyOutlastsItsSessionAndLeavesOurAlertStanding() throws Exception {
        connect();
        SentAlert raised = client.alerts().raise(FIRE);
        server.answer("200 OK");
        raised.result().get();
        SdsSession session = open(SessionRequest.toGroup(FIRE).withUrgency(Level.EMERGENCY), "");
        String info = RawSip.request(
                "INFO",
                info("<alert-ind>false</alert-ind>"),
                "Info-Package: g.3gpp.mcdata-info",
                "Content-Type: " + INFO_TYPE);
        assertThat(server.ask(next(info)).status()).isEqualTo(200);
        session.close();
        answer(server.next(), "200 OK");

        client.openSession(SessionRequest.toGroup(FIRE));

        assertThat(server.next().header("Resource-Priority")).isEqualTo("mcpttp.15");
        assertThat(client.alerts().standing()).singleElement().matches(Alert::isOwn);
    }
}
