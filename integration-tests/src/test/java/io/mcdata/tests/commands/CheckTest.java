package io.mcdata.tests.commands;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.sip.McDataClient;
import io.mcdata.testing.Child;
import io.mcdata.testing.Ports;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawSip;
import io.mcdata.testing.TestCertificate;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabFault;
import io.mcdata.testkit.Scenario;
import io.mcdata.tests.fixtures.CommandRun;
import io.mcdata.tests.fixtures.Kamailio;
import java.io.File;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The check command, its reports, and its recording. */
class CheckTest {
    private static final int WITHOUT_OPERATOR = (int) Stream.of(Scenario.values())
            .filter(scenario -> scenario.kind() != Scenario.Kind.OPERATOR)
            .count();

    @TempDir
    private Path folder;

    private CommandRun check(int port, String profile, String... arguments) throws IOException {
        Path file = Files.writeString(
                folder.resolve("test.properties"),
                "server=localhost:" + port + "\npsi=" + Lab.PSI
                        + "\nuser=sip:ann@example.org\nsecond-user=sip:bob@example.org\ngroup=" + Lab.EVERYONE + "\n"
                        + profile);
        return CommandRun.of(Stream.concat(Stream.of("check", "--profile", file.toString()), Stream.of(arguments))
                .toArray(String[]::new));
    }

    private String path(String name) {
        return folder.resolve(name).toString();
    }

    private org.w3c.dom.Element junit() throws Exception {
        return javax.xml.parsers.DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(new File(path("report.xml")))
                .getDocumentElement();
    }

    @Test
    void passesBehindKamailioOverTlsAndItsOwnTrafficHasNoFindingAndNoSecret() throws Exception {
        int labPort = Ports.free();
        try (Kamailio core = new Kamailio(folder, labPort, List.of());
                Lab lab = Lab.builder()
                        .address(new InetSocketAddress("127.0.0.1", labPort))
                        .behind(new InetSocketAddress("127.0.0.1", core.serverPort))
                        .tls(TestCertificate.forLoopback().context(), 0)
                        .maxPayloadSize(1_000)
                        .start()) {
            CommandRun run = check(
                    core.tlsPort,
                    "transport=tls\nca-file=cert.pem\npassword=" + Kamailio.PASSWORD
                            + "\ntoken=hush-first\nsecond-token=hush-second\n",
                    "--optional",
                    "--emergencies",
                    "--pcap",
                    path("sip.pcap"),
                    "--junit",
                    path("report.xml"),
                    "--html",
                    path("report.html"));
            run.code();

            assertThat(run.outSoFar()).endsWith(WITHOUT_OPERATOR + " passed, 0 failed, 0 skipped\n");
            assertThat(lab.contentServer()).hasScheme("https");
        }
        assertThat(junit().getElementsByTagName("testcase").getLength()).isEqualTo(WITHOUT_OPERATOR);
        assertThat(CommandRun.of("decode", "--strict", "--summary", path("sip.pcap"))
                        .out())
                .contains("DELIVERED from sip:bob@example.org after")
                .doesNotContain("never came")
                .endsWith("no findings\n");
        for (String file : List.of("sip.pcap", "report.html")) {
            assertThat(Files.readString(folder.resolve(file), ISO_8859_1))
                    .contains("mcdata-access-token")
                    .doesNotContain("hush-")
                    .doesNotContainPattern("response=(\"|&quot;)\\w");
        }
        try (Child tshark = new Child(
                folder,
                Map.of(),
                List.of(
                        Prerequisites.program("tshark"),
                        "-r",
                        "sip.pcap",
                        "-T",
                        "fields",
                        "-e",
                        "sip.CSeq.method",
                        "-e",
                        "_ws.malformed"))) {
            assertThat(tshark.succeeded().lines()).hasSizeGreaterThan(100).allMatch(line -> line.matches("[A-Z]+\t"));
        }
    }

    @Test
    void aFailureIsInEachReport() throws Exception {
        try (Lab lab = Lab.builder().misbehave(LabFault.TRIM_CRLF).start()) {
            CommandRun run = check(
                    lab.address().getPort(),
                    "",
                    "BINARY",
                    "tls,disposition-*",
                    "--junit",
                    path("report.xml"),
                    "--html",
                    path("report.html"));

            run.assertFails(1, "the first scenario to fail is binary");
            assertThat(run.outSoFar())
                    .containsSubsequence(
                            "FAIL     binary",
                            "expected: every octet",
                            "observed: the mcdata-payload part has lost",
                            "try: ",
                            "3 passed, 1 failed, 1 skipped");
            assertThat(Stream.of("tests", "failures", "skipped").map(junit()::getAttribute))
                    .containsExactly("5", "1", "1");
            assertThat(Files.readString(folder.resolve("report.html")))
                    .contains("trimmed-line-end", "<h3 id=\"binary\">");
            check(lab.address().getPort(), "", "nonsense").assertFails(2, "--list");
            check(lab.address().getPort(), "", "--html", path("none/report.html"))
                    .assertFails(1, "cannot write");
            check(lab.address().getPort(), "", "--second-user", "sip:ann@example.org")
                    .assertFails(2, "two different users");
        }
        assertThat(CommandRun.of("check", "--list", "--json").json()).hasSize(Scenario.values().length);
    }

    @Test
    void onlyAFlagOrAWholeNameChoosesAScenarioThatIsNotBasic() throws Exception {
        try (Lab lab = Lab.start()) {
            int port = lab.address().getPort();

            assertThat(check(port, "", "--json").json())
                    .hasSize(31)
                    .allMatch(line -> line.get("kind").asText().equals("basic"));
            assertThat(check(port, "", "*session", "--optional").out())
                    .contains("2 passed")
                    .doesNotContain("emergency");
            check(port, "", "alert*", "--optional").assertFails(2, "add --emergencies");
            assertThat(check(port, "", "alert,locate").out()).endsWith("2 passed, 0 failed, 0 skipped\n");
        }
    }

    @Test
    void aStoppedCheckEndsItsAlertWithoutWaitingForTheTimeout() throws Exception {
        try (Lab lab = Lab.builder().misbehave(LabFault.DROP_ALERT_RECEIPTS).start();
                McDataClient control = lab.client("sip:control@example.org").build()) {
            control.affiliate(Lab.EVERYONE);
            control.connect();
            CommandRun run = check(lab.address().getPort(), "", "alert", "--timeout", "600");
            await().until(() -> !control.alerts().standing().isEmpty());

            run.stop().assertFails(1, "it was stopped before the end");

            await().until(() -> control.alerts().standing().isEmpty());
        }
    }

    @Test
    void aPeersTextStaysTextOnThePage() throws IOException {
        String attack = "</pre><script>x</script><img src=x>\"";
        String message = RawSip.sds(attack, "").replace("Max-Forwards: 70", "Subject: " + attack);

        new CommandRun(
                        (message + new RawSip(message, "TCP").reply("400 " + attack)).getBytes(ISO_8859_1),
                        Map.of(),
                        "decode",
                        "-",
                        "--html",
                        path("report.html"))
                .out();

        assertThat(Files.readString(folder.resolve("report.html")))
                .contains("400 &lt;/pre&gt;&lt;script&gt;")
                .doesNotContain("<script", "<img");
    }
}
