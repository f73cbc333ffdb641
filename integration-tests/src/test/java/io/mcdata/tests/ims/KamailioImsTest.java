package io.mcdata.tests.ims;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.cli.internal.Main;
import io.mcdata.sip.ImsOptions;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.Transport;
import io.mcdata.testing.Child;
import io.mcdata.testing.Ports;
import io.mcdata.testing.SignOnData;
import io.mcdata.tests.fixtures.CommandRun;
import io.mcdata.tests.fixtures.ImsKamailio;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class KamailioImsTest {
    private static final String BEN = "sip:ben@example.org";

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(names = {"TCP", "UDP"})
    void registersByAkaAndFollowsTheRegEvent(Transport transport) throws Exception {
        List<String> trace = new CopyOnWriteArrayList<>();
        try (ImsKamailio core = new ImsKamailio(folder);
                McDataClient client = McDataClient.builder()
                        .server("127.0.0.1", core.port)
                        .transport(transport)
                        .user(BEN)
                        .psi("sip:mcdata@example.org")
                        .ims(ImsOptions.defaults().withAka(new OsmoAucGen(folder).card()))
                        .trace(packet -> trace.add(new String(packet.bytes().toByteArray(), ISO_8859_1)))
                        .build()) {
            RecordedEvents events = new RecordedEvents(client);
            client.connect();
            await().until(() -> trace.stream().anyMatch(text -> text.startsWith("NOTIFY")));
            String contact = trace.get(0).replaceFirst("(?s).*?Contact: <([^;>]*).*", "$1");

            core.publish(
                    BEN,
                    "reg",
                    "application/reginfo+xml",
                    SignOnData.text("documents/reginfo.xml").replace("sip:ben@127.0.0.1:5080", contact));

            assertThat(events.problem().toString()).contains("ended the registration (rejected)");
            assertThat(client.state().isOnline()).isFalse();
        }
    }

    private static String[] send(int port, Path akaFile) {
        return new String[] {
            "send",
            "--server",
            "127.0.0.1:" + port,
            "--user",
            BEN,
            "--psi",
            "sip:mcdata@example.org",
            "--aka-file",
            akaFile.toString(),
            "--to",
            "sip:ann@example.org",
            "Hello"
        };
    }

    @Test
    void aSecondProcessRefusesTheChallengeThatTheFirstHasAnswered() throws Exception {
        Path keys = Files.writeString(
                folder.resolve("ben.aka"),
                "\ufeff# Ben\r\nK = 0x" + OsmoAucGen.K + " # key\r\n OP: \"" + OsmoAucGen.OP + "\"\r\n",
                StandardCharsets.UTF_16LE);
        Path mistaken =
                Files.writeString(folder.resolve("mistaken.aka"), "k=" + OsmoAucGen.K + "\nopc=" + OsmoAucGen.OP);
        try (ImsKamailio core = new ImsKamailio(folder)) {
            CommandRun.of(send(core.port, mistaken)).assertFails(4, "has a wrong MAC");
            // This core has no MCData server, so the 405 for the MESSAGE shows that the client has registered.
            CommandRun.of(send(core.port, keys)).assertFails(5, "405 Method Not Allowed");

            try (Child second = Child.java(folder, Map.of(), Main.class, send(core.port, keys))) {
                assertThat(second.exitCode()).isEqualTo(4);
                assertThat(second.err()).contains("has a used sequence number");
            }
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "k=KEY | opc or op is missing",
                "opc=KEY | k is missing",
                "k=KEY;op=KEY;opc=KEY | not both",
                "k=KEY0;op=KEY | line 1: k must be 32 hex digits",
                "k=KEY;KEY | line 2: expected k, opc, op or sqn-file",
                "k=KEY;k=00000000000000000000000000000000 | line 2: k is given twice"
            })
    void aBadAkaFileIsNamedAndNoKeyIsShown(String lines, String words) throws Exception {
        Path keys = Files.writeString(
                folder.resolve("ben.aka"), lines.replace("KEY", OsmoAucGen.K).replace(';', '\n'));

        CommandRun run = CommandRun.of(send(Ports.free(), keys));

        run.assertFails(1, words);
        assertThat(run.errSoFar()).doesNotContain(OsmoAucGen.K);
    }
}
