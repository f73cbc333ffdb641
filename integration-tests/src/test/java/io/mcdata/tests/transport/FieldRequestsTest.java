package io.mcdata.tests.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.sip.Transport;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Valid forms of SIP that few servers send, from saved requests where there is one. */
class FieldRequestsTest extends ScriptedServerFixture {
    FieldRequestsTest() {
        builder.user("sip:ben@example.org");
    }

    private static String saved(String name) throws IOException {
        return Files.readString(Prerequisites.sharedData("field/" + name), ISO_8859_1);
    }

    private static String contactAddress(RawSip register) {
        return register.header("Contact").replaceFirst("<sip:ben@([^;>]*).*", "$1");
    }

    @Test
    void anEscapedUserIsOurUser() throws Exception {
        String request = saved("6-escaped-user.sip");
        String address = contactAddress(connect());

        assertThat(server.ask(request.replace("192.0.2.20:5062", address)).status())
                .isEqualTo(200);
        assertThat(inbox.message().text()).isEqualTo("Use gate 2");
    }

    @Test
    void aViaMayNameAnyTransport() throws Exception {
        String request = saved("6-via-tls-sctp.sip");
        connect();

        RawSip response = server.ask(request);

        assertThat(response.status()).isEqualTo(200);
        assertThat(response.header("Via")).startsWith("SIP/2.0/TLS-SCTP 192.0.2.10:5060;branch=z9hG4bK1;rport=");
        assertThat(inbox.message().text()).isEqualTo("Use gate 2");
    }

    @ParameterizedTest
    @CsvSource({"+15550100, 200", "+15550101, 200", "+15550102, 404"})
    void aNumberIsOursIfTheRegistrarListsIt(String number, int status) throws Exception {
        String address = contactAddress(connect(
                "P-Associated-URI: <sip:ben@example.org>, <tel:+15550100>, <sip:+15550101@example.org;user=phone>"));

        RawSip response = server.ask(RawSip.sds("Hello", "").replaceFirst("ann@example.org", number + "@" + address));

        assertThat(response.status()).isEqualTo(status);
    }

    @Test
    void aCompressedNotifyGets415() throws Exception {
        connect("Expires: 3600");
        client.affiliate("sip:fire@example.org");
        RawSip subscribe = server.next();

        RawSip response = server.ask(RawSip.request(
                        "NOTIFY",
                        RawSip.octets("789c030000000001"),
                        "Event: presence",
                        "Subscription-State: active",
                        "Content-Encoding: deflate",
                        "Content-Type: application/pidf+xml")
                .replaceFirst("Call-ID: .*", "Call-ID: " + subscribe.header("Call-ID")));

        assertThat(response.status()).isEqualTo(415);
        assertThat(response.header("Accept-Encoding")).isEqualTo("identity");
    }

    @ParameterizedTest
    @EnumSource(names = {"UDP", "TCP"})
    void aPingOfNulsIsNoProblemAndCostsNoMessage(Transport transport) throws Exception {
        String ping = saved("8-keepalive.bin");
        builder.transport(transport);
        connect(transport == Transport.UDP ? RawServer.udp(false) : RawServer.tcp());

        server.send(ping);
        server.send("\r\n" + ping);

        assertThat(server.ask(RawSip.sds("Hello", "")).status()).isEqualTo(200);
        assertThat(inbox.message().text()).isEqualTo("Hello");
        assertThat(inbox.problems).isEmpty();
    }
}
