package io.mcdata.sip.internal.attach;

import static org.assertj.core.api.Assertions.assertThat;

import gov.nist.javax.sip.header.HeaderFactoryImpl;
import gov.nist.javax.sip.message.SIPRequest;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.jain.JainSyntax;
import java.net.InetSocketAddress;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NextHopRouteTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "TCP | | <sip:core.example.org:5060;transport=tcp;lr>",
                "TCP | <sip:edge.example.org;lr> | <sip:edge.example.org;lr>",
                "TLS | <sips:edge.example.org;transport=tcp;lr> | <sips:edge.example.org;transport=tcp;lr>",
                "TCP | <sip:core.example.org;transport=udp;lr> | <sip:core.example.org:5060;transport=tcp;lr>",
                "TLS | <sip:edge.example.org;transport=udp;lr>"
                        + " | <sip:core.example.org:5060;transport=tls;lr>,<sip:edge.example.org;transport=udp;lr>"
            })
    void aRequestStaysOnItsTransport(Transport transport, String recorded, String expected) throws Exception {
        // Parsing a URI installs the logger, without which JAIN-SIP needs log4j.
        JainSyntax.sipUri("sip:example.org");
        SIPRequest request = new SIPRequest();
        if (recorded != null) {
            request.addHeader(new HeaderFactoryImpl().createHeader("Route", recorded));
        }

        new NextHopRoute().applyTo(request, InetSocketAddress.createUnresolved("core.example.org", 5060), transport);

        assertThat(request.getRouteHeaders().getHeaderValue()).isEqualTo(expected);
    }
}
