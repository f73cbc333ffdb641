package io.mcdata.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.ShortData;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;

/** For tests of one client, on a manual clock, against a server that the test plays byte by byte. */
abstract class AgainstRawServer {
    static final ShortData HELLO =
            ShortData.to("sip:bob@example.org").text("Hello").build();

    final ManualClock clock = new ManualClock(Instant.ofEpochSecond(0x6ab66240L));
    final McDataClientBuilder builder = McDataClient.builder()
            .user("sip:ann@example.org")
            .psi("sip:mcdata@example.org")
            .scheduler(clock)
            .keepAlive(Duration.ZERO)
            .expiry(Duration.ZERO)
            .timeout(Duration.ofSeconds(20));
    RawServer server;
    McDataClient client;
    Inbox inbox;

    /** Starts connecting. The result is the failure, or null. */
    CompletableFuture<ConnectFailedException> connecting(RawServer to) {
        server = to;
        client = builder.server("127.0.0.1", server.port()).build();
        inbox = new Inbox(client);
        return CompletableFuture.supplyAsync(
                () -> catchThrowableOfType(ConnectFailedException.class, client::connect),
                task -> new Thread(task).start());
    }

    /** Returns the REGISTER. */
    RawSip connect(RawServer to, String... grantHeaders) throws Exception {
        CompletableFuture<ConnectFailedException> failure = connecting(to);
        RawSip register = server.answer("200 OK", grantHeaders);
        assertThat(failure.get()).isNull();
        return register;
    }

    RawSip connect(String... grantHeaders) throws Exception {
        return connect(RawServer.tcp(), grantHeaders);
    }

    /** Lets the client catch up, moves its clock, and returns what it sent on account of that. */
    List<RawSip> after(Duration time) throws Exception {
        assertThat(server.drain()).isEmpty();
        clock.advance(time);
        return server.drain();
    }

    /** Time runs while the client closes, so that it does not wait for answers that nobody will give. */
    @AfterEach
    void closeBoth() throws Exception {
        if (server != null) {
            server.close();
            Thread closing = new Thread(client::close);
            closing.start();
            await().pollInterval(Duration.ofMillis(5)).until(() -> {
                clock.advance(Duration.ofSeconds(20));
                return !closing.isAlive();
            });
        }
    }
}
