package io.mcdata.testkit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.Payload;
import io.mcdata.core.Problem;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.Transport;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;

class UdpTest extends AgainstRawServer {
    private static final ShortData LARGE =
            ShortData.to("sip:bob@example.org").binary(new byte[900]).build();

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
