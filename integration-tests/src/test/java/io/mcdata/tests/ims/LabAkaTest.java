package io.mcdata.tests.ims;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.core.ShortData;
import io.mcdata.sip.ImsOptions;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.Milenage;
import io.mcdata.sip.internal.aka.MilenageFunctions;
import io.mcdata.testing.Child;
import io.mcdata.testing.Ports;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.SignOnData;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LabAkaTest {
    private static final byte[] K = HexFormat.of().parseHex(OsmoAucGen.K);
    private static final byte[] OPC = MilenageFunctions.opc(K, HexFormat.of().parseHex(OsmoAucGen.OP));

    @TempDir
    Path folder;

    private McDataClient client(Lab lab, String name, byte[] opc) {
        return lab.client("sip:" + name + "@example.org")
                .ims(ImsOptions.defaults().withAka(Milenage.ofOpc(K, opc, folder.resolve(name + ".sqn"))))
                .build();
    }

    @ParameterizedTest
    @ValueSource(strings = {"AKAv1-MD5", "AKAv2-MD5", "AKAv2-SHA-256"})
    void usersRegisterByAkaAlsoWhenTheirCardIsAheadOfTheLab(String algorithm) throws Exception {
        Files.writeString(folder.resolve("ann.sqn"), "000000100000\n");
        try (Lab lab = Lab.builder().aka(algorithm, K, OPC).start();
                McDataClient ann = client(lab, "ann", OPC);
                McDataClient ben = client(lab, "ben", OPC);
                McDataClient eve = client(lab, "eve", new byte[16])) {
            RecordedEvents events = new RecordedEvents(ben);
            ann.connect();
            ben.connect();

            ann.send(ShortData.to("sip:ben@example.org").text("Use gate 2").build());

            assertThat(events.message().text()).contains("Use gate 2");
            assertThat(folder.resolve("ann.sqn")).hasContent("000000100020");
            assertThatThrownBy(eve::connect).hasMessageContaining("wrong MAC");
            assertThat(lab.registered()).hasSize(2);
        }
    }

    @Test
    void sippAnswersTheLabsChallenge() throws Exception {
        try (Lab lab = Lab.builder().aka("AKAv1-MD5", K, OPC).start();
                Child sipp = new Child(
                        folder,
                        Map.of(),
                        List.of(
                                Prerequisites.program("sipp"),
                                "127.0.0.1:" + lab.address().getPort(),
                                "-i",
                                "127.0.0.1",
                                "-p",
                                "" + Ports.free(),
                                "-ci",
                                "127.0.0.1",
                                "-mi",
                                "127.0.0.1",
                                "-sf",
                                SignOnData.path("judges/sipp-aka.xml").toString(),
                                "-m",
                                "1",
                                "-nostdin",
                                "-auth_uri",
                                "example.org"))) {
            sipp.succeeded();

            assertThat(lab.registered()).map(Object::toString).containsExactly("sip:ben@example.org");
        }
    }
}
