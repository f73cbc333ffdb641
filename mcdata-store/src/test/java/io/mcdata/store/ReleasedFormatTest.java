package io.mcdata.store;

import static io.mcdata.store.StoreContract.ANN;
import static io.mcdata.store.StoreContract.BOB;
import static io.mcdata.store.StoreContract.CAT;
import static io.mcdata.store.StoreContract.FIRE;
import static io.mcdata.store.StoreContract.NOW;
import static io.mcdata.store.StoreContract.report;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.codec.Payload;
import io.mcdata.codec.Position;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.core.Disposition;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.Protection;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import io.mcdata.core.StoredMessage.State;
import io.mcdata.testing.Bytes;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Version 0.1.0 wrote format-1.db from these values. It is never written again: every later version must open it. */
class ReleasedFormatTest {
    static final Message RECEIVED = message(
                    Message.Direction.RECEIVED,
                    1,
                    Payload.text("Brücke gesperrt"),
                    Payload.binary(Bytes.allValues()),
                    Payload.location(Position.of(-33.9, 151.2)))
            .from(BOB)
            .to(ANN)
            .group(FIRE)
            .controllerPsi(CAT)
            .fromAlias(CAT)
            .toAlias(FIRE)
            .protection(Protection.of(Protection.Scheme.GROUP_KEY, "00000001", BOB, true)
                    .withNonce(new UUID(7, 7)))
            .build();
    static final Message READ = ours(2, "Use gate 2");
    static final Message QUEUED = ours(3, "Report");
    static final Disposition THEIR_REPORT = report(READ, DispositionType.READ, BOB, 1);
    static final Disposition OUR_REPORT = report(RECEIVED, DispositionType.DELIVERED, ANN, 2);
    static final List<OutboxEntry> OUTBOX = List.of(
            OutboxEntry.of(QUEUED, null, NOW.plusSeconds(60)).withForServer(true),
            OutboxEntry.of(RECEIVED, OUR_REPORT, NOW.plusSeconds(90)).withForServer(true));

    private static Message.Builder message(Message.Direction direction, int n, Payload... payloads) {
        return Message.builder(
                direction,
                SdsSignallingPayload.builder(NOW, new UUID(1, 0), new UUID(2, n))
                        .dispositionRequest(DispositionRequest.DELIVERY_AND_READ)
                        .build(),
                List.of(payloads));
    }

    private static Message ours(int n, String text) {
        return message(Message.Direction.SENT, n, Payload.text(text))
                .from(ANN)
                .to(BOB)
                .build();
    }

    private Path file;

    @BeforeEach
    void copyTheSavedStore(@TempDir Path folder) throws Exception {
        file = folder.resolve("store.db");
        try (InputStream released = getClass().getResourceAsStream("/format-1.db")) {
            Files.copy(released, file);
        }
    }

    /** Returns the first value that the statement yields, if any. */
    private String sql(String statement) throws SQLException {
        try (Connection other = DriverManager.getConnection("jdbc:sqlite:" + file);
                Statement running = other.createStatement()) {
            return running.execute(statement) ? running.getResultSet().getString(1) : "";
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void format1OpensWhole(boolean migrated) throws Exception {
        try (MessageStore store = SqliteStore.open(file)) {
            if (migrated) {
                store.lease().orElseThrow().close();
            }
            assertThat(sql("PRAGMA user_version")).isEqualTo(migrated ? "2" : "1");
            assertThat(store.history(HistoryQuery.builder().build()))
                    .extracting(
                            StoredMessage::message,
                            StoredMessage::storedAt,
                            StoredMessage::state,
                            StoredMessage::dispositions)
                    .containsExactly(
                            tuple(RECEIVED, NOW, State.NEW, List.of(OUR_REPORT)),
                            tuple(READ, NOW, State.ACCEPTED, List.of(THEIR_REPORT)),
                            tuple(QUEUED, NOW, State.QUEUED, List.of()));
            assertThat(store.history(HistoryQuery.builder().text("BRÜCKE").build()))
                    .hasSize(1);
            assertThat(store.outbox()).isEqualTo(OUTBOX);
            assertThat(store.add(RECEIVED, NOW)).as("a duplicate").isFalse();
            assertThatThrownBy(() -> store.claim(BOB))
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining(ANN.toString());
        }
    }

    @Test
    void readingFormat1ChangesNothing() throws Exception {
        byte[] before = Files.readAllBytes(file);

        try (SqliteStore store = SqliteStore.openReadOnly(file)) {
            store.verify();
            assertThat(store.history(HistoryQuery.builder().withPosition().build()))
                    .hasSize(1);
            assertThat(store.outbox()).isEqualTo(OUTBOX);
            assertThatThrownBy(store::lease).isInstanceOf(StoreException.class);
        }

        assertThat(file).hasBinaryContent(before);
    }

    @ParameterizedTest
    @ValueSource(strings = {"REFUSED", "UNCONFIRMED"})
    void theMigrationAcceptsWhatARecipientReported(String state) throws Exception {
        sql("UPDATE messages SET state = '" + state + "', detail = 'wrong' WHERE sent");

        try (MessageStore store = SqliteStore.open(file)) {
            assertThat(store.lease().orElseThrow().adopt(entry -> true)).isEqualTo(OUTBOX);

            assertThat(store.history(HistoryQuery.builder().build()))
                    .extracting(StoredMessage::state, StoredMessage::detail)
                    .containsExactly(
                            tuple(State.NEW, ""),
                            tuple(State.ACCEPTED, "accepted"),
                            tuple(State.valueOf(state), "wrong"));
        }
    }

    @Test
    void aMigrationThatFailsAtItsLastStepLeavesFormat1() throws Exception {
        sql("UPDATE messages SET state = 'REFUSED' WHERE sent");
        sql("CREATE TRIGGER fault BEFORE UPDATE ON messages BEGIN SELECT RAISE(ABORT, 'as on a full disk'); END");
        String schema = sql("SELECT group_concat(sql) FROM sqlite_schema");

        try (MessageStore store = SqliteStore.open(file)) {
            assertThatThrownBy(store::lease).hasMessageContaining("as on a full disk");
            assertThat(sql("SELECT group_concat(sql) FROM sqlite_schema")).isEqualTo(schema);
            assertThat(sql("PRAGMA user_version")).isEqualTo("1");

            sql("DROP TRIGGER fault");
            assertThat(store.lease()).isPresent();
        }
    }

    @Test
    void twoClientsMayMigrateAtOnce() throws Exception {
        ExecutorService threads = Executors.newFixedThreadPool(2);
        try (MessageStore first = SqliteStore.open(file);
                MessageStore second = SqliteStore.open(file)) {
            List<OutboxEntry> adopted = new ArrayList<>();
            for (Future<List<OutboxEntry>> each : threads.<List<OutboxEntry>>invokeAll(List.of(
                    () -> first.lease().orElseThrow().adopt(entry -> true),
                    () -> second.lease().orElseThrow().adopt(entry -> true)))) {
                adopted.addAll(each.get());
            }

            assertThat(adopted).containsExactlyInAnyOrderElementsOf(OUTBOX);
        } finally {
            threads.shutdown();
        }
    }

    @Test
    void aClientOfTheFirstReleaseThatIsStillRunningCanStoreAfterTheMigration() throws Exception {
        try (Connection old = DriverManager.getConnection("jdbc:sqlite:" + file);
                Statement statement = old.createStatement();
                SqliteStore store = SqliteStore.open(file)) {
            store.lease().orElseThrow().close();

            // Release 0.1.0 gives one value for each of its columns, and names none.
            assertThat(statement.executeUpdate("INSERT INTO messages VALUES (NULL" + ", 'x'".repeat(25) + ")"))
                    .isOne();
            assertThat(statement.executeUpdate("INSERT INTO dispositions VALUES (1" + ", 'x'".repeat(6) + ")"))
                    .isOne();
        }
    }
}
