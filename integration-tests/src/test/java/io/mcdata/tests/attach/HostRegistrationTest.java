package io.mcdata.tests.attach;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.McDataId;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.Authorisation;
import io.mcdata.sip.ClientState;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.Membership;
import io.mcdata.sip.Transport;
import io.mcdata.sip.attach.SipAttachment;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.ManualClock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** How attached clients follow the host's registrations, alone and several on one attachment. */
class HostRegistrationTest {
    private static final McDataId GROUP = McDataId.of(Lab.EVERYONE);
    private static final String ANN = StockHost.user("ann");

    private final List<String> atLab = new CopyOnWriteArrayList<>();
    private final Lab lab =
            Lab.builder().trace(packet -> atLab.add(packet.bytes().toUtf8())).start();
    private final StockHost host = new StockHost(Transport.TCP, lab.address().getPort());
    private final BlockingQueue<String> heard = new LinkedBlockingQueue<>();

    HostRegistrationTest() throws Exception {}

    @AfterEach
    void close() {
        host.close();
        lab.close();
    }

    private McDataClient listening(McDataClient client) {
        client.onMessage(message -> heard.add(client.id() + " " + message.text()));
        return client;
    }

    private static SentMessage send(McDataClient from, String to, String text) {
        return from.send(ShortData.to(StockHost.user(to)).text(text).build());
    }

    /** The client's clock stands still, so only the host's reports can move the client. */
    @Test
    void theClientWaitsForARegistrationAndRestoresItsGroupsAndItsOutboxAfterALoss() throws Exception {
        try (McDataClient bob = listening(lab.client(StockHost.user("bob")).build());
                McDataClient ann = listening(host.client("ann")
                        .scheduler(new ManualClock(Instant.now()))
                        .build())) {
            bob.connect();
            ann.affiliate(GROUP);
            assertThatThrownBy(ann::connect)
                    .isInstanceOf(ConnectFailedException.class)
                    .hasMessageContaining("has not reported a registration of " + ANN);
            ann.start();
            host.register("ann");
            await().until(() -> ann.state().isOnline());

            host.attachment.unregistered(ANN);
            await().until(() -> ann.state().phase() == ClientState.Phase.OFFLINE);
            assertThat(ann.state().cause()).hasValue("the host has lost its registration of " + ANN);
            lab.forget(ANN);
            SentMessage held = send(ann, "bob", "held");
            await().until(() -> ann.metrics().outboxDepth() == 1);
            assertThat(atLab).noneMatch(text -> text.startsWith("MESSAGE"));

            host.register("ann");
            assertThat(held.result().get()).hasToString("accepted");
            assertThat(heard.take()).isEqualTo("sip:bob@example.org held");
            await().until(() -> ann.state().groups().get(GROUP) == Membership.ACTIVE);
            assertThat(atLab).filteredOn(text -> text.startsWith("PUBLISH")).hasSizeGreaterThanOrEqualTo(2);
            assertThat(host.foreignEvents()).isEmpty();
        }
    }

    @Test
    void aRefreshChangesNothingAndANewContactOrRouteIsUsedAtOnce() throws Exception {
        List<ClientState.Phase> phases = new CopyOnWriteArrayList<>();
        host.register("ann");
        try (McDataClient ann = host.client("ann").build()) {
            ann.onStateChange(state -> phases.add(state.phase()));
            ann.connect();
            host.register("ann");
            host.attachment.registered(
                    "sip:ann@EXAMPLE.org",
                    "<" + host.contact("desk7") + ">;expires=600",
                    List.of("<sip:orig@scscf.example.org;lr>"));
            ann.affiliate(GROUP);
            await().until(() -> ann.state().groups().get(GROUP) == Membership.ACTIVE);

            await().untilAsserted(() -> assertThat(phases).contains(ClientState.Phase.ONLINE));
            assertThat(phases).filteredOn(ClientState.Phase.CONNECTING::equals).hasSize(2);
            assertThat(atLab)
                    .filteredOn(text -> text.startsWith("SUBSCRIBE"))
                    .first()
                    .asString()
                    .contains("Contact: <" + host.contact("desk7") + ">")
                    .containsSubsequence(
                            "Route: <sip:127.0.0.1:" + lab.address().getPort(), "<sip:orig@scscf.example.org;lr>");
        }
    }

    @Test
    void severalClientsGetOnlyTheirOwnMessagesAndOutliveEachOther() throws Exception {
        host.register("ann");
        host.register("bob");
        try (McDataClient ann = listening(host.client("ann").build())) {
            ann.connect();
            try (McDataClient bob = listening(host.client("bob").build())) {
                bob.connect();
                assertThatIllegalStateException()
                        .isThrownBy(host.client("bob")::build)
                        .withMessageContaining("already has an open client for sip:bob@");
                send(ann, "bob", "one");
                assertThat(heard.take()).isEqualTo("sip:bob@example.org one");
                send(bob, "ann", "0123456789".repeat(500));
                assertThat(heard.take()).startsWith("sip:ann@example.org 0123");

                host.attachment.unregistered(StockHost.user("bob"));
                await().until(() -> !bob.state().isOnline());
                assertThat(ann.state().isOnline()).isTrue();
            }
            host.register("bob");
            try (McDataClient again = listening(host.client("bob").build())) {
                again.connect();
                send(ann, "bob", "two");
                assertThat(heard.take()).isEqualTo("sip:bob@example.org two");
            }
        }
        assertThat(heard).isEmpty();
        assertThat(host.foreignEvents()).isEmpty();
    }

    @Test
    void closingTheAttachmentTakesAnOpenClientOfflineAndEndsItsThread() throws Exception {
        host.register("ann");
        try (McDataClient ann = host.client("ann").build()) {
            ann.affiliate(GROUP);
            ann.connect();
            assertThat(threadNames()).contains("mcdata-attachment");

            host.attachment.close();

            assertThat(threadNames()).doesNotContain("mcdata-attachment");
            host.register("ann");
            assertThatThrownBy(ann::connect).hasMessageContaining("the attachment is closed");
            assertThatIllegalStateException()
                    .isThrownBy(host.client("bob")::build)
                    .withMessage("the attachment is closed");
        }
    }

    private static List<String> threadNames() {
        return Thread.getAllStackTraces().keySet().stream().map(Thread::getName).toList();
    }

    @Test
    void settingsThatCannotWorkOnTheHostsStackAreRefused() {
        Map.of(
                        "a fallback server", host.client("ann").fallbackServer("127.0.0.1", host.port),
                        "a trace", host.client("ann").trace(packet -> {}),
                        "authorisation by REGISTER",
                                host.client("ann").accessToken(() -> "t").authorisation(Authorisation.REGISTER),
                        "listening points only for [TCP]", host.client("ann").transport(Transport.UDP))
                .forEach((cause, builder) -> assertThatIllegalStateException()
                        .isThrownBy(builder::build)
                        .withMessageContaining(cause));
    }

    @Test
    void aReportThatIsNoSipUriIsRefused() {
        SipAttachment attachment = host.attachment;
        assertThatIllegalArgumentException()
                .isThrownBy(() -> attachment.registered("ann", host.contact("ann"), List.of()))
                .withMessageStartingWith("the user is not a SIP URI");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> attachment.registered(ANN, host.contact("ann") + "\r\nX: 1", List.of()))
                .withMessageStartingWith("the Contact is not a SIP URI");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> attachment.registered(ANN, host.contact("ann"), List.of("scscf")))
                .withMessageStartingWith("an entry of the service route is not a SIP URI");
    }

    /** The values are those of TS 24.282 7.2.1. */
    @Test
    void theContactParametersAreReadyForTheWire() {
        String icsi = "urn%3Aurn-7%3A3gpp-service.ims.icsi.mcdata";
        assertThat(SipAttachment.contactParameters())
                .containsExactly(
                        Map.entry("+g.3gpp.mcdata", ""),
                        Map.entry("+g.3gpp.mcdata.sds", ""),
                        Map.entry("+g.3gpp.mcdata.fd", ""),
                        Map.entry("+g.3gpp.icsi-ref", '"' + icsi + "," + icsi + ".sds," + icsi + ".fd\""));
    }
}
