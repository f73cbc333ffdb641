package io.mcdata.sip.internal.jain.stack;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testing.RawSip;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test fails without the cure for one of JAIN-SIP's faults in dialogs. */
class DialogFaultsTest extends ProviderFixture {
    private static final SipRequest INVITE =
            SipRequest.of("INVITE", "sip:bob@example.org").with("Contact", "<sip:ann@host>");
    private static final String CONTACT = "Contact: <sip:bob@one>";

    private Call answered = call;

    /** JAIN-SIP keeps a dialog until it is deleted, so every test also shows that its course leaves nothing behind. */
    @AfterEach
    void nothingIsLeft() {
        call.end();
        answered.end();
        after(Duration.ofMinutes(5));

        assertThat(List.of(provider.dialogCount(), provider.transactionCount(), agent.liveTransactions(), timerCount()))
                .containsOnly(0);
    }

    /** Rings for the INVITE, which makes {@link #answered}. */
    private RawSip ring(String invite) throws Exception {
        feed(invite, TCP);
        answered = Call.answering(received.get(0).request(), "ours");
        return respond(SipResponse.of(180).with("To", "<sip:ann@example.org>;tag=ours"));
    }

    private RawSip accept() {
        received.get(0)
                .respond(SipResponse.of(200)
                        .with("To", "<sip:ann@example.org>;tag=ours")
                        .with("Contact", "<sip:ann@host>"));
        return sent().get(0);
    }

    private static String inDialog(String method, RawSip response, String... headers) {
        String request = RawSip.request(method, "", headers);
        for (String name : List.of("From", "To", "Call-ID")) {
            request = request.replaceFirst(name + ": .*", name + ": " + response.header(name));
        }
        return request;
    }

    private static List<String> startLines(List<RawSip> messages) {
        return messages.stream()
                .map(each -> each.startLine().replace(" SIP/2.0", ""))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 10})
    void aSecondDevicesSuccessIsAcknowledgedAndEnded(int secondsLater) throws Exception {
        RawSip invite = send(INVITE, UDP);
        String second = invite.reply("200 OK", "Contact: <sip:bob@two>").replace("tag=t", "tag=u");
        feed(invite.reply("180 Ringing").replace("tag=t", "tag=u"), UDP);
        feed(invite.reply("180 Ringing").replace("tag=t", "tag=v"), UDP);
        assertThat(startLines(feed(invite.reply("200 OK", CONTACT), UDP))).containsExactly("ACK sip:bob@one");
        after(Duration.ofSeconds(secondsLater));

        List<RawSip> ending = feed(second, UDP);
        feed(ending.get(1).reply("200 OK"), UDP);

        assertThat(startLines(ending)).containsExactly("ACK sip:bob@two", "BYE sip:bob@two");
        assertThat(startLines(feed(second, UDP))).containsExactly("ACK sip:bob@two");
        assertThat(startLines(feed(invite.reply("200 OK", CONTACT), UDP))).containsExactly("ACK sip:bob@one");
        assertThat(call.inDialog("BYE").map(SipRequest::uri)).contains("sip:bob@one");
        assertThat(outcomes).hasSize(1);
    }

    @Test
    void afterARefusalAProvisionalResponseIsDroppedAndASuccessIsEnded() throws Exception {
        RawSip invite = send(INVITE, UDP);
        feed(invite.reply("486 Busy Here"), UDP);

        assertThat(feed(invite.reply("180 Ringing"), UDP)).isEmpty();
        assertThat(startLines(feed(invite.reply("200 OK", CONTACT).replace("tag=t", "tag=u"), UDP)))
                .containsExactly("ACK sip:bob@one", "BYE sip:bob@one");
        assertThat(startLines(feed(invite.reply("486 Busy Here"), UDP))).containsExactly("ACK sip:bob@example.org");
    }

    @Test
    void aSecondDevicesSuccessIsEndedLongAfterAChallenge() throws Exception {
        feed(send(INVITE, TCP).reply("407 Again"), TCP);
        RawSip invite = send(INVITE, TCP);
        feed(invite.reply("180 Ringing"), TCP);
        after(Duration.ofSeconds(60));
        feed(invite.reply("200 OK", CONTACT), TCP);

        assertThat(startLines(
                        feed(invite.reply("200 OK", "Contact: <sip:bob@two>").replace("tag=t", "tag=u"), TCP)))
                .containsExactly("ACK sip:bob@two", "BYE sip:bob@two");
    }

    @Test
    void onlySixteenDevicesMayRingAndAnyMayAnswer() throws Exception {
        RawSip invite = send(INVITE, TCP);
        for (int device = 0; device < 100; device++) {
            feed(invite.reply("180 Ringing").replace("tag=t", "tag=" + device), TCP);
        }
        assertThat(responseEvents).isEqualTo(16);
        assertThat(provider.dialogCount()).isEqualTo(16);

        assertThat(startLines(feed(invite.reply("200 OK", CONTACT).replace("tag=t", "tag=99"), TCP)))
                .containsExactly("ACK sip:bob@one");
    }

    @Test
    void anInviteOutlivesARepeatOrAnAckThatCannotBeWritten() throws Exception {
        RawSip invite = send(INVITE, UDP);
        congested = true;

        after(Duration.ofSeconds(2));
        assertThat(outcomes).isEmpty();

        feed(invite.reply("180 Ringing"), UDP);
        feed(invite.reply("486 Busy Here"), UDP);
        assertThat(outcomes).singleElement().extracting("response.status").isEqualTo(486);
    }

    @Test
    void aReinviteThatRingsAfterTheByeLeavesNoDialog() throws Exception {
        feed(send(INVITE, TCP).reply("200 OK", CONTACT), TCP);
        RawSip reinvite = send(call.inDialog("INVITE").orElseThrow(), TCP);
        feed(send(call.inDialog("BYE").orElseThrow(), TCP).reply("200 OK"), TCP);

        feed(reinvite.reply("180 Ringing"), TCP);
        after(Duration.ofMinutes(5));

        assertThat(provider.dialogCount()).isZero();
    }

    @Test
    void anInviteThatWasGivenUpIsStillCancelledAndItsDialogEnded() throws Exception {
        RawSip invite = send(INVITE, UDP);
        after(Duration.ofSeconds(20));
        assertThat(after(Duration.ofSeconds(20))).isEmpty();

        assertThat(startLines(feed(invite.reply("180 Ringing"), UDP))).containsExactly("CANCEL sip:bob@example.org");
        assertThat(startLines(feed(invite.reply("200 OK", CONTACT), UDP)))
                .containsExactly("ACK sip:bob@one", "BYE sip:bob@one");
    }

    @Test
    void aChallengedByeGoesAgainInItsDialogAndWithoutOldCredentials() throws Exception {
        RawSip invite = send(INVITE.with("Proxy-Authorization", "Digest nc=1"), TCP);
        RawSip ack = feed(invite.reply("200 OK", CONTACT).replace("tag=t", "tag=a/b"), TCP)
                .get(0);

        feed(
                send(call.inDialog("BYE").orElseThrow().with("Proxy-Authorization", "Digest nc=2"), TCP)
                        .reply("407 Again"),
                TCP);
        assertThat(provider.dialogCount()).isOne();
        RawSip bye = send(call.inDialog("BYE").orElseThrow(), TCP);
        feed(bye.reply("200 OK"), TCP);

        assertThat(ack.headers("Proxy-Authorization")).containsExactly("Digest nc=1");
        assertThat(bye.text())
                .contains("CSeq: 3 BYE", "To: <sip:bob@example.org>;tag=a/b\r\n")
                .doesNotContain("Authorization");
        assertThat(provider.dialogCount()).isZero();
    }

    @Test
    void aRepeatOfAnAcceptedInviteIsAbsorbedAfterItsTransactionHasGone() throws Exception {
        String invite = RawSip.request("INVITE", "", CONTACT);
        ring(invite);
        feed(inDialog("ACK", accept()), TCP);

        assertThat(after(Duration.ofSeconds(10))).isEmpty();
        assertThat(feed(invite, TCP)).isEmpty();
        assertThat(received).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UPDATE", "INVITE", "PRACK", "REFER"})
    void aRequestWithTheLastCseqReachesUsAndItsRefusalMovesNoTarget(String method) throws Exception {
        ring(RawSip.request("INVITE", "", CONTACT));
        RawSip success = accept();
        feed(inDialog("ACK", success), TCP);

        feed(inDialog(method, success, "Contact: <sip:bob@two>"), TCP);

        assertThat(respond(SipResponse.of(405)).text())
                .startsWith("SIP/2.0 405")
                .contains(success.header("To") + "\r\n");
        assertThat(answered.inDialog("BYE").map(SipRequest::uri)).contains("sip:bob@one");
    }

    @Test
    void theAckOfAReinviteWithTheLastCseqIsSeen() throws Exception {
        ring(RawSip.request("INVITE", "", CONTACT));
        RawSip success = accept();
        feed(inDialog("ACK", success), TCP);
        answered.onMissingAck(() -> problem(null, "the ACK was missed"));

        feed(inDialog("INVITE", success, CONTACT), TCP);
        feed(inDialog("ACK", respond(SipResponse.of(200).with("Contact", "<sip:ann@host>"))), TCP);

        assertThat(after(Duration.ofSeconds(40))).isEmpty();
    }

    @Test
    void aRefusedRequestDoesNotEndARingingDialog() throws Exception {
        feed(inDialog("UPDATE", ring(RawSip.request("INVITE", "", CONTACT))), TCP);
        respond(SipResponse.of(481));

        RawSip success = accept();

        assertThat(after(Duration.ofSeconds(2))).containsExactly(success, success);
        assertThat(answered.inDialog("UPDATE")).isPresent();
    }

    @Test
    void aCancelledInviteLeavesNoDialog() throws Exception {
        String invite = RawSip.request("INVITE", "", CONTACT);
        ring(invite);

        feed(invite.replace("INVITE", "CANCEL"), TCP);
        assertThat(respond(SipResponse.of(200)).header("CSeq")).isEqualTo("1 CANCEL");
        received.get(0).respond(SipResponse.of(487));

        assertThat(provider.dialogCount()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"200 OK", "404 Not Found"})
    void anEarlyNotifyWithOtherTagsLeavesNoSecondDialog(String status) throws Exception {
        Flow flow = status.startsWith("200") ? UDP : TCP;
        RawSip subscribe = send(
                SipRequest.of("SUBSCRIBE", "sip:as").with("Event", "presence").with("Contact", "<sip:ann@host>"), flow);

        feed(
                RawSip.request("NOTIFY", "", "Event: presence")
                        .replaceFirst("To: .*", "To: " + subscribe.header("From"))
                        .replaceFirst("Call-ID: .*", "Call-ID: " + call.callId()),
                flow);
        respond(SipResponse.of(200));
        feed(subscribe.reply(status, CONTACT), flow);

        assertThat(provider.dialogCount()).isEqualTo(status.startsWith("200") ? 1 : 0);
    }
}
