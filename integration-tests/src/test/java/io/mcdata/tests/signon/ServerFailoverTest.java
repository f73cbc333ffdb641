package io.mcdata.tests.signon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.SentMessage;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A 503 moves the client to its fallback server, and the client returns when the main server is well. */
class ServerFailoverTest extends ScriptedServerFixture {
    private static final String LONG_GRANT = "Expires: 86400";

    private final RawServer fallback = RawServer.tcp();

    ServerFailoverTest() throws IOException {
        builder.fallbackServer("127.0.0.1", fallback.port()).expiry(Duration.ofHours(1));
    }

    @AfterEach
    void closeFallback() throws IOException {
        fallback.close();
    }

    private void awaitOnlineAt(RawServer wanted) {
        await().pollInterval(Duration.ofMillis(5))
                .until(
                        client::state,
                        state -> state.isOnline() && state.server().getPort() == wanted.port());
    }

    private void moveToFallback(String... headers) throws Exception {
        SentMessage sent = client.send(HELLO);
        server.answer("503 Overloaded", headers);
        assertThat(fallback.answer("200 OK", LONG_GRANT).text()).startsWith("REGISTER");
        assertThat(fallback.answer("202 Accepted").body()).as("with no pause").contains("Hello");
        assertThat(sent.result().get().isAccepted()).isTrue();
        awaitOnlineAt(fallback);
    }

    /** Returns the OPTIONS that the main server gets after exactly that long. */
    private RawSip probeAfter(Duration gap) throws Exception {
        await().pollInterval(Duration.ofMillis(5)).until(() -> clock.pending().contains(gap));
        clock.advance(gap);
        RawSip probe = server.next();
        assertThat(probe.text()).startsWith("OPTIONS sip:mcdata@example.org");
        return probe;
    }

    @Test
    void theClientStaysWithTheFallbackUntilTheMainServerIsWell() throws Exception {
        connect(LONG_GRANT);
        moveToFallback("Retry-After: 120");

        server.send(probeAfter(Duration.ofMinutes(2)).reply("503 Overloaded"));
        RawSip probe = probeAfter(Duration.ofMinutes(1));
        assertThat(fallback.ask(RawSip.sds("Meanwhile", "")).status()).isEqualTo(200);
        server.send(probe.reply("405 Method Not Allowed"));

        assertThat(server.answer("200 OK").text()).startsWith("REGISTER");
        awaitOnlineAt(server);
    }

    @Test
    void theReturnWaitsForAMessageThatIsUnderWay() throws Exception {
        connect(LONG_GRANT);
        moveToFallback();
        RawSip probe = probeAfter(Duration.ofMinutes(1));
        SentMessage sent = client.send(HELLO);
        RawSip underWay = fallback.next();

        server.send(probe.reply("200 OK"));
        await().until(() -> clock.pending().contains(Duration.ofSeconds(1)));
        fallback.send(underWay.reply("202 Accepted"));
        assertThat(sent.result().get().isAccepted()).isTrue();
        clock.advance(Duration.ofSeconds(1));

        assertThat(server.answer("200 OK").text()).startsWith("REGISTER");
    }

    @Test
    void aMainServerThatKeepsFailingIsTriedEverMoreRarely() throws Exception {
        connect(LONG_GRANT);

        for (int minutes : new int[] {1, 2, 4, 8, 16, 16}) {
            moveToFallback();
            server.send(probeAfter(Duration.ofMinutes(minutes)).reply("200 OK"));
            server.answer("200 OK", LONG_GRANT);
            awaitOnlineAt(server);
        }
    }

    @Test
    void twoOverloadedServersDoNotPassTheClientToAndFro() throws Exception {
        connect(LONG_GRANT);
        moveToFallback();

        client.send(HELLO);
        fallback.answer("503 Overloaded");
        fallback.drain();
        clock.advance(Duration.ofSeconds(1));

        assertThat(fallback.next().body()).contains("Hello");
    }

    @Test
    void withTheFallbackDownTheClientListensAtTheMainServerAgainAtOnce() throws Exception {
        connect(LONG_GRANT);
        fallback.close();

        client.send(HELLO);
        server.answer("503 Overloaded", "Retry-After: 600");

        assertThat(server.answer("200 OK").text()).startsWith("REGISTER");
        assertThat(server.ask(RawSip.sds("Still here", "")).status()).isEqualTo(200);
    }

    @Test
    void aRefreshThatGets503MovesTheClientToo() throws Exception {
        connect("Expires: 600");

        server.send(after(Duration.ofSeconds(300)).get(0).reply("503 Overloaded"));

        fallback.answer("200 OK");
        awaitOnlineAt(fallback);
    }

    @Test
    void aRedirectedRegisterGoesToTheNextConfiguredServer() throws Exception {
        connecting(RawServer.tcp());

        server.answer("302 Moved Temporarily", "Contact: <sip:registrar.invalid>");

        fallback.answer("200 OK");
        awaitOnlineAt(fallback);
    }

    @Test
    void aServerThatStaysAwayBehindItsProxyIsLeftForTheFallback() throws Exception {
        builder.subscribe(false);
        connect(LONG_GRANT);
        client.affiliate("sip:fire@example.org");
        for (int n = 0; n < 4; n++) {
            assertThat(server.answer("477 Unreachable").text()).startsWith("PUBLISH");
            server.drain();
            assertThat(fallback.isConnected()).isFalse();
            clock.advance(Duration.ofSeconds(10));
        }
        server.answer("477 Unreachable");

        assertThat(fallback.next().text()).startsWith("REGISTER");
    }
}
