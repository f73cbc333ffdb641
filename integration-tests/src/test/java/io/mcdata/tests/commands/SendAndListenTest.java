package io.mcdata.tests.commands;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.cli.internal.Main;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.McDataClient;
import io.mcdata.testing.Ports;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.TestCertificate;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.CommandRun;
import java.io.ByteArrayOutputStream;
import java.io.FilterOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SendAndListenTest {
    private static final String BOB = "sip:bob@example.org";

    @AutoClose
    private final Lab lab = Lab.builder().password("secret").start();

    @TempDir
    private Path folder;

    private Map<String, String> as(String name) {
        return Map.of(
                "MCDATA_SERVER",
                "127.0.0.1:" + lab.address().getPort(),
                "MCDATA_PSI",
                Lab.PSI,
                "MCDATA_USER",
                "sip:" + name + "@example.org",
                "MCDATA_PASSWORD",
                "secret");
    }

    private CommandRun run(byte[] stdin, String name, String command, String... arguments) {
        return new CommandRun(
                stdin,
                as(name),
                Stream.concat(Stream.of(command), Stream.of(arguments)).toArray(String[]::new));
    }

    private CommandRun listen(String name, String... arguments) {
        return run(new byte[0], name, "listen", arguments).awaitText("listening as");
    }

    private CommandRun send(String... arguments) {
        return run(new byte[0], "ann", "send", arguments);
    }

    @Test
    void everyOptionArrivesInTheContractsJson() throws Exception {
        Path file = Files.write(folder.resolve("data"), new byte[] {0, -1, 13, 10});
        UUID conversation = UUID.randomUUID();
        UUID earlier = UUID.randomUUID();
        CommandRun bob =
                listen("bob", "--count", "1", "--json", "--mark-read", "--app", "urn:example:cad", "--app-id", "7");

        List<JsonNode> sent = send(
                        "--to",
                        BOB,
                        "--json",
                        "--disposition",
                        "READ",
                        "--wait",
                        "--location",
                        "-33.9, -70.6",
                        "--link",
                        "https://example.org/a",
                        "--status",
                        "258",
                        "--binary",
                        file.toString(),
                        "--app",
                        "urn:example:cad",
                        "--conversation",
                        conversation.toString(),
                        "--reply-to",
                        earlier.toString(),
                        "@" + file)
                .json();

        JsonNode message = bob.json().get(0);
        assertThat(Stream.of("from", "to", "conversationId", "inReplyTo", "application")
                        .map(name -> message.get(name).textValue()))
                .containsExactly(
                        "sip:ann@example.org", BOB, conversation.toString(), earlier.toString(), "urn:example:cad");
        assertThat(message.get("group").isNull()).isTrue();
        assertThat(message.get("sentAt").textValue()).matches("\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\dZ");
        JsonNode payloads = message.get("payloads");
        assertThat(payloads.findValuesAsText("type"))
                .containsExactly("TEXT", "LOCATION", "HYPERLINKS", "ENHANCED_STATUS", "BINARY");
        assertThat(payloads.findValuesAsText("text")).containsExactly("@" + file, "https://example.org/a");
        assertThat(payloads.findValuesAsText("base64")).containsExactly("AQI=", "AP8NCg==");
        assertThat(payloads.get(1).get("longitude").doubleValue()).isCloseTo(-70.6, within(1e-4));
        assertThat(sent)
                .extracting(line -> line.get("messageId"))
                .containsExactly(message.get("messageId"), message.get("messageId"));
        assertThat(sent.get(0).get("result").textValue()).isEqualTo("accepted");
        assertThat(sent.get(1).get("disposition").textValue()).isEqualTo("READ");
    }

    @Test
    void aPeersControlCharactersNeverReachTheTerminal() throws Exception {
        String text = "a\u001b[2J\u009b\u007f\u202e\u0007b\r\n2026 from sip:chief@example.org \ud83d\ude92";
        CommandRun plain = listen("bob", "--count", "1", "--trace");
        CommandRun json = listen("bob", "--count", "1", "--json");

        send("--to", BOB, text).out();

        assertThat(plain.out())
                .contains("  | a\\u001b[2J\\u009b\\u007f\\u202e\\u0007b\n  "
                        + "| 2026 from sip:chief@example.org \ud83d\ude92\n");
        assertThat(plain.out() + plain.errSoFar() + json.out())
                .doesNotContainPattern("[\\x00-\\x09\\x0b-\\x1f\\x7f-\\x9f\\u202e]");
        assertThat(plain.errSoFar()).contains("a\\x1b[2J", "response=\"****");
        assertThat(json.json().get(0).findValue("text").textValue()).isEqualTo(text);
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, ''", "UTF-8, \uFEFF", "UTF-16LE, \uFEFF", "UTF-16BE, \uFEFF", "UTF-16LE, ''", "UTF-32LE, \uFEFF"
    })
    void textOnStdinIsReadAsItWasSaved(String charset, String mark) throws Exception {
        CommandRun bob = listen("bob", "--count", "1", "--json");

        run((mark + "Gr\u00fc\u00dfe\nline 2\r\n").getBytes(charset), "ann", "send", "--to", BOB, "-")
                .out();

        assertThat(bob.json().get(0).findValue("text").textValue()).isEqualTo("Gr\u00fc\u00dfe\nline 2");
    }

    @Test
    void waitsForEachOfAGroup() {
        List<CommandRun> crew = Stream.of("bob", "cat")
                .map(name -> listen(name, "--count", "1", "--mark-read"))
                .toList();

        String out = send("--group", Lab.EVERYONE, "--disposition", "both", "--wait", "--recipients", "2", "Go")
                .out();

        assertThat(out).contains("READ from sip:bob@", "READ from sip:cat@");
        assertThat(crew)
                .allSatisfy(member -> assertThat(member.out()).contains("to group " + Lab.EVERYONE, "  | Go\n"));
    }

    @Test
    void aMessageBeyondTheCountIsNeverReportedDelivered() throws Exception {
        CommandRun bob = listen("bob", "--count", "2");
        try (McDataClient ann = lab.client("sip:ann@example.org").build()) {
            ann.connect();
            List<SentMessage> burst = Stream.generate(
                            () -> ann.send(ShortData.to(BOB).text("x").build()))
                    .limit(20)
                    .toList();

            assertThat(burst)
                    .filteredOn(sent -> sent.result().join().isAccepted())
                    .hasSize(2);
            assertThat(bob.out().lines()).filteredOn("  | x"::equals).hasSize(2);
        }
    }

    @Test
    void stoppingWaitsForASlowReaderAndTakesNothingMore() throws Exception {
        CountDownLatch reader = new CountDownLatch(1);
        ByteArrayOutputStream read = new ByteArrayOutputStream();
        OutputStream stalled = new FilterOutputStream(read) {
            @Override
            public void flush() {
                await().forever().until(() -> reader.getCount() == 0);
            }
        };
        Terminal terminal =
                new Terminal(InputStream.nullInputStream(), stalled, OutputStream.nullOutputStream(), as("bob"), false);
        CompletableFuture<Integer> code = CompletableFuture.supplyAsync(
                () -> Main.run(terminal, "listen", "--json"), task -> new Thread(task).start());
        await().until(() -> !lab.registered().isEmpty());
        int accepted = 0;

        while (send("--to", BOB, "x").code() == 0) {
            if (++accepted == 3) {
                terminal.stopRequested().complete(null);
            }
        }
        reader.countDown();

        assertThat(code.get()).isZero();
        assertThat(read.toString(UTF_8).lines()).hasSize(accepted);
    }

    @Test
    void anUnknownApplicationIsDiscardedAndSoUnconfirmed() {
        CommandRun bob = listen("bob", "--app-id", "1");

        send("--to", BOB, "--app-id", "2", "--wait", "--timeout", "2", "x")
                .assertFails(6, "0 of 1 reported it delivered");

        assertThat(bob.awaitText("DISCARDED").stop().out()).isEmpty();
        assertThat(lab.registered()).isEmpty();
    }

    @Test
    void eachFailureHasItsExitCode() throws Exception {
        Path wrong = Files.writeString(folder.resolve("password"), "wrong\n");

        String binary = "--binary=" + Files.write(folder.resolve("large"), new byte[62_000]);
        send(Stream.concat(
                                Stream.of("--to", BOB, "--server", "127.0.0.1:" + Ports.free()),
                                Collections.nCopies(17, binary).stream())
                        .toArray(String[]::new))
                .assertFails(1, "1054000 octets, and the limit is 1048576");
        send("--to", BOB, "--binary", folder.resolve("none").toString()).assertFails(1, "no such file");
        run(new byte[] {-1, 0, 1}, "ann", "send", "--to", BOB, "-").assertFails(1, "--binary");
        send("--to", BOB, "x", "--server", "127.0.0.1:" + Ports.free()).assertFails(3, "cannot reach");
        send("--to", BOB, "x", "--password-file", wrong.toString()).assertFails(4, "did not accept the password");
        send("--to", BOB, "x", "--password-file", wrong.toString(), "--no-register")
                .assertFails(4, "407");
        send("--group", "sip:none@example.org", "x").assertFails(5, "warning 163 (the group does not exist)");
        try (RawServer silent = RawServer.tcp()) {
            send("--to", BOB, "x", "--server", "127.0.0.1:" + silent.port(), "--no-register", "--timeout", "1")
                    .assertFails(6, "unconfirmed");
        }
        assertThat(run(new byte[0], "bob", "listen", "--count", "1", "--timeout", "2")
                        .code())
                .isEqualTo(6);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "x | either --to or --group",
                "--to sip:b@c --group sip:g@c x | either",
                "--to sip:b@c | give a TEXT",
                "'--to sip:b@c\r\nEvil:1 x' | not a URI",
                "'--to sip:b@c --user sip:a@c\r\nEvil:1 x' | --user",
                "--to sip:b@c --location 91,0 | --location",
                "--to sip:b@c --location 51,5,7,2 | LAT,LON",
                "--to sip:b@c --app-id 256 x | 0 to 255",
                "--to sip:b@c --app-id 1 --app a x | not both",
                "--to sip:b@c --reply-to 1-1-1-1-1 x | UUID",
                "--to sip:b@c --transport sctp x | tcp, udp or tls",
                "--to sip:b@c --timeout 0 x | above zero",
                "--to sip:b@c --server ::1 x | brackets",
                "--to sip:b@c --ca-file ca.pem x | --transport tls",
                "--to sip:b@c --dialect x x | openmcx",
                "--to sip:b@c --password hush x | never an argument",
                "--to sip:b@c x --pass=hush | '--pass'"
            })
    void misuseIsExitCode2(String arguments, String words) {
        CommandRun run = send(arguments.split(" "));

        run.assertFails(2, words);
        assertThat(run.errSoFar()).doesNotContain("hush");
    }

    @Test
    void theLabCommandServesTlsFromPemFiles() throws Exception {
        TestCertificate certificate = TestCertificate.forLoopback();
        Path pem = Files.writeString(folder.resolve("lab.pem"), certificate.keyPem() + certificate.certificatePem());
        Path ca = Files.writeString(
                folder.resolve("ca.pem"),
                "\uFEFFOur CA\r\n" + certificate.certificatePem().replace("\n", " \r\n"),
                UTF_16LE);
        CommandRun server = CommandRun.of(
                        "lab",
                        "--port",
                        "0",
                        "--json",
                        "--tls-cert",
                        pem.toString(),
                        "--group",
                        "sip:g@example.org=sip:cat@example.org")
                .awaitText("}");
        try {
            String address =
                    CommandRun.parse(server.outSoFar()).get(0).get("tlsServer").textValue();

            send(
                            "--server",
                            address,
                            "--transport",
                            "tls",
                            "--ca-file",
                            ca.toString(),
                            "--group",
                            "sip:g@example.org",
                            "x")
                    .assertFails(5, "warning 116");
            send("--server", address, "--transport", "tls", "--to", BOB, "x").assertFails(3, "--ca-file");
        } finally {
            assertThat(server.stop().code()).isZero();
        }
    }
}
