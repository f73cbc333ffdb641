package io.mcdata.tests.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Alert;
import io.mcdata.core.McDataId;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.Membership;
import io.mcdata.sip.SipPacket;
import io.mcdata.testkit.CheckResult;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabFault;
import io.mcdata.testkit.Scenario;
import io.mcdata.testkit.ServerCheck;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A check raises an emergency only when it is told to, and ends each alert that it has raised. */
class EmergencyCheckTest {
    private static final String ANN = "sip:ann@example.org";
    private static final String BOB = "sip:bob@example.org";
    private static final String CONTROL = "sip:control@example.org";

    /** What a control room in the same group has heard. */
    private final List<Alert.State> heard = new CopyOnWriteArrayList<>();

    private static ServerCheck.Builder check(Lab lab) {
        return ServerCheck.builder(() -> lab.client(ANN), () -> lab.client(BOB))
                .group(Lab.EVERYONE)
                .timeout(Duration.ofSeconds(3));
    }

    private McDataClient controlRoom(Lab lab) throws Exception {
        McDataClient control = lab.client(CONTROL).build();
        control.alerts().onAlert(alert -> heard.add(alert.state()));
        control.affiliate(Lab.EVERYONE);
        control.connect();
        await().until(() -> control.state().groups().get(McDataId.of(Lab.EVERYONE)) == Membership.ACTIVE);
        return control;
    }

    private void assertRaisedAndEnded(McDataClient control) {
        await().untilAsserted(
                        () -> assertThat(heard).startsWith(Alert.State.ACTIVE).endsWith(Alert.State.CANCELLED));
        assertThat(control.alerts().standing()).isEmpty();
    }

    @Test
    void aScenarioThatIsNotEnabledIsSkippedAndSendsNothing() {
        List<SipPacket> packets = new CopyOnWriteArrayList<>();
        try (Lab lab = Lab.builder().trace(packets::add).start();
                ServerCheck check = check(lab).build()) {
            assertThat(Stream.of(Scenario.values())
                            .filter(scenario -> scenario.compareTo(Scenario.REFUSE_TOO_LARGE) > 0)
                            .map(check::run))
                    .hasSizeGreaterThanOrEqualTo(9)
                    .allMatch(result -> result.status() == CheckResult.Status.SKIPPED);
            assertThat(packets).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "DROP_LOCATIONS, ALERT, FAIL",
        "OMIT_WARNINGS, ALERT, PASS",
        "OMIT_WARNINGS, ALERT_CANCEL, PASS",
        "OMIT_WARNINGS, ALERT_CANCEL_OTHER, PASS",
        "OMIT_WARNINGS, ALERT_REPEAT, PASS"
    })
    void theAlertIsEndedWhateverTheVerdict(LabFault fault, Scenario scenario, CheckResult.Status verdict)
            throws Exception {
        try (Lab lab = Lab.builder().misbehave(fault).start();
                McDataClient control = controlRoom(lab);
                ServerCheck check = check(lab).enable(scenario).build()) {
            CheckResult result = check.run(scenario);

            assertThat(result.status()).as(result::toString).isEqualTo(verdict);
            assertRaisedAndEnded(control);
        }
    }

    @Test
    void theOriginatorEndsAnAlertThatTheOtherUserMayNotEnd() throws Exception {
        try (Lab lab = Lab.builder().alertCancellers(CONTROL).start();
                McDataClient control = controlRoom(lab);
                ServerCheck check =
                        check(lab).enable(Scenario.ALERT_CANCEL_OTHER).build()) {
            assertThat(check.run(Scenario.ALERT_CANCEL_OTHER).toString())
                    .contains("FAIL", "the cancellation was refused: 403", "the profile of " + BOB);
            assertRaisedAndEnded(control);
        }
    }

    @Test
    void aRefusedAlertIsReportedAsRefused() {
        try (Lab lab = Lab.builder().forbidAlerts(ANN).start();
                ServerCheck check = check(lab).enable(Scenario.ALERT).build()) {
            assertThat(check.run(Scenario.ALERT).toString()).contains("FAIL", "the alert was refused: 403");
        }
    }

    @Test
    void anInterruptedCheckEndsItsAlert() throws Exception {
        Thread checking = Thread.currentThread();
        try (Lab lab = Lab.builder().misbehave(LabFault.DROP_ALERT_RECEIPTS).start();
                McDataClient control = controlRoom(lab);
                ServerCheck check = check(lab).enable(Scenario.ALERT).build()) {
            control.alerts().onAlert(alert -> {
                if (alert.isActive()) {
                    checking.interrupt();
                }
            });

            CheckResult result = check.run(Scenario.ALERT);

            assertThat(Thread.interrupted()).isTrue();
            assertThat(result.observed()).isEqualTo("the check was interrupted");
            assertRaisedAndEnded(control);
        }
    }

    @Test
    void anAlertThatCannotBeEndedIsNamed() throws Exception {
        Lab lab = Lab.builder().misbehave(LabFault.DROP_ALERT_RECEIPTS).start();
        try (lab;
                McDataClient control = controlRoom(lab);
                ServerCheck check = check(lab)
                        .timeout(Duration.ofSeconds(2))
                        .enable(Scenario.ALERT)
                        .build()) {
            control.alerts().onAlert(alert -> CompletableFuture.runAsync(lab::close));

            assertThat(check.run(Scenario.ALERT).toString())
                    .contains("FAIL", "the test alert of " + ANN + " in " + Lab.EVERYONE + " may still stand");
        }
    }
}
