package io.mcdata.tests.interop;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Transport;
import io.mcdata.testing.Child;
import io.mcdata.testing.Ports;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testkit.Lab;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** UDP against a Kamailio that takes a user's requests only from the address and port that registered. */
class KamailioFlowTest {
    private static final String ANN = "sip:ann@example.org";

    private final int port = Ports.free();
    private final int serverPort = Ports.free();
    private final int labPort = Ports.free();

    @TempDir
    private Path folder;

    KamailioFlowTest() throws IOException {}

    @Test
    void aRequestThatMovedToTcpIsRefusedAndSaysSoWhileUdpAloneWorks() throws Exception {
        try (Child core = kamailio();
                Lab lab = Lab.builder()
                        .address(new InetSocketAddress("127.0.0.1", labPort))
                        .behind(new InetSocketAddress("127.0.0.1", serverPort))
                        .start()) {
            core.awaitUntil(this::isListening);

            try (McDataClient moving = ann(lab).expiry(Duration.ZERO).build()) {
                moving.connect();
                SendResult.Refused refused =
                        (SendResult.Refused) moving.send(text(0)).result().get();

                assertThat(refused.sipStatus()).isEqualTo(403);
                assertThat(refused.reasonPhrase()).isEqualTo("Not registered from this address");
                assertThat(refused).asString().contains("went by TCP", "limit of 1300");
            }
            try (McDataClient staying = ann(lab).udpSizeLimit(Integer.MAX_VALUE).build()) {
                staying.onMessage(message -> {});
                staying.connect();
                List<SentMessage> sent = IntStream.range(0, 30)
                        .mapToObj(n -> staying.send(text(n)))
                        .toList();

                assertThat(sent).map(message -> message.result().join()).containsOnly(SendResult.accepted());
            }
        }
    }

    private static ShortData text(int number) {
        return ShortData.to(ANN).text("Use gate " + number).build();
    }

    private McDataClientBuilder ann(Lab lab) {
        return lab.client(ANN)
                .server("127.0.0.1", port)
                .transport(Transport.UDP)
                .password("secret");
    }

    /** The example configuration, with the lines that tie a user to the registered flow. */
    private Child kamailio() throws IOException {
        String config = Files.readString(Prerequisites.ROOT.resolve("examples/kamailio/mcdata.cfg"));
        config = before(config, "request_route {", "modparam(\"registrar\", \"xavp_cfg\", \"reg\")\n");
        config = before(config, "    if (!save(\"location\"", "    fix_nated_register();\n");
        config = before(config, "    $var(realm) = $fd;", """
                    $xavp(reg=>match_received) = $su;
                    if (!registered("location", "$fu", 2)) {
                        sl_send_reply("403", "Not registered from this address");
                        exit;
                    }
                """);
        Path file = Files.writeString(folder.resolve("flow.cfg"), config);
        List<String> command = new ArrayList<>(List.of(
                Prerequisites.program("kamailio"), "-DD", "-E", "-Y", folder.toString(), "-f", file.toString()));
        List.of(
                        "SIP_PORT=" + port,
                        "AS_PORT=" + serverPort,
                        "AS_URI=\"sip:127.0.0.1:" + labPort + ";transport=tcp\"",
                        "PASSWORD=\"secret\"")
                .forEach(define -> command.addAll(List.of("-A", define)));
        return new Child(folder, Map.of(), command);
    }

    private static String before(String config, String anchor, String lines) {
        assertThat(config).containsOnlyOnce(anchor);
        return config.replace(anchor, lines + anchor);
    }

    private boolean isListening() {
        try (Socket probe = new Socket(InetAddress.getLoopbackAddress(), serverPort)) {
            return probe.isConnected();
        } catch (IOException e) {
            return false;
        }
    }
}
