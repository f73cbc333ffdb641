package io.mcdata.tests.media;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionRequest;
import io.mcdata.sip.Transport;
import io.mcdata.testing.RawMsrp;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testing.TestCertificate;
import io.mcdata.tests.fixtures.ScriptedMediaFixture;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a scripted peer may say in SDP, in a re-INVITE or in an MSRP REPORT, and what the client does then. */
class MsrpNegotiationTest extends ScriptedMediaFixture {
    private static final String CONTACT = "Contact: <sip:focus@example.org>";
    private static final String SDP = "Content-Type: application/sdp";

    MsrpNegotiationTest() throws IOException {}

    private static String inviteWith(String sdp) {
        return RawSip.request("INVITE", sdp, CONTACT, SDP);
    }

    private static String reinvite(RawSip success, int sequence, String sdp) {
        return inviteWith(sdp)
                .replaceFirst("To: .*", "To: " + success.header("To"))
                .replaceFirst("From: .*", "From: " + success.header("From"))
                .replaceFirst("Call-ID: .*", "Call-ID: " + success.header("Call-ID"))
                .replaceFirst("CSeq: \\d+", "CSeq: " + sequence);
    }

    private static String ack(RawSip success) {
        return inDialog("ACK", success)
                .replaceFirst("CSeq: .*", "CSeq: " + success.header("CSeq").replace("INVITE", "ACK"));
    }

    private static String report(RawSip invite, String messageId, int status) {
        return "MSRP r123 REPORT\r\nTo-Path: " + path(invite) + "\r\nMessage-ID: " + messageId + "\r\nStatus: 000 "
                + status + " Failed\r\n-------r123$\r\n";
    }

    @ParameterizedTest
    @ValueSource(ints = {408, 403})
    void aFailureReportAfterThe200IsAProblemAnd408EndsTheSession(int status) throws Exception {
        connect();
        SdsSession session = client.openSession(SessionRequest.to("sip:bob@example.org"));
        RawSip invite = server.next();
        accept(invite, sdp("sendrecv", "passive"));
        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            SentMessage sent = session.send(session.message().text("help").build());
            String messageId = RawMsrp.header(msrp.answer(200), "Message-ID");
            assertThat(sent.result().get().isAccepted()).isTrue();

            msrp.write(report(invite, "unknown", 481));
            msrp.write(report(invite, messageId, status));

            Problem problem = inbox.problem();
            assertThat(problem.kind()).isEqualTo(Problem.Kind.TRANSFER_FAILED);
            assertThat(problem.toString()).contains(sent.message().messageId().toString(), "reported " + status);
            if (status == 408) {
                assertThat(server.answer("200 OK").text()).startsWith("BYE").contains("cause=480");
                assertThat(session.ended().get()).contains("408");
            } else {
                session.send(session.message().text("again").build());
                assertThat(msrp.takeMessage()).contains("again");
            }
        }
    }

    @Test
    void anOfferWithCemaIsAnsweredWithCemaAndReachedByItsMediaLine() throws Exception {
        connect();
        String anchored = sdp("sendonly", "actpass").replaceFirst(":\\d+/peer", ":9/peer") + "a=msrp-cema\r\n";

        assertThat(server.ask(inviteWith(anchored)).body()).contains("a=msrp-cema\r\n");

        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            assertThat(RawMsrp.header(msrp.answer(200), "To-Path")).isEqualTo("msrp://127.0.0.1:9/peer;tcp");
            assertThat(server.ask(invite("sendonly")).body())
                    .contains("a=path:")
                    .doesNotContain("cema");
        }
    }

    @Test
    void aReinviteWithPortZeroIsAcceptedAndEndsTheTransfer() throws Exception {
        connect();
        RawSip success = server.ask(invite("sendonly"));
        server.send(ack(success));
        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            msrp.ask(RawMsrp.send("send", path(success), "1", "1-4/9", Body.PAYLOAD, "half", '+'));

            RawSip closed = server.ask(
                    reinvite(success, 2, sdp("sendonly", "actpass").replaceFirst("message \\d+", "message 0")));

            assertThat(closed.status()).isEqualTo(200);
            assertThat(closed.body()).contains("m=message 0 TCP/MSRP *\r\n").containsPattern("o=- \\d+ 2 IN");
            assertThat(msrp.next()).isNull();
            assertThat(inbox.problem().toString()).contains("the peer ended the transfer early");
            server.send(ack(closed));
            assertThat(server.answer("200 OK").text()).startsWith("BYE");
        }
    }

    @Test
    void aMessageOverTheAnswersMaxSizeIsNotSent() throws Exception {
        builder.expiry(Duration.ofHours(1));
        connect();
        SentMessage sent = client.send(
                ShortData.to("sip:bob@example.org").text("x".repeat(9_000)).build());
        accept(server.next(), sdp("recvonly", "passive") + "a=max-size:2000\r\n");

        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            assertThat(msrp.next()).isNull();
        }
        assertThat(server.answer("200 OK").text()).startsWith("BYE");
        assertThat(sent.result().get()).isInstanceOfSatisfying(SendResult.NotSent.class, notSent -> {
            assertThat(notSent.obstacle()).isEqualTo(SendResult.Obstacle.TOO_LARGE);
            assertThat(notSent.toString()).contains("at most 2000 octets (a=max-size)");
        });
    }

    @Test
    void aSessionOutlivesAMessageOverTheOffersMaxSize() throws Exception {
        connect();
        server.ask(inviteWith(sdp("sendrecv", "actpass") + "a=max-size:2000\r\n"));
        SdsSession session = inbox.invitation().accept();
        server.send(ack(server.next()));
        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);

            SentMessage large =
                    session.send(session.message().text("x".repeat(2_000)).build());
            session.send(session.message().text("short").build());

            assertThat(msrp.takeMessage()).contains("short");
            assertThat(large.result().get().toString()).contains("a=max-size");
        }
    }

    @Test
    void ourRefreshRepeatsMinSeAndACrossingReinviteGets491() throws Exception {
        connect("Expires: 36000");
        String offer = sdp("sendrecv", "actpass");
        server.ask(RawSip.request("INVITE", offer, CONTACT, SDP, "Session-Expires: 100", "Min-SE: 95"));
        SdsSession session = inbox.invitation().accept();
        RawSip success = server.next();
        server.send(ack(success));
        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            session.opened().get();
            RawSip refresh = after(Duration.ofSeconds(50)).get(0);
            assertThat(refresh.text()).startsWith("INVITE").contains("Min-SE: 95\r\n", "Session-Expires: 100;");

            String crossing = reinvite(success, 2, offer);
            RawSip pending = server.ask(crossing);
            assertThat(pending.status()).isEqualTo(491);
            server.send(ack(pending).replaceFirst("Via: .*", "Via: " + new RawSip(crossing, "TCP").header("Via")));
            assertThat(server.ask(refresh.reply("491 Request Pending").replace(";tag=t\r\n", "\r\n"))
                            .text())
                    .startsWith("ACK");
            server.drain();

            List<RawSip> again = after(Duration.ofSeconds(2));
            assertThat(again).as("the callee waits for at most 2 s").hasSize(1);
            assertThat(server.ask(again.get(0).reply("200 OK", CONTACT).replace(";tag=t\r\n", "\r\n"))
                            .text())
                    .startsWith("ACK");
            assertThat(server.ask(reinvite(success, 3, offer)).status()).isEqualTo(200);
        }
    }

    @Test
    void overTlsWeNeverListenAndTrustTheCertificateWithoutReadingItsFingerprint() throws Exception {
        SSLContext tls = TestCertificate.forLoopback().context();
        InetAddress loopback = InetAddress.getLoopbackAddress();
        builder.transport(Transport.TLS).sslContext(tls);
        connect(RawServer.listening(tls.getServerSocketFactory().createServerSocket(0, 1, loopback)));
        try (ServerSocket secure = tls.getServerSocketFactory().createServerSocket(0, 1, loopback)) {
            String offer = sdp("sendonly", "actpass")
                    .replace("TCP/MSRP", "TCP/TLS/MSRP")
                    .replace("msrp:", "msrps:")
                    .replace("" + listener.getLocalPort(), "" + secure.getLocalPort());

            RawSip refusal = server.ask(inviteWith(offer.replace("actpass", "active")));
            assertThat(refusal.text()).startsWith("SIP/2.0 488").contains("no certificate to listen");

            server.ask(inviteWith(offer + "a=fingerprint:sha-256 " + "00:".repeat(31) + "00\r\n"));
            try (RawMsrp msrp = new RawMsrp(secure.accept())) {
                assertThat(msrp.answer(200)).contains(" SEND\r\n");
            }
        }
    }
}
