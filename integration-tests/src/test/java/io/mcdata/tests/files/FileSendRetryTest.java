package io.mcdata.tests.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.FileData;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentFile;
import io.mcdata.core.ShortData;
import io.mcdata.sip.FileOptions;
import io.mcdata.testing.RawMsrp;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testing.TestCertificate;
import io.mcdata.tests.fixtures.ScriptedContentServerFixture;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.Socket;
import java.net.SocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Sending a file while the scripted server or its content server is away, refuses, or cannot be believed. */
class FileSendRetryTest extends ScriptedContentServerFixture {
    private static final String CREATED = "201 Created\r\nLocation: /f/1\r\n\r\n";

    private final ProxySelector usualProxies = ProxySelector.getDefault();

    FileSendRetryTest() throws IOException {
        builder.expiry(Duration.ofHours(1));
    }

    @AfterEach
    void restoreProxies() {
        ProxySelector.setDefault(usualProxies);
    }

    private FileData file() throws IOException {
        return file(ShortData.to("sip:bob@example.org"));
    }

    private FileData file(ShortData.Builder address) throws IOException {
        return address.file(Files.writeString(folder.resolve("a.txt"), "abc"));
    }

    private void connectWithContentServer(String at) throws Exception {
        connect(FileOptions.defaults().withContentServer(URI.create(at)));
    }

    private void assertRequestGoes(SentFile sent) throws Exception {
        assertThat(server.answer("202 Accepted").body()).contains("/f/1", SELECTOR);
        assertThat(sent.result().get().isAccepted()).isTrue();
    }

    private static void assertNotSent(SentFile sent, SendResult.Obstacle obstacle, String words) throws Exception {
        assertThat(sent.result().get()).isInstanceOfSatisfying(SendResult.NotSent.class, notSent -> {
            assertThat(notSent.obstacle()).isEqualTo(obstacle);
            assertThat(notSent.toString()).contains(words);
        });
    }

    @Test
    void anUploadOutlastsAProxysErrorABusyServerACutAndAClockStep() throws Exception {
        connect(FileOptions.defaults());
        SentFile sent = client.send(file());
        server.answer("477 Unfortunately error on sending to next hop occurred");
        clock.step(Duration.ofDays(400));
        for (String answer : new String[] {"503 Busy\r\n\r\n", "", "100 Continue\r\n\r\nHTTP/1.1 " + CREATED}) {
            passBackOff();
            server.answer("200 OK");
            server.ask(discoveryAnswer(url));
            assertThat(http(answer))
                    .startsWith("POST / HTTP/1.1\r\nHost: 127.0.0.1:")
                    .contains("\r\n\r\nabc\r\n--");
        }

        assertRequestGoes(sent);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 10})
    void aContentServerThatStaysAwayIsNoConnectionAtTheExpiry(int seconds) throws Exception {
        connectWithContentServer(url);
        listener.close();

        SentFile sent = client.send(file(ShortData.to("sip:bob@example.org").expiry(Duration.ofSeconds(seconds))));

        if (seconds > 0) {
            assertThat(inbox.problem().detail()).contains("is tried again until its expiry");
            await().until(() -> clock.pending().contains(Duration.ofSeconds(seconds)));
            assertThat(sent.result()).isNotDone();
            clock.advance(Duration.ofSeconds(seconds));
        }
        assertNotSent(sent, SendResult.Obstacle.NO_CONNECTION, "the content server cannot be reached");
    }

    @ParameterizedTest
    @CsvSource({"CANCELLED, cancelled", "CLOSED, closed", "UNREADABLE, size changed"})
    void aFileThatWaitsEndsWithItsTrueObstacle(SendResult.Obstacle obstacle, String words) throws Exception {
        builder.register(false);
        builder.files(FileOptions.defaults().withContentServer(URI.create(url)));
        assertThat(connecting(RawServer.tcp()).get()).isNull();
        FileData data = file();
        SentFile sent = client.send(data);
        http("503 Busy\r\n\r\n");
        inbox.problem();

        switch (obstacle) {
            case CANCELLED -> sent.cancel();
            case CLOSED -> client.close();
            default -> {
                Files.writeString(data.path(), "a newer plan");
                passBackOff();
            }
        }

        assertNotSent(sent, obstacle, words);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "404 Not Found~~|refused: 404 (the content server answered 404)",
                "401 No~~|refused: 401",
                "503 Busy~Retry-After: 3600~~|refused: 503",
                "201 Created~~|not sent: the content server took the file, and gave no URL for it",
                "SIP/2.0 400 Bad Request~~|not sent: the content server's answer is not HTTP"
            })
    void aWrongUrlOrTokenIsFinalAtOnce(String answer, String result) throws Exception {
        connectWithContentServer(url);
        SentFile sent = client.send(file());

        http(answer.replace("~", "\r\n"));

        assertThat(sent.result().get().toString()).startsWith(result);
    }

    @Test
    void aHostThatIsUnknownWhileWeAreOnlineIsFinalAtOnce() throws Exception {
        // An address on an interface that does not exist is unknown without asking any name server.
        connectWithContentServer("http://[::1%nosuch0]:" + listener.getLocalPort());

        assertNotSent(client.send(file()), SendResult.Obstacle.NO_CONNECTION, "name is not known");
    }

    @Test
    void aHostWithAnUnderscoreIsRefusedWithThatCause() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> FileOptions.defaults().withContentServer(URI.create("http://content_1:8080/up")))
                .withMessageContaining("underscore")
                .withMessageNotContaining("user");
    }

    @Test
    void aRefusalIsShownAlthoughTheServerHasStoppedReading() throws Exception {
        connectWithContentServer(url);
        Path large = folder.resolve("large");
        try (RandomAccessFile sparse = new RandomAccessFile(large.toFile(), "rw")) {
            sparse.setLength(200 << 20);
        }
        SentFile sent = client.send(ShortData.to("sip:bob@example.org").file(large));

        try (Socket socket = listener.accept()) {
            socket.getInputStream().readNBytes(100);
            socket.getOutputStream().write("HTTP/1.1 413 Too Large\r\n\r\n".getBytes(ISO_8859_1));

            assertThat(sent.result().get()).hasToString("refused: 413 (the content server answered 413)");
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "P-Asserted-Identity: <tel:+15550100>, <sip:mcdata@example.org>~|false|true",
                "P-Asserted-Identity: <tel:+15550100>~P-Asserted-Identity: <sip:mcdata@example.org>~|false|true",
                "Subject: none~|true|true",
                "Subject: none~|false|false"
            })
    void discoveryNeedsAnAssertedIdentityOrTheSwitch(String headers, boolean trusted, boolean believed)
            throws Exception {
        connect(FileOptions.defaults().withTrustedDiscovery(trusted));
        SentFile sent = client.send(file());
        server.answer("200 OK");

        RawSip response = server.ask(discoveryAnswer(url, headers.replace("~", "\r\n")));

        assertThat(response.status()).isEqualTo(believed ? 200 : 403);
        if (believed) {
            http(CREATED);
            assertRequestGoes(sent);
            assertThat(inbox.problems).as("loopback exposes no token").isEmpty();
        } else {
            assertNotSent(sent, SendResult.Obstacle.UNSUPPORTED, "has no P-Asserted-Identity");
            assertNoFurtherConnection();
        }
    }

    /** Our listener is the JVM's proxy, so that the name is never looked up. */
    private void proxyThroughTheListener() {
        ProxySelector.setDefault(new ProxySelector() {
            @Override
            public List<Proxy> select(URI uri) {
                return List.of(
                        uri.getScheme().startsWith("http")
                                ? new Proxy(
                                        Proxy.Type.HTTP, new InetSocketAddress("127.0.0.1", listener.getLocalPort()))
                                : Proxy.NO_PROXY);
            }

            @Override
            public void connectFailed(URI uri, SocketAddress address, IOException cause) {
                throw new AssertionError(cause);
            }
        });
    }

    @Test
    void aTokenThatLeavesTheMachineWithoutTlsGetsOneWarning() throws Exception {
        proxyThroughTheListener();
        connectWithContentServer("http://files.example.org/up");

        for (int n = 0; n < 2; n++) {
            SentFile sent = client.send(file());
            assertThat(http(CREATED)).startsWith("POST http://files.example.org/up HTTP/1.1");
            assertRequestGoes(sent);
        }

        Problem problem = inbox.problem();
        assertThat(problem.kind()).isEqualTo(Problem.Kind.SECURITY);
        assertThat(problem.detail())
                .contains("http://files.example.org:80 without TLS")
                .doesNotContain("secret");
        assertThat(inbox.problems).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"localhost", "files.example.org"})
    void anUploadByHttpsTunnelsThroughAProxyAndChecksTheName(String host) throws Exception {
        SSLContext tls = TestCertificate.forLoopback().context();
        proxyThroughTheListener();
        connect(FileOptions.defaults()
                .withContentServer(URI.create("https://" + host + "/up"))
                .withSslContext(tls));
        SentFile sent = client.send(file());

        try (Socket plain = listener.accept()) {
            assertThat(http(plain, "200 OK\r\n\r\n"))
                    .startsWith("CONNECT " + host + ":443 ")
                    .doesNotContain("secret");
            Socket secure = tls.getSocketFactory().createSocket(plain, null, true);
            if (host.equals("localhost")) {
                assertThat(http(secure, CREATED)).startsWith("POST /up ");
                assertRequestGoes(sent);
            } else {
                assertThatIOException().isThrownBy(() -> http(secure, CREATED));
                assertNotSent(sent, SendResult.Obstacle.NO_CONNECTION, "TLS with the content server failed");
            }
        }
    }

    private void refuseInvite(String status) throws Exception {
        assertThat(server.answer(status).text()).startsWith("INVITE");
        assertThat(server.next().text()).startsWith("ACK");
    }

    @Test
    void aFileByMsrpOutlastsARestartAndARefusedConnection() throws Exception {
        connect(FileOptions.defaults());
        SentFile sent = client.send(file().withMsrp());
        refuseInvite("500 Server Internal Error");
        passBackOff();
        refuseInvite("404 Not Found");
        passBackOff();
        accept(server.next(), sdp("recvonly", "passive"));
        listener.accept().close();
        assertThat(server.answer("200 OK").text()).startsWith("BYE");
        passBackOff();

        accept(server.next(), sdp("recvonly", "passive"));

        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            assertThat(msrp.takeMessage()).isEqualTo("abc");
            assertThat(sent.result().get().isAccepted()).isTrue();
        }
    }

    @Test
    void aFileByMsrpIsNotRepeatedForAnUnknownUserOrOnceItHasLeftWhole() throws Exception {
        connect(FileOptions.defaults());
        SentFile unknown = client.send(file().withMsrp());
        refuseInvite("404 Not Found");
        assertThat(unknown.result().get().toString()).startsWith("refused: 404");

        SentFile whole = client.send(file().withMsrp());
        accept(server.next(), sdp("recvonly", "passive"));
        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            assertThat(msrp.next()).contains("abc");
        }

        assertThat(whole.result().get()).isInstanceOf(SendResult.Unconfirmed.class);
    }
}
