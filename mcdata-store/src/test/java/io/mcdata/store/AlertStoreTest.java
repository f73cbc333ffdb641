package io.mcdata.store;

import static io.mcdata.store.StoreContract.ANN;
import static io.mcdata.store.StoreContract.BOB;
import static io.mcdata.store.StoreContract.CAT;
import static io.mcdata.store.StoreContract.FIRE;
import static io.mcdata.store.StoreContract.NOW;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Alert;
import io.mcdata.core.Alert.State;
import io.mcdata.core.AlertStore;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.MessageStore;
import io.mcdata.core.StoredAlert;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The history of alerts in each store. */
class AlertStoreTest {
    private static final Alert ANNS = Alert.builder(ANN, NOW)
            .group(FIRE)
            .location(Location.of(-33.8568, 151.2153)
                    .withAltitude(-4)
                    .withAccuracy(12.5)
                    .withTime(NOW))
            .organisation("Feuerwehr K\u00f6ln'; --")
            .fromAlias(McDataId.of("sip:engine7@example.org"))
            .information("Roof")
            .build();

    @Nested
    class InMemory extends Contract {
        @Override
        MessageStore open(Path file) {
            return MessageStore.inMemory();
        }
    }

    @Nested
    class InSqlite extends Contract {
        /** The store is too full for any message. */
        @Override
        MessageStore open(Path file) throws Exception {
            return SqliteStore.open(file, 1);
        }

        @Test
        void aReaderSeesTheAlerts() throws Exception {
            alerts.record(ANNS);

            try (SqliteStore reader = SqliteStore.openReadOnly(file)) {
                assertThat(reader.alerts().orElseThrow().standing()).containsExactly(ANNS);
            }
        }
    }

    /** What every store of alerts must do. */
    abstract static class Contract {
        Path file;
        MessageStore store;
        AlertStore alerts;

        abstract MessageStore open(Path file) throws Exception;

        @BeforeEach
        void openStore(@TempDir Path folder) throws Exception {
            file = folder.resolve("store.db");
            store = open(file);
            alerts = store.alerts().orElseThrow();
        }

        @AfterEach
        void closeStore() throws Exception {
            store.close();
        }

        @Test
        void keepsTheUnverifiedSenderUntilTheServerVouchesForTheAlert() throws Exception {
            Alert unverified = ANNS.toBuilder()
                    .unverifiedSender(McDataId.of("sip:eve@example.org"))
                    .build();

            alerts.record(unverified);
            assertThat(find(HistoryQuery.builder())).containsExactly(unverified);
            assertThat(alerts.standing()).containsExactly(unverified);

            alerts.record(ANNS);
            assertThat(find(HistoryQuery.builder())).containsExactly(ANNS);
        }

        private List<Alert> find(HistoryQuery.Builder query) throws Exception {
            return alerts.history(query.build()).stream()
                    .map(StoredAlert::alert)
                    .toList();
        }

        private static Alert.Builder plain(McDataId user, int seconds) {
            return Alert.builder(user, NOW.plusSeconds(seconds)).group(FIRE);
        }

        private static Alert ended(Alert.Builder alert, int seconds) {
            return alert.state(State.CANCELLED)
                    .endedAt(NOW.plusSeconds(seconds))
                    .endedBy(CAT)
                    .build();
        }

        @Test
        void anAlertItsRepeatsAndItsEndAreOneEntry() throws Exception {
            alerts.record(ANNS);
            alerts.record(plain(ANN, 5).repeat(true).doubtful(true).build());
            assertThat(alerts.standing()).containsExactly(ANNS);

            alerts.record(ended(plain(ANN, 9), 9));
            alerts.record(ended(plain(ANN, 10), 10));
            Alert next = plain(ANN, 11).build();
            alerts.record(next);

            assertThat(find(HistoryQuery.builder())).containsExactly(ended(ANNS.toBuilder(), 9), next);
            assertThat(alerts.standing()).containsExactly(next);
        }

        @Test
        void ourAdHocAlertKeepsItsEntryWhenItGetsItsGroup() throws Exception {
            Alert.Builder alert = Alert.builder(ANN, NOW)
                    .own(true)
                    .adHoc(true)
                    .criteria("member:x")
                    .state(State.RAISING);
            alerts.record(alert.build());

            alerts.record(alert.group(FIRE).state(State.ACTIVE).build());

            assertThat(find(HistoryQuery.builder())).containsExactly(alert.build());
        }

        @Test
        void anotherClientsNewsLeavesAWaitingRequest() throws Exception {
            Alert waiting = plain(ANN, 0).own(true).state(State.RAISING).build();
            alerts.record(waiting);

            alerts.record(plain(ANN, 1).own(true).repeat(true).build());
            alerts.record(ended(plain(ANN, 2).own(true), 2));

            assertThat(alerts.standing()).containsExactly(waiting);
        }

        @Test
        void queries() throws Exception {
            Alert bobs = ended(plain(BOB, 10).group(McDataId.of("sip:police@example.org")), 20);
            alerts.record(ANNS);
            alerts.record(bobs);
            long first = alerts.history(HistoryQuery.builder().build()).get(0).sequence();

            assertThat(find(HistoryQuery.builder().peer("sip:ann@EXAMPLE.org"))).containsExactly(ANNS);
            assertThat(find(HistoryQuery.builder().peer(CAT))).containsExactly(bobs);
            assertThat(find(HistoryQuery.builder().group(FIRE))).containsExactly(ANNS);
            assertThat(find(HistoryQuery.builder().since(bobs.time()))).containsExactly(bobs);
            assertThat(find(HistoryQuery.builder().until(bobs.time()))).containsExactly(ANNS);
            assertThat(find(HistoryQuery.builder().withPosition())).containsExactly(ANNS);
            assertThat(find(HistoryQuery.builder().newestFirst().limit(1))).containsExactly(bobs);
            assertThat(find(HistoryQuery.builder().after(first))).containsExactly(bobs);
            assertThat(find(HistoryQuery.builder().before(first + 1))).containsExactly(ANNS);
            assertThat(find(HistoryQuery.builder().text("Roof"))).isEmpty();
        }

        @Test
        void pruningSparesWhatStandsOrHasJustEnded() throws Exception {
            Alert recent = ended(plain(CAT, 0), 100);
            for (Alert alert : List.of(ANNS, ended(plain(BOB, 0), 1), recent)) {
                alerts.record(alert);
            }

            assertThat(alerts.prune(NOW.plusSeconds(100), 10)).isEqualTo(1);

            assertThat(find(HistoryQuery.builder())).containsExactly(ANNS, recent);
        }
    }
}
