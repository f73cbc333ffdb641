package io.mcdata.tests.security;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.kms.KmsClient;
import io.mcdata.testing.Ports;
import io.mcdata.testing.TestCertificate;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The KMS client against a scripted HTTPS server that is silent, slow or endless. No case may leave a thread. */
class KmsHttpTest {
    private static final String HEAD = "HTTP/1.1 200 OK\r\nContent-Length: 99999999\r\n\r\n<";
    private static final Duration LONG = Duration.ofMinutes(5);

    private final SSLContext tls = TestCertificate.forLoopback().context();
    private final ServerSocket listener =
            tls.getServerSocketFactory().createServerSocket(0, 1, InetAddress.getLoopbackAddress());
    private final Set<Thread> before = Thread.getAllStackTraces().keySet();
    private final CompletableFuture<Exception> failure = new CompletableFuture<>();

    KmsHttpTest() throws Exception {}

    @AfterEach
    void noHttpThreadIsLeft() throws IOException {
        listener.close();
        await().untilAsserted(() -> assertThat(Thread.getAllStackTraces().keySet())
                .filteredOn(thread -> !before.contains(thread))
                .extracting(Thread::getName)
                .noneMatch(name -> name.matches("(HttpClient|Keep-Alive|ForkJoinPool|CompletableFuture).*")));
    }

    private KmsClient.Session fetch(int port, Duration timeout) {
        KmsClient.Session session = new KmsClient(URI.create("https://127.0.0.1:" + port), () -> "token", tls)
                .session("sip:ann@example.org", timeout);
        new Thread(() -> {
                    try {
                        session.fetch(Instant.EPOCH, false);
                        failure.completeExceptionally(new AssertionError("the fetch succeeded"));
                    } catch (IOException | SecurityFault | RuntimeException e) {
                        failure.complete(e);
                    }
                })
                .start();
        return session;
    }

    private Socket answer(String response) throws IOException {
        Socket socket = listener.accept();
        socket.setSoTimeout(15_000);
        StringBuilder request = new StringBuilder();
        while (request.indexOf("\r\n\r\n") < 0) {
            int octet = socket.getInputStream().read();
            assertThat(octet).isNotNegative();
            request.append((char) octet);
        }
        assertThat(request).contains("Content-Length: 0\r\n").doesNotContain("Upgrade");
        socket.getOutputStream().write(response.getBytes(ISO_8859_1));
        return socket;
    }

    private static void assertHungUp(Socket socket) {
        try {
            assertThat(socket.getInputStream().read()).isNegative();
        } catch (IOException reset) {
            assertThat(reset).isNotInstanceOf(SocketTimeoutException.class);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", HEAD})
    void closingEndsARequestThatWaits(String response) throws Exception {
        KmsClient.Session session = fetch(listener.getLocalPort(), LONG);
        try (Socket socket = answer(response)) {
            session.close();

            assertThat(failure.get()).hasMessage("the client is closed");
            assertHungUp(socket);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", HEAD})
    void aSilentServerRunsIntoTheTimeout(String response) throws Exception {
        fetch(listener.getLocalPort(), Duration.ofSeconds(2));
        try (Socket socket = answer(response)) {
            assertThat(failure.get().getMessage()).containsAnyOf("timed out", "took too long");
            assertHungUp(socket);
        }
    }

    @Test
    void aConnectionThatTheServerWouldKeepIsClosed() throws Exception {
        fetch(listener.getLocalPort(), LONG);
        try (Socket socket = answer(HEAD.replace("99999999", "1"))) {
            assertThat(failure.get()).isInstanceOf(SecurityFault.class);
            assertHungUp(socket);
        }
    }

    @Test
    void anEndlessAnswerIsRefusedAtTheLimit() throws Exception {
        fetch(listener.getLocalPort(), LONG);
        try (Socket socket = answer(HEAD + "x".repeat(1 << 20))) {
            assertThat(failure.get()).isInstanceOf(SecurityFault.class);
            assertHungUp(socket);
        }
    }

    @Test
    void a401WithoutAChallengeIsAboutTheTokenAndItsBodyIsNotAwaited() throws Exception {
        fetch(listener.getLocalPort(), LONG);
        try (Socket socket = answer(HEAD.replace("200 OK", "401 Unauthorized"))) {
            assertThat(failure.get())
                    .isInstanceOfSatisfying(
                            KmsClient.Refused.class,
                            refused -> assertThat(refused.isAboutTheToken()).isTrue());
            assertHungUp(socket);
        }
    }

    @Test
    void aClosedPortIsNamedAsTheCause() throws Exception {
        fetch(Ports.free(), LONG);

        assertThat(failure.get()).hasMessageContaining("refused");
    }
}
