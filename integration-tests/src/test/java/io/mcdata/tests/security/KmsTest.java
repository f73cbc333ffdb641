package io.mcdata.tests.security;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.Problem;
import io.mcdata.security.KeySource;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.McDataClient;
import io.mcdata.testing.Ports;
import io.mcdata.testing.TestCertificate;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.RelayedClientsFixture;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KmsTest extends RelayedClientsFixture {
    private final List<String> asked = new CopyOnWriteArrayList<>();
    private final AtomicBoolean away = new AtomicBoolean();

    private LabKms.Builder kms() throws Exception {
        return LabKms.builder()
                .scheduler(clock)
                .keyPeriod(Duration.ofHours(4))
                .tls(TestCertificate.forLoopback().context())
                .token("token");
    }

    private KeySource from(URI url, String token) throws Exception {
        return KeySource.kms(
                url,
                () -> {
                    asked.add(token);
                    return away.get() ? "expired" : token;
                },
                TestCertificate.forLoopback().context());
    }

    private ConnectFailedException failure(KeySource source) {
        return catchThrowableOfType(ConnectFailedException.class, () -> end(ANN, source));
    }

    /** In the steps in which a client looks at its keys, each of which it finishes by setting its timer again. */
    private void advanceHours(int hours, int clients) {
        for (int hour = 0; hour < hours; hour++) {
            clock.advance(Duration.ofHours(1));
            await().atMost(Duration.ofSeconds(60))
                    .until(() -> clock.pending().stream()
                                    .filter(delay -> delay.toSeconds() >= 60)
                                    .count()
                            == clients);
        }
    }

    @Test
    void theNextPeriodsKeysComeInTimeAndThePreviousPeriodsAreKept() throws Exception {
        try (LabKms kms = kms().start()) {
            End ann = end(ANN, from(kms.url(), "token"));
            End bob = end(BOB, from(kms.url(), "token"));
            Relay first = ann.send(secret(BOB));
            advanceHours(4, 2);
            Relay second = ann.send(secret(BOB));
            asked.clear();

            advanceHours(2, 2);
            assertThat(asked).as("an hour before the keys at hand run out").isEmpty();
            advanceHours(1, 2);
            assertThat(asked).isNotEmpty();
            away.set(true);
            advanceHours(1, 2);

            assertThat(bob.show(ann.send(secret(BOB))).protection().isEndToEnd())
                    .isTrue();
            bob.refuses(first, "a key period whose keys we do not hold");
            assertThat(bob.show(second).text()).isEqualTo("The code is 4711");
            away.set(false);
            assertThat(end(BOB, from(kms.url(), "token")).show(second).text())
                    .as("after a restart")
                    .isEqualTo("The code is 4711");
        }
    }

    @Test
    void aKmsThatIsAwayIsReportedAndAskedAgainAndNothingGoesInClear() throws Exception {
        try (LabKms kms = kms().start()) {
            End ann = end(ANN, from(kms.url(), "token"));
            away.set(true);

            advanceHours(7, 1);
            clock.advance(Duration.ofHours(1));
            await().atMost(Duration.ofSeconds(60))
                    .until(() -> clock.pending().stream().anyMatch(backOff -> backOff.toSeconds() <= 2));

            assertThat(ann.inbox().problem().kind()).isEqualTo(Problem.Kind.KEYS);
            assertThat(ann.inbox().problems).isEmpty();
            assertThat(ann.client().send(secret(BOB).build()).result().get().toString())
                    .contains("no KMS keys");
            away.set(false);
            advanceHours(1, 1);
            assertThat(ann.send(secret(BOB)).mikey()).isNotNull();
        }
    }

    @Test
    void saysWhyItGotNoKeys() throws Exception {
        try (LabKms kms = kms().start()) {
            assertThat(failure(from(kms.url(), "wrong")).reason())
                    .isEqualTo(ConnectFailedException.Reason.AUTHENTICATION);
            assertThat(failure(from(kms.url(), "hush\r\nEvil: 1")))
                    .hasMessageContaining("printable")
                    .hasMessageNotContaining("hush");
            assertThat(failure(from(kms.url().resolve("/other"), "token")).reason())
                    .isEqualTo(ConnectFailedException.Reason.REFUSED);
            assertThat(failure(KeySource.kms(kms.url(), () -> "token", null)).reason())
                    .isEqualTo(ConnectFailedException.Reason.TLS);
            assertThat(failure(from(URI.create("https://127.0.0.1:" + Ports.free()), "token")))
                    .hasMessageStartingWith("cannot reach the KMS at");
        }
        SSLContext otherName = TestCertificate.of("dns:other.example.org").context();
        try (LabKms kms = kms().tls(otherName).start()) {
            assertThat(failure(KeySource.kms(kms.url(), () -> "token", otherName)))
                    .hasMessageContaining("hostname");
        }
    }

    @Test
    void theRequestHasNoBodyAndFollowsNoRedirect() throws Exception {
        List<String> requests = new CopyOnWriteArrayList<>();
        HttpsServer server = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 5);
        server.setHttpsConfigurator(
                new HttpsConfigurator(TestCertificate.forLoopback().context()));
        server.createContext("/", exchange -> {
            requests.add(exchange.getRequestMethod() + " " + exchange.getRequestURI() + " "
                    + exchange.getRequestHeaders().getFirst("Authorization") + " "
                    + new String(exchange.getRequestBody().readAllBytes(), UTF_8));
            exchange.getResponseHeaders().set("Location", "/elsewhere");
            exchange.sendResponseHeaders(307, -1);
            exchange.close();
        });
        server.start();
        try {
            assertThat(failure(from(
                            URI.create(
                                    "https://127.0.0.1:" + server.getAddress().getPort() + "/"),
                            "token")))
                    .hasMessageContaining("307");

            assertThat(requests).containsExactly("POST /keymanagement/identity/v1/init Bearer token ");
        } finally {
            server.stop(0);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "init, '', 200",
        "init, <KmsRequest/>, 400",
        "keyprov/sip%3Aann%2B1%40example.org, '', 200",
        "keyprov/sip%3Aann%2B1%40example.org, <KmsRequest/>, 400",
        "keyprov/sip:ann+1@example.org/ed12ac7f00000000, '', 200",
        "keyprov/sip:ann+1@example.org/ed12ac8100000000, '', 403",
        "keyprov, '', 400"
    })
    void theLabKmsIsAsStrictAsRealOnes(String path, String body, int status) throws Exception {
        try (LabKms kms = kms().futureKeys(false).start()) {
            HttpsURLConnection request = (HttpsURLConnection) kms.url()
                    .resolve("/keymanagement/identity/v1/" + path)
                    .toURL()
                    .openConnection();
            request.setSSLSocketFactory(TestCertificate.forLoopback().context().getSocketFactory());
            request.setRequestProperty("Authorization", "Bearer token");
            request.setRequestProperty("Connection", "close");
            request.setDoOutput(true);
            request.getOutputStream().write(body.getBytes(UTF_8));

            assertThat(request.getResponseCode()).isEqualTo(status);
            if (status == 200 && path.startsWith("keyprov")) {
                assertThat(request.getInputStream()).asString(UTF_8).contains("<UserUri>sip:ann+1@example.org<");
            }
            request.disconnect();
        }
    }

    @Test
    void closingLeavesNoThread() throws Exception {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        try (LabKms kms = LabKms.start();
                Lab lab = Lab.start();
                McDataClient ann = lab.client(ANN).keys(kms.keySource()).build()) {
            ann.onMessage(message -> {});
            ann.connect();
            assertThat(ann.send(secret(ANN).request(DispositionRequest.DELIVERY).build())
                            .delivered()
                            .get())
                    .isTrue();
        }

        await().atMost(Duration.ofSeconds(2))
                .untilAsserted(() -> assertThat(Thread.getAllStackTraces().keySet())
                        .filteredOn(thread ->
                                !before.contains(thread) && !thread.getName().matches("awaitility.*"))
                        .isEmpty());
    }
}
