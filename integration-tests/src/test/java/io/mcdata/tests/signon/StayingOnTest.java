package io.mcdata.tests.signon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.HistoryQuery;
import io.mcdata.core.StoredMessage;
import io.mcdata.sip.ClientState;
import io.mcdata.sip.ClientState.Phase;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.Transport;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class StayingOnTest extends ScriptedServerFixture {
    private static final String PING = "\r\n\r\n";

    private void tick(int seconds) {
        await().pollInterval(Duration.ofMillis(2)).until(() -> clock.pending().contains(Duration.ofSeconds(seconds)));
        clock.advance(Duration.ofSeconds(seconds));
    }

    @Test
    void aHalfOpenConnectionIsFoundAndTheNextServerTakesOver() throws Exception {
        try (RawServer second = RawServer.tcp()) {
            builder.keepAlive(Duration.ofSeconds(30)).fallbackServer("127.0.0.1", second.port());
            connect("Expires: 3600");
            List<ClientState> states = new CopyOnWriteArrayList<>();
            client.onStateChange(states::add);

            tick(30);
            assertThat(server.next().text()).isEqualTo(PING);
            tick(5);
            assertThat(server.next().startLine()).as("it may not know pings").startsWith("REGISTER");
            tick(5);
            assertThat(inbox.problem().detail()).endsWith("has stopped answering");
            clock.advance(Duration.ofMillis(500));
            second.answer("200 OK");

            await().until(() -> states.size() == 4);
            assertThat(states)
                    .extracting(ClientState::phase)
                    .containsExactly(Phase.OFFLINE, Phase.CONNECTING, Phase.REGISTERING, Phase.ONLINE);
            assertThat(states.get(2).cause().orElseThrow()).endsWith("has stopped answering");
            assertThat(states.get(3).server().getPort()).isEqualTo(second.port());
            await().until(() -> client.metrics().reconnects() == 1);
        }
    }

    @Test
    void anyAnswerKeepsTheLinkAndFlowTimerShortensTheInterval() throws Exception {
        builder.keepAlive(Duration.ofSeconds(30));
        connect("Expires: 3600", "Flow-Timer: 25");

        tick(20);
        assertThat(server.next().text()).isEqualTo(PING);
        server.send("\r\n");
        assertThat(after(Duration.ofSeconds(5))).isEmpty();
        tick(15);

        assertThat(server.next().text()).isEqualTo(PING);
        assertThat(client.state().isOnline()).isTrue();
    }

    @Test
    void onUdpTheKeepAliveIsARegister() throws Exception {
        builder.keepAlive(Duration.ofSeconds(30)).transport(Transport.UDP);
        connect(RawServer.udp(false), "Expires: 3600");

        tick(30);

        assertThat(server.next().header("CSeq")).isEqualTo("2 REGISTER");
    }

    @Test
    void aServerThatAsksForAWaitGetsIt() throws Exception {
        connecting(RawServer.tcp());
        client.start();
        server.answer("503 Overloaded", "Retry-After: 120 (maintenance);duration=60");

        assertThat(after(Duration.ofSeconds(120))).isEmpty();
        assertThat(client.state().toString()).startsWith("OFFLINE").contains("503 Overloaded");
        clock.advance(Duration.ofMillis(500));
        server.answer("200 OK");

        await().until(() -> client.state().isOnline());
    }

    @Test
    void connectGoesOnToTheSecondServerAtOnce() throws Exception {
        try (RawServer second = RawServer.tcp()) {
            builder.fallbackServer("127.0.0.1", second.port());
            CompletableFuture<ConnectFailedException> failure = connecting(RawServer.udp(false));

            second.answer("200 OK");

            assertThat(failure.get()).isNull();
        }
    }

    @Test
    void retentionDeletesOldMessagesAsTimePasses() throws Exception {
        builder.retention(Duration.ofMinutes(2));
        connect("Expires: 3600");
        server.ask(RawSip.sds("Old", ""));
        HistoryQuery handed =
                HistoryQuery.builder().state(StoredMessage.State.HANDED_OVER).build();
        await().until(() -> client.history(handed).size() == 1);

        after(Duration.ofMinutes(2));
        assertThat(client.history(handed)).hasSize(1);
        after(Duration.ofMinutes(1));
        assertThat(client.history(handed)).isEmpty();
    }
}
