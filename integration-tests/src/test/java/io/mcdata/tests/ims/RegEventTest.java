package io.mcdata.tests.ims;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Problem;
import io.mcdata.sip.ClientState;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testing.SignOnData;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RegEventTest extends ScriptedServerFixture {
    private static final String[] GRANT = {"Expires: 3600", "P-Associated-URI: <sip:ann@example.org>, <tel:+15550100>"};

    private RawSip subscribe;
    private String contact;
    private int sequence;

    private void subscribed() throws Exception {
        builder.authUser("ann@example.org");
        contact = connect(GRANT).header("Contact").replaceFirst("<([^;>]*).*", "$1");
        acceptSubscription();
    }

    private void acceptSubscription() throws Exception {
        subscribe = server.answer("200 OK", "Expires: 600000", "Contact: <sip:core@127.0.0.1>");
    }

    private int notifyWith(String body, String state) throws Exception {
        String theirs = new RawSip(subscribe.reply("200 OK"), "TCP").header("To");
        return server.ask(RawSip.request(
                                "NOTIFY",
                                body,
                                "Event: reg",
                                "Subscription-State: " + state,
                                "Contact: <sip:core@127.0.0.1>",
                                "Content-Type: application/reginfo+xml")
                        .replaceFirst("From: .*", "From: " + theirs)
                        .replaceFirst("To: .*", "To: " + subscribe.header("From"))
                        .replaceFirst("Call-ID: .*", "Call-ID: " + subscribe.header("Call-ID"))
                        .replaceFirst("CSeq: 1", "CSeq: " + ++sequence))
                .status();
    }

    private String document(int version, String attributes) {
        return "<reginfo xmlns='urn:ietf:params:xml:ns:reginfo' version='" + version + "' state='full'>"
                + "<registration aor='sip:ann@example.org' id='r' state='active'><contact id='c' " + attributes
                + "><uri>" + contact + ";other=1</uri></contact></registration></reginfo>";
    }

    private void report(String document) throws Exception {
        assertThat(notifyWith(document, "active")).isEqualTo(200);
    }

    private String sample(int ourPort) throws Exception {
        return SignOnData.text("documents/reginfo.xml")
                .replace("sip:ben@127.0.0.1:" + ourPort, contact)
                .replace("sip:ben@", "sip:ann@");
    }

    private static void assertIsRegister(List<RawSip> sent) {
        assertThat(sent)
                .singleElement()
                .satisfies(request -> assertThat(request.startLine()).startsWith("REGISTER"));
    }

    @Test
    void subscribesToItsOwnIdentityAndRegistersAgainWhenShortened() throws Exception {
        subscribed();
        assertThat(subscribe.startLine()).isEqualTo("SUBSCRIBE sip:ann@example.org SIP/2.0");
        assertThat(subscribe.text())
                .contains("Event: reg\r\n", "Accept: application/reginfo+xml\r\n", "Expires: 600000\r\n");
        report("");

        report(sample(5070));

        assertThat(after(Duration.ofSeconds(29))).isEmpty();
        assertIsRegister(after(Duration.ofSeconds(1)));
        assertThat(client.state().isOnline()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"rejected", "unregistered"})
    void staysOfflineWhenTheCoreSaysSo(String event) throws Exception {
        subscribed();

        assertThat(notifyWith(sample(5080).replace("rejected", event), "terminated;reason=noresource"))
                .isEqualTo(200);

        assertThat(inbox.problem().kind()).isEqualTo(Problem.Kind.OFFLINE);
        assertThat(after(Duration.ofDays(1))).isEmpty();
        assertThat(client.state().phase()).isEqualTo(ClientState.Phase.OFFLINE);
        assertThat(client.state().toString()).contains("ended the registration (" + event + ")");
    }

    @ParameterizedTest
    @ValueSource(strings = {"deactivated", "expired"})
    void registersAndAuthorisesAnewAtOnceButNotInATightLoop(String event) throws Exception {
        builder.accessToken(() -> "token").subscribe(false).authUser("ann@example.org");
        connecting(RawServer.tcp());
        for (int round = 0; round < 2; round++) {
            contact = server.answer("200 OK", GRANT).header("Contact").replaceFirst("<([^;>]*).*", "$1");
            assertThat(server.answer("200 OK", "SIP-ETag: a").header("Event")).isEqualTo("poc-settings");
            acceptSubscription();
            await().until(() -> client.state().isOnline());
            report(document(0, "state='terminated' event='" + event + "'"));
        }

        assertIsRegister(after(Duration.ofSeconds(5)));
    }

    @Test
    void waitsOutItsProbation() throws Exception {
        subscribed();

        report(document(0, "state='terminated' event='probation' retry-after='120'"));

        assertThat(after(Duration.ofSeconds(119))).isEmpty();
        assertThat(client.state().isOnline()).isFalse();
        assertIsRegister(after(Duration.ofSeconds(1)));
    }

    @Test
    void ignoresOldVersionsOtherDevicesAndOtherIdentities() throws Exception {
        subscribed();
        String rejected = "state='terminated' event='rejected'";
        report(document(5, "state='active' event='registered'"));

        report(document(5, rejected));
        report(document(6, rejected).replace("127.0.0.1", "127.0.0.2"));
        report(document(7, rejected).replace("aor='sip:ann@example.org'", "aor='tel:+15550100'"));

        assertThat(after(Duration.ofMinutes(10))).isEmpty();
        assertThat(client.state().isOnline()).isTrue();
    }

    @Test
    void asksForTheFullStateAfterAGap() throws Exception {
        subscribed();
        String partial = document(1, "state='active' event='refreshed'").replace("full", "partial");
        report(document(0, "state='active' event='registered'"));
        report(partial);
        assertThat(server.drain()).isEmpty();

        report(partial.replace("version='1'", "version='3'"));

        assertThat(server.next().header("CSeq")).isEqualTo("2 SUBSCRIBE");
    }

    @Test
    void gapAfterGapIsAnsweredWithBackOff() throws Exception {
        subscribed();
        String partial = document(0, "state='active' event='refreshed'").replace("full", "partial");
        report(partial.replace("version='0'", "version='2'"));
        server.answer("200 OK", "Expires: 600000");

        report(partial.replace("version='0'", "version='4'"));
        assertThat(server.drain()).isEmpty();
        report(partial.replace("version='0'", "version='6'"));

        assertThat(after(Duration.ofSeconds(5)))
                .extracting(request -> request.header("CSeq"))
                .containsExactly("3 SUBSCRIBE");
    }

    @Test
    void aBrokenDocumentIsRefusedAndChangesNothing() throws Exception {
        subscribed();

        assertThat(notifyWith("<!DOCTYPE r [<!ENTITY e 'x'>]>" + document(0, "state='terminated'"), "active"))
                .isEqualTo(400);
        assertThat(notifyWith("<reginfo/>", "active")).isEqualTo(400);
        assertThat(client.state().isOnline()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"403 Forbidden", "404 Not Found", "489 Bad Event"})
    void goesOnWithoutTheEventIfItIsRefused(String refusal) throws Exception {
        builder.authUser("ann@example.org");
        connect(GRANT);

        server.answer(refusal);

        assertThat(after(Duration.ofMinutes(30))).isEmpty();
        assertThat(client.state().isOnline()).isTrue();
    }
}
