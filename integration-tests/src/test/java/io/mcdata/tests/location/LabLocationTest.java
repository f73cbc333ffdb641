package io.mcdata.tests.location;

import static io.mcdata.tests.location.ScriptedLocationFixture.LONDON;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import io.mcdata.sip.LocationAnswer;
import io.mcdata.sip.LocationAnswer.Status;
import io.mcdata.sip.LocationReport;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Transport;
import io.mcdata.testing.Ports;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabBuilder;
import io.mcdata.tests.fixtures.Kamailio;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Clients locate each other through the lab, alone and behind Kamailio. */
class LabLocationTest {
    private static final Location SYDNEY =
            Location.of(-33.8568, 151.2153).withAltitude(-4).withTime(Instant.parse("2026-01-01T12:00:00.250Z"));

    private final LabBuilder reporting =
            Lab.builder().requireAuthorisation(true).locationReporting(Duration.ofSeconds(1));

    private static void locateAndFollow(Function<String, McDataClientBuilder> clients) throws Exception {
        try (McDataClient console = clients.apply("sip:ann@example.org")
                        .accessToken(() -> "a")
                        .build();
                McDataClient unit = clients.apply("sip:ben@example.org")
                        .accessToken(() -> "b")
                        .build();
                McDataClient silent = clients.apply("sip:cat@example.org")
                        .accessToken(() -> "c")
                        .build()) {
            List<LocationReport> reports = new CopyOnWriteArrayList<>();
            console.locations().onReport(reports::add);
            unit.locations().share(() -> Optional.of(SYDNEY));
            for (McDataClient client : List.of(console, unit, silent)) {
                client.connect();
            }

            Map<McDataId, CompletableFuture<LocationAnswer>> answers =
                    console.locations().locate(List.of(unit.id(), silent.id()), Duration.ofSeconds(30));

            assertThat(answers.get(unit.id()).get().location()).contains(SYDNEY);
            assertThat(answers.get(silent.id()).get().status()).isEqualTo(Status.NO_POSITION);

            unit.locations().share(LONDON);
            await().until(() -> reports.stream()
                    .anyMatch(report ->
                            report.user().equals(unit.id()) && report.location().equals(Optional.of(LONDON))));
        }
    }

    @Test
    void aConsoleLocatesUnitsAndThenHearsTheirPeriodicReports() throws Exception {
        try (Lab lab = reporting.start()) {
            locateAndFollow(lab::client);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"UDP", "TCP"})
    void theSameWorksThroughKamailio(Transport transport, @TempDir Path folder) throws Exception {
        int labPort = Ports.free();
        try (Kamailio core = new Kamailio(folder, labPort, List.of());
                Lab lab = reporting
                        .address(new InetSocketAddress("127.0.0.1", labPort))
                        .behind(new InetSocketAddress("127.0.0.1", core.serverPort))
                        .start()) {
            locateAndFollow(user -> lab.client(user)
                    .server("127.0.0.1", core.port)
                    .transport(transport)
                    .password(Kamailio.PASSWORD));
        }
    }

    @Test
    void aUserWhoMayNotAskGetsWarning245() throws Exception {
        try (Lab lab = Lab.builder().locationAskers("sip:ann@example.org").start();
                McDataClient ann = lab.client("sip:ann@example.org").build();
                McDataClient ben = lab.client("sip:ben@example.org").build()) {
            ann.connect();
            ben.connect();

            LocationAnswer answer = ben.locations().locate(ann.id()).get();

            assertThat(answer.status()).isEqualTo(Status.REFUSED);
            SendResult.Refused refusal = (SendResult.Refused) answer.failure().orElseThrow();
            assertThat(refusal.warning().orElseThrow().code()).isEqualTo(245);
            assertThat(ann.locations().locate(ben.id()).get().status()).isEqualTo(Status.NO_POSITION);
        }
    }

    @Test
    void aQuestionIsRepeatedAfterTheServerHasForgottenUs() throws Exception {
        try (Lab lab = Lab.builder().requireAuthorisation(true).start();
                McDataClient ann =
                        lab.client("sip:ann@example.org").accessToken(() -> "a").build()) {
            ann.locations().share(LONDON);
            ann.connect();
            lab.forget("sip:ann@example.org");

            assertThat(ann.locations().locate(ann.id()).get().location()).contains(LONDON);
        }
    }

    @ParameterizedTest
    @CsvSource({"<Request RequestId=\"r\"/>, 244", "<Configuration/>, 246"})
    void theLabRefusesARequestWithoutTargetsAndAUsersConfiguration(String content, int warning) throws Exception {
        try (Lab lab = Lab.start();
                RawServer user = RawServer.connectedTo(lab.address().getPort())) {
            RawSip answer =
                    user.ask(ScriptedLocationFixture.message(content, "P-Asserted-Identity: <sip:ann@example.org>"));

            assertThat(answer.status()).isEqualTo(403);
            assertThat(answer.header("Warning")).contains("\"" + warning + " ");
        }
    }
}
