package io.mcdata.tests.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.GroupState;
import io.mcdata.core.Urgency;
import io.mcdata.core.Urgency.Level;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionInvitation;
import io.mcdata.sip.SessionRequest;
import io.mcdata.testing.Ports;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.Kamailio;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An emergency session from its start to its release, with its SIP through Kamailio. */
class KamailioEmergencyTest {
    private static final String ANN = "sip:ann@example.org";

    private final List<String> atBob = new CopyOnWriteArrayList<>();
    private final List<String> labLog = new CopyOnWriteArrayList<>();

    @Test
    void anEmergencySessionStartsChangesAndIsReleased(@TempDir Path folder) throws Exception {
        int labPort = Ports.free();
        try (Kamailio core = new Kamailio(folder, labPort, List.of());
                Lab lab = Lab.builder()
                        .address(new InetSocketAddress("127.0.0.1", labPort))
                        .behind(new InetSocketAddress("127.0.0.1", core.serverPort))
                        .log(labLog::add)
                        .start();
                McDataClient ann = client(lab, core, ANN)
                        .resourcePriorities("mcpttp.15", "mcpttp.10", "mcpttp.0")
                        .build();
                McDataClient bob = client(lab, core, "sip:bob@example.org")
                        .trace(packet -> atBob.add(packet.bytes().toUtf8()))
                        .build()) {
            RecordedEvents bobs = new RecordedEvents(bob);
            bob.connect();
            ann.connect();
            await().until(() -> lab.registered().size() == 2);

            SdsSession ours = ann.openSession(SessionRequest.toGroup(Lab.EVERYONE)
                    .withUrgency(Level.EMERGENCY)
                    .withPriority(7));
            BlockingQueue<Urgency> annSees = new LinkedBlockingQueue<>();
            ours.onUrgency(annSees::add);
            SessionInvitation invitation = bobs.invitation();
            assertThat(invitation.urgency()).hasToString("emergency, priority 7");
            await().untilAsserted(
                            () -> assertThat(atBob).anyMatch(text -> text.contains("Resource-Priority: mcpttp.15")));
            SdsSession theirs = invitation.accept();
            ours.send(ours.message().text("Trapped on floor 3").build());
            assertThat(bobs.message().urgency()).isEqualTo(invitation.urgency());

            assertThat(theirs.changeUrgency(Level.NORMAL).get()).hasToString("accepted");
            assertThat(annSees.take()).hasToString("normal, priority 7");
            assertThat(ours.changeUrgency(Level.IMMINENT_PERIL).get()).hasToString("accepted");
            await().until(() -> theirs.urgency().isImminentPeril());

            assertThat(List.of(ann, bob))
                    .allSatisfy(client -> await().untilAsserted(
                                    () -> assertThat(client.alerts().groupStates())
                                            .extracting(GroupState::level)
                                            .containsExactly(Level.IMMINENT_PERIL)));

            lab.announceRelease(ANN, "time limit expiry");
            assertThat(ours.releaseAnnounced().get().reason()).hasValue("time limit expiry");
            await().untilAsserted(() -> assertThat(labLog).contains("INFO " + ANN + ": 200 OK"));
            lab.release(ANN, "data \"volume\" limit");
            assertThat(ours.ended().get()).endsWith(": data \"volume\" limit");
            assertThat(theirs.ended().get()).isEqualTo("the other side ended the session");
        }
    }

    private static McDataClientBuilder client(Lab lab, Kamailio core, String user) {
        return lab.client(user).password(Kamailio.PASSWORD).server("127.0.0.1", core.port);
    }
}
