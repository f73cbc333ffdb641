package io.mcdata.tests.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.mcdata.sip.Transport;
import io.mcdata.testing.Ports;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The TCP port on which the client takes connections from its server. */
class ListeningPortTest extends ScriptedServerFixture {
    @ParameterizedTest
    @CsvSource({"TCP, false", "TCP, true", "UDP, false", "UDP, true"})
    void aClientThatAcceptsNoConnectionsOpensNoPort(Transport transport, boolean fixedPort) throws Exception {
        builder.transport(transport)
                .acceptConnections(false)
                .localAddress(new InetSocketAddress(fixedPort ? Ports.free() : 0));
        RawSip register = connect(transport == Transport.UDP ? RawServer.udp(false) : RawServer.tcp());
        int port = Integer.parseInt(register.header("Contact").replaceFirst("<sip:ann@127.0.0.1:(\\d+).*", "$1"));

        assertThatThrownBy(() -> RawServer.connectedTo(port)).isInstanceOf(ConnectException.class);
        assertThat(server.ask(RawSip.sds("Hello", "")).status()).isEqualTo(200);
    }

    /** The route to the fallback server has another source address, as after a change of the host's address. */
    @Test
    void aFixedPortFollowsTheLocalAddress() throws Exception {
        InetAddress newAddress = InetAddress.getByName("::1");
        Assumptions.assumeTrue(NetworkInterface.getByInetAddress(newAddress) != null, "needs IPv6 on loopback");
        int port = Ports.free();
        try (RawServer fallback = RawServer.listening(new ServerSocket(0, 5, newAddress))) {
            builder.localAddress(new InetSocketAddress(port)).fallbackServer("::1", fallback.port());
            connect();

            server.close();
            await().pollInterval(Duration.ofMillis(20)).until(() -> {
                clock.advance(Duration.ofMillis(100));
                return fallback.isConnected();
            });

            assertThat(fallback.answer("200 OK").header("Contact")).contains("[0:0:0:0:0:0:0:1]:" + port);
            try (Socket connection = new Socket(newAddress, port)) {
                assertThat(connection.isConnected()).isTrue();
            }
            assertThatThrownBy(() -> RawServer.connectedTo(port)).isInstanceOf(ConnectException.class);
        }
    }
}
