package io.mcdata.tests.options;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.testing.Ports;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.CommandRun;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The flags for other people's servers change what the server sees. */
class SignOnFlagsTest {
    private static final String SHARED = "one token serves both";

    private final List<String> wire = new CopyOnWriteArrayList<>();
    private final List<String> tokens = new CopyOnWriteArrayList<>();

    @AutoClose
    private final Lab lab = Lab.builder()
            .tokens(tokens::add)
            .trace(packet -> wire.add(packet.bytes().toUtf8()))
            .start();

    private final Map<String, String> environment = new HashMap<>(Map.of(
            "MCDATA_SERVER",
            "127.0.0.1:" + lab.address().getPort(),
            "MCDATA_PSI",
            Lab.PSI,
            "MCDATA_USER",
            "sip:ann@example.org",
            "MCDATA_TOKEN",
            "for-server"));

    @TempDir
    private Path folder;

    private CommandRun mcdata(String arguments) {
        return new CommandRun(new byte[0], Map.copyOf(environment), arguments.split(" "));
    }

    /** Signs on and off, and returns stderr. */
    private String listen(String arguments) {
        CommandRun run = mcdata("listen " + arguments).awaitText("listening as").stop();
        assertThat(run.code()).isZero();
        return run.errSoFar();
    }

    @Test
    void theInstanceIdAndTheProfileIndexGoOut() throws Exception {
        UUID id = UUID.randomUUID();
        Path profile = Files.writeString(folder.resolve("profile"), "instance-id = " + id);
        environment.put("MCDATA_USER_PROFILE_INDEX", "7");

        listen("--profile " + profile);

        assertThat(String.join("", wire)).contains("+sip.instance=\"<urn:uuid:" + id, "user-profile-index>7<");
    }

    @ParameterizedTest
    @CsvSource({"--keep-affiliations, false", "--keep-affiliations=false, true"})
    void affiliationsAreGivenUpUnlessTheyAreToBeKept(String flag, boolean givenUp) {
        listen(flag + " --affiliate " + Lab.EVERYONE);

        assertThat(wire.stream().anyMatch(text -> text.startsWith("PUBLISH") && text.contains("Expires: 0\r\n")))
                .isEqualTo(givenUp);
    }

    @Test
    void anUnconfirmedGroupFailsNoCommand() {
        assertThat(listen("--no-subscribe --affiliate " + Lab.EVERYONE)).doesNotContain("did not grant");
    }

    @Test
    void noListenLeavesTheTcpPortFree() throws Exception {
        int port = Ports.free();
        CommandRun ann = mcdata("listen --transport udp --udp-limit never --no-listen --bind 127.0.0.1:" + port)
                .awaitText("listening as");

        try (ServerSocket ours = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            assertThat(ours.isBound()).isTrue();
        } finally {
            ann.stop();
        }
    }

    @Test
    void theKmsHasATokenOfItsOwnAndASharedOneIsWarnedOfOnce() throws Exception {
        try (LabKms kms = LabKms.builder().token("for-kms").start()) {
            Path ca = Files.writeString(
                    folder.resolve("ca.pem"), kms.certificatePem().orElseThrow());
            Path token = Files.writeString(folder.resolve("token"), "for-kms\n");
            String keys = "--no-csk-upload --kms " + kms.url() + " --ca-file " + ca;

            assertThat(listen(keys + " --kms-token-file " + token)).doesNotContain(SHARED);
            assertThat(tokens).containsOnly("for-server");
            mcdata("listen " + keys).assertFails(4, "MCDATA_KMS_TOKEN");

            environment.put("MCDATA_TOKEN", "for-kms");
            assertThat(listen(keys + " --authorisation none")).doesNotContain(SHARED);
            CommandRun check = mcdata("check registration --second-user sip:bob@example.org " + keys);
            assertThat(check.out()).contains("1 passed");
            assertThat(check.errSoFar()).containsOnlyOnce(SHARED).doesNotContain("for-kms");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "--udp-limit 499, at least 500",
        "--udp-limit always, or never",
        "--instance-id 1, a UUID",
        "--user-profile-index 256, 0 to 255",
        "--tls-server-name example.org, needs --transport tls",
        "--tls-cert ann.pem, needs --transport tls",
        "--kms-token hush, MCDATA_KMS_TOKEN or give --kms-token-file"
    })
    void aBadFlagIsAUsageError(String arguments, String words) {
        mcdata("listen " + arguments).assertFails(2, words);
    }
}
