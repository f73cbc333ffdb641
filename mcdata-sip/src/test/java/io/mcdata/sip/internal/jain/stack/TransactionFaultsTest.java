package io.mcdata.sip.internal.jain.stack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gov.nist.javax.sip.header.SIPHeaderNamesCache;
import gov.nist.javax.sip.parser.StringMsgParser;
import io.mcdata.mime.Body;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testing.RawSip;
import java.lang.reflect.Field;
import java.text.ParseException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test fails without the cure for one of JAIN-SIP's faults in messages and transactions. */
class TransactionFaultsTest extends ProviderFixture {
    private static final SipRequest MESSAGE = SipRequest.of("MESSAGE", "sip:bob@example.org");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "CSeq: 4294967295 MESSAGE",
                "From: <sip:b;x=YWJj==>;tag=1",
                "From: <sip:b>;tag=YWJj==",
                "To: <sip:a>;tag=a/b"
            })
    void aHeaderThatTheLibraryRefusesIsAnsweredAsItCame(String line) throws Exception {
        String name = line.substring(0, line.indexOf(':'));
        assertThatThrownBy(() -> StringMsgParser.parseSIPHeader(line + "\n")).isInstanceOf(ParseException.class);

        feed(RawSip.request("MESSAGE", "").replaceFirst(name + ": .*", line), TCP);

        assertThat(respond(SipResponse.of(200)).text()).contains(line + "\r\n");
    }

    @Test
    void ourOwnHeadersLeaveAsTheyWereWrittenAndOneOnALine() {
        List<String> lines = List.of(
                "Route: <sip:a;lr>",
                "Route: <sip:b;x=YWJj==;lr>",
                "P-Preferred-Service: URN:X, urn:y",
                "Expires: 4294967295",
                "Contact: <sip:c>;+g.3gpp.icsi-ref=\"a\";+g.3gpp.icsi-ref=\"b\"",
                "Authorization: Digest realm=\"one\"",
                "Authorization: Digest realm=\"two\"",
                "Proxy-Authorization: Digest realm=\"three\"",
                "Proxy-Authorization: Digest realm=\"four\"");
        SipRequest request = MESSAGE;
        for (String line : lines) {
            request = request.with(line.split(": ")[0], line.split(": ")[1]);
        }

        RawSip sent = send(request.with(Body.of("text/plain;charset=UTF-16;b=a=", new byte[] {0, -1})), TCP);

        assertThat(sent.text().lines()).containsAll(lines).contains("Content-Type: text/plain;charset=UTF-16;b=a=");
        assertThat(sent.body()).isEqualTo(RawSip.octets("00ff"));
    }

    @Test
    void aPeersHeaderNamesDoNotStayInTheLibrarysCache() throws Exception {
        Field cache = SIPHeaderNamesCache.class.getDeclaredField("lowercaseMap");
        cache.setAccessible(true);
        SIPHeaderNamesCache.toLowerCase("X-Seen");

        feed(RawSip.request("MESSAGE", "", "X-From-A-Peer: 1"), TCP);

        assertThat(received.get(0).request().header("X-From-A-Peer")).contains("1");
        Map<?, ?> names = (Map<?, ?>) cache.get(null);
        assertThat(names.containsKey("X-Seen")).isTrue();
        assertThat(names.containsKey("X-From-A-Peer")).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"MESSAGE", "INVITE", "NOTIFY", "PUBLISH"})
    void aRequestWithoutMaxForwardsContactOrEventIsAnswered(String method) throws Exception {
        feed(RawSip.request(method, "").replace("Max-Forwards: 70\r\n", ""), TCP);

        assertThat(respond(SipResponse.of(403)).status()).isEqualTo(403);
    }

    @ParameterizedTest
    @ValueSource(strings = {";branch=z9hG4bK1", ";branch=1", ""})
    void aReusedOrMissingBranchLosesNoMessage(String branch) throws Exception {
        String first = RawSip.request("MESSAGE", "").replaceFirst(";branch=.*", branch);

        feed(first, UDP);
        feed(first.replace("CSeq: 1", "CSeq: 2"), UDP);
        feed(first.replace("Call-ID: ", "Call-ID: x"), UDP);
        feed(first, UDP);

        assertThat(received).hasSize(3);
    }

    @Test
    void aResponseWithOurBranchAndAnotherMethodEndsNothing() throws Exception {
        String reply = send(MESSAGE, TCP).reply("200 OK");

        feed(reply.replace("1 MESSAGE", "1 OPTIONS"), TCP);
        assertThat(outcomes).isEmpty();

        feed(reply, TCP);
        assertThat(outcomes).singleElement().matches(outcome -> outcome.isSuccess());
    }

    @Test
    void aRefusalAndItsRepeatsGoToTheSourceWhateverTheViaNames() throws Exception {
        String invite = RawSip.request("INVITE", "").replace(";rport", ";maddr=127.0.0.2;rport");
        feed(invite, UDP);
        RawSip refusal = respond(SipResponse.of(486));

        assertThat(after(Duration.ofMillis(1_500))).containsExactly(refusal, refusal);
        assertThat(feed(invite, UDP)).containsExactly(refusal);
        assertThat(flowsUsed).containsOnly(UDP);

        feed(invite.replace("INVITE", "ACK"), UDP);
        assertThat(after(Duration.ofSeconds(40))).isEmpty();
    }

    @Test
    void aRequestIsNotRepeatedOnAConnectionAfterAProvisionalResponse() throws Exception {
        feed(send(MESSAGE, TCP).reply("100 Trying"), TCP);

        assertThat(after(Duration.ofSeconds(19))).isEmpty();
    }

    @Test
    void whatAHandlerThrowsIsNotSwallowed() throws Exception {
        RawSip request = send(MESSAGE, TCP);
        agent.send(call.next(MESSAGE), TCP, Duration.ofSeconds(1), outcome -> {
            throw new IllegalStateException("a fault in a procedure");
        });
        String reply = sent().get(0).reply("200 OK");

        assertThatThrownBy(() -> feed(reply, TCP)).hasMessage("a fault in a procedure");
        feed(request.reply("200 OK"), TCP);
        assertThat(outcomes).hasSize(1);
    }
}
