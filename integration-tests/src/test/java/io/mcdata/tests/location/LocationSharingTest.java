package io.mcdata.tests.location;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Location;
import io.mcdata.core.Problem;
import io.mcdata.testing.RawSip;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which position leaves the client, and for whom. */
class LocationSharingTest extends ScriptedLocationFixture {
    private static final String EMPTY = "<CurrentLocation></CurrentLocation>";

    @BeforeEach
    void connectFirst() throws Exception {
        connect();
    }

    private void awaitNextReading() {
        await().until(() -> clock.pending().contains(Duration.ofSeconds(5)));
    }

    @Test
    void aReportIsEmptyUnlessTheApplicationSharesAPosition() throws Exception {
        assertThat(askForReport().body()).contains("ReportID=\"r1\" ReportType=\"NonEmergency\">" + EMPTY);

        client.locations().share(LONDON);
        assertThat(askForReport().body()).contains(LONDON_LATITUDE);

        client.locations().stopSharing();
        assertThat(askForReport().body()).contains(EMPTY);
        assertThat(inbox.problems).isEmpty();
    }

    @Test
    void theOtherMediaTypeIsTaken() throws Exception {
        assertThat(server.ask(RawSip.message("application/vnd.3gpp.location-info+xml", document(REQUEST)))
                        .status())
                .isEqualTo(200);
        assertThat(server.next().body()).contains("ReportID=\"r1\"");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                REQUEST,
                "<Configuration><TriggeringCriteria><PeriodicReport TriggerId='a'>1</PeriodicReport>"
                        + "</TriggeringCriteria></Configuration>",
                "<Report><mcdata-reporting-uri>sip:ben@example.org</mcdata-reporting-uri></Report>"
            })
    void anotherUserIsNotHeard(String content) throws Exception {
        client.locations().share(LONDON);
        String asserted = message(content, "P-Asserted-Identity: <sip:eve@example.org>");
        String unasserted = message(content, "Subject: none").replace("From: <sip:mcdata@", "From: <sip:eve@");

        for (String request : new String[] {asserted, unasserted}) {
            assertThat(server.ask(request).status()).isEqualTo(403);
            assertThat(inbox.problem().toString()).startsWith("SECURITY: a location message from sip:eve@example.org");
        }
        assertThat(reportsWithin(3)).isEmpty();
    }

    @Test
    void reportsGoToASecondServerIdentityOnlyIfTheApplicationNamesIt() throws Exception {
        String header = "P-Asserted-Identity: <tel:+15550100>, <sip:lms@example.org>";
        assertThat(server.ask(message(configuration("Full", 1, ""), header)).status())
                .isEqualTo(403);
        assertThat(askForReport().startLine()).startsWith("MESSAGE sip:mcdata@example.org ");

        closeBoth();
        builder.serverIdentity("sip:lms@example.org");
        connect();

        assertThat(server.ask(message(configuration("Full", 1, ""), header)).status())
                .isEqualTo(200);
        assertThat(askForReport().startLine()).startsWith("MESSAGE sip:lms@example.org ");
    }

    @Test
    void aFloodOfRequestsIsTurnedAway() throws Exception {
        for (int i = 0; i < 50; i++) {
            askForReport();
        }

        assertThat(server.ask(message(REQUEST, FROM_SERVER)).status()).isEqualTo(486);
        assertThat(after(Duration.ofSeconds(1))).isEmpty();
        assertThat(askForReport().body()).contains("ReportID");
    }

    @Test
    void theSourceIsReadAfreshForARequestOnAThreadOfItsOwn() throws Exception {
        AtomicReference<Optional<Location>> here = new AtomicReference<>(Optional.empty());
        CompletableFuture<String> thread = new CompletableFuture<>();
        client.locations().share(() -> {
            thread.complete(Thread.currentThread().getName());
            return here.get();
        });
        assertThat(askForReport().body()).contains(EMPTY);

        here.set(Optional.of(LONDON));
        assertThat(askForReport().body()).contains(LONDON_LATITUDE).doesNotContain("locTimestamp");

        here.set(Optional.empty());
        assertThat(askForReport().body()).contains(EMPTY);
        assertThat(thread.get()).isEqualTo("mcdata-location");
    }

    @Test
    void theSourceIsWatchedForDistance() throws Exception {
        AtomicReference<Location> here = new AtomicReference<>(Location.of(51, 0));
        client.locations().share(() -> Optional.of(here.get()));
        awaitNextReading();
        tell(configuration("Full", 1, "<TravelledDistance TriggerId='d'>200</TravelledDistance>"));

        here.set(LONDON);
        clock.advance(Duration.ofSeconds(5));

        assertThat(server.next().body()).contains("<TriggerId>d<", LONDON_LATITUDE);
    }

    @Test
    void aSourceThatThrowsGivesNoPositionAndIsReportedOnce() throws Exception {
        AtomicInteger calls = new AtomicInteger();
        client.locations().share(() -> {
            if (calls.getAndIncrement() > 0) {
                throw new IOException("lost at 51.5");
            }
            return Optional.of(LONDON);
        });
        awaitNextReading();

        assertThat(askForReport().body()).contains(EMPTY);
        assertThat(askForReport().body()).contains(EMPTY);

        assertThat(inbox.problem().toString()).isEqualTo("LOCATION: the location source threw java.io.IOException");
        server.ask(message(REQUEST, "P-Asserted-Identity: <sip:eve@example.org>"));
        assertThat(inbox.problem().kind()).isEqualTo(Problem.Kind.SECURITY);
    }

    @Test
    void aSourceThatHangsDelaysAReportByThreeSecondsAndTheOldPositionIsDated() throws Exception {
        AtomicInteger calls = new AtomicInteger();
        CountDownLatch interrupted = new CountDownLatch(1);
        client.locations().share(() -> {
            try {
                new CountDownLatch(calls.getAndIncrement()).await();
            } catch (InterruptedException e) {
                interrupted.countDown();
            }
            return Optional.of(LONDON);
        });
        awaitNextReading();
        Instant read = clock.now();
        assertThat(after(Duration.ofSeconds(30))).isEmpty();

        tell(REQUEST);

        assertThat(after(Duration.ofSeconds(2))).isEmpty();
        RawSip report = after(Duration.ofSeconds(1)).get(0);
        server.send(report.reply("200 OK"));
        assertThat(report.body()).contains(LONDON_LATITUDE, "<locTimestamp>" + read + "<");
        assertThat(inbox.problem().detail()).isEqualTo("the location source has not answered within 3 s");
        assertThat(calls).hasValueLessThan(3);

        await().until(() -> calls.get() == 2);
        client.locations().stopSharing();
        interrupted.await();
        assertThat(askForReport().body()).contains(EMPTY);
    }
}
