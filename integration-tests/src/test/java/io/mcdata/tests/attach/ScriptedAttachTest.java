package io.mcdata.tests.attach;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.SessionRequest;
import io.mcdata.sip.Transport;
import io.mcdata.testing.Ports;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An attached client against a scripted peer: which side gets a request, and what a slow peer or client causes. */
class ScriptedAttachTest {
    private static final String HOSTS_OK = "SIP/2.0 200 From the host";

    private final BlockingQueue<String> heard = new LinkedBlockingQueue<>();

    private McDataClient online(StockHost host, String name, String contactName) throws Exception {
        host.attachment.registered(StockHost.user(name), host.contact(contactName), List.of());
        McDataClient client = host.client(name).build();
        client.onMessage(message -> heard.add(name + " " + message.text()));
        client.connect();
        return client;
    }

    private static ShortData.Builder toBob(String text) {
        return ShortData.to(StockHost.user("bob")).text(text);
    }

    static Stream<Arguments> requests() {
        String text = "Content-Type: text/plain";
        String mention = "\r\nContent-Type: application/vnd.3gpp.mcdata-info+xml";
        return Stream.of(
                Arguments.of(RawSip.sds("no service headers", ""), "SIP/2.0 200 OK"),
                Arguments.of(RawSip.sds("cut off", "").replace("--part--", "--part.."), "SIP/2.0 400"),
                Arguments.of(RawSip.request("MESSAGE", "x", text, "a: *;+g.3gpp.mcdata.sds"), "SIP/2.0 415"),
                Arguments.of(RawSip.request("MESSAGE", "x", text, "Accept-Contact: *;+g.3gpp.mcptt"), HOSTS_OK),
                Arguments.of(RawSip.request("MESSAGE", mention, text), HOSTS_OK),
                Arguments.of(RawSip.message("application/vnd.3gpp.mcptt-info+xml", "<a/>"), HOSTS_OK),
                Arguments.of(RawSip.request("OPTIONS", ""), HOSTS_OK),
                Arguments.of(RawSip.sds("no client", "").replace("sip:ann@", "sip:eve@"), "SIP/2.0 480"));
    }

    @ParameterizedTest
    @MethodSource("requests")
    void eachRequestGoesToItsOwner(String request, String answer) throws Exception {
        try (StockHost host = new StockHost(Transport.TCP, Ports.free());
                McDataClient ann = online(host, "ann", "ann");
                RawServer peer = RawServer.connectedTo(host.port)) {
            assertThat(peer.ask(request).startLine()).startsWith(answer);
            assertThat(host.events.isEmpty()).isEqualTo(!answer.equals(HOSTS_OK));
            assertThat(ann.state().isOnline()).isTrue();
        }
    }

    @Test
    void theContactPicksTheClientAndTheToHeaderDecidesWhenUsersShareAContact() throws Exception {
        try (StockHost host = new StockHost(Transport.TCP, Ports.free());
                McDataClient ann = online(host, "ann", "desk");
                McDataClient cy = online(host, "cy", "desk");
                McDataClient di = online(host, "di", "5551");
                RawServer peer = RawServer.connectedTo(host.port)) {
            peer.ask(addressed(host.contact("desk"), cy.id().toString()));
            assertThat(heard.take()).isEqualTo("cy x");
            peer.ask(addressed(host.contact("desk"), ann.id().toString()));
            assertThat(heard.take()).isEqualTo("ann x");
            peer.ask(addressed(host.contact("%35551"), "sip:all@example.org"));
            assertThat(heard.take()).isEqualTo("di x");
            assertThat(di.metrics().received()).isEqualTo(1);
        }
    }

    private static String addressed(String requestUri, String to) {
        return RawSip.sds("x", "")
                .replace("MESSAGE sip:ann@example.org", "MESSAGE " + requestUri)
                .replace("To: <sip:ann@example.org>", "To: <" + to + ">");
    }

    @Test
    void aRequestIsRefusedBeforeTheClientStartsAndAfterItClosesAndIsTheHostsAfterTheAttachmentCloses()
            throws Exception {
        try (StockHost host = new StockHost(Transport.TCP, Ports.free());
                RawServer peer = RawServer.connectedTo(host.port)) {
            try (McDataClient ann = host.client("ann").register(false).build()) {
                ann.onMessage(message -> {});
                assertThat(peer.ask(RawSip.sds("early", "")).status()).isEqualTo(480);
                ann.connect();
                assertThat(peer.ask(RawSip.sds("in time", "")).status()).isEqualTo(200);
            }
            assertThat(peer.ask(RawSip.sds("late", "")).status()).isEqualTo(480);
            assertThat(host.events).isEmpty();

            host.attachment.close();
            assertThat(peer.ask(RawSip.sds("later", "")).startLine()).isEqualTo(HOSTS_OK);
        }
    }

    @Test
    void aResponseThatComesAfterTheClientHasClosedNeverReachesTheHost() throws Exception {
        try (RawServer server = RawServer.tcp();
                StockHost host = new StockHost(Transport.TCP, server.port(), "LINGER_TIMER=0")) {
            RawSip request;
            try (McDataClient ann = host.client("ann")
                    .register(false)
                    .timeout(Duration.ofMillis(300))
                    .build()) {
                ann.connect();
                ann.send(toBob("x").build());
                request = server.next();
            }
            server.send(request.reply("200 OK"));
            server.send(request.reply("200 OK").replaceFirst("branch=z9hG4bK", "branch=z9hG4bKstray"));

            assertThat(server.ask(RawSip.request("OPTIONS", "")).startLine()).isEqualTo(HOSTS_OK);
            assertThat(host.events).noneMatch(event -> event.endsWith(request.header("Call-ID")));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"on", "off"})
    void aSecondDevicesAnswerIsAcknowledgedAndEndedWithoutTheHost(String automaticDialogs) throws Exception {
        try (RawServer server = RawServer.tcp();
                StockHost host = new StockHost(
                        Transport.TCP,
                        server.port(),
                        "MAX_FORK_TIME_SECONDS=32",
                        "AUTOMATIC_DIALOG_SUPPORT=" + automaticDialogs);
                McDataClient ann = host.client("ann").register(false).build()) {
            ann.connect();
            ann.openSession(SessionRequest.to(StockHost.user("bob")));
            String accepted = server.next().reply("200 OK", "Contact: <sip:device@127.0.0.1:" + server.port() + ">");

            // The answer has no SDP, so the client ends the first device's dialog too. Each device repeats its 2xx,
            // because the stock stack drops a second 2xx for as long as the INVITE's transaction lingers.
            List<String> seen = new ArrayList<>();
            for (String tag : List.of(";tag=first", ";tag=second")) {
                await().pollInSameThread().untilAsserted(() -> {
                    server.send(accepted.replace(";tag=t\r\n", tag + "\r\n"));
                    for (RawSip request : server.drain()) {
                        seen.add(request.startLine().substring(0, 3)
                                + request.header("To").replaceFirst(".*>", ""));
                        if (request.startLine().startsWith("BYE")) {
                            server.send(request.reply("200 OK").replace(";tag=t\r\n", "\r\n"));
                        }
                    }
                    assertThat(seen).containsSubsequence("ACK" + tag, "BYE" + tag);
                });
            }
            assertThat(host.events).allMatch(event -> !event.endsWith(new RawSip(accepted, "TCP").header("Call-ID")));
        }
    }

    /** The listener runs on the client's loop, and holds the loop. */
    @Test
    void aClientThatIsBehindAnswers503AndTheHostIsNotHeldUp() throws Exception {
        CompletableFuture<Void> held = new CompletableFuture<>();
        CompletableFuture<Void> release = new CompletableFuture<>();
        List<Problem> problems = new CopyOnWriteArrayList<>();
        try (StockHost host = new StockHost(Transport.TCP, Ports.free());
                McDataClient ann = host.client("ann")
                        .register(false)
                        .callbackExecutor(Runnable::run)
                        .build();
                RawServer peer = RawServer.connectedTo(host.port)) {
            ann.onProblem(problems::add);
            ann.onMessage(message -> {
                held.complete(null);
                release.join();
            });
            ann.connect();
            try {
                assertThat(peer.ask(RawSip.sds("first", "")).status()).isEqualTo(200);
                held.get();
                for (int i = 0; i < 256; i++) {
                    peer.send(RawSip.sds("waits", ""));
                }
                RawSip refusal = peer.ask(RawSip.sds("one too many", ""));
                assertThat(refusal.status()).isEqualTo(503);
                assertThat(refusal.header("Retry-After")).isEqualTo("5");
                assertThat(peer.ask(RawSip.request("OPTIONS", "")).startLine()).isEqualTo(HOSTS_OK);
            } finally {
                release.complete(null);
            }
            for (int i = 0; i < 256; i++) {
                assertThat(peer.next().status()).isEqualTo(200);
            }
            await().untilAsserted(
                            () -> assertThat(problems).extracting(Problem::kind).contains(Problem.Kind.TURNED_AWAY));
        }
    }

    @Test
    void aServerThatDoesNotReadHoldsUpNeitherTheClientNorTheHostsListener() throws Exception {
        try (ServerSocket deaf = new ServerSocket()) {
            deaf.setReceiveBufferSize(4_096);
            deaf.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
            try (StockHost host = new StockHost(Transport.TCP, deaf.getLocalPort());
                    RawServer peer = RawServer.connectedTo(host.port)) {
                List<SentMessage> sent = new ArrayList<>();
                try (McDataClient ann = host.client("ann")
                        .register(false)
                        .maxPayloadSize(60_000)
                        .timeout(Duration.ofSeconds(1))
                        .build()) {
                    ann.connect();
                    for (int i = 0; i < 200; i++) {
                        sent.add(ann.send(toBob("x".repeat(50_000)).build()));
                    }
                    await().until(ScriptedAttachTest::isProviderThreadWriting);

                    assertThat(peer.ask(RawSip.request("OPTIONS", "")).startLine())
                            .isEqualTo(HOSTS_OK);
                    host.attachment.registered(StockHost.user("bob"), host.contact("bob"), List.of());
                }
                assertThat(sent)
                        .allSatisfy(message ->
                                assertThat(message.result().get()).isNotInstanceOf(SendResult.Accepted.class));
                assertThat(isProviderThreadWriting()).isTrue();
                // Resetting the connection frees the thread.
                deaf.accept().close();
                deaf.close();
            }
        }
    }

    private static boolean isProviderThreadWriting() {
        return Thread.getAllStackTraces().entrySet().stream()
                .filter(thread -> thread.getKey().getName().equals("mcdata-attachment"))
                .flatMap(thread -> Stream.of(thread.getValue()))
                .anyMatch(frame -> frame.getMethodName().equals("writeChunks"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aLargeRequestMovesFromUdpToTheHostsTcpPointUnlessTheServerRefusesTcp(boolean serverTakesTcp) throws Exception {
        try (RawServer server = RawServer.udp(serverTakesTcp);
                StockHost host = new StockHost(Transport.UDP, server.port())) {
            host.provider.addListeningPoint(
                    host.provider.getSipStack().createListeningPoint("127.0.0.1", host.port, "tcp"));
            host.attachment.registered(
                    StockHost.user("ann"), host.contact("ann"), List.of("<sip:orig@scscf.example.org;lr>"));
            try (McDataClient ann = host.client("ann").build()) {
                ann.connect();
                SentMessage sent = ann.send(toBob("x".repeat(900)).build());

                RawSip request = server.answer("200 OK");

                assertThat(request.transport()).isEqualTo(serverTakesTcp ? "TCP" : "UDP");
                assertThat(request.header("Via")).startsWith("SIP/2.0/" + request.transport());
                assertThat(String.join(",", request.headers("Route")).split(","))
                        .hasSize(2);
                assertThat(sent.result().get()).hasToString("accepted");
            }
        }
    }
}
