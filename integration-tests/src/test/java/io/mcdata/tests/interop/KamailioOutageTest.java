package io.mcdata.tests.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Membership;
import io.mcdata.sip.SipPacket;
import io.mcdata.testing.Ports;
import io.mcdata.testing.RawSip;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabBuilder;
import io.mcdata.testkit.ManualClock;
import io.mcdata.tests.fixtures.Kamailio;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The lab is away for 35 s behind the real Kamailio, and comes back knowing nobody. The clients run on a manual clock,
 * which moves only while none of their requests waits for an answer.
 */
class KamailioOutageTest {
    private static final String FIRE = "sip:fire@example.org";
    private static final String BOB = "sip:bob@example.org";

    @TempDir
    private Path folder;

    private final ManualClock clock = new ManualClock(Instant.now());
    private final Set<String> unanswered = ConcurrentHashMap.newKeySet();
    private final Set<Integer> statuses = ConcurrentHashMap.newKeySet();
    private final AtomicInteger packets = new AtomicInteger();

    private void follow(SipPacket packet) {
        RawSip message = new RawSip(packet.bytes().toUtf8(), "TCP");
        boolean response = message.text().startsWith("SIP/2.0");
        if (packet.isSent() && !response) {
            unanswered.add(message.header("Call-ID") + message.header("CSeq"));
        } else if (!packet.isSent() && response && message.status() >= 200) {
            statuses.add(message.status());
            unanswered.remove(message.header("Call-ID") + message.header("CSeq"));
        }
        packets.incrementAndGet();
    }

    private void passOneSecond() {
        clock.advance(Duration.ofSeconds(1));
        AtomicInteger seen = new AtomicInteger(-1);
        await().pollInterval(Duration.ofMillis(15))
                .until(() -> seen.getAndSet(packets.get()) == seen.get() && unanswered.isEmpty());
    }

    private McDataClient client(String user, Kamailio core, boolean withToken) {
        McDataClientBuilder builder = McDataClient.builder()
                .server("127.0.0.1", core.port)
                .user(user)
                .psi(Lab.PSI)
                .password(Kamailio.PASSWORD)
                .scheduler(clock)
                .callbackExecutor(Runnable::run)
                .trace(this::follow);
        McDataClient client = (withToken ? builder.accessToken(() -> "token") : builder).build();
        client.affiliate(FIRE);
        return client;
    }

    @ParameterizedTest(name = "with service authorisation: {0}")
    @ValueSource(booleans = {false, true})
    void noQueuedMessageIsLostAndAListenerHearsItsGroupAgain(boolean withToken) throws Exception {
        int labPort = Ports.free();
        List<String> heard = new CopyOnWriteArrayList<>();
        List<SentMessage> queued = new ArrayList<>();
        try (Kamailio core = new Kamailio(folder, labPort, List.of());
                McDataClient ann = client("sip:ann@example.org", core, withToken);
                McDataClient bob = client(BOB, core, withToken)) {
            LabBuilder labs = Lab.builder()
                    .address(new InetSocketAddress("127.0.0.1", labPort))
                    .behind(new InetSocketAddress("127.0.0.1", core.serverPort))
                    .requireAuthorisation(withToken)
                    .requireAffiliation(true)
                    .group(FIRE);
            bob.onMessage(message -> heard.add(message.text()));
            try (Lab first = labs.start()) {
                ann.start();
                bob.start();
                passUntil(() -> isAffiliated(ann) && isAffiliated(bob));
                assertThat(first.registered()).hasSize(2);
            }

            for (int second = 0; second < 35; second++) {
                if (second % 5 == 0) {
                    queued.add(ann.send(
                            ShortData.toGroup(FIRE).text("group " + second).build()));
                    queued.add(
                            ann.send(ShortData.to(BOB).text("private " + second).build()));
                }
                passOneSecond();
            }
            assertThat(statuses).contains(477);
            assertThat(heard).isEmpty();
            assertThat(isAffiliated(bob)).isFalse();

            try (Lab second = labs.start()) {
                passUntil(() -> queued.stream().allMatch(sent -> sent.result().isDone()) && isAffiliated(bob));

                assertThat(queued).map(sent -> sent.result().join().toString()).containsOnly("accepted");
                await().untilAsserted(() -> assertThat(heard)
                        .containsExactlyInAnyOrderElementsOf(queued.stream()
                                .map(sent -> sent.message().text())
                                .toList()));
                assertThat(second.registered()).hasSize(2);
                assertThat(bob.metrics().reconnects())
                        .as("the link never broke")
                        .isZero();
            }
        }
    }

    private static boolean isAffiliated(McDataClient client) {
        return client.state().isOnline() && client.state().groups().containsValue(Membership.ACTIVE);
    }

    private void passUntil(BooleanSupplier condition) {
        for (int second = 0; second < 120 && !condition.getAsBoolean(); second++) {
            passOneSecond();
        }
        assertThat(condition.getAsBoolean()).as("within two minutes").isTrue();
    }
}
