package io.mcdata.tests.operator;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.cli.internal.options.TlsOptions;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.security.KeyExchange;
import io.mcdata.security.KeySource;
import io.mcdata.security.MessageKey;
import io.mcdata.security.internal.keys.KeySecrets;
import io.mcdata.security.internal.kms.KmsClient;
import io.mcdata.testing.Ports;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.CommandRun;
import io.mcdata.tests.fixtures.Kamailio;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The very lines that {@code lab --operator} prints bring a protected message from Ann to Bob, and show no secret. */
class PrintedLinesTest extends OperatorFixture {
    private static final Logger LOGGER = Logger.getLogger("io.mcdata");

    private final List<String> log = new CopyOnWriteArrayList<>();
    private final Handler handler = new Handler() {
        @Override
        public void publish(LogRecord entry) {
            log.add(new SimpleFormatter().format(entry));
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
    };

    @BeforeEach
    void recordTheLog() {
        LOGGER.setLevel(Level.ALL);
        LOGGER.addHandler(handler);
        environment.put("XDG_STATE_HOME", folder.resolve("state").toString());
    }

    @AfterEach
    void stopRecording() {
        LOGGER.removeHandler(handler);
        LOGGER.setLevel(null);
    }

    @Test
    void withBothPasswordsInTheEnvironment() throws Exception {
        environment.putAll(Map.of("MCDATA_PASSWORD", "sip-hush-1", "MCDATA_LOGIN_PASSWORD", "login-hush-2"));

        CommandRun lab = run(List.of("lab", "--operator", "--port", "0", "--trace"));

        join(lab, "sip-hush-1", "login-hush-2");

        assertThat(lab.errSoFar()).contains("Via: SIP/2.0/TLS").doesNotContain("Via: SIP/2.0/TCP");
    }

    @Test
    void behindKamailioWithALoginPasswordOfTheLabsMaking() throws Exception {
        int port = Ports.free();
        try (Kamailio core = new Kamailio(folder, port, List.of())) {
            CommandRun lab = run(
                    List.of("lab", "--operator", "--trace", "--port", "" + port),
                    "--behind=127.0.0.1:" + core.serverPort,
                    "--core=127.0.0.1:" + core.port);
            List<String> send = printed(lab, "send");
            environment.put("MCDATA_PASSWORD", Kamailio.PASSWORD);

            join(lab, Kamailio.PASSWORD, Files.readString(Path.of(after(send, "--login-password-file"))));

            assertThat(lab.errSoFar()).contains("Max-Forwards: 69");
        }
    }

    private void join(CommandRun lab, String... passwords) throws Exception {
        List<String> send = printed(lab, "send");
        CommandRun bob = run(printed(lab, "listen"), "--json", "--count=1", "--trace", "--pcap=" + path("bob.pcap"))
                .awaitText("listening as");
        CommandRun ann = run(send, "--trace", "--pcap=" + path("ann.pcap"));

        assertThat(ann.out()).contains("accepted");
        JsonNode message = bob.json().get(0);
        assertThat(message.at("/payloads/0/text").asText()).isEqualTo("Use gate 2");
        assertThat(message.get("from").asText()).isEqualTo(ANN);
        assertThat(message.at("/protection/scheme").asText()).isEqualTo("GROUP_KEY");
        String capture = Files.readString(path("ann.pcap"), ISO_8859_1);
        assertThat(capture).contains("EncryptedData", "mcptt-signed+xml").doesNotContain("Use gate 2");

        List<String> tokens = savedTokens();
        List<String> secrets = new ArrayList<>(List.of(passwords));
        secrets.addAll(tokens);
        secrets.addAll(keys(send, tokens.get(0), capture));
        List<String> outputs =
                new ArrayList<>(List.of(String.join("", log), capture, Files.readString(path("bob.pcap"), ISO_8859_1)));
        Stream.of(lab, bob, ann).forEach(run -> outputs.add(run.outSoFar() + run.errSoFar()));
        assertThat(ann.errSoFar()).contains("PUBLISH sip:", "Event: xcap-diff");
        assertThat(outputs).allSatisfy(output -> assertThat(secrets).noneMatch(output::contains));
    }

    private Path path(String name) {
        return folder.resolve(name);
    }

    /** Reads a printed line as a shell would, and drops the program's name. */
    private static List<String> printed(CommandRun lab, String command) {
        String line = matches(
                        "(?m)^mcdata (" + command + " .*)\n",
                        lab.awaitText("'Use gate 2'\n").outSoFar())
                .get(0);
        return matches("('[^']*'|\\S+)", line).stream()
                .map(word -> word.replace("'", ""))
                .toList();
    }

    private static String after(List<String> words, String option) {
        return words.get(words.indexOf(option) + 1);
    }

    private static List<String> matches(String regex, String text) {
        List<String> found = Pattern.compile(regex)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
        assertThat(found).as(regex).isNotEmpty();
        return found;
    }

    /** Both users' tokens, beginning with an access token. */
    private List<String> savedTokens() throws Exception {
        StringBuilder saved = new StringBuilder();
        try (Stream<Path> files = Files.list(path("state/mcdata"))) {
            for (Path file :
                    files.filter(each -> each.toString().endsWith(".json")).toList()) {
                saved.append(Files.readString(file));
            }
        }
        List<String> tokens = Stream.of("access", "refresh")
                .flatMap(kind -> matches("\"" + kind + "_token\"\\s*:\\s*\"([^\"]+)", saved.toString()).stream())
                .toList();
        assertThat(tokens).hasSize(4);
        return tokens;
    }

    /** Ann's private key, her CSK and the group's key, in each spelling. The lab's KMS gives anyone's keys. */
    private List<String> keys(List<String> send, String token, String capture) throws Exception {
        SSLContext tls = TlsOptions.context(
                        new LayeredSettings(Map.of("ca-file", after(send, "--ca-file")), Map.of(), Set.of()))
                .orElseThrow();
        HttpClient http = HttpClient.newBuilder().sslContext(tls).build();
        String ue = http.send(
                        HttpRequest.newBuilder(URI.create(after(send, "--ue-config")))
                                .build(),
                        HttpResponse.BodyHandlers.ofString())
                .body();
        String kms = matches("<kms>([^<]+)", ue).get(0) + KmsClient.BASE_PATH;
        List<Path> responses = new ArrayList<>();
        for (String request : List.of("/init", "/keyprov/" + ANN, "/keyprov/" + Lab.PSI)) {
            responses.add(http.send(
                            HttpRequest.newBuilder(URI.create(kms + request))
                                    .header("Authorization", "Bearer " + token)
                                    .POST(HttpRequest.BodyPublishers.noBody())
                                    .build(),
                            HttpResponse.BodyHandlers.ofFile(path("kms" + responses.size())))
                    .body());
        }
        KeySource issued = KeySource.kmsFiles(responses);
        byte[] gktp = HexFormat.of()
                .parseHex(matches("GKTP [^>]*>(\\p{XDigit}+)", capture).get(0));
        byte[] upload = matches("(?s)application/mikey.*?\r\n\r\n(.*?)\r\n--", capture)
                .get(0)
                .getBytes(ISO_8859_1);
        MessageKey gmk = KeyExchange.of(ANN, issued).unwrapGroupKey(gktp, List.of(LabKms.GROUP_KEY_SERVER));
        MessageKey csk = KeyExchange.of(Lab.PSI, issued).unwrap(upload, ANN);
        String rsk = matches("<UserDecryptKey[^>]*>(\\w+)", Files.readString(responses.get(1), UTF_8))
                .get(0);
        return Stream.of(
                        KeySecrets.of(gmk).exposeSecret(),
                        KeySecrets.of(csk).exposeSecret(),
                        HexFormat.of().parseHex(rsk))
                .flatMap(key -> Stream.of(
                        new String(key, ISO_8859_1),
                        HexFormat.of().formatHex(key),
                        HexFormat.of().withUpperCase().formatHex(key),
                        Base64.getEncoder().encodeToString(key)))
                .toList();
    }

    @Test
    void optionsThatContradictTheOperatorAreRefused() {
        run(List.of("lab", "--operator", "--kms-port", "0")).assertFails(2, "--operator serves only loopback");
        run(List.of("lab", "--operator", "--behind", "127.0.0.1:1")).assertFails(2, "both --behind and --core");
        run(List.of("lab", "--operator", "--account", "a b")).assertFails(2, "--account: expected a name");
        run(List.of("lab", "--account", "dan")).assertFails(2, "need --operator");
    }
}
