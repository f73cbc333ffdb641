package io.mcdata.tests.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.cli.internal.options.ClientFlags;
import io.mcdata.cli.internal.options.TlsOptions;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.testing.Child;
import io.mcdata.testing.Ports;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.CommandRun;
import io.mcdata.tests.fixtures.DemandingTlsContext;
import io.mcdata.tests.fixtures.OpenSslFiles;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands present certificates that OpenSSL made, to servers that demand one. */
class ClientCertificateTest {
    private static final String BOB = "sip:bob@example.org";
    private static final String AS_ANN = " --user sip:ann@example.org --tls-cert $ann.pem --tls-key $ann.key ";
    private static final String AS_BOB = " --user " + BOB + " --tls-cert $bob.pem --tls-key $bob.key ";

    @TempDir
    private static Path folder;

    private static OpenSslFiles files;

    private final Map<String, String> environment = new HashMap<>(Map.of(
            "MCDATA_PSI", Lab.PSI, "MCDATA_CA_FILE", files.path("root.pem").toString(), "MCDATA_TRANSPORT", "tls"));
    private final DemandingTlsContext demanding = new DemandingTlsContext(TlsOptions.context(new LayeredSettings(
                    Map.of(
                            "ca-file", files.path("root.pem").toString(),
                            "tls-cert", files.path("server.pem").toString(),
                            "tls-key", files.path("server.key").toString()),
                    Map.of(),
                    ClientFlags.names()))
            .orElseThrow());

    @BeforeAll
    static void makeFiles() throws Exception {
        files = new OpenSslFiles(folder);
        files.run("genrsa -traditional -out rsa.key 2048");
        files.run("ecparam -genkey -name secp384r1 -out ec.key");
        files.run("genpkey -algorithm ed25519 -out ed.key");
        for (String name : List.of("rsa", "ec", "ed")) {
            files.certify(name, 2);
        }
        files.join("old.key", "ann.key");
        files.certify("old", 0);
        files.run("pkey -in ann.key -aes128 -passout pass:hush -out locked.key");
        files.run("rsa -traditional -in rsa.key -aes128 -passout pass:hush -out locked-rsa.key");
        files.run("x509 -in ann.pem -outform der -out ann.der");
        files.run("req -x509 -key bob.key -subj /CN=stranger -out stranger.pem");
        files.join("all.pem", "root.pem", "issuer.pem", "ec.key", "ec.pem");
        String both = Files.readString(files.join("both.pem", "ann.pem", "ann.key"));
        Files.writeString(
                files.path("windows.pem"), "\uFEFF" + both.replace("\n", " \r\n  "), StandardCharsets.UTF_16LE);
        Files.writeString(files.path("one-line.pem"), both.replace("\n", " "));
        Files.writeString(
                files.path("cut.key"), Files.readString(files.path("ann.key")).substring(0, 100));
    }

    /** A dollar sign stands for the folder of the files. */
    private CommandRun mcdata(String arguments) {
        return new CommandRun(
                new byte[0],
                Map.copyOf(environment),
                Stream.of(arguments.strip().split(" +"))
                        .map(argument -> argument.replace("$", folder + "/"))
                        .toArray(String[]::new));
    }

    private Lab demandingLab() {
        Lab lab = Lab.builder().tls(demanding.context(), 0).start();
        environment.put(
                "MCDATA_SERVER", "localhost:" + lab.tlsAddress().orElseThrow().getPort());
        return lab;
    }

    /** The example's configuration, with the three lines that make Kamailio demand a certificate from our root CA. */
    private static Child demandingKamailio(int tlsPort, int serverPort, int labPort) throws Exception {
        String load = "loadmodule \"tls.so\"\n";
        String example = Files.readString(Prerequisites.ROOT.resolve("examples/kamailio/mcdata.cfg"));
        assertThat(example).contains(load);
        Path configuration = Files.writeString(
                folder.resolve("demanding.cfg"),
                example.replace(
                        load,
                        load + "modparam(\"tls\", \"verify_certificate\", 1)\n"
                                + "modparam(\"tls\", \"require_certificate\", 1)\n"
                                + "modparam(\"tls\", \"ca_list\", \"" + files.path("root.pem") + "\")\n"));
        List<String> command = new ArrayList<>(List.of(
                Prerequisites.program("kamailio"),
                "-DD",
                "-E",
                "-Y",
                folder.toString(),
                "-f",
                configuration.toString()));
        Stream.of(
                        "SIP_PORT=" + Ports.free(),
                        "TLS_PORT=" + tlsPort,
                        "AS_PORT=" + serverPort,
                        "AS_URI=\"sip:127.0.0.1:" + labPort + ";transport=tcp\"",
                        "PASSWORD=\"secret\"",
                        "TLS_CERT=\"" + files.path("server.pem") + '"',
                        "TLS_KEY=\"" + files.path("server.key") + '"')
                .forEach(define -> command.addAll(List.of("-A", define)));
        return new Child(folder, Map.of(), command);
    }

    private static boolean isListening(int port) {
        try (Socket probe = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return probe.isConnected();
        } catch (IOException e) {
            return false;
        }
    }

    @Test
    void sendAndListenWorkThroughAKamailioThatDemandsACertificate() throws Exception {
        int tlsPort = Ports.free();
        int serverPort = Ports.free();
        environment.putAll(Map.of("MCDATA_SERVER", "localhost:" + tlsPort, "MCDATA_PASSWORD", "secret"));
        try (Lab lab = Lab.builder()
                        .behind(new InetSocketAddress("127.0.0.1", serverPort))
                        .start();
                Child core =
                        demandingKamailio(tlsPort, serverPort, lab.address().getPort())) {
            core.awaitUntil(() -> isListening(serverPort));
            CommandRun bob = mcdata("listen --count 1" + AS_BOB).awaitText("listening as");
            await().until(() -> !lab.registered().isEmpty());

            assertThat(mcdata("send --wait --to " + BOB + AS_ANN + "Gate-2").out())
                    .contains("DELIVERED");

            assertThat(bob.out()).contains("sip:ann@example.org", "| Gate-2");
            String send = "send --user sip:ann@example.org --to " + BOB + " x";
            CommandRun without = mcdata(send);
            without.assertFails(3, "client certificate, and none was presented");
            without.assertFails(3, "--tls-cert and --tls-key");
            mcdata(send + " --tls-cert $stranger.pem --tls-key $bob.key").assertFails(3, "that the server trusts");
            mcdata(send + " --tls-cert $both.pem --tls-server-name other.example.org")
                    .assertFails(3, "--tls-server-name");
            core.kill();
        }
    }

    @Test
    void msrpAndTheContentServerGetTheCertificate() throws Exception {
        try (Lab lab = demandingLab()) {
            String content = " --content-server " + lab.contentServer();
            CommandRun bob = mcdata("listen --count 2 --download-dir $downloads" + content + AS_BOB)
                    .awaitText("listening as");

            mcdata("send --wait --to " + BOB + AS_ANN + "x".repeat(3_000)).out();
            mcdata("send --wait --file $root.pem --to " + BOB + content + AS_ANN)
                    .out();

            assertThat(bob.out()).contains("x".repeat(3_000));
            assertThat(files.path("downloads/root.pem")).hasSameBinaryContentAs(files.path("root.pem"));
            assertThat(demanding.ports).as("SIP, and MSRP on each leg").hasSizeGreaterThanOrEqualTo(3);
            CommandRun without =
                    mcdata("send --user sip:ann@example.org --transport tcp --timeout 5 --file $root.pem --to " + BOB
                            + content + " --server 127.0.0.1:" + lab.address().getPort());
            without.assertFails(3, "--tls-cert");
        }
    }

    @Test
    void theKmsGetsTheCertificateWhileSipIsClear() {
        try (LabKms kms = LabKms.builder().tls(demanding.context()).start();
                Lab lab = Lab.start()) {
            environment.remove("MCDATA_TRANSPORT");
            environment.put("MCDATA_KMS_TOKEN", "token");
            String listen = "listen --kms " + kms.url() + " --server 127.0.0.1:"
                    + lab.address().getPort();

            assertThat(mcdata(listen + AS_BOB).awaitText("listening as").stop().code())
                    .isZero();
            mcdata(listen + " --user " + BOB).assertFails(3, "--tls-cert");
        }
    }

    @Test
    void checkAndBenchPresentItToo() {
        try (Lab lab = demandingLab()) {
            String check = "check registration" + AS_ANN + "--second-user " + BOB;

            assertThat(mcdata(check + " --second-tls-cert $both.pem").out()).contains("1 passed");
            mcdata(check + " --second-tls-cert $old.pem --second-tls-key $old.key")
                    .assertFails(1, "old.pem expired");
            assertThat(mcdata("bench --count 2 --user sip:load{n}@example.org --tls-cert $both.pem")
                            .out())
                    .contains("2 delivered");
            assertThat(lab.registered()).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "$rsa.pem --tls-key $rsa.key",
        "$ec.pem --tls-key $ec.key",
        "$ed.pem --tls-key $ed.key",
        "$all.pem",
        "$windows.pem",
        "$one-line.pem"
    })
    void eachFormOfKeyIsTaken(String arguments) {
        try (Lab lab = demandingLab()) {
            CommandRun bob =
                    mcdata("listen --user " + BOB + " --tls-cert " + arguments).awaitText("listening as");

            assertThat(lab.registered()).hasSize(1);
            assertThat(bob.stop().code()).isZero();
        }
    }

    @Test
    void withoutACaFileTheJvmsAuthoritiesAreTrustedAndNotOurOwnIssuer() {
        environment.remove("MCDATA_CA_FILE");
        try (Lab lab = demandingLab()) {
            mcdata("listen" + AS_BOB).assertFails(3, "not from a trusted CA");
            assertThat(lab.registered()).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "--tls-cert $ann.pem --tls-key $bob.key, 1, does not match the certificate",
        "--tls-cert $ann.pem --tls-key $rsa.key, 1, does not match the certificate",
        "--tls-cert $ann.pem --tls-key $locked.key, 1, is encrypted",
        "--tls-cert $rsa.pem --tls-key $locked-rsa.key, 1, is encrypted",
        "--tls-cert $old.pem --tls-key $old.key, 1, expired at",
        "--tls-cert $ann.pem, 1, holds no PEM private key",
        "--tls-cert $ann.pem --tls-key $cut.key, 1, cut short",
        "--tls-cert $ann.key --tls-key $ann.pem, 1, holds no whole PEM certificate",
        "--tls-cert $ann.der --tls-key $ann.key, 1, -inform der",
        "--tls-key $ann.key, 2, needs --tls-cert"
    })
    void aCertificateThatCannotWorkIsRefusedWithItsCause(String arguments, int code, String words) {
        try (Lab lab = demandingLab()) {
            mcdata("listen --user " + BOB + " " + arguments).assertFails(code, words);
            assertThat(lab.registered()).isEmpty();
            assertThat(demanding.ports).isEmpty();
        }
    }
}
