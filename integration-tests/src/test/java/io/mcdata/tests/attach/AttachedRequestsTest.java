package io.mcdata.tests.attach;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import gov.nist.javax.sip.stack.HopImpl;
import io.mcdata.core.Problem;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.Transport;
import io.mcdata.testing.Ports;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** Which requests an attached client takes, and what becomes of the requests that the client cannot answer. */
class AttachedRequestsTest {
    private final List<Problem> problems = new CopyOnWriteArrayList<>();
    private final List<String> heard = new CopyOnWriteArrayList<>();
    private final CompletableFuture<Void> held = new CompletableFuture<>();
    private final CompletableFuture<Void> release = new CompletableFuture<>();

    /** The host's resolver places the server at another loopback address than the peer's, and then at the peer's. */
    @Test
    void aNewRequestIsTakenOnlyFromWhereTheHostsResolverPlacesTheServer() throws Exception {
        AtomicReference<String> serverAddress = new AtomicReference<>("127.0.0.2");
        try (StockHost host = new StockHost(Transport.TCP, Ports.free());
                McDataClient ann =
                        host.client("ann").server("core.example.org", 5060).build();
                RawServer peer = RawServer.connectedTo(host.port)) {
            host.stack.setAddressResolver(hop -> hop.getHost().equals("core.example.org")
                    ? new HopImpl(serverAddress.get(), hop.getPort(), hop.getTransport())
                    : hop);
            host.attachment.registered(StockHost.user("ann"), host.contact("ann"), List.of());
            ann.onProblem(problems::add);
            ann.onMessage(message -> heard.add(message.text()));
            ann.connect();

            peer.send(RawSip.sds("forged", ""));
            assertThat(peer.drain()).isEmpty();
            awaitProblem(Problem.Kind.FOREIGN_SOURCE);
            assertThat(host.events).noneMatch(event -> event.startsWith("MESSAGE"));

            serverAddress.set("127.0.0.1");
            await().pollInSameThread().until(() -> {
                host.attachment.registered(StockHost.user("ann"), host.contact("ann"), List.of());
                peer.send(RawSip.sds("genuine", ""));
                return !heard.isEmpty();
            });
            assertThat(heard).containsOnly("genuine");
        }
    }

    @Test
    void connectingFailsIfTheHostCannotResolveTheServer() throws Exception {
        try (StockHost host = new StockHost(Transport.TCP, Ports.free());
                McDataClient ann = host.client("ann").register(false).build()) {
            host.stack.setAddressResolver(hop -> null);
            assertThatThrownBy(ann::connect).hasMessageContaining("not known");
        }
    }

    @Test
    void aRequestThatTheStackCannotAnswerIsReported() throws Exception {
        try (StockHost host = new StockHost(Transport.TCP, Ports.free());
                McDataClient ann = host.client("ann").register(false).build();
                RawServer peer = RawServer.connectedTo(host.port)) {
            ann.onProblem(problems::add);
            ann.connect();
            peer.send(RawSip.request("INVITE", "", "Accept-Contact: *;+g.3gpp.mcdata.sds"));
            awaitProblem(Problem.Kind.MALFORMED);
        }
    }

    @Test
    void closingTheAttachmentRefusesWhatAClientHasNotAnswered() throws Exception {
        try (StockHost host = new StockHost(Transport.TCP, Ports.free());
                McDataClient ann = onItsLoop(host);
                RawServer peer = RawServer.connectedTo(host.port)) {
            try {
                hold(ann, peer);
                peer.send(RawSip.sds("waits", ""));
                assertThat(peer.drain()).isEmpty();

                host.attachment.close();
                assertThat(peer.next().status()).isEqualTo(480);
            } finally {
                release.complete(null);
            }
        }
    }

    @Test
    void aClientThatIsBehindStillGetsTheRequestsOfItsCalls() throws Exception {
        try (StockHost host = new StockHost(Transport.TCP, Ports.free());
                McDataClient ann = onItsLoop(host);
                RawServer peer = RawServer.connectedTo(host.port)) {
            String invite = RawSip.request(
                    "INVITE", "", "Contact: <" + host.contact("peer") + ">", "Accept-Contact: *;+g.3gpp.mcdata.sds");
            try {
                hold(ann, peer);
                peer.send(invite);
                for (int i = 0; i < 255; i++) {
                    peer.send(RawSip.sds("waits", ""));
                }
                peer.send(invite.replace("INVITE", "CANCEL"));
                peer.send(RawSip.sds("one too many", ""));
                RawSip refusal = peer.next();
                while (refusal.status() == 100) {
                    refusal = peer.next();
                }
                assertThat(refusal.status()).isEqualTo(503);
                assertThat(refusal.header("CSeq")).isEqualTo("1 MESSAGE");
            } finally {
                release.complete(null);
            }
        }
    }

    private static McDataClient onItsLoop(StockHost host) {
        return host.client("ann")
                .register(false)
                .callbackExecutor(Runnable::run)
                .build();
    }

    /** Blocks the client's loop in a listener, until the test releases the loop. */
    private void hold(McDataClient client, RawServer peer) throws Exception {
        client.onMessage(message -> {
            held.complete(null);
            release.join();
        });
        client.connect();
        assertThat(peer.ask(RawSip.sds("first", "")).status()).isEqualTo(200);
        held.get();
    }

    private void awaitProblem(Problem.Kind kind) {
        await().untilAsserted(
                        () -> assertThat(problems).extracting(Problem::kind).contains(kind));
    }
}
