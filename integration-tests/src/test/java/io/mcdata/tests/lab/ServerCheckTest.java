package io.mcdata.tests.lab;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Transport;
import io.mcdata.testing.Ports;
import io.mcdata.testing.TestCertificate;
import io.mcdata.testkit.CheckResult;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabFault;
import io.mcdata.testkit.Scenario;
import io.mcdata.testkit.ServerCheck;
import java.time.Duration;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The scenarios against the lab: when it behaves, and with each of its faults. */
class ServerCheckTest {
    private static final String ANN = "sip:ann@example.org";
    private static final String BOB = "sip:bob@example.org";

    private static ServerCheck.Builder check(Lab lab, UnaryOperator<McDataClientBuilder> tweak) {
        return ServerCheck.builder(() -> tweak.apply(lab.client(ANN)), () -> tweak.apply(lab.client(BOB)))
                .group(Lab.EVERYONE)
                .enable(Scenario.values());
    }

    /** OperatorCheckTest passes and fails the other scenarios. */
    private static Stream<Scenario> withoutOperator() {
        return Stream.of(Scenario.values()).filter(scenario -> scenario.kind() != Scenario.Kind.OPERATOR);
    }

    @Test
    void aStrictLabOverTlsPassesEveryScenario() throws Exception {
        SSLContext tls = TestCertificate.forLoopback().context();
        try (Lab lab = Lab.builder()
                        .password("secret")
                        .tls(tls, 0)
                        .requireAuthorisation(true)
                        .requireAffiliation(true)
                        .maxPayloadSize(1_000)
                        .start();
                ServerCheck check = check(
                                lab,
                                builder -> builder.transport(Transport.TLS)
                                        .sslContext(tls)
                                        .server(
                                                "localhost",
                                                lab.tlsAddress().orElseThrow().getPort())
                                        .accessToken(() -> "token"))
                        .build()) {
            assertThat(withoutOperator().map(check::run))
                    .allSatisfy(result ->
                            assertThat(result.status()).as(result::toString).isEqualTo(CheckResult.Status.PASS));
        }
    }

    @Test
    void fromAUsersTest() {
        try (Lab lab = Lab.start();
                ServerCheck check = ServerCheck.builder(() -> lab.client(ANN), () -> lab.client(BOB))
                        .build()) {
            assertThat(check.run(Scenario.BINARY).status()).isEqualTo(CheckResult.Status.PASS);
            assertThat(Stream.of(
                                    Scenario.TLS,
                                    Scenario.DIGEST,
                                    Scenario.AUTHORISATION,
                                    Scenario.GROUP,
                                    Scenario.REFUSE_PASSWORD,
                                    Scenario.REFUSE_TOO_LARGE)
                            .map(check::run))
                    .allMatch(result -> result.status() == CheckResult.Status.SKIPPED);
        }
    }

    private static List<Arguments> basicFaults() {
        return List.of(
                Arguments.of(
                        LabFault.CUT_AT_NUL,
                        Scenario.BINARY,
                        "the mcdata-signalling part is cut at a NUL, after 1 of 38",
                        Scenario.AFFILIATION),
                Arguments.of(
                        LabFault.TRIM_CRLF,
                        Scenario.BINARY,
                        "the mcdata-payload part has lost its trailing CR LF",
                        Scenario.ONE_TO_ONE),
                Arguments.of(
                        LabFault.DROP_MESSAGES,
                        Scenario.ONE_TO_ONE,
                        "accepted it, and it never arrived",
                        Scenario.FILE_HTTP),
                Arguments.of(
                        LabFault.DROP_NOTIFICATIONS,
                        Scenario.DISPOSITION_DELIVERY,
                        "DELIVERED never came back, although the server took it",
                        Scenario.ONE_TO_ONE),
                Arguments.of(
                        LabFault.CHANGE_MESSAGE_ID,
                        Scenario.ONE_TO_ONE,
                        "the Message ID was sent as",
                        Scenario.FILE_HTTP),
                Arguments.of(
                        LabFault.OMIT_SENDER,
                        Scenario.ONE_TO_ONE,
                        "the sender was sent as sip:ann@example.org, and arrived as none",
                        Scenario.AFFILIATION),
                Arguments.of(
                        LabFault.OMIT_GROUP,
                        Scenario.GROUP,
                        "the group was sent as sip:all@example.org, and arrived as",
                        Scenario.ONE_TO_ONE),
                Arguments.of(
                        LabFault.STRIP_APPLICATION_ID,
                        Scenario.APPLICATION_ID,
                        "the application ID was sent as 201, and arrived as none",
                        Scenario.DISPOSITION_DELIVERY),
                Arguments.of(
                        LabFault.FIRST_PAYLOAD_ONLY,
                        Scenario.LOCATION,
                        "the number of payloads was sent as 2, and arrived as 1",
                        Scenario.BINARY),
                Arguments.of(
                        LabFault.READ_AS_DELIVERED,
                        Scenario.DISPOSITION_READ,
                        "READ never came back; instead: DELIVERED",
                        Scenario.DISPOSITION_DELIVERY),
                Arguments.of(LabFault.DAMAGE_CIPHERTEXT, Scenario.PROTECTION, "does not open", Scenario.BINARY),
                Arguments.of(
                        LabFault.ECHO_TO_SENDER,
                        Scenario.GROUP,
                        "the sender got its own message back",
                        Scenario.ONE_TO_ONE),
                Arguments.of(LabFault.IGNORE_AFFILIATION, Scenario.AFFILIATION, "REFUSED", Scenario.ONE_TO_ONE),
                Arguments.of(LabFault.NO_MEDIA_PLANE, Scenario.MEDIA_PLANE, "refused: 488", Scenario.FILE_HTTP),
                Arguments.of(LabFault.DAMAGE_FILES, Scenario.FILE_HTTP, "its hash is not", Scenario.FILE_MSRP),
                Arguments.of(
                        LabFault.OMIT_WARNINGS,
                        Scenario.REFUSE_UNKNOWN_GROUP,
                        "404 Not Found, with no warning",
                        Scenario.REFUSE_UNKNOWN_USER));
    }

    private static List<Arguments> optionalProcedureFaults() {
        return List.of(
                Arguments.of(LabFault.DROP_LOCATIONS, Scenario.LOCATE, "no report came back", Scenario.ALERT_CANCEL),
                Arguments.of(
                        LabFault.DROP_ALERT_RECEIPTS,
                        Scenario.ALERT,
                        "no receipt came for the alert",
                        Scenario.ALERT_CANCEL_OTHER),
                Arguments.of(
                        LabFault.DROP_ALERT_CANCELLATIONS,
                        Scenario.ALERT_CANCEL,
                        "bob@example.org never heard that the alert had ended",
                        Scenario.ALERT),
                Arguments.of(
                        LabFault.OMIT_ORIGINATED_BY,
                        Scenario.ALERT_CANCEL_OTHER,
                        "ann@example.org never heard that the alert had ended",
                        Scenario.ALERT_CANCEL),
                Arguments.of(
                        LabFault.NO_ALERT_REPEATS, Scenario.ALERT_REPEAT, "the alert was not repeated", Scenario.ALERT),
                Arguments.of(
                        LabFault.OMIT_EMERGENCY,
                        Scenario.EMERGENCY_SESSION,
                        "the emergency session arrived as normal",
                        Scenario.SESSION),
                Arguments.of(
                        LabFault.KEEP_WITHDRAWN_FILES,
                        Scenario.WITHDRAW_FILE,
                        "and still served it",
                        Scenario.FILE_HTTP),
                Arguments.of(LabFault.OMIT_GROUP, Scenario.AD_HOC, "mcdata-calling-group-id", Scenario.ONE_TO_ONE),
                Arguments.of(LabFault.DAMAGE_FILES, Scenario.PROTECTED_FILE, "the file was ", Scenario.PROTECTION));
    }

    static Stream<Arguments> faults() {
        List<Arguments> rows = Stream.concat(basicFaults().stream(), optionalProcedureFaults().stream())
                .toList();
        assertThat(rows.stream().map(row -> row.get()[0]).distinct()).containsExactly((Object[]) LabFault.values());
        assertThat(rows)
                .extracting(row -> row.get()[1])
                .containsAll(withoutOperator()
                        .filter(scenario -> scenario.kind() != Scenario.Kind.BASIC)
                        .toList());
        return rows.stream();
    }

    @ParameterizedTest
    @MethodSource("faults")
    void eachFaultFailsItsScenarioWithItsCause(LabFault fault, Scenario failing, String cause, Scenario passing) {
        try (Lab lab = Lab.builder().misbehave(fault).start();
                ServerCheck check = check(lab, UnaryOperator.identity())
                        .timeout(Duration.ofSeconds(3))
                        .build()) {
            assertThat(check.run(passing))
                    .satisfies(result ->
                            assertThat(result.status()).as(result::toString).isEqualTo(CheckResult.Status.PASS));
            assertThat(check.run(failing).toString()).contains(": FAIL. ", cause, " Try: ");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"CONNECT", "TLS", "DIGEST", "AUTHORISATION"})
    void theFirstBrokenStepIsNamedAndTheRestAreSkipped(Scenario step) throws Exception {
        SSLContext tls = TestCertificate.forLoopback().context();
        int closed = Ports.free();
        try (Lab lab = Lab.builder().password("secret").tls(tls, 0).start()) {
            UnaryOperator<McDataClientBuilder> tweak = builder -> switch (step) {
                case CONNECT -> builder.server("127.0.0.1", closed);
                case TLS ->
                    builder.transport(Transport.TLS)
                            .server("localhost", lab.tlsAddress().orElseThrow().getPort());
                case DIGEST -> builder.password("wrong");
                default -> builder.accessToken(() -> "invalid");
            };
            try (ServerCheck all = check(lab, tweak).build();
                    ServerCheck one = check(lab, tweak).build()) {
                List<CheckResult> results = withoutOperator().map(all::run).toList();
                assertThat(results)
                        .filteredOn(result -> result.status() == CheckResult.Status.FAIL)
                        .extracting(CheckResult::scenario)
                        .containsExactly(step);
                assertThat(results.subList(step.ordinal() + 1, results.size()))
                        .allMatch(result -> result.observed().equals(step.id() + " is broken"));
                assertThat(one.run(Scenario.BINARY).toString())
                        .contains("FAIL", step.id() + " is broken: sip:ann@", "Try: ");
            }
        }
    }
}
