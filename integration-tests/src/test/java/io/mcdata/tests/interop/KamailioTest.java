package io.mcdata.tests.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.cli.internal.Main;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.ShortData;
import io.mcdata.sip.McDataClient;
import io.mcdata.testing.Bytes;
import io.mcdata.testing.Child;
import io.mcdata.testing.Ports;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.CommandRun;
import io.mcdata.tests.fixtures.Kamailio;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Three processes of ours, with a SIP core that we did not write between them. */
class KamailioTest {
    @TempDir
    private Path folder;

    private Child mcdata(Map<String, String> environment, String arguments) throws IOException {
        return Child.java(folder, environment, Main.class, arguments.split(" "));
    }

    @ParameterizedTest(name = "{0} {1}")
    @CsvSource({"udp, NO_TCP, UDP", "udp, NO_QOP, TCP", "tcp, ALGORITHM=\"SHA-256\", TCP", "tls, ALGORITHM=\"MD5\", TLS"
    })
    void everyByteAndItsNotificationsCrossKamailio(String transport, String define, String carriedBy) throws Exception {
        Files.write(folder.resolve("bytes"), Bytes.allValues());
        int labPort = Ports.free();
        try (Kamailio core = new Kamailio(folder, labPort, List.of(define));
                Child lab = mcdata(Map.of(), "lab --port " + labPort + " --behind 127.0.0.1:" + core.serverPort)) {
            Map<String, String> common = Map.of(
                    "MCDATA_SERVER",
                    transport.equals("tls") ? "localhost:" + core.tlsPort : "127.0.0.1:" + core.port,
                    "MCDATA_TRANSPORT",
                    transport,
                    "MCDATA_CA_FILE",
                    core.caFile.toString(),
                    "MCDATA_PSI",
                    Lab.PSI,
                    "MCDATA_JSON",
                    "true",
                    "MCDATA_PASSWORD",
                    Kamailio.PASSWORD);
            lab.awaitText("lab on");
            try (Child bob = mcdata(common, "listen --user sip:bob@example.org --count 2 --mark-read")) {
                lab.awaitText("REGISTER sip:bob@example.org");
                bob.awaitText("listening as");
                for (String target : List.of("--to sip:bob@example.org", "--group " + Lab.EVERYONE)) {
                    try (Child ann = mcdata(
                            common,
                            "send --user sip:ann@example.org --binary bytes --disposition both --wait --trace "
                                    + target)) {
                        List<JsonNode> lines = CommandRun.parse(ann.succeeded());

                        assertThat(lines.get(lines.size() - 1)
                                        .get("disposition")
                                        .textValue())
                                .endsWith("READ");
                        assertThat(ann.err())
                                .contains("SIP/2.0 401", "SIP/2.0 407", "kamailio")
                                .containsPattern("MESSAGE sip:mcdata@example.org SIP/2.0\\s+Via: SIP/2.0/" + carriedBy);
                    }
                }

                assertThat(CommandRun.parse(bob.succeeded())).hasSize(2).allSatisfy(message -> {
                    assertThat(message.get("from").textValue()).isEqualTo("sip:ann@example.org");
                    assertThat(message.findValue("base64").binaryValue()).isEqualTo(Bytes.allValues());
                });
                lab.awaitText("REGISTER sip:bob@example.org (leaving)");
            }
        }
    }

    @Test
    void kamailioCountsOurNonceAndRefusesAWrongPassword() throws Exception {
        int labPort = Ports.free();
        List<String> trace = new CopyOnWriteArrayList<>();
        try (Kamailio core = new Kamailio(folder, labPort, List.of());
                Lab lab = Lab.builder()
                        .address(new InetSocketAddress("127.0.0.1", labPort))
                        .behind(new InetSocketAddress("127.0.0.1", core.serverPort))
                        .start();
                McDataClient ann = lab.client("sip:ann@example.org")
                        .server("127.0.0.1", core.port)
                        .password(Kamailio.PASSWORD)
                        .trace(packet -> trace.add(packet.bytes().toUtf8()))
                        .build();
                McDataClient thief = lab.client("sip:ann@example.org")
                        .server("127.0.0.1", core.port)
                        .password("guess")
                        .build()) {
            ann.onMessage(ann::markRead);
            ann.connect();

            for (int i = 0; i < 10; i++) {
                assertThat(ann.send(ShortData.to(ann.id())
                                        .text("x")
                                        .request(DispositionRequest.READ)
                                        .build())
                                .read()
                                .get())
                        .isTrue();
            }

            assertThat(trace).filteredOn(text -> text.startsWith("SIP/2.0 407")).hasSize(1);
            assertThatThrownBy(thief::connect).hasMessageContaining("did not accept the password");
        }
    }
}
