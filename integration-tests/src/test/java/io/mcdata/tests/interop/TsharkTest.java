package io.mcdata.tests.interop;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.Dialect;
import io.mcdata.core.FileData;
import io.mcdata.core.FileOffer;
import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.SessionInvitation;
import io.mcdata.sip.SessionRequest;
import io.mcdata.testing.Bytes;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.Tshark;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Wireshark's SIP, SDP, multipart, XML and MIKEY dissectors read what we put on the wire. */
class TsharkTest {
    /** AssertJ's containsSubsequence takes quadratic time on a long text. */
    private static String inOrder(String... pieces) {
        return Stream.of(pieces).map(Pattern::quote).collect(Collectors.joining(".*?", "(?s)", ""));
    }

    @ParameterizedTest
    @ValueSource(strings = {"standard", "standard,hidden-identities"})
    void findsNothingMalformed(String dialect, @TempDir Path folder) throws Exception {

        List<byte[]> packets = new CopyOnWriteArrayList<>();
        try (Lab lab = Lab.builder()
                        .password("secret")
                        .trace(packet -> packets.add(packet.bytes().toByteArray()))
                        .start();
                LabKms kms = LabKms.start();
                McDataClient ann = lab.client("sip:ann@example.org")
                        .keys(kms.keySource())
                        .dialect(Dialect.named(dialect))
                        .build()) {
            ann.onMessage(ann::markRead);
            ann.onSession(SessionInvitation::reject);
            ann.onFile(FileOffer::reject);
            ann.connect();
            ann.send(ShortData.to(ann.id())
                            .binary(Bytes.allValues())
                            .secure()
                            .request(DispositionRequest.READ)
                            .build())
                    .read()
                    .get();
            ann.send(ShortData.to(ann.id()).binary(new byte[2_000]).secure().build())
                    .result()
                    .get();
            ann.openSession(SessionRequest.to(ann.id().toString()).withPriority(1))
                    .opened()
                    .get();
            FileData file = ShortData.to(ann.id()).file(Files.writeString(folder.resolve("a b.txt"), "abc"));
            ann.send(file).result().get();
            ann.send(file.withMsrp()).result().get();
        }
        String tree = Tshark.read(folder, packets, "-u", "5060,5060");

        assertThat(tree.lines())
                .filteredOn(line -> line.startsWith("Session Initiation Protocol ("))
                .hasSameSizeAs(packets);
        assertThat(tree)
                .contains("Encapsulated multipart part:  (" + Body.PAYLOAD + ")", "<mcdatainfo", "Last boundary")
                .containsPattern(inOrder(
                        "Data Type: SAKKE",
                        "CSB ID: 0x1",
                        "TS type: NTP-UTC",
                        "RAND len: 16",
                        "SAKKE data length: 273",
                        "Signature len: 129"))
                .containsPattern(inOrder(
                        "Method: INVITE",
                        "Media Protocol: TCP/MSRP",
                        "Fieldname: key-mgmt",
                        "Method: ACK",
                        "Method: BYE"))
                .containsPattern(inOrder(
                        "Media Attribute (a): sendrecv", "Fieldname: file-selector", "Fieldname: file-transfer-id"));
    }
}
