package io.mcdata.tests.media;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import io.mcdata.core.Urgency;
import io.mcdata.core.Urgency.Level;
import io.mcdata.mime.Body;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionInvitation;
import io.mcdata.sip.SessionRequest;
import io.mcdata.testing.RawSip;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Emergency and imminent peril on messages and sessions, byte by byte against TS 24.282 6.2.8. */
class EmergencySessionWireTest extends ExampleDialogFixture {
    private static final String INVITE = "emergency-session-invite-down.sip";

    private final BlockingQueue<Urgency> changes = new LinkedBlockingQueue<>();

    EmergencySessionWireTest() throws IOException {
        builder.resourcePriorities("mcpttp.15", " mcpttp.10 ", "mcpttp.0");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "<emergency-ind>true</emergency-ind> | emergency",
                "<emergency-ind>false</emergency-ind><imminentperil-ind>1</imminentperil-ind> | imminent peril",
                "<emergency-ind>1</emergency-ind><imminentperil-ind>true</imminentperil-ind> | emergency",
                "<user-requested-priority>9</user-requested-priority> | normal, priority 9",
                "<user-requested-priority>9</user-requested-priority><used-priority>4</used-priority>"
                        + " | normal, priority 4",
                "<emergency-ind>perhaps</emergency-ind> | normal"
            })
    void aMessageShowsItsUrgencyWhateverItsResourcePriority(String elements, String shown) throws Exception {
        connect();
        String message = RawSip.sds("help", "")
                .replace("</mcdata-Params>", "<anyExt>" + elements + "</anyExt></mcdata-Params>")
                .replaceFirst("Content-Type", "Resource-Priority: mcpttp.15\r\nContent-Type");
        assertThat(server.ask(sized(message)).status()).isEqualTo(200);
        assertThat(inbox.message().urgency()).hasToString(shown);
    }

    @Test
    void theExampleInvitationIsAnEmergencyUntilAReInviteEndsIt() throws Exception {
        builder.user("sip:ben@example.org");
        connect();
        assertThat(server.ask(example(INVITE)).status()).isEqualTo(180);
        SessionInvitation invitation = inbox.invitation();
        assertThat(invitation.urgency()).isEqualTo(Urgency.of(Level.EMERGENCY));
        SdsSession session = invitation.accept();
        session.onUrgency(changes::add);
        acknowledge(server.next());
        sendByMsrp("trapped", "");
        assertThat(inbox.message().urgency().isEmergency()).isTrue();

        reinvite("<request-type>group-sds-session</request-type>");
        assertThat(session.urgency().isEmergency()).as("absent is not false").isTrue();
        reinvite("<anyExt><emergency-ind>false</emergency-ind></anyExt>");
        assertThat(changes.take()).isEqualTo(Urgency.normal());
        sendByMsrp("safe", "");
        assertThat(inbox.message().urgency()).isEqualTo(Urgency.normal());

        reinvite("<anyExt><imminentperil-ind>true</imminentperil-ind><used-priority>3</used-priority></anyExt>");
        assertThat(changes.take()).isEqualTo(session.urgency()).hasToString("imminent peril, priority 3");
    }

    @Test
    void theExampleAdHocInviteBringsAStandaloneMessageWithItsSender() throws Exception {
        builder.user("sip:ben@example.org");
        connect();
        acknowledge(server.ask(example("adhoc-standalone-invite-down.sip")));
        sendByMsrp("gate 2", "81");

        Message message = inbox.message();
        assertThat(message.from()).contains(McDataId.of("sip:ann@example.org"));
        assertThat(message.group()).contains(McDataId.of("sip:adhoc-7@example.org"));
        assertThat(server.next().parts(Body.SIGNALLING).get(0)).as("DELIVERED").startsWith(RawSip.octets("05 02"));
        assertThat(inbox.invitations).isEmpty();
    }

    @Test
    void anAdHocInviteThatSendsAndReceivesIsASession() throws Exception {
        builder.user("sip:ben@example.org");
        connect();
        String invite = example("adhoc-standalone-invite-down.sip").replace("sendonly", "sendrecv");
        assertThat(server.ask(invite).status()).isEqualTo(180);
        assertThat(inbox.invitation().group()).contains(McDataId.of("sip:adhoc-7@example.org"));
    }

    @Test
    void anAdHocFileIsOfferedWithItsUrgency() throws Exception {
        builder.user("sip:ben@example.org");
        connect();
        String invite = example("adhoc-standalone-invite-down.sip")
                .replace("sds-session", "fd-session")
                .replace("a=sendonly", "a=sendonly\r\na=file-selector:name:\"map.png\" size:3\r\na=file-transfer-id:1")
                .replace("</mcdata-Params>", "<anyExt><emergency-ind>true</emergency-ind></anyExt></mcdata-Params>")
                .replace(
                        "--b7--",
                        "--b7\r\nContent-Type: " + Body.SIGNALLING + "\r\n\r\n"
                                + RawSip.octets("02 006ab66240" + "11".repeat(32)) + "\r\n--b7--");
        assertThat(server.ask(sized(invite)).status()).isEqualTo(180);
        Message offer = inbox.offer().message();
        assertThat(offer.from()).contains(McDataId.of("sip:ann@example.org"));
        assertThat(offer.urgency().isEmergency()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "EMERGENCY, mcpttp.15, <mcdataBoolean>false</mcdataBoolean></alert-ind>, <emergency-ind>true<, 233",
        "EMERGENCY, mcpttp.15, group-sds-session, <emergency-ind>true<, 150",
        "IMMINENT_PERIL, mcpttp.10, group-sds-session, <imminentperil-ind>true<, 236"
    })
    void aRefusedEmergencyDoesNotBecomeARoutineSession(
            Level level, String priority, String first, String second, int warning) throws Exception {
        connect();
        SdsSession session = client.openSession(SessionRequest.toGroup(FIRE).withUrgency(level));
        RawSip invite = server.answer("403 Forbidden", "Warning: 399 mcdata \"" + warning + " refused\"");

        assertThat(invite.headers("Resource-Priority")).containsExactly(priority);
        assertThat(invite.parts(INFO_TYPE).get(0)).containsSubsequence(first, second);
        assertThat(session.opened().get().toString()).contains("warning " + warning);
        assertThat(server.drain()).singleElement().matches(ack -> ack.text().startsWith("ACK"));
    }

    @Test
    void aRoutineSessionHasNoResourcePriorityAndOneToOneHasNoAlertIndicator() throws Exception {
        connect();
        client.openSession(SessionRequest.toGroup(FIRE));
        assertThat(server.next().text()).doesNotContain("Resource-Priority", "-ind");
        client.openSession(SessionRequest.to("sip:bob@example.org").withUrgency(Level.EMERGENCY));
        assertThat(server.next().text()).contains("<emergency-ind>true<").doesNotContain("alert-ind");
    }

    @Test
    void theInfoAfterWarning149SaysWhatWasGranted() throws Exception {
        connect();
        SdsSession session = open(
                SessionRequest.toGroup(FIRE).withUrgency(Level.IMMINENT_PERIL),
                "Warning: 399 mcdata \"149 SIP INFO request pending\"\r\n");
        session.onUrgency(changes::add);
        assertThat(session.urgency().isImminentPeril()).isTrue();

        String granted = info("<anyExt><emergency-ind>true</emergency-ind>"
                + "<imminentperil-ind>false</imminentperil-ind></anyExt>");
        String info = RawSip.request("INFO", granted, "Info-Package: g.3gpp.mcdata-info", "Content-Type: " + INFO_TYPE);

        assertThat(server.ask(next(info)).status()).isEqualTo(200);
        assertThat(changes.take().isEmergency()).isTrue();
    }

    @Test
    void weUpgradeAndEndByReInviteWithTheSameSdp() throws Exception {
        connect("Expires: 36000");
        SdsSession session = open(SessionRequest.toGroup(FIRE), "");
        CompletableFuture<SendResult> refused = session.changeUrgency(Level.IMMINENT_PERIL);
        CompletableFuture<SendResult> upgraded = session.changeUrgency(Level.EMERGENCY);

        RawSip peril = server.next();
        assertThat(server.drain()).as("one re-INVITE at a time").isEmpty();
        answer(peril, "403 Forbidden", "Warning: 399 mcdata \"236 refused\"");
        assertThat(refused.get().toString()).contains("warning 236");
        assertThat(session.urgency()).isEqualTo(Urgency.normal());

        answer(nextInvite(), "491 Request Pending");
        await().until(() -> clock.pending().get(0).toSeconds() <= 4);
        clock.advance(Duration.ofSeconds(4));
        RawSip upgrade = nextInvite();
        assertThat(upgrade.header("Resource-Priority")).isEqualTo("mcpttp.15");
        assertThat(upgrade.parts(Body.SDP)).isEqualTo(fromClient.parts(Body.SDP));
        assertThat(upgrade.parts(INFO_TYPE).get(0)).contains(FIRE, "<emergency-ind>true<");
        answer(upgrade, "200 OK", "Contact: <sip:focus@example.org>");
        assertThat(upgraded.get().isAccepted()).isTrue();
        assertThat(session.urgency().isEmergency()).isTrue();

        CompletableFuture<SendResult> ended = session.changeUrgency(Level.NORMAL);
        RawSip end = nextInvite();
        assertThat(end.text())
                .contains("Resource-Priority: mcpttp.0", "<emergency-ind>false<")
                .doesNotContain("alert-ind");
        answer(end, "200 OK", "Contact: <sip:focus@example.org>");
        assertThat(ended.get().isAccepted()).isTrue();
        assertThat(session.urgency()).isEqualTo(Urgency.normal());

        session.close();
        session.ended().get();
        assertThat(session.changeUrgency(Level.EMERGENCY).get()).isInstanceOf(SendResult.NotSent.class);
    }

    private RawSip nextInvite() throws InterruptedException {
        List<RawSip> two = List.of(server.next(), server.next());
        assertThat(two).anyMatch(ack -> ack.text().startsWith("ACK"));
        return two.stream()
                .filter(each -> each.text().startsWith("INVITE"))
                .findFirst()
                .orElseThrow();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "15", "a.b.c", "mcpttp.15\r\nVia: x", "a.1, b.2"})
    void aResourcePriorityIsOneNamespaceAndOnePriority(String value) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.resourcePriorities("a.1", value, "a.0"))
                .withMessageContaining("namespace.priority");
    }

    @Test
    void onlyAGroupHasImminentPeril() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SessionRequest.to("sip:bob@example.org").withUrgency(Level.IMMINENT_PERIL));
    }
}
