package io.mcdata.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.Transport;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.TestCertificate;
import java.net.InetAddress;
import javax.net.ssl.ExtendedSSLSession;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TlsTest {
    private static RawServer server(TestCertificate certificate, String protocol) throws Exception {
        SSLServerSocket socket = (SSLServerSocket) certificate
                .context()
                .getServerSocketFactory()
                .createServerSocket(0, 5, InetAddress.getLoopbackAddress());
        socket.setEnabledProtocols(new String[] {protocol});
        return RawServer.listening(socket);
    }

    private static McDataClient client(String host, RawServer server, TestCertificate trusted) throws Exception {
        return McDataClient.builder()
                .server(host, server.port())
                .user("sip:ann@example.org")
                .psi(Lab.PSI)
                .transport(Transport.TLS)
                .sslContext(trusted.context())
                .register(false)
                .build();
    }

    @ParameterizedTest
    @ValueSource(strings = {"TLSv1.2", "TLSv1.3"})
    void speaksBothVersionsAndSendsTheName(String protocol) throws Exception {
        TestCertificate certificate = TestCertificate.forLoopback();
        try (RawServer server = server(certificate, protocol);
                McDataClient client = client("localhost", server, certificate)) {
            client.connect();
            client.send(AgainstRawServer.HELLO);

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
            assertThat(failure).hasMessageContaining("matching");
        }
    }

    @Test
    void anUntrustedCertificateIsRefused() throws Exception {
        try (RawServer server = server(TestCertificate.forLoopback(), "TLSv1.3");
                McDataClient client = client("localhost", server, TestCertificate.of("dns:other.example.org"))) {
            assertThatThrownBy(client::connect).hasMessageEndingWith("its certificate is not from a trusted CA");
        }
    }
}
