package io.mcdata.tests.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.mcdata.core.ShortData;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Transport;
import io.mcdata.testing.Child;
import io.mcdata.testing.Ports;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.TestCertificate;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.RecordedEvents;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import javax.net.ssl.ExtendedSSLSession;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TlsTest {
    private static RawServer server(TestCertificate certificate, String protocol) throws Exception {
        return RawServer.listening(socket(certificate, protocol));
    }

    private static SSLServerSocket socket(TestCertificate certificate, String protocol) throws Exception {
        SSLServerSocket socket = (SSLServerSocket) certificate
                .context()
                .getServerSocketFactory()
                .createServerSocket(0, 5, InetAddress.getLoopbackAddress());
        socket.setEnabledProtocols(new String[] {protocol});
        return socket;
    }

    private static McDataClientBuilder builder(String host, int port, SSLContext context) {
        return McDataClient.builder()
                .server(host, port)
                .user("sip:ann@example.org")
                .psi(Lab.PSI)
                .transport(Transport.TLS)
                .sslContext(context);
    }

    private static McDataClient client(String host, RawServer server, TestCertificate trusted) throws Exception {
        return builder(host, server.port(), trusted.context()).register(false).build();
    }

    @ParameterizedTest
    @ValueSource(strings = {"TLSv1.2", "TLSv1.3"})
    void speaksBothVersionsAndSendsTheName(String protocol) throws Exception {
        TestCertificate certificate = TestCertificate.forLoopback();
        try (RawServer server = server(certificate, protocol);
                McDataClient client = client("localhost", server, certificate)) {
            client.connect();
            client.send(ScriptedServerFixture.HELLO);

            assertThat(server.answer("202 Accepted").header("Via")).startsWith("SIP/2.0/TLS ");
            ExtendedSSLSession session = (ExtendedSSLSession) ((SSLSocket) server.nextConnection()).getSession();
            assertThat(session.getProtocol()).isEqualTo(protocol);
            assertThat(session.getRequestedServerNames()).containsExactly(new SNIHostName("localhost"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"localhost", "127.0.0.1"})
    void aTrustedCertificateForAnotherNameIsRefused(String host) throws Exception {
        TestCertificate other = TestCertificate.of("dns:other.example.org");
        try (RawServer server = server(other, "TLSv1.3");
                McDataClient client = client(host, server, other)) {
            ConnectFailedException failure = catchThrowableOfType(ConnectFailedException.class, client::connect);

            assertThat(failure.reason()).isEqualTo(ConnectFailedException.Reason.TLS);
            assertThat(failure)
                    .hasMessageEndingWith("its certificate is not for " + host + "; it names DNS:other.example.org");
        }
    }

    @Test
    void theNameToExpectCanBeSetAndIsAskedFor() throws Exception {
        TestCertificate certificate = TestCertificate.of("uri:sip:example.org");
        try (RawServer server = server(certificate, "TLSv1.3");
                McDataClient client = builder("127.0.0.1", server.port(), certificate.context())
                        .tlsServerName("Example.org")
                        .register(false)
                        .build()) {
            client.connect();
            client.send(ScriptedServerFixture.HELLO);
            server.answer("202 Accepted");

            ExtendedSSLSession session = (ExtendedSSLSession) ((SSLSocket) server.nextConnection()).getSession();
            assertThat(session.getRequestedServerNames()).containsExactly(new SNIHostName("example.org"));
        }
    }

    @Test
    void theNameToExpectAlsoServesForMsrpAtTheServersAddress() throws Exception {
        SSLContext context = TestCertificate.of("uri:sip:example.org").context();
        try (Lab lab = Lab.builder().tls(context, 0).start();
                McDataClient ann = builder(
                                "127.0.0.1", lab.tlsAddress().orElseThrow().getPort(), context)
                        .tlsServerName("example.org")
                        .expiry(Duration.ZERO)
                        .build()) {
            RecordedEvents inbox = new RecordedEvents(ann);
            ann.connect();
            String large = "x".repeat(5_000);

            assertThat(ann.send(ShortData.to(ann.id()).text(large).build())
                            .result()
                            .get())
                    .hasToString("accepted");
            assertThat(inbox.message().text()).isEqualTo(large);
        }
    }

    @Test
    void aServerWithTheWrongNameGetsNoByteOfSip() throws Exception {
        TestCertificate certificate = TestCertificate.forLoopback();
        try (ServerSocket server = certificate
                        .context()
                        .getServerSocketFactory()
                        .createServerSocket(0, 5, InetAddress.getLoopbackAddress());
                McDataClient client = builder("localhost", server.getLocalPort(), certificate.context())
                        .tlsServerName("example.org")
                        .build()) {
            FutureTask<Integer> firstByte = new FutureTask<>(() -> {
                try (Socket connection = server.accept()) {
                    return connection.getInputStream().read();
                } catch (IOException reset) {
                    return -1;
                }
            });
            new Thread(firstByte).start();

            assertThatThrownBy(client::connect).hasMessageContaining("is not for example.org; it names DNS:localhost");
            assertThat(firstByte.get()).isEqualTo(-1);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "tls1_2, false, none was presented",
        "tls1_3, false, none was presented",
        "tls1_2, true, ended the connection when it got ours (CN=test",
        "tls1_3, true, ended the connection when it got ours (CN=test"
    })
    void openSslsDemandForAClientCertificateIsNamed(String version, boolean hasOne, String words, @TempDir Path folder)
            throws Exception {
        TestCertificate certificate = TestCertificate.forLoopback();
        Files.writeString(folder.resolve("server.pem"), certificate.certificatePem() + certificate.keyPem());
        int port = Ports.free();
        SSLContext context = hasOne
                ? TestCertificate.of("dns:other.example.org").contextTrusting(certificate)
                : certificate.anonymousContext();
        List<String> command = new ArrayList<>(List.of(Prerequisites.program("openssl")));
        command.addAll(List.of(("s_server -www -cert server.pem -Verify 1 -verify_return_error -" + version
                        + " -accept 127.0.0.1:" + port)
                .split(" ")));
        try (Child openssl = new Child(folder, Map.of(), command);
                McDataClient client = builder("127.0.0.1", port, context).build()) {
            openssl.awaitText("ACCEPT");

            assertCertificateRefused(client, words);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"TLSv1.2", "TLSv1.3"})
    void theJdksDemandForAClientCertificateIsNamed(String protocol) throws Exception {
        TestCertificate certificate = TestCertificate.forLoopback();
        SSLServerSocket socket = socket(certificate, protocol);
        socket.setNeedClientAuth(true);
        try (RawServer server = RawServer.listening(socket);
                McDataClient client = builder("localhost", server.port(), certificate.anonymousContext())
                        .build()) {
            assertCertificateRefused(client, "none was presented");
        }
    }

    private static void assertCertificateRefused(McDataClient client, String words) {
        ConnectFailedException failure = catchThrowableOfType(ConnectFailedException.class, client::connect);

        assertThat(failure).hasMessageContaining("the server asked for a client certificate, and " + words);
        assertThat(failure.reason()).isEqualTo(ConnectFailedException.Reason.TLS);
    }

    @ParameterizedTest
    @CsvSource({"TLSv1.2, true", "TLSv1.3, false"})
    void anotherHangUpIsNotBlamedOnTheClientCertificate(String protocol, boolean asks) throws Exception {
        TestCertificate certificate = TestCertificate.forLoopback();
        SSLServerSocket socket = socket(certificate, protocol);
        socket.setWantClientAuth(asks);
        try (RawServer server = RawServer.listening(socket);
                McDataClient client = builder("localhost", server.port(), certificate.anonymousContext())
                        .build()) {
            FutureTask<ConnectFailedException> failure =
                    new FutureTask<>(() -> catchThrowableOfType(ConnectFailedException.class, client::connect));
            new Thread(failure).start();
            server.next();
            server.hangUp();

            assertThat(failure.get().reason()).isEqualTo(ConnectFailedException.Reason.UNREACHABLE);
        }
    }

    @Test
    void anUntrustedCertificateIsRefused() throws Exception {
        SSLServerSocket socket = socket(TestCertificate.forLoopback(), "TLSv1.3");
        socket.setNeedClientAuth(true);
        try (RawServer server = RawServer.listening(socket);
                McDataClient client = client("localhost", server, TestCertificate.of("dns:other.example.org"))) {
            assertThatThrownBy(client::connect).hasMessageEndingWith("its certificate is not from a trusted CA");
        }
    }
}
