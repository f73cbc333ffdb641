package io.mcdata.tests.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.Payload;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.Transport;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;

class UdpTest extends ScriptedServerFixture {
    private static final ShortData LARGE = large("sip:bob@example.org");

    UdpTest() {
        builder.transport(Transport.UDP);
    }

    @Test
    void aRequestIsRepeatedAtDoublingGapsUpToT2() throws Exception {
        connecting(RawServer.udp(false));
        RawSip first = server.next();

        List<Integer> repeats = new ArrayList<>();
        for (int millis = 500; millis <= 12_000; millis += 500) {
            for (RawSip repeat : after(Duration.ofMillis(500))) {
                assertThat(repeat).isEqualTo(first);
                repeats.add(millis);
            }
        }

        assertThat(repeats).containsExactly(500, 1_500, 3_500, 7_500, 11_500);
    }

    @Test
    void aSilentRegistrarIsTriedAgainFromANewSocket() throws Exception {
        RawSip first = connect(RawServer.udp(false));
        after(Duration.ofSeconds(300));

        clock.advance(Duration.ofSeconds(20));
        assertThat(inbox.problem().kind()).isEqualTo(Problem.Kind.OFFLINE);
        clock.advance(Duration.ofMillis(500));

        RawSip next = server.next();
        while (next.header("CSeq").startsWith("2 ")) {
            next = server.next();
        }
        assertThat(next.header("Call-ID")).isEqualTo(first.header("Call-ID"));
        assertThat(next.header("Via").replaceFirst(";.*", ""))
                .isNotEqualTo(first.header("Via").replaceFirst(";.*", ""));
    }

    @Test
    void aRepeatedRequestGetsTheSameAnswerAndIsShownOnce() throws Exception {
        connect(RawServer.udp(false));
        String request = RawSip.sds("Once", "");

        assertThat(server.ask(request)).isEqualTo(server.ask(request));
        server.ask(RawSip.sds("Next", ""));

        assertThat(List.of(inbox.message().text(), inbox.message().text())).containsExactly("Once", "Next");
    }

    @Test
    void aPeerThatReusesItsBranchLosesNoMessage() throws Exception {
        connect(RawServer.udp(false));

        for (String text : List.of("One", "Two")) {
            server.ask(RawSip.sds(text, "").replaceFirst("branch=.*", "branch=z9hG4bK1"));
            assertThat(inbox.message().text()).isEqualTo(text);
        }
    }

    @Test
    void aLargeRequestMovesToTcp() throws Exception {
        assertThat(connect(RawServer.udp(true)).transport()).isEqualTo("UDP");

        SentMessage sent = client.send(LARGE);
        RawSip request = server.answer("202 Accepted");

        assertThat(request.transport()).isEqualTo("TCP");
        assertThat(request.header("Via")).startsWith("SIP/2.0/TCP ");
        assertThat(sent.result().get().isAccepted()).isTrue();
    }

    @Test
    void itStaysOnUdpWhenTcpIsRefused() throws Exception {
        builder.maxPayloadSize(Payload.MAX_SIZE);
        connect(RawServer.udp(false));

        client.send(LARGE);
        assertThat(server.next().header("Via")).startsWith("SIP/2.0/UDP ");
        assertThat(client.send(ShortData.to("sip:bob@example.org")
                                .binary(new byte[65_000])
                                .build())
                        .result()
                        .get())
                .hasToString("not sent: the server refuses TCP, and the limit on UDP is 65000 octets");
    }

    @Test
    void theSizeAtWhichARequestMovesIsASetting() throws Exception {
        builder.udpSizeLimit(1_800);
        connect(RawServer.udp(true));

        client.send(HELLO);
        RawSip small = server.answer("202 Accepted");
        client.send(LARGE);

        assertThat(small.text().length()).isGreaterThan(1_200);
        assertThat(small.transport()).isEqualTo("UDP");
        assertThat(server.answer("202 Accepted").transport()).isEqualTo("TCP");
    }

    @Test
    void withoutALimitNoRequestMoves() throws Exception {
        builder.udpSizeLimit(Integer.MAX_VALUE).maxPayloadSize(Payload.MAX_SIZE);
        connect(RawServer.udp(true));

        client.send(LARGE);
        assertThat(server.answer("202 Accepted").transport()).isEqualTo("UDP");
        SentMessage huge = client.send(
                ShortData.to("sip:bob@example.org").binary(new byte[65_000]).build());

        assertThat(huge.result().get()).asString().contains("may not move to TCP");
        assertThat(server.isConnected()).isFalse();
    }

    @Test
    void aConnectionThatHasFallenSilentIsReplaced() throws Exception {
        connect(RawServer.udp(true));
        SentMessage lost = client.send(LARGE);
        server.next();
        Socket forgotten = server.nextConnection();

        after(Duration.ofSeconds(20));
        assertThat(lost.result().get()).isInstanceOf(SendResult.Unconfirmed.class);
        SentMessage next = client.send(LARGE);

        assertThat(server.nextConnection().getPort()).isNotEqualTo(forgotten.getPort());
        assertThat(server.answer("202 Accepted").transport()).isEqualTo("TCP");
        assertThat(next.result().get().isAccepted()).isTrue();
    }

    @Test
    void aConnectionThatStillAnswersOutlivesOneSlowRecipient() throws Exception {
        connect(RawServer.udp(true));
        SentMessage slow = client.send(LARGE);
        String via = server.next().header("Via");
        SentMessage quick = client.send(large("sip:cat@example.org"));
        server.answer("202 Accepted");
        quick.result().get();

        after(Duration.ofSeconds(20));
        slow.result().get();
        client.send(LARGE);

        assertThat(server.next().header("Via")).startsWith(via.substring(0, via.indexOf(';') + 1));
    }

    @Test
    void refusedTcpIsTriedAgainAfterThirtySecondsWhateverTheDate() throws Exception {
        connect(RawServer.udp(false));
        SentMessage first = client.send(LARGE);
        assertThat(server.answer("202 Accepted").transport()).isEqualTo("UDP");
        first.result().get();

        try (RawServer tcp =
                RawServer.listening(new ServerSocket(server.port(), 5, InetAddress.getLoopbackAddress()))) {
            clock.step(Duration.ofDays(-1));
            after(Duration.ofSeconds(30));
            client.send(LARGE);

            assertThat(tcp.answer("202 Accepted").startLine()).startsWith("MESSAGE ");
        }
    }

    @Test
    void onlyEightMessagesOverlapAndTheNinthGetsItsWholeTimeout() throws Exception {
        List<SentMessage> sent = sendNine();
        List<RawSip> eight = new ArrayList<>();
        for (int n = 0; n < 8; n++) {
            eight.add(server.next());
        }
        assertThat(after(Duration.ofSeconds(15))).isSubsetOf(eight);

        for (RawSip request : eight) {
            server.send(request.reply("202 Accepted"));
        }
        RawSip ninth = server.next();
        after(Duration.ofSeconds(15));
        server.send(ninth.reply("202 Accepted"));

        assertThat(ninth.body()).contains("sip:unit8@example.org");
        assertThat(sent).allMatch(message -> message.result().join().isAccepted());
    }

    @Test
    void aMessageThatWaitedBehindSilenceIsNotSent() throws Exception {
        List<SentMessage> sent = sendNine();
        for (int n = 0; n < 8; n++) {
            server.next();
        }

        clock.advance(Duration.ofSeconds(20));

        assertThat(sent.get(0).result().get()).isInstanceOf(SendResult.Unconfirmed.class);
        assertThat(sent.get(8).result().get()).isInstanceOf(SendResult.NotSent.class);
    }

    private List<SentMessage> sendNine() throws Exception {
        builder.udpSizeLimit(Integer.MAX_VALUE);
        connect(RawServer.udp(false));
        return IntStream.range(0, 9)
                .mapToObj(n -> client.send(large("sip:unit" + n + "@example.org")))
                .toList();
    }

    private static ShortData large(String recipient) {
        return ShortData.to(recipient).binary(new byte[900]).build();
    }

    @Test
    void aClosedPortFailsWithoutTheTimeout() throws Exception {
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.udp(false));
        server.next();
        server.close();
        // A socket that a thread is reading lets go of its port a moment after it is closed.
        await().ignoreExceptions()
                .untilAsserted(() -> new DatagramSocket(server.port(), InetAddress.getLoopbackAddress()).close());

        clock.advance(Duration.ofSeconds(1));

        assertThat(failure.get(30, TimeUnit.SECONDS)).hasMessageEndingWith("the server's UDP port is closed");
        assertThat(failure.get().reason()).isEqualTo(ConnectFailedException.Reason.UNREACHABLE);
    }

    @Test
    void aLargeRequestCanComeByTcp() throws Exception {
        int port = contactPort(connect(RawServer.udp(false)));

        try (RawServer byTcp = RawServer.connectedTo(port)) {
            assertThat(byTcp.ask(RawSip.sds("x".repeat(2_000), "")).status()).isEqualTo(200);
        }
    }

    @Test
    void withoutRportTheAnswerGoesToTheViaPortOfTheSource() throws Exception {
        int port = contactPort(connect(RawServer.udp(false)));
        String request = RawSip.sds("Hello", "")
                .replace("127.0.0.1:5060;rport", "127.0.0.3:" + server.port() + ";maddr=127.0.0.3");

        sendFrom("127.0.0.1", port, request);

        assertThat(server.next().status()).isEqualTo(200);
    }

    @Test
    void onlyTheServersAddressIsHeard() throws Exception {
        Assumptions.assumeTrue(System.getProperty("os.name").equals("Linux"), "needs a second loopback address");
        int port = contactPort(connect(RawServer.udp(false)));

        sendFrom("127.0.0.2", port, RawSip.sds("Forged", ""));
        try (Socket stranger =
                new Socket(InetAddress.getLoopbackAddress(), port, InetAddress.getByName("127.0.0.2"), 0)) {
            assertThat(stranger.getInputStream().read()).isEqualTo(-1);
        }
        server.ask(RawSip.sds("Real", ""));

        assertThat(inbox.problem().kind()).isEqualTo(Problem.Kind.FOREIGN_SOURCE);
        assertThat(inbox.message().text()).isEqualTo("Real");
    }

    private static int contactPort(RawSip register) {
        return Integer.parseInt(register.header("Contact").replaceFirst("<sip:ann@127.0.0.1:(\\d+)>.*", "$1"));
    }

    private static void sendFrom(String address, int port, String text) throws IOException {
        try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getByName(address))) {
            socket.send(new DatagramPacket(
                    text.getBytes(ISO_8859_1), text.length(), InetAddress.getLoopbackAddress(), port));
        }
    }
}
