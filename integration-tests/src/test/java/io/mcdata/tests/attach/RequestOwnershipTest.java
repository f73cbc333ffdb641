package io.mcdata.tests.attach;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.sip.McDataClient;
import io.mcdata.sip.Transport;
import io.mcdata.testing.Ports;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Alerts, location, regroup and affiliation commands go to the client, and their MCPTT twins go to the host. */
class RequestOwnershipTest {
    private static final String SERVICE_HEADERS = "(?m)^(Accept-Contact|P-Asserted-Service): .*\r\n";

    static Stream<Named<UnaryOperator<String>>> forms() {
        return Stream.of(
                Named.of("as it is", text -> text),
                Named.of("known by its body alone", text -> text.replaceAll(SERVICE_HEADERS, "")),
                Named.of(
                        "known by P-Asserted-Service alone",
                        text -> text.replaceAll("(?m)^Accept-Contact: .*\r\n", "")
                                .replace("vnd.3gpp.mcdata-", "vnd.3gpp.future-")),
                Named.of(
                        "known by Accept-Contact alone",
                        text -> text.replaceAll("(?m)^P-Asserted-Service: .*\r\n", "")
                                .replace("vnd.3gpp.mcdata-", "vnd.3gpp.future-")),
                Named.of(
                        "with a Content-Type that the stack cannot parse",
                        text -> text.replaceAll(SERVICE_HEADERS, "").replaceFirst("(?m)^Content-Type: .*", "$0;")),
                Named.of("without Max-Forwards", text -> text.replace("Max-Forwards: 70\r\n", "")));
    }

    @ParameterizedTest
    @MethodSource("forms")
    void theClientGetsEveryMcDataRequestAndTheHostEveryOther(UnaryOperator<String> form) throws Exception {
        assertOwners(form);
    }

    /** The NIO transport has a stricter parser of its own. */
    @Test
    void theSameHoldsOnTheNioTransport() throws Exception {
        assertOwners(text -> text, "MESSAGE_PROCESSOR_FACTORY=gov.nist.javax.sip.stack.NioMessageProcessorFactory");
    }

    private static void assertOwners(UnaryOperator<String> form, String... stackSettings) throws Exception {
        List<Path> samples = new ArrayList<>(samples("procedure-examples", "*-down.sip"));
        samples.addAll(samples("server-messages", "openmcx-*.sip"));
        try (StockHost host = new StockHost(Transport.TCP, Ports.free(), stackSettings);
                McDataClient ann = host.client("ann").register(false).build();
                McDataClient ben = host.client("ben").register(false).build();
                RawServer server = RawServer.connectedTo(host.port)) {
            ann.connect();
            ben.connect();
            for (Path sample : samples) {
                String text = Files.readString(sample, ISO_8859_1);
                if (text.startsWith("INFO ")) {
                    // An INFO belongs to a dialog, and goes to the dialog's owner.
                    continue;
                }
                // Only a client's router refuses an extension, whatever the client makes of the body.
                String request = form.apply(text).replaceFirst("\r\n", "\r\nRequire: probe\r\n");
                assertThat(finalAnswer(server, request).headers("Unsupported"))
                        .as(sample.getFileName().toString())
                        .anyMatch(options -> options.contains("probe"));
            }
            assertThat(host.events).isEmpty();

            for (Path sample : samples) {
                String text = Files.readString(sample, ISO_8859_1);
                if (text.startsWith("MESSAGE ")) {
                    assertThat(finalAnswer(server, mcpttTwin(text)).startLine())
                            .as(sample.getFileName().toString())
                            .endsWith("From the host");
                }
            }
            String plain = RawSip.request("MESSAGE", "Is mcdata up?", "Content-Type: text/plain");
            assertThat(finalAnswer(server, plain).startLine()).endsWith("From the host");
        }
    }

    private static String mcpttTwin(String text) {
        String twin = text.replace("mcdata", "mcptt")
                .replace("z9hG4bK", "z9hG4bKtwin")
                .replace("Call-ID: ", "Call-ID: twin");
        return twin.replaceFirst(
                "Content-Length: \\d+",
                "Content-Length: " + new RawSip(twin, "TCP").body().length());
    }

    private static List<Path> samples(String folder, String glob) throws IOException {
        List<Path> found = new ArrayList<>();
        try (DirectoryStream<Path> files = Files.newDirectoryStream(Prerequisites.sharedData(folder), glob)) {
            files.forEach(found::add);
        }
        assertThat(found).isNotEmpty();
        return found;
    }

    /** The Via is changed so that the stack can answer only on loopback. */
    private static RawSip finalAnswer(RawServer server, String request) throws Exception {
        String callId = new RawSip(request, "TCP").header("Call-ID");
        RawSip answer = server.ask(request.replaceAll("(?m)^Via: [^;]*", "Via: SIP/2.0/TCP 127.0.0.1:" + Ports.free()));
        while (answer.status() < 200 || !callId.equals(answer.header("Call-ID"))) {
            answer = server.next();
        }
        return answer;
    }
}
