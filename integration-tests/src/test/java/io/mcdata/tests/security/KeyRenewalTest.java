package io.mcdata.tests.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Problem;
import io.mcdata.security.KeySource;
import io.mcdata.testing.TestCertificate;
import io.mcdata.testkit.LabKms;
import io.mcdata.testkit.ManualClock;
import io.mcdata.tests.fixtures.RelayedClientsFixture;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys under a wrong clock, and from a KMS that issues nothing early. The KMS has a clock of its own. */
class KeyRenewalTest extends RelayedClientsFixture {
    private static final Duration PERIOD = Duration.ofHours(4);

    private final ManualClock kmsClock = new ManualClock(START);
    private final AtomicInteger requests = new AtomicInteger();
    private final AtomicBoolean away = new AtomicBoolean();

    @AutoClose
    private final LabKms kms = LabKms.builder()
            .scheduler(kmsClock)
            .keyPeriod(PERIOD)
            .futureKeys(false)
            .tls(TestCertificate.forLoopback().context())
            .token("token")
            .start();

    KeyRenewalTest() throws Exception {}

    private KeySource live() throws Exception {
        return KeySource.kms(
                kms.url(),
                () -> {
                    requests.incrementAndGet();
                    return away.get() ? "expired" : "token";
                },
                TestCertificate.forLoopback().context());
    }

    private KeySource saved(String user) throws Exception {
        return KeySource.kmsFiles(List.of(Files.writeString(folder.resolve("keys.xml"), kms.response(user))));
    }

    private void pass(Duration time) {
        kmsClock.advance(time);
        clock.advance(time);
    }

    /** A client has finished with the KMS when it has set its timer for the next look. */
    private void awaitTimer(Duration delay) {
        await().pollInterval(Duration.ofMillis(5))
                .atMost(Duration.ofSeconds(60))
                .until(() -> clock.pending().contains(delay));
    }

    private static String refusalToSend(End from) throws Exception {
        return from.client().send(secret(BOB).build()).result().get().toString();
    }

    @ParameterizedTest
    @ValueSource(ints = {400, -400})
    void aWrongClockCostsNoKey(int days) throws Exception {
        KeySource annsGmk = KeySource.groupKeyFile(Files.write(folder.resolve("a"), kms.groupKeyMessage(FIRE, ANN)));
        KeySource bobsGmk = KeySource.groupKeyFile(Files.write(folder.resolve("b"), kms.groupKeyMessage(FIRE, BOB)));
        End ann = end(ANN, saved(ANN), annsGmk);
        End bob = end(BOB, saved(BOB), bobsGmk);
        Relay early = ann.send(secret(BOB));
        Relay toGroup = ann.send(secret(FIRE));

        clock.step(Duration.ofDays(days));
        assertThat(refusalToSend(ann)).contains("no KMS keys", "check the clock");
        bob.refuses(early, "check both clocks");
        bob.refuses(toGroup, "check both clocks");
        clock.step(Duration.ofDays(-days));

        assertThat(bob.show(early).text()).isEqualTo("The code is 4711");
        assertThat(bob.show(toGroup).group()).isPresent();
        assertThat(ann.send(secret(BOB)).mikey()).as("the same PCK").isEqualTo(early.mikey());
        assertThat(ann.show(bob.send(secret(ANN))).protection().provenSender()).isPresent();
        assertThat(ann.show(bob.send(secret(FIRE))).group()).isPresent();
        bob.refuses(early.underNewMessageId(), "replay");
    }

    @ParameterizedTest
    @ValueSource(ints = {400, -400})
    void withNoCurrentKeyTheKmsIsAskedAtOnceAndThenWithBackOff(int days) throws Exception {
        End ann = end(ANN, live());
        pass(Duration.ofMinutes(10));
        clock.step(Duration.ofDays(days));
        requests.set(0);

        refusalToSend(ann);
        awaitTimer(Duration.ofSeconds(1));
        int oneRound = requests.get();
        for (int i = 0; i < 5; i++) {
            refusalToSend(ann);
        }
        assertThat(requests.get()).isPositive().isEqualTo(oneRound);

        away.set(true);
        for (int pause = 1; pause < 60; pause *= 2) {
            pass(Duration.ofSeconds(pause));
            awaitTimer(Duration.ofSeconds(Math.min(2 * pause, 60)));
        }
        assertThat(requests).hasValue(oneRound + 6);
        await().until(() -> ann.inbox().problems.stream().anyMatch(each -> each.kind() == Problem.Kind.KEYS));

        clock.step(Duration.ofDays(-days));
        assertThat(ann.send(secret(BOB)).mikey()).as("without the KMS").isNotNull();
    }

    @Test
    void aWrongClockAtTheStartIsNamed() {
        clock.step(Duration.ofDays(-400));

        assertThatThrownBy(() -> end(ANN, live())).hasMessageContaining("check the clock, which says 2024-12-11");
    }

    @Test
    void aPckIsRetiredAfterItsLifetimeThoughTheClockIsSetBack() throws Exception {
        End ann = end(ANN, saved(ANN));
        Relay first = ann.send(secret(BOB));

        clock.advance(Duration.ofMinutes(61));
        clock.step(Duration.ofMinutes(-60));

        assertThat(ann.send(secret(BOB)).mikey()).isNotEqualTo(first.mikey());
    }

    @Test
    void aKmsThatIssuesNothingEarlyIsAskedOnceAheadAndThenAtThePeriodsEnd() throws Exception {
        End ann = end(ANN, live());
        for (int hour = 0; hour < 3; hour++) {
            pass(Duration.ofHours(1));
            awaitTimer(Duration.ofHours(1));
        }
        requests.set(0);

        for (int minute = 0; minute < 59; minute++) {
            pass(Duration.ofMinutes(1));
            assertThat(ann.server().drain()).isEmpty();
        }
        assertThat(requests).hasValue(0);

        clock.advance(Duration.ofMinutes(1));
        awaitTimer(Duration.ofSeconds(1));
        kmsClock.advance(Duration.ofMinutes(1));
        pass(Duration.ofSeconds(1));
        awaitTimer(Duration.ofHours(1));

        assertThat(end(BOB, saved(BOB)).show(ann.send(secret(BOB))).text()).isEqualTo("The code is 4711");
        assertThat(ann.inbox().problems).as("though its clock was behind ours").isEmpty();
    }

    @Test
    void aMessageOfANewPeriodWaitsWhileItsKeysAreFetched() throws Exception {
        End bob = end(BOB, live());
        pass(Duration.ofMinutes(10));
        // The date moves on but no timer runs, as after a machine has slept.
        clock.step(PERIOD);
        kmsClock.step(PERIOD);

        assertThat(bob.show(end(ANN, saved(ANN)).send(secret(BOB))).text()).isEqualTo("The code is 4711");
    }
}
