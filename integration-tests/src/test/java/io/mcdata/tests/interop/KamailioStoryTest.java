package io.mcdata.tests.interop;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.cli.internal.lab.DemoStory;
import io.mcdata.mime.Body;
import io.mcdata.sip.SipPacket;
import io.mcdata.testing.Ports;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.CommandRun;
import io.mcdata.tests.fixtures.Kamailio;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The demo's whole story, with a SIP core that we did not write between the clients and the lab. */
class KamailioStoryTest {
    @Test
    void theAlertThePositionsTheAdHocMessageAndTheProtectedFileCrossKamailio(@TempDir Path folder) throws Exception {
        int labPort = Ports.free();
        List<SipPacket> seen = new CopyOnWriteArrayList<>();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Terminal terminal =
                new Terminal(InputStream.nullInputStream(), out, OutputStream.nullOutputStream(), Map.of(), false);
        try (Kamailio core = new Kamailio(folder, labPort, List.of());
                Lab lab = Lab.builder()
                        .address(new InetSocketAddress("127.0.0.1", labPort))
                        .behind(new InetSocketAddress("127.0.0.1", core.serverPort))
                        .group(DemoStory.GROUP, DemoStory.members())
                        .trace(seen::add)
                        .start();
                LabKms kms = LabKms.start()) {
            new DemoStory(
                            terminal,
                            true,
                            folder,
                            id -> lab.client(id)
                                    .server("127.0.0.1", core.port)
                                    .password(Kamailio.PASSWORD)
                                    .keys(kms.keySource()),
                            seen)
                    .play();
        }

        assertThat(CommandRun.parse(out.toString(UTF_8)))
                .extracting(line -> line.get("event").asText())
                .containsSubsequence("alert", "location", "location", "location", "message", "download", "download")
                .endsWith("alert");
        List<String> requests = seen.stream()
                .map(packet -> packet.bytes().toUtf8())
                .filter(text -> text.startsWith("MESSAGE " + Lab.PSI))
                .toList();
        assertThat(requests).allSatisfy(text -> assertThat(text).contains("Max-Forwards: 69"));
        assertThat(String.join("", requests))
                .containsSubsequence(
                        "alert-ind", Body.LOCATION, "RequestId", "ad-hoc-group-sds", "-fd<", "originated-by");
        assertThat(folder.resolve("medic3/hydrants.csv"))
                .hasBinaryContent(Files.readAllBytes(folder.resolve("hydrants.csv")));
        assertThat(folder.resolve("rescue5/hydrants.csv")).doesNotExist();
    }
}
