package io.mcdata.tests.security;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.mcdata.security.KeySource;
import io.mcdata.security.TransportKeys;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.security.internal.kms.IdentityForm;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.kms.KmsResponses;
import io.mcdata.security.internal.kms.KmsXml;
import io.mcdata.security.internal.kms.Validity;
import io.mcdata.security.internal.transport.SignedKmsRequest;
import io.mcdata.security.internal.transport.TransportKeyFile;
import io.mcdata.sip.McDataClient;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabKms;
import io.mcdata.testkit.internal.tls.SelfSigned;
import io.mcdata.tests.fixtures.CommandRun;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A client fetches its keys from the lab's KMS under transport keys, and xmlsec1 and OpenSSL judge both ends. */
class KmsTransportKeysTest {
    private static final String BEN = "sip:ben@example.org";
    private static final String TRK = "TrK 0a0b0c01 404142434445464748494a4b4c4d4e4f505152535455565758595a5b5c5d5e5f\n";
    private static final String INK = "InK 0a0b0c02 606162636465666768696a6b6c6d6e6f707172737475767778797a7b7c7d7e7f\n";

    /** The working keys for Ben, from the samples' keys.txt. */
    private static final String WRAPPING_KEY = "547e6dd3a6cb5162ba7bd1aee5062831bf209af2da9820c47f4922f27ebc3955";

    private static final String SIGNING_KEY = "01cb99396f2bb2ccbac70a496f2d3026228a83a1ce10f44b8766821d18f98df6";

    private final SSLContext tls = new SelfSigned(InetAddress.getLoopbackAddress()).context();

    @TempDir
    Path folder;

    private LabKms.Builder kms(String keys) {
        return LabKms.builder().tls(tls).transportKeys(TransportKeys.parse(keys));
    }

    private KeySource source(LabKms kms, TransportKeys keys) {
        return KeySource.kms(kms.url(), () -> "token", tls, keys);
    }

    private static KmsKeys fetch(KeySource source, Instant now) throws Exception {
        return KeyMaterial.of(source)
                .servers()
                .get(0)
                .session(BEN, Duration.ofSeconds(30))
                .fetch(now, false);
    }

    @ParameterizedTest
    @ValueSource(strings = {TRK, INK, TRK + INK})
    void aClientGetsItsKeysAndUploadsACsk(String keys) throws Exception {
        try (LabKms kms = kms(keys).start();
                Lab lab = Lab.builder().kms(kms).start();
                McDataClient ben = lab.client(BEN)
                        .accessToken(() -> "token")
                        .keys(source(kms, TransportKeys.parse(keys)))
                        .build()) {
            ben.connect();

            assertThat(lab.sendCsk(BEN).get()).isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {TRK, TRK + INK})
    void newKeysReachTheFileAndTheOldKeysGoOnceTheNewHaveWorked(String keys) throws Exception {
        Path file = Files.writeString(folder.resolve("transport.keys"), keys);
        try (LabKms kms = kms(keys).start()) {
            KeySource first = source(kms, TransportKeys.file(file));
            KeySource second = source(kms, TransportKeys.file(file));
            kms.renewTransportKeys();

            assertThat(fetch(first, Instant.now()).keySets()).hasSize(2);
            String renewed = Files.readString(file);

            assertThat(renewed).doesNotContain("0a0b0c0").hasLineCount((int)
                    keys.lines().count());
            assertThat(fetch(second, Instant.now()).keySets()).hasSize(2);
            assertThat(file).hasContent(renewed);
        }
    }

    @Test
    void theOldKeyServesWhileTheKmsDoesNotTakeTheNewKey() throws Exception {
        String both = TRK + "TrK 00000009 " + "11".repeat(32) + "\n";
        Path file = Files.writeString(folder.resolve("transport.keys"), both);
        try (LabKms kms = kms(TRK).start()) {
            assertThat(fetch(source(kms, TransportKeys.file(file)), Instant.now())
                            .keySets())
                    .isNotEmpty();
        }
        assertThat(file).hasContent(both);
    }

    @Test
    void keysThatCannotBeSavedAreReportedAndStillUsed() throws Exception {
        TransportKeys keys = TransportKeys.parse(TRK).whenRenewed(renewed -> {
            throw new IllegalStateException(renewed.export());
        });
        List<String> problems = new CopyOnWriteArrayList<>();
        try (LabKms kms = kms(TRK).start();
                Lab lab = Lab.builder().kms(kms).start();
                McDataClient ben = lab.client(BEN).keys(source(kms, keys)).build()) {
            ben.onProblem(problem -> problems.add(problem.toString()));
            kms.renewTransportKeys();
            ben.connect();

            await().untilAsserted(() -> assertThat(String.join("", problems))
                    .contains("are not saved")
                    .doesNotContain("TrK"));
        }
    }

    @Test
    void theCommandLineSavesNewKeysToItsFile() throws Exception {
        Path file = Files.writeString(folder.resolve("transport.keys"), TRK + INK);
        try (LabKms kms =
                        LabKms.builder().transportKeys(TransportKeys.file(file)).start();
                Lab lab = Lab.builder().kms(kms).start();
                McDataClient ann = lab.client("sip:ann@example.org").build()) {
            ann.onMessage(message -> {});
            ann.connect();
            Path ca = Files.writeString(
                    folder.resolve("ca.pem"), kms.certificatePem().orElseThrow());
            kms.renewTransportKeys();
            String line = "send --server 127.0.0.1:%d --psi %s --user %s --kms %s"
                            .formatted(lab.address().getPort(), Lab.PSI, BEN, kms.url())
                    + " --ca-file %s --transport-key-file %s --to %s Hello".formatted(ca, file, "sip:ann@example.org");

            CommandRun run = new CommandRun(new byte[0], Map.of("MCDATA_TOKEN", "token"), line.split(" "));

            assertThat(run.code()).as(run.errSoFar()).isZero();
            assertThat(Files.readString(file)).contains("TrK", "InK").doesNotContain("0a0b0c0");
        }
    }

    @Test
    void eachFailureNamesItsCause() {
        Instant wrong = Instant.now().plus(Duration.ofMinutes(10));
        try (LabKms kms = kms(TRK).start();
                LabKms plain = LabKms.builder().tls(tls).start()) {
            assertThatThrownBy(() -> fetch(source(kms, TransportKeys.parse(TRK)), wrong))
                    .hasMessageContaining("one clock is wrong");
            assertThatThrownBy(() -> fetch(source(plain, TransportKeys.parse(TRK)), wrong))
                    .hasMessageContainingAll("400", "one clock is wrong");
            assertThatThrownBy(() -> fetch(source(kms, TransportKeys.parse(INK)), Instant.now()))
                    .hasMessageContainingAll("403", "the transport keys");
        }
    }

    @Test
    void xmlsec1VerifiesOurRequestAndTheLabsResponse() throws Exception {
        byte[] request = SignedKmsRequest.write(
                BEN,
                "kms.example.org",
                Instant.now(),
                "https://kms.example.org/a&b",
                TransportKeyFile.parse(INK).signing().get(0));

        assertThat(xmlsec1(new String(request, UTF_8), "KmsRequest")).isZero();
        assertThat(xmlsec1(new String(request, UTF_8).replace("a&amp;b", "c"), "KmsRequest"))
                .isNotZero();
        try (LabKms kms = kms(TRK + INK).start()) {
            assertThat(xmlsec1(kms.response(BEN), "KmsResponse")).isZero();
        }
    }

    @Test
    void opensslUnwrapsTheLabsKeys() throws Exception {
        KmsXml response;
        try (LabKms kms = kms(TRK).start()) {
            response = KmsXml.parse(kms.response(BEN).getBytes(UTF_8));
        }
        byte[] rsk = openssl(response, "UserDecryptKey");
        byte[] ssk = openssl(response, "UserSigningKeySSK");
        byte[] pvt = openssl(response, "UserPubTokenPVT");

        assertThat(rsk).hasSize(264).endsWith(0, 0, 0, 0, 0, 0, 7);
        assertThat(ssk).hasSize(40).endsWith(0, 0, 0, 0, 0, 0, 0, 8);
        assertThat(pvt).hasSize(72).endsWith(0, 0, 0, 0, 0, 0, 7);
        KeySet checked = new KeySet(
                KmsResponses.certificates(response).certificates().get(0),
                BEN,
                Long.parseLong(response.text("KeyPeriodNo").orElseThrow()),
                Validity.ALWAYS,
                new KeySet.Secrets(Arrays.copyOf(rsk, 257), Arrays.copyOf(ssk, 32), Arrays.copyOf(pvt, 65)));
        assertThat(checked.form()).isEqualTo(IdentityForm.RAW);
    }

    private int xmlsec1(String xml, String element) throws Exception {
        Files.write(folder.resolve("key.bin"), HexFormat.of().parseHex(SIGNING_KEY));
        Files.writeString(folder.resolve("signed.xml"), xml);
        return run(
                "xmlsec1",
                "--verify --hmackey:CgsMAg== key.bin --id-attr:Id " + KmsXml.NAMESPACE + ":" + element + " signed.xml");
    }

    private byte[] openssl(KmsXml response, String name) throws Exception {
        String value = response.all(name).get(0).text("CipherValue").orElseThrow();
        Files.write(folder.resolve("wrapped.bin"), Base64.getDecoder().decode(value));
        assertThat(run(
                        "openssl",
                        "enc -d -id-aes256-wrap -iv A6A6A6A6A6A6A6A6 -in wrapped.bin -out clear.bin -K "
                                + WRAPPING_KEY))
                .isZero();
        return Files.readAllBytes(folder.resolve("clear.bin"));
    }

    private int run(String program, String arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(Prerequisites.program(program)));
        command.addAll(List.of(arguments.split(" ")));
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("log").toFile())
                .start();
        try {
            assertThat(process.waitFor(60, TimeUnit.SECONDS)).isTrue();
            return process.exitValue();
        } finally {
            process.destroyForcibly();
        }
    }
}
