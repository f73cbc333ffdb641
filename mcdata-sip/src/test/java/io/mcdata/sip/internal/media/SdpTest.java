package io.mcdata.sip.internal.media;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.msrp.internal.MsrpUri;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SdpTest {
    private static Sdp parse(String lines) throws MalformedBodyException {
        return Sdp.of(List.of(Body.of(Body.SDP, lines.replace("|", "\n").getBytes(UTF_8))));
    }

    @Test
    void readsOurStreamAloneAndDeclinesTheOthers() throws Exception {
        Sdp offer = parse("v=0|c=IN IP4 192.0.2.1|a=sendonly|m=audio 4000 RTP/AVP 0|a=recvonly|c=IN IP4 192.0.2.2"
                + "|m=message 7 TCP/MSRP *|a=path:msrp://relay.example.org:8/r;tcp msrp://192.0.2.3:9/s;tcp|a=msrp-cema"
                + "|m=message 5 TCP/MSRP *|a=path:msrp://192.0.2.4:5/t;tcp");

        assertThat(offer.direction()).isEqualTo("sendonly");
        assertThat(offer.target()).isEqualTo(InetSocketAddress.createUnresolved("192.0.2.1", 7));
        assertThat(offer.path()).hasSize(2);
        assertThat(offer.answer(new MsrpUri(false, "::1", 9, "x"), MediaPurpose.MESSAGE, "active")
                        .content()
                        .toUtf8())
                .containsSubsequence(
                        "c=IN IP6 ::1\r\n",
                        "m=audio 0 RTP/AVP 0\r\nm=message 9 TCP/MSRP *\r\n",
                        "a=path:msrp://[::1]:9/x;tcp\r\n",
                        "m=message 0 TCP/MSRP *\r\n");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "m=",
                "m=message 7 TCP/MSRP *",
                "m=message 0 TCP/MSRP *|a=path:msrp://h/s;tcp",
                "m=message 70000 TCP/MSRP *|a=path:msrp://h/s;tcp",
                "m=message 7 TCP/TLS/MSRP *|a=path:msrp://h/s;tcp"
            })
    void refusesWhatHasNoUsableStream(String lines) {
        assertThatThrownBy(() -> parse(lines)).isInstanceOf(MalformedBodyException.class);
    }

    @ParameterizedTest
    @CsvSource({
        "192.0.2.1, 192.0.2.9, true",
        "127.0.0.1, 127.0.0.2, true",
        "192.0.2.1, 127.0.0.1, false",
        "192.0.2.1, 0.0.0.0, false",
        "192.0.2.1, 169.254.1.1, false",
        "192.0.2.1, 224.0.0.1, false",
        "127.0.0.1, 192.0.2.9, false"
    })
    void saysWhichAddressesAnSdpMayName(String local, String remote, boolean allowed) throws Exception {
        assertThat(MsrpEndpoint.mayConnect(InetAddress.getByName(local), InetAddress.getByName(remote)))
                .isEqualTo(allowed);
    }
}
