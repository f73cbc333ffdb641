package io.mcdata.tests.media;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.sip.Transport;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawMsrp;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testing.TestCertificate;
import io.mcdata.tests.fixtures.ScriptedMediaFixture;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** INVITE, SDP and MSRP, byte by byte against the forms of TS 24.282 9.2.3. */
class MediaPlaneTest extends ScriptedMediaFixture {
    private static final ShortData LARGE =
            ShortData.to("sip:bob@example.org").text("x".repeat(1_001)).build();

    MediaPlaneTest() throws IOException {}

    @Test
    void oneOctetOverTheLimitGoesByInviteAndMsrpAndIsNotOvertaken() throws Exception {
        connect();
        client.send(ShortData.to("sip:bob@example.org").text("x".repeat(1_000)).build());
        assertThat(server.answer("202 Accepted").startLine()).startsWith("MESSAGE");
        SentMessage sent = client.send(LARGE);
        client.send(HELLO);

        RawSip invite = server.next();
        assertThat(invite.text())
                .startsWith("INVITE sip:mcdata@example.org SIP/2.0")
                .contains(
                        "Supported: timer\r\n",
                        "Session-Expires: 1800\r\n",
                        "*;+g.3gpp.mcdata.sds;require;explicit",
                        "<request-type>one-to-one-sds<",
                        "uri=\"sip:bob@example.org\"");
        assertThat(invite.header("Contact"))
                .endsWith(";+g.3gpp.mcdata.sds;+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcdata.sds\"");
        assertThat(invite.parts(Body.SIGNALLING)).isEmpty();
        assertThat(invite.parts(Body.SDP).get(0))
                .endsWith("m=message " + port(invite) + " TCP/MSRP *\r\na=sendonly\r\na=path:" + path(invite)
                        + "\r\na=accept-types:" + Body.SIGNALLING + " " + Body.PAYLOAD + "\r\na=setup:actpass\r\n");
        RawSip ack = accept(invite, sdp("recvonly", "passive"));
        assertThat(ack.text()).startsWith("ACK sip:focus@example.org ").contains("CSeq: 1 ACK", ";tag=t\r\n");
        assertThat(ack.headers("Route")).containsExactly("<sip:a;lr>", "<sip:b;lr>");
        assertThat(accept(invite, sdp("recvonly", "passive")).text())
                .as("a repeated 200")
                .startsWith("ACK");

        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            assertThat(RawMsrp.header(msrp.answer(200), "From-Path")).isEqualTo(path(invite));
            assertThat(msrp.takeMessage())
                    .containsSubsequence(
                            Body.SIGNALLING,
                            Body.PAYLOAD,
                            RawSip.octets("03 01 78 03ea 01") + "x".repeat(1_001) + "\r\n--");
            assertThat(server.answer("200 OK").text())
                    .startsWith("BYE sip:focus@")
                    .contains("CSeq: 2 BYE", "Reason: SIP;cause=200;text=\"transmission succeeded\"");
            assertThat(msrp.next()).isNull();
        }
        assertThat(sent.result().get().isAccepted()).isTrue();
        assertThat(server.answer("202 Accepted").body()).contains("Hello");
    }

    @Test
    void afterWarning203ItOffersMsrpAndListensIfTheAnswerConnects() throws Exception {
        connect();
        SentMessage sent = client.send(HELLO);
        String signalling = server.answer("403 Forbidden", "Warning: 399 x \"203 too large\"")
                .parts(Body.SIGNALLING)
                .get(0);
        RawSip invite = server.next();
        accept(invite, sdp("recvonly", "active"));

        try (RawMsrp msrp = new RawMsrp(new Socket("127.0.0.1", port(invite)))) {
            assertThat(msrp.ask(RawMsrp.send("bind", path(invite), "1", "1-0/0", null, "", '$')))
                    .isEqualTo(200);
            assertThat(msrp.answer(413)).contains(signalling, "Hello");
            assertThat(server.answer("200 OK").header("Reason")).contains("cause=480");
        }
        assertThat(sent.result().get().toString()).startsWith("refused: 413");
    }

    @Test
    void aRefusedInviteIsAcknowledgedOnItsOwnBranchAndLeavesNoListener() throws Exception {
        connect();
        SentMessage sent = client.send(LARGE);

        RawSip invite = server.answer("403 Forbidden", "Warning: 399 x \"116 no\"");

        assertThat(server.next().text())
                .startsWith("ACK sip:mcdata@example.org ")
                .contains(invite.header("Via"), "CSeq: 1 ACK", ";tag=t\r\n");
        assertThat(sent.result().get().toString()).contains("warning 116");
        assertThatThrownBy(() -> new Socket("127.0.0.1", port(invite)).close()).isInstanceOf(ConnectException.class);
    }

    @Test
    void anInviteWithoutAnAnswerIsCancelledAndALateDialogEnded() throws Exception {
        connect();
        SentMessage sent = client.send(LARGE);
        RawSip invite = server.answer("100 Trying");

        assertThat(after(Duration.ofMinutes(3)))
                .singleElement()
                .extracting(RawSip::text)
                .asString()
                .startsWith("CANCEL sip:mcdata@example.org ")
                .contains(invite.header("Via"), "CSeq: 1 CANCEL");

        assertThat(sent.result().get()).isInstanceOf(SendResult.Unconfirmed.class);
        assertThat(accept(invite, sdp("recvonly", "passive")).text()).startsWith("ACK");
        assertThat(server.next().text()).startsWith("BYE");
    }

    @Test
    void onUdpTheInviteIsRepeatedUntilItIsHeard() throws Exception {
        builder.transport(Transport.UDP);
        connect(RawServer.udp(false));
        client.send(LARGE);
        RawSip invite = server.next();

        assertThat(after(Duration.ofMillis(500))).containsExactly(invite);
        server.send(invite.reply("100 Trying"), "UDP");
        assertThat(after(Duration.ofSeconds(5))).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aStallLeavesNoDialogOrSocketAndIsUnconfirmedOnlyIfContentLeft(boolean bound) throws Exception {
        connect();
        SentMessage sent = client.send(LARGE);
        accept(server.next(), sdp("recvonly", "passive"));

        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            if (bound) {
                msrp.answer(200);
            }
            msrp.next();
            if (bound) {
                assertThat(after(Duration.ofSeconds(20))).isEmpty();
            }
            assertThat(after(Duration.ofSeconds(20)))
                    .singleElement()
                    .extracting(RawSip::text)
                    .asString()
                    .startsWith("BYE")
                    .contains("cause=480");
            assertThat(msrp.next()).isNull();
        }
        assertThat(sent.result().get()).isInstanceOf(bound ? SendResult.Unconfirmed.class : SendResult.NotSent.class);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aMediaPlaneThatRefusesUsIsNoConnection(boolean listening) throws Exception {
        connect();
        SentMessage sent = client.send(LARGE);
        if (!listening) {
            listener.close();
        }
        accept(server.next(), sdp("recvonly", "passive"));
        if (listening) {
            try (RawMsrp msrp = new RawMsrp(listener.accept())) {
                msrp.answer(481);
            }
        }

        assertNotSent(
                sent,
                SendResult.Obstacle.NO_CONNECTION,
                "MSRP did not connect: " + (listening ? "MSRP status 481" : "Connection refused"));
        assertThat(server.next().text()).startsWith("BYE");
    }

    private static void assertNotSent(SentMessage sent, SendResult.Obstacle obstacle, String... words)
            throws Exception {
        assertThat(sent.result().get()).isInstanceOfSatisfying(SendResult.NotSent.class, notSent -> {
            assertThat(notSent.obstacle()).isEqualTo(obstacle);
            assertThat(notSent.toString()).contains(words).doesNotContain("488");
        });
    }

    @Test
    void aSuccessWithoutSdpIsNoRefusal() throws Exception {
        builder.expiry(Duration.ofHours(1));
        connect();
        SentMessage sent = client.send(LARGE);

        server.answer("200 OK", "Contact: <sip:focus@example.org>");

        assertNotSent(sent, SendResult.Obstacle.UNSUPPORTED, "there is no SDP", "a larger payload limit");
    }

    @Test
    void vectorCoresAnswerWithAudioIsNoRefusal() throws Exception {
        String theirs = Files.readString(
                Prerequisites.sharedData("server-messages/vectorcore-invite-answered-with-audio.sip"), ISO_8859_1);
        builder.expiry(Duration.ofHours(1));
        connect();
        SentMessage sent = client.send(LARGE);
        RawSip invite = server.next();
        for (String name : List.of("Via", "From", "Call-ID")) {
            theirs = theirs.replaceFirst(name + ": .*", name + ": " + invite.header(name));
        }

        assertThat(server.ask(theirs).text()).startsWith("ACK sip:mcptt-session-");

        assertThat(server.next().text()).startsWith("BYE");
        assertNotSent(sent, SendResult.Obstacle.UNSUPPORTED, "answered 200", "no MSRP stream", "larger payload limit");
    }

    @ParameterizedTest
    @ValueSource(ints = {202, 408})
    void anMsrpStatusThatIsNoRefusalLeavesTheMessageUnconfirmed(int status) throws Exception {
        connect();
        SentMessage sent = client.send(LARGE);
        accept(server.next(), sdp("recvonly", "passive"));

        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            msrp.answer(status);
            assertThat(sent.result().get())
                    .hasToString("unconfirmed: the transfer broke: the MSRP peer answered " + status);
        }
    }

    @Test
    void behindARelayOnlyTheReportCounts() throws Exception {
        connect();
        SentMessage sent = client.send(LARGE);
        RawSip invite = server.next();
        accept(invite, sdp("recvonly", "passive").replace("/peer;tcp", "/relay;tcp msrp://127.0.0.1:9/far;tcp"));

        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            String chunk = msrp.answer(200);
            assertThat(chunk).contains("/relay;tcp msrp://127.0.0.1:9/far;tcp\r\n", "Success-Report: yes\r\n");
            msrp.write("MSRP r123 REPORT\r\nTo-Path: " + path(invite) + "\r\nMessage-ID: "
                    + RawMsrp.header(chunk, "Message-ID") + "\r\nStatus: 000 403 No\r\n-------r123$\r\n");
            assertThat(sent.result().get().toString()).startsWith("refused: 403");
        }
    }

    @Test
    void overTlsNeitherAPlainAnswerNorAPlainOfferIsTaken() throws Exception {
        SSLContext tls = TestCertificate.forLoopback().context();
        builder.transport(Transport.TLS).sslContext(tls);
        connect(RawServer.listening(
                tls.getServerSocketFactory().createServerSocket(0, 1, InetAddress.getLoopbackAddress())));
        SentMessage sent = client.send(LARGE);
        RawSip invite = server.next();
        assertThat(invite.body()).contains("m=message 9 TCP/TLS/MSRP *", "a=setup:active");

        accept(invite, sdp("recvonly", "passive"));

        assertThat(server.answer("200 OK").text()).startsWith("BYE");
        assertNotSent(sent, SendResult.Obstacle.UNSUPPORTED, "does not fit our offer");
        assertThat(server.ask(invite("sendonly")).status()).isEqualTo(488);
    }

    @Test
    void answersAnotherProductsOfferAndShowsItsMessage() throws Exception {
        String address = "127.0.0.1:" + listener.getLocalPort();
        RawSip theirs = new RawSip(
                Files.readString(Prerequisites.sharedData("peer-messages/cims-sds-msrp-invite.sip"), ISO_8859_1)
                        .replace("10.10.1.21:40200", address)
                        .replace("10.10.1.21", "127.0.0.1")
                        .replace("40200", "" + listener.getLocalPort()),
                "TCP");
        String invite =
                theirs.text().replace("Length: 808", "Length: " + theirs.body().length());
        RawSip sds = new RawSip(RawSip.sds("help", ""), "TCP");
        connect();

        RawSip success = server.ask(invite);

        assertThat(success.text())
                .startsWith("SIP/2.0 200")
                .contains(
                        "Require: timer\r\n",
                        "Session-Expires: 1800;refresher=uas\r\n",
                        "m=message 9 TCP/MSRP *\r\na=recvonly\r\n",
                        "a=setup:active\r\n");
        server.send(invite);
        assertThat(after(Duration.ofMillis(500)))
                .as("once for the missing ACK, and not for the repeat")
                .containsExactly(success);
        server.send(inDialog("ACK", success));
        assertThat(after(Duration.ofSeconds(5))).isEmpty();
        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            assertThat(RawMsrp.header(msrp.answer(200), "To-Path")).isEqualTo("msrp://" + address + "/s1a2b3c4;tcp");
            assertThat(msrp.ask(RawMsrp.send(
                            "send", path(success), "1", "1-*/*", sds.header("Content-Type"), sds.body(), '$')))
                    .isEqualTo(200);
            assertThat(server.ask(inDialog("BYE", success)).status()).isEqualTo(200);
            assertThat(msrp.next()).isNull();
        }
        Message message = inbox.message();
        assertThat(message.text()).isEqualTo("help");
        assertThat(message.from())
                .as("the INVITE's word, not that of XML in the MSRP body")
                .contains(McDataId.of("sip:+82510002001@ptt.cims.example.kr"));
        assertThat(message.group()).contains(McDataId.of("tel:g101"));
        assertThat(server.ask(inDialog("BYE", success)).status()).isEqualTo(481);
    }

    @Test
    void takesThePartsAsTwoMessagesEvenIfTheByeOvertakesThem() throws Exception {
        RawSip sds = new RawSip(RawSip.sds("help", ""), "TCP");
        connect();
        RawSip success = server.ask(invite("sendonly"));

        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            server.ask(inDialog("BYE", success));
            // The client starts to watch for silence only after it has answered.
            server.drain();
            assertThat(msrp.ask(RawMsrp.send("send", path(success), "0", "1-*/*", "text/html", "x", '$')))
                    .isEqualTo(415);
            for (String type : List.of(Body.SIGNALLING, Body.PAYLOAD)) {
                server.drain();
                clock.advance(Duration.ofSeconds(2));
                server.drain();
                assertThat(msrp.ask(RawMsrp.send(
                                "send",
                                path(success),
                                type,
                                "1-*/*",
                                type,
                                sds.parts(type).get(0),
                                '$')))
                        .isEqualTo(200);
            }
        }
        assertThat(inbox.message().text()).isEqualTo("help");
    }

    @Test
    void aTransferThatIsCutIsReportedAndItsDialogEnded() throws Exception {
        connect();
        RawSip success = server.ask(invite("sendonly"));

        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            msrp.ask(RawMsrp.send("send", path(success), "1", "1-4/9", Body.PAYLOAD, "half", '+'));
        }

        Problem problem = inbox.problem();
        assertThat(server.drain()).as("no BYE before the ACK").isEmpty();
        server.send(inDialog("ACK", success));
        assertThat(server.answer("200 OK").text())
                .startsWith("BYE sip:focus@")
                .contains("From: " + success.header("To"));
        assertThat(problem.kind()).isEqualTo(Problem.Kind.TRANSFER_FAILED);
        assertThat(inbox.messages).isEmpty();
    }

    @Test
    void theSeventeenthTransferIsRefused() throws Exception {
        connect();

        for (int n = 1; n <= 17; n++) {
            assertThat(server.ask(invite("sendonly")).status()).isEqualTo(n <= 16 ? 200 : 486);
        }
    }
}
