package io.mcdata.tests.sds;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.testing.Ports;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DownlinkTest extends ScriptedServerFixture {
    static Stream<Arguments> badRequests() {
        String good = RawSip.sds("Hello", "");
        String sds = RawSip.octets("01 006ab66240" + "11".repeat(32));
        Problem.Kind malformed = Problem.Kind.MALFORMED;
        Problem.Kind unsupported = Problem.Kind.UNSUPPORTED;
        return Stream.of(
                Arguments.of(400, malformed, "From", good.replace("From: <sip:mcdata@example.org>", "From: <<<")),
                Arguments.of(400, malformed, "Call-ID", good.replace("Call-ID", "X")),
                Arguments.of(400, malformed, "Via", good.replace("SIP/2.0/TCP", "///")),
                Arguments.of(400, malformed, "CSeq", good.replace("1 MESSAGE", "1 INFO")),
                Arguments.of(400, malformed, "closing delimiter", good.replace("--part--\r\n", "\0".repeat(10))),
                Arguments.of(400, malformed, "XML", good.replace("</mcdata-Params>", "</mcdata-Parxms>")),
                Arguments.of(
                        400,
                        malformed,
                        "DTD",
                        RawSip.message(Body.MCDATA_INFO, "<!DOCTYPE a><a/>", Body.SIGNALLING, sds)),
                Arguments.of(
                        400,
                        malformed,
                        "Message ID at offset 22",
                        RawSip.message(Body.SIGNALLING, sds.substring(0, 30))),
                Arguments.of(400, malformed, "DATA PAYLOAD", RawSip.message(Body.SIGNALLING, sds)),
                Arguments.of(
                        400,
                        malformed,
                        "signalling",
                        RawSip.message(Body.PAYLOAD, RawSip.octets("03 01 78 0002 01 41"))),
                Arguments.of(400, malformed, "no body", RawSip.request("MESSAGE", "")),
                Arguments.of(413, malformed, "262144", RawSip.request("MESSAGE", "x".repeat(300_000))),
                Arguments.of(415, unsupported, "text/plain", RawSip.request("MESSAGE", "Hi", "c: text/plain")),
                Arguments.of(415, unsupported, "compressed", good.replace("Max-Forwards: 70", "e: gzip")),
                Arguments.of(420, unsupported, "100rel", good.replace("Max-Forwards: 70", "Require: 100rel")),
                Arguments.of(405, unsupported, "REFER", RawSip.request("REFER", "")));
    }

    @ParameterizedTest(name = "{0} {2}")
    @MethodSource("badRequests")
    void aBadRequestIsRefusedAndReportedAndTheNextArrives(int status, Problem.Kind kind, String words, String bad)
            throws Exception {
        connect();

        server.send(bad + RawSip.sds("Next", ""));

        assertThat(server.next().status()).isEqualTo(status);
        assertThat(server.next().status()).isEqualTo(200);
        Problem problem = inbox.problem();
        assertThat(problem.kind()).isEqualTo(kind);
        assertThat(problem.detail()).contains(words);
        assertThat(inbox.message().text()).isEqualTo("Next");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 12, 100})
    void aBodyThatIsCutOffIsNeverDelivered(int missing) throws Exception {
        connect();
        String whole = RawSip.sds("Do not enter the building", "");

        server.send(whole.substring(0, whole.length() - missing));
        server.nextConnection().shutdownOutput();

        assertThat(server.next().status()).isEqualTo(400);
        assertThat(inbox.problem().detail()).contains("cut off");
        assertThat(inbox.problem().kind()).isEqualTo(Problem.Kind.OFFLINE);
        assertThat(inbox.messages).isEmpty();
    }

    @Test
    void anOddViaOrTagCannotCostAMessageOrTheHeap() throws Exception {
        connect();

        for (String tail : List.of(" (c\\", ";rport=x", ";;=;\"")) {
            String request = RawSip.sds("Hello", "")
                    .replace("\r\nFrom", tail + "\r\nFrom")
                    .replace("tag=1", "tag=a/b+c");
            assertThat(server.ask(request).status()).as(tail).isEqualTo(200);
        }
    }

    @Test
    void aMessageForWhoeverHadOurPortBeforeIsNotOurs() throws Exception {
        String contact = connect().header("Contact").replaceFirst("<(.*?)>.*", "$1");
        String request = RawSip.sds("Hello", "").replaceFirst("sip:ann@example.org", contact);

        assertThat(server.ask(request.replaceFirst("sip:ann@", "sip:day@")).status())
                .isEqualTo(404);
        assertThat(inbox.problem().detail()).contains("sip:day@");
        assertThat(server.ask(request).status()).isEqualTo(200);
    }

    @Test
    void anExecutorThatThrowsLosesNothing() throws Exception {
        builder.callbackExecutor(task -> {
            throw new IllegalStateException("the toolkit has not started");
        });
        connect();

        for (String text : List.of("One", "Two")) {
            server.ask(RawSip.sds(text, ""));
            assertThat(inbox.message().text()).isEqualTo(text);
        }
    }

    @Test
    void headersThatWeDoNotNeedCannotCostAMessage() throws Exception {
        connect();
        String odd =
                "Expires: 4294967295\r\nDate: yesterday\r\nP-Asserted-Service: URN:X, urn:y\r\nContact: <<\r\na: *";

        RawSip response = server.ask(
                RawSip.sds("Hello", "").replace("Max-Forwards: 70", odd).replace("Call-ID:", "i:"));

        assertThat(response.status()).isEqualTo(200);
        assertThat(inbox.message().from()).contains(McDataId.of("sip:bob@example.org"));
    }

    @Test
    void aResponseKeepsEveryViaInOrder() throws Exception {
        connect();

        RawSip response =
                server.ask(RawSip.sds("Hello", "").replace("Max-Forwards: 70", "v: SIP/2.0/UDP b, SIP/2.0/UDP c"));

        assertThat(response.headers("Via")).hasSize(3).endsWith("SIP/2.0/UDP b", "SIP/2.0/UDP c");
        assertThat(response.header("To")).startsWith("<sip:ann@example.org>;tag=");
    }

    @Test
    void tdu1DecidesBetweenOneNotificationAndTwo() throws Exception {
        connect();
        server.ask(RawSip.sds("Read in time", "83"));
        assertThat(after(Duration.ofMillis(119))).isEmpty();
        client.markRead(inbox.message());
        assertThat(server.answer("202 Accepted").parts(Body.SIGNALLING).get(0)).startsWith(RawSip.octets("05 04"));

        server.ask(RawSip.sds("Read late", "83"));
        assertThat(after(Duration.ofMillis(120)))
                .singleElement()
                .satisfies(delivered ->
                        assertThat(delivered.parts(Body.SIGNALLING).get(0)).startsWith(RawSip.octets("05 02")));
        client.markRead(inbox.message());
        assertThat(server.next().parts(Body.SIGNALLING).get(0)).startsWith(RawSip.octets("05 03"));
    }

    @Test
    void aServerMayConnectToTheContactInstead() throws Exception {
        Assumptions.assumeTrue(System.getProperty("os.name").equals("Linux"), "only Linux is known to share the port");
        connect();

        try (RawServer second = RawServer.connectedTo(server.nextConnection().getPort())) {
            assertThat(second.ask(RawSip.sds("Hello", "")).status()).isEqualTo(200);
        }
    }

    @Test
    void aClientWithAPortOfItsOwnListensBeforeItsServerIsUp() throws Exception {
        int port = Ports.free();
        builder.register(false).localAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        assertThat(connecting(RawServer.udp(false)).get()).isNull();

        try (RawServer peer = RawServer.connectedTo(port)) {
            assertThat(peer.ask(RawSip.sds("Hello", "")).status()).isEqualTo(200);
        }
    }

    @Test
    void noLogOrTraceHoldsASecretAndNoLogHoldsText() throws Exception {
        List<String> log = new CopyOnWriteArrayList<>();
        List<String> trace = new CopyOnWriteArrayList<>();
        java.util.logging.Logger root = java.util.logging.Logger.getLogger("");
        java.util.logging.Level level = root.getLevel();
        java.util.logging.Handler handler = new java.util.logging.StreamHandler() {
            @Override
            public void publish(java.util.logging.LogRecord entry) {
                log.add(new java.util.logging.SimpleFormatter().format(entry));
            }
        };
        root.addHandler(handler);
        root.setLevel(java.util.logging.Level.ALL);
        try {
            builder.password("PASSWORD")
                    .trace(packet -> trace.add(packet.bytes().toUtf8()));
            connect();
            client.onMessage(message -> {
                throw new IllegalStateException(message.text());
            });
            server.ask(RawSip.sds("TEXT", "").replace("From: <", "From: <<"));
            server.ask(RawSip.sds("TEXT", ""));
            client.send(ShortData.to("sip:bob@example.org").text("TEXT").build());
            server.answer("407 Who", "Proxy-Authenticate: Digest realm=\"r\", nonce=\"n\"");
            String response = server.next().header("Proxy-Authorization").replaceFirst(".*response=", "");
            server.close();
            await().until(() -> inbox.problems.size() == 3);
            assertThat(client.send(ShortData.to("sip:bob@example.org")
                                    .text("TEXT")
                                    .build())
                            .result()
                            .get())
                    .isInstanceOf(SendResult.NotSent.class);

            assertThat(String.join("", log))
                    .contains("MALFORMED", "LISTENER_FAILED", "OFFLINE")
                    .doesNotContain("TEXT", "PASSWORD", response);
            assertThat(String.join("", trace))
                    .contains("TEXT", "response=\"***")
                    .doesNotContain("PASSWORD", response);
        } finally {
            root.removeHandler(handler);
            root.setLevel(level);
        }
    }
}
