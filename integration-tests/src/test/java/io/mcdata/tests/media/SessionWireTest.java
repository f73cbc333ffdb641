package io.mcdata.tests.media;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.SentMessage;
import io.mcdata.mime.Body;
import io.mcdata.sip.ClientState;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionRequest;
import io.mcdata.testing.Bytes;
import io.mcdata.testing.RawMsrp;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedMediaFixture;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** SDS sessions and their timers, byte by byte against TS 24.282 9.2.4 and RFC 4028. */
class SessionWireTest extends ScriptedMediaFixture {
    SessionWireTest() throws IOException {}

    private static String with(String message, String... headers) {
        return message.replaceFirst("Content-Length", String.join("\r\n", headers) + "\r\nContent-Length");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UPDATE", "INVITE"})
    void weRefreshAtHalfTimeAndEndASessionThatThePeerHasForgotten(String method) throws Exception {
        connect("Expires: 36000");
        SdsSession session = client.openSession(
                SessionRequest.toGroup("sip:fire@example.org").withPriority(9));
        server.answer("422 Session Interval Too Small", "Min-SE: 2000");
        assertThat(server.next().text()).startsWith("ACK");
        RawSip invite = server.next();
        assertThat(invite.text())
                .contains(
                        "Session-Expires: 2000\r\n",
                        "Min-SE: 2000\r\n",
                        ">group-sds-session<",
                        "<anyExt><user-requested-priority>9<",
                        "a=sendrecv\r\n");
        server.ask(with(
                success(invite, sdp("sendrecv", "passive")),
                "Session-Expires: 2000;refresher=uac",
                "Allow: BYE, " + method));
        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            assertThat(session.opened().get().isAccepted()).isTrue();
            session.send(session.message().text("x").build());
            assertThat(msrp.takeMessage())
                    .as("the Sender IE")
                    .contains(RawSip.octets("51 0013") + "sip:ann@example.org");
            await().until(() -> client.metrics().accepted() == 1);

            assertThat(after(Duration.ofSeconds(999)))
                    .as("a silent session is no stall")
                    .isEmpty();
            RawSip refresh = after(Duration.ofSeconds(1)).get(0);
            assertThat(refresh.text())
                    .startsWith(method + " sip:focus@example.org ")
                    .contains("Session-Expires: 2000;refresher=uac");
            assertThat(refresh.body())
                    .isEqualTo(
                            method.equals("UPDATE")
                                    ? ""
                                    : invite.parts(Body.SDP).get(0));
            server.send(
                    refresh.reply("200 OK", "Contact: <sip:moved@example.org>", "Session-Expires: 100;refresher=uac")
                            .replace(";tag=t;tag=t", ";tag=t"));
            assertThat(server.drain())
                    .hasSize(method.equals("UPDATE") ? 0 : 1)
                    .allSatisfy(ack -> assertThat(ack.headers("Route")).containsExactly("<sip:a;lr>", "<sip:b;lr>"));

            RawSip second = after(Duration.ofSeconds(50)).get(0);
            assertThat(second.text()).startsWith(method + " sip:moved@example.org ");
            server.send(second.reply("481 Gone"));
            assertThat(session.ended().get()).contains("481");
            for (String frame = msrp.next(); frame != null; frame = msrp.next()) {
                assertThat(frame).as("only keep-alives").contains("Byte-Range: 1-0/0");
            }
        }
    }

    @Test
    void aPeerThatStopsRefreshingGetsAByeAndNotificationsGoAloneInASend() throws Exception {
        connect("Expires: 36000");
        assertThat(server.ask(with(invite("sendrecv"), "Session-Expires: 89")).header("Min-SE"))
                .isEqualTo("90");
        RawSip ringing = server.ask(with(invite("sendrecv"), "Supported: timer", "Session-Expires: 90;refresher=uac"));
        SdsSession session = inbox.invitation().accept();
        RawSip success = server.next();
        assertThat(List.of(ringing.status(), ringing.header("To"))).containsExactly(180, success.header("To"));
        assertThat(success.text()).contains("Session-Expires: 90;refresher=uac", "Require: timer", "a=sendrecv");
        server.send(inDialog("ACK", success));
        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            RawSip sds = new RawSip(RawSip.sds("help", "81 51 0013" + Bytes.hexOf("sip:joe@example.org")), "TCP");
            msrp.write(RawMsrp.send(
                    "send",
                    path(success),
                    "1",
                    "1-*/*",
                    sds.header("Content-Type"),
                    sds.body(),
                    '$',
                    "Failure-Report: no"));
            String notification = msrp.answer(200);
            assertThat(RawMsrp.header(notification, "Content-Type")).isEqualTo(Body.SIGNALLING);
            assertThat(RawMsrp.content(notification)).startsWith(RawSip.octets("05 02"));
            await().until(() -> client.metrics().outboxDepth() == 0);

            assertThat(after(Duration.ofSeconds(45))).isEmpty();
            assertThat(server.ask(with(
                                    inDialog("UPDATE", success),
                                    "Supported: timer",
                                    "Session-Expires: 90;refresher=uac"))
                            .status())
                    .isEqualTo(200);
            assertThat(after(Duration.ofSeconds(59))).isEmpty();
            assertThat(after(Duration.ofSeconds(1)).get(0).text()).startsWith("BYE");
            assertThat(session.ended().get()).isEqualTo("the session was not refreshed in time");
        }
    }

    @ParameterizedTest
    @CsvSource({"200, 2", "400, 1", "0, 1"})
    void anIdleSessionSendsEmptySendsOnlyWhileThePeerTakesThem(int status, int expected) throws Exception {
        connect("Expires: 36000");
        SdsSession session = client.openSession(SessionRequest.to("sip:bob@example.org"));
        accept(server.next(), sdp("sendrecv", "passive"));
        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            session.opened().get();
            for (int n = 0; n < expected; n++) {
                await().until(() -> clock.pending().contains(Duration.ofSeconds(60)));
                assertThat(after(Duration.ofSeconds(60))).isEmpty();
                String probe = status == 0 || n == 1 ? msrp.next() : msrp.answer(status);
                assertThat(probe).contains(" SEND\r\n", "Byte-Range: 1-0/0").doesNotContain("Content-Type");
            }
            for (int minute = 0; minute < 5; minute++) {
                assertThat(after(Duration.ofSeconds(60))).isEmpty();
            }

            SentMessage sent = session.send(session.message().text("still here").build());

            assertThat(msrp.takeMessage()).contains("still here");
            assertThat(sent.result().get().isAccepted()).isTrue();
        }
    }

    @Test
    void aDialogGetsOurNewContactAfterAReconnect() throws Exception {
        connect("Expires: 36000");
        server.nextConnection();
        SdsSession session = client.openSession(SessionRequest.to("sip:bob@example.org"));
        RawSip invite = server.next();
        server.ask(with(success(invite, sdp("sendrecv", "passive")), "Allow: BYE, UPDATE"));
        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            session.opened().get();

            server.hangUp();
            await().until(() -> client.state().phase() != ClientState.Phase.ONLINE);
            await().until(() -> {
                clock.advance(Duration.ofMillis(250));
                return client.state().phase() != ClientState.Phase.OFFLINE;
            });
            RawSip register = server.answer("200 OK", "Expires: 36000");

            RawSip refresh = server.next();
            assertThat(refresh.text()).startsWith("UPDATE sip:focus@example.org ");
            String address = register.header("Contact").replaceFirst("[;>].*", "");
            assertThat(refresh.header("Contact")).startsWith(address).contains(";+g.3gpp.mcdata.sds");
            assertThat(session.ended()).isNotDone();
        }
    }

    @Test
    void signallingThatStaysAloneIsHandedOverWhenTheSessionEnds() throws Exception {
        connect();
        server.ask(invite("sendrecv"));
        inbox.invitation().accept();
        RawSip success = server.next();
        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            assertThat(msrp.ask(RawMsrp.send(
                            "send",
                            path(success),
                            "1",
                            "1-*/*",
                            Body.SIGNALLING,
                            RawSip.octets("01 006ab66240" + "11".repeat(32) + "7e 0006 457CCC01A1B3"),
                            '$')))
                    .isEqualTo(200);
            server.ask(inDialog("BYE", success));
        }
        assertThat(inbox.message().position()).isPresent();
    }

    @Test
    void anInvitationEndsByCancelOrAfterTdu2() throws Exception {
        connect();
        String invite = invite("sendrecv");
        assertThat(server.ask(invite).status()).isEqualTo(180);
        assertThat(server.ask(invite.replace("INVITE", "CANCEL")).text())
                .startsWith("SIP/2.0 200")
                .contains("1 CANCEL");
        assertThat(server.next().text()).startsWith("SIP/2.0 487").contains("1 INVITE");

        server.ask(invite("sendrecv"));
        assertThat(after(Duration.ofSeconds(59))).isEmpty();
        assertThat(after(Duration.ofSeconds(1))).extracting(RawSip::status).containsExactly(480);
    }

    @Test
    void aMessageThatTheSessionBreaksUnderGoesStandalone() throws Exception {
        builder.expiry(Duration.ofHours(1));
        connect();
        SdsSession session = client.openSession(SessionRequest.to("sip:bob@example.org"));
        SentMessage sent = session.send(session.message().text("help").build());
        RawSip invite = server.answer("180 Ringing");
        assertThat(after(Duration.ofSeconds(50)))
                .as("a person has longer than the timeout")
                .isEmpty();
        accept(invite, sdp("sendrecv", "passive"));
        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            assertThat(msrp.next()).contains("help");
        }
        await().until(() -> clock.pending().contains(Duration.ofSeconds(2))
                && clock.pending().get(0).toMillis() <= 500);

        List<RawSip> next = after(Duration.ofSeconds(2));

        RawSip message = next.stream()
                .filter(each -> each.text().startsWith("MESSAGE"))
                .findFirst()
                .orElseThrow();
        server.send(message.reply("202 Accepted"));
        assertThat(message.body()).contains("help");
        assertThat(sent.result().get().isAccepted()).isTrue();
    }
}
