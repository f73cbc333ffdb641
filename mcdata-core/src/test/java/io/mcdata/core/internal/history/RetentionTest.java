package io.mcdata.core.internal.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.StoreException;
import io.mcdata.core.internal.SdsServiceFixture;
import io.mcdata.core.internal.events.EventDispatcherTest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A retention of 90 days, on a store with messages that are 100, 80 and 1 days old. */
class RetentionTest {
    private final SdsServiceFixture clock = new SdsServiceFixture();
    private final MessageStore store = MessageStore.inMemory();
    private final List<String> reports = new ArrayList<>();

    @BeforeEach
    void fill() throws StoreException {
        for (int age : List.of(100, 80, 1)) {
            store(age + " days", age);
        }
    }

    private void store(String text, int age) throws StoreException {
        Message message = EventDispatcherTest.message(UUID.randomUUID(), text);
        store.add(message, clock.now().minus(Duration.ofDays(age)).minusSeconds(1));
        store.markHandedOver(message, "");
    }

    private Retention start() {
        Retention retention = new Retention(store, Duration.ofDays(90), clock, (kind, text) -> reports.add(text));
        retention.run();
        return retention;
    }

    private void passHours(int hours) {
        clock.advance(hours * 3_600_000);
    }

    private List<String> kept() throws StoreException {
        return store.history(HistoryQuery.builder().build()).stream()
                .map(each -> each.message().text())
                .toList();
    }

    @Test
    void whatIsDeletedIsReported() throws Exception {
        start();

        assertThat(kept()).containsExactly("80 days", "1 days");
        assertThat(reports).containsExactly("deleted 1 message older than the retention period");
    }

    @Test
    void shortRunsUnderAFastClockDeleteNothingEarly() throws Exception {
        clock.clockError = Duration.ofDays(400);
        for (int run = 0; run < 3; run++) {
            Retention retention = start();
            store("fast", 0);
            passHours(5);
            retention.stop();
        }

        assertThat(kept()).containsExactly("80 days", "1 days", "fast", "fast", "fast");
        assertThat(reports)
                .filteredOn(text -> text.contains("the clock may be wrong"))
                .hasSize(3);
    }

    @Test
    void aJumpInALongRunIsBelievedOnlyAfterADay() throws Exception {
        start();
        passHours(48);
        clock.clockError = Duration.ofDays(400);

        passHours(1);
        passHours(23);
        assertThat(kept()).containsExactly("80 days", "1 days");

        passHours(1);
        assertThat(kept()).isEmpty();
    }

    @Test
    void rareShortRunsStillDeleteWhatWasDueAtTheLastRun() throws Exception {
        for (int month = 0; month < 2; month++) {
            passHours(15 * 24);
            passHours(15 * 24);
            start().stop();
            store("monthly", 0);
        }

        assertThat(kept()).containsExactly("1 days", "monthly", "monthly");
    }
}
