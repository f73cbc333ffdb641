package io.mcdata.tests.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.SessionRequest;
import io.mcdata.testing.RawMsrp;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedMediaFixture;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A scripted server goes just past the limits of docs/limits.md. */
class WireLimitsTest extends ScriptedMediaFixture {
    private static final String TYPE = "multipart/mixed;boundary=part";

    WireLimitsTest() throws IOException {}

    private RawSip offer(String sdp) throws Exception {
        return server.ask(
                RawSip.request("INVITE", sdp, "Contact: <sip:focus@example.org>", "Content-Type: application/sdp"));
    }

    /** Returns our 200, once it is acknowledged. */
    private RawSip largeMessageDialog() throws Exception {
        RawSip success = server.ask(invite("sendonly"));
        server.send(inDialog("ACK", success));
        return success;
    }

    private RawMsrp bound() throws IOException {
        RawMsrp msrp = new RawMsrp(listener.accept());
        msrp.answer(200);
        return msrp;
    }

    private static int octetAt(int position, RawMsrp msrp, RawSip success) throws IOException {
        return msrp.ask(RawMsrp.send("send", path(success), "1", position + "-*/*", TYPE, "x", '+'));
    }

    @ParameterizedTest
    @CsvSource({"16, 200", "17, 488"})
    void anSdpHasAtMost16MediaLines(int lines, int status) throws Exception {
        connect();

        assertThat(offer(sdp("sendonly", "actpass") + "m=audio 0 RTP/AVP 0\r\n".repeat(lines - 1))
                        .status())
                .isEqualTo(status);
    }

    @ParameterizedTest
    @CsvSource({"8, 200", "9, 488"})
    void aPathHasAtMost8Hops(int hops, int status) throws Exception {
        connect();
        String hop = "msrp://127.0.0.1:" + listener.getLocalPort() + "/relay;tcp ";

        assertThat(offer(sdp("sendonly", "actpass").replace("a=path:", "a=path:" + hop.repeat(hops - 1)))
                        .status())
                .isEqualTo(status);
    }

    @ParameterizedTest
    @CsvSource({"4096, 200", "4097, 488"})
    void aFileAttributeHasAtMost4096Characters(int length, int status) throws Exception {
        connect();

        assertThat(offer(sdp("sendonly", "actpass") + "a=file-description:" + "x".repeat(length) + "\r\n")
                        .status())
                .isEqualTo(status);
    }

    @Test
    void the65thInvitationToASessionIsRefused() throws Exception {
        connect();
        for (int n = 1; n <= 64; n++) {
            assertThat(server.ask(invite("sendrecv")).status()).isEqualTo(180);
        }

        assertThat(server.ask(invite("sendrecv")).text())
                .startsWith("SIP/2.0 486")
                .contains("Retry-After: ");
    }

    @Test
    void our65thSessionIsNotSent() throws Exception {
        connect();
        SessionRequest request = SessionRequest.to("sip:bob@example.org");
        for (int n = 1; n <= 64; n++) {
            client.openSession(request);
            server.answer("180 Ringing");
        }

        assertThat(client.openSession(request).opened().get()).hasToString("not sent: 64 such dialogs are open");
    }

    @Test
    void ourInvitationIsCancelledAfterThreeMinutes() throws Exception {
        connect();
        client.openSession(SessionRequest.to("sip:bob@example.org"));
        server.answer("180 Ringing");

        assertThat(after(Duration.ofSeconds(179))).isEmpty();
        assertThat(after(Duration.ofSeconds(1)).get(0).startLine()).startsWith("CANCEL ");
    }

    @Test
    void anMsrpMessageHasAtMost2Mib() throws Exception {
        connect();
        RawSip success = largeMessageDialog();

        try (RawMsrp msrp = bound()) {
            assertThat(octetAt(2 << 20, msrp, success)).isEqualTo(200);
            assertThat(octetAt((2 << 20) + 1, msrp, success)).isEqualTo(413);
        }
    }

    @Test
    void anMsrpMessageHasAtMost256SeparatePieces() throws Exception {
        connect();
        RawSip success = largeMessageDialog();

        try (RawMsrp msrp = bound()) {
            for (int n = 1; n <= 257; n++) {
                assertThat(octetAt(2 * n, msrp, success)).isEqualTo(n <= 256 ? 200 : 400);
            }
        }
    }

    @Test
    void unfinishedMsrpMessagesHoldAtMost48Mib() throws Exception {
        connect();
        List<RawMsrp> peers = new ArrayList<>();
        try {
            for (int n = 0; n <= 24; n++) {
                if (n % 7 == 0) {
                    server.ask(invite("sendrecv"));
                    inbox.invitation().accept();
                    server.send(inDialog("ACK", server.next()));
                    peers.add(bound());
                }
                RawMsrp msrp = peers.get(n / 7);
                String to = RawMsrp.header(msrp.frames.get(0), "From-Path");

                assertThat(msrp.ask(RawMsrp.send("send", to, "m" + n, (n < 24 ? 2 << 20 : 1) + "-*/*", TYPE, "x", '+')))
                        .isEqualTo(n < 24 ? 200 : 408);
            }
        } finally {
            for (RawMsrp each : peers) {
                each.close();
            }
        }
    }

    @Test
    void msrpHeadersOver16KibCloseTheConnection() throws Exception {
        connect();
        largeMessageDialog();

        try (RawMsrp msrp = bound()) {
            msrp.write("MSRP abcd SEND\r\nX: " + "x".repeat(16_385 - 19));

            assertThat(msrp.next()).isNull();
        }
        assertThat(inbox.problem().detail()).contains("16384");
    }

    @Test
    void aTrickleEndsAfterTenMinutes() throws Exception {
        builder.timeout(Duration.ofMinutes(5));
        connect("Expires: 36000");
        RawSip success = largeMessageDialog();

        try (RawMsrp msrp = bound()) {
            octetAt(1, msrp, success);
            assertThat(after(Duration.ofMinutes(5))).isEmpty();
            octetAt(2, msrp, success);

            assertThat(after(Duration.ofSeconds(301)).get(0).startLine()).startsWith("BYE ");
        }
        assertThat(inbox.problem().detail()).endsWith("limit of 10 minutes");
    }

    @Test
    void aBodyPastALimitGets400AndTheNextMessageArrives() throws Exception {
        connect();
        String deep = "<a>".repeat(33) + "</a>".repeat(33);
        String[] parts = Collections.nCopies(2 * 1_025, "a/b").toArray(String[]::new);

        for (String request : List.of(
                RawSip.message(Body.MCDATA_INFO, deep), RawSip.message(parts), RawSip.sds("x", "f1".repeat(65)))) {
            assertThat(server.ask(request).status()).isEqualTo(400);
            assertThat(inbox.problem().detail()).contains("limit of ");
        }

        assertThat(server.ask(RawSip.sds("Next", "")).status()).isEqualTo(200);
    }

    @Test
    void aRetryAfterOverAnHourIsTakenAsAnHour() throws Exception {
        connect("Expires: 36000");
        client.send(ShortData.to("sip:bob@example.org")
                .text("x")
                .expiry(Duration.ofDays(1))
                .build());
        server.answer("503 Busy", "Retry-After: 3601");

        assertThat(after(Duration.ofSeconds(3_599))).isEmpty();
        assertThat(after(Duration.ofSeconds(1)).get(0).startLine()).startsWith("MESSAGE ");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void the257thGroupOrAliasIsAProblem(boolean alias) throws Exception {
        connect();

        for (int n = 1; n <= 257; n++) {
            String id = "sip:" + n + "@example.org";
            if (alias) {
                client.activateAlias(id);
            } else {
                client.affiliate(id);
            }
        }

        assertThat(inbox.problem().detail()).isEqualTo("cannot ask for sip:257@example.org: the limit is 256");
    }

    @Test
    void aTokenOver12000CharactersFailsAuthentication() throws Exception {
        builder.register(false).accessToken(() -> "t".repeat(12_001));

        ConnectFailedException failure = connecting(RawServer.tcp()).get();

        assertThat(failure.reason()).isEqualTo(ConnectFailedException.Reason.AUTHENTICATION);
        assertThat(failure).hasMessageContaining("1 to 12000 characters");
    }

    @Test
    void anIMessageOver16KibIsRefused() throws Exception {
        connect();
        RawSip sds = new RawSip(RawSip.sds("x", ""), "TCP");

        RawSip answer = server.ask(RawSip.message(
                Body.MCDATA_INFO,
                sds.parts(Body.MCDATA_INFO).get(0),
                Body.SIGNALLING,
                sds.parts(Body.SIGNALLING).get(0),
                Body.PAYLOAD,
                sds.parts(Body.PAYLOAD).get(0),
                Body.MIKEY,
                "x".repeat(16_385)));

        assertThat(answer.status()).isEqualTo(606);
        assertThat(inbox.problem().detail()).contains("limit of 16384 octets");
    }

    @Test
    void aTokenSupplierThatHangsFourTimesIsNotCalledAgain() throws Exception {
        CompletableFuture<String> stuck = new CompletableFuture<>();
        AtomicInteger calls = new AtomicInteger();
        builder.register(false).accessToken(() -> {
            calls.incrementAndGet();
            return stuck.join();
        });
        connecting(RawServer.tcp());
        client.start();
        try {
            await().pollInterval(Duration.ofMillis(5)).until(() -> {
                clock.advance(Duration.ofSeconds(20));
                return client.state().toString().contains("stuck in 4 calls");
            });

            await().pollInterval(Duration.ofMillis(5)).until(() -> calls.get() == 4);
        } finally {
            stuck.complete("token");
        }
    }
}
