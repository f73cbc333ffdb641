package io.mcdata.store;

import static io.mcdata.store.StoreContract.NOW;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import io.mcdata.core.HistoryQuery;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoreLease;
import io.mcdata.core.StoredMessage;
import io.mcdata.store.internal.Database;
import io.mcdata.store.internal.StoreFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What people and other programs do to the store's files. */
class StoreFilesTest {
    private static final HistoryQuery ALL = HistoryQuery.builder().limit(1_000).build();

    @TempDir
    private Path folder;

    private Path file() {
        return folder.resolve("s.db");
    }

    private static void add(SqliteStore store, int count) throws StoreException {
        store.inOneCommit(() -> {
            for (int n = 0; n < count; n++) {
                assertDoesNotThrow(() -> store.add(Samples.received("x".repeat(200)), NOW));
            }
        });
    }

    private void addAndClose(int count) throws StoreException {
        try (SqliteStore store = SqliteStore.open(file())) {
            add(store, count);
        }
    }

    @Test
    void readingAClosedStoreMakesNoSideFilesAndStillSeesLaterClients() throws Exception {
        addAndClose(1);

        try (SqliteStore reader = SqliteStore.openReadOnly(file())) {
            assertThat(reader.history(ALL)).hasSize(1);
            addAndClose(100);
            assertThat(reader.history(ALL)).hasSize(101);
            assertThat(Samples.fileNames(folder)).containsExactly("s.db");

            try (SqliteStore client = SqliteStore.open(file())) {
                add(client, 1);
                assertThat(reader.history(ALL)).hasSize(102);
            }
        }
    }

    @Test
    void aReadThatAClientOvertakesIsMadeAgain() throws Exception {
        addAndClose(1);
        Database reader = Database.openToRead(file());
        try {
            int seen = reader.read(db -> {
                int count = db.query("SELECT seq FROM messages", row -> true).size();
                if (count == 1) {
                    addAndClose(100);
                }
                return count;
            });

            assertThat(seen).isEqualTo(101);
        } finally {
            reader.close();
        }
    }

    @Test
    void aBackupBesideTheOldLogIsRefusedWithTheCureAndLeftWhole() throws Exception {
        addAndClose(10);
        Path backup = Files.copy(file(), folder.resolve("backup"));
        addAndClose(300);
        Path log = folder.resolve("s.db-wal");
        try (SqliteStore crashing = SqliteStore.open(file())) {
            add(crashing, 50);
            Files.copy(log, folder.resolve("old log"));
        }
        Files.move(folder.resolve("old log"), log);
        Files.copy(backup, file(), REPLACE_EXISTING);

        assertThatThrownBy(() -> SqliteStore.open(file()))
                .hasMessageContaining("move s.db-wal and s.db-shm away")
                .isInstanceOfSatisfying(
                        StoreException.class, e -> assertThat(e.reason()).isEqualTo(StoreException.Reason.OTHER));

        Files.delete(log);
        try (SqliteStore restored = SqliteStore.open(file())) {
            assertThat(restored.history(ALL)).hasSize(10);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"s.db", "s.db-wal"})
    void aDeletedStoreIsReportedAtTheNextRenewalAndStillTakesMessages(String name) throws Exception {
        try (SqliteStore store = SqliteStore.open(file())) {
            StoreLease lease = store.lease().orElseThrow();
            assertThat(lease.renew()).isTrue();

            Files.delete(folder.resolve(name));

            assertThatThrownBy(lease::renew).hasMessageContaining("has been deleted");
            assertThat(store.add(Samples.received("Help"), NOW)).isTrue();
        }
    }

    @Test
    void anotherProgramsLockIsNamedAndTheStoreRecovers() throws Exception {
        try (SqliteStore store = SqliteStore.open(file());
                Connection other = DriverManager.getConnection("jdbc:sqlite:" + file())) {
            StoreLease lease = store.lease().orElseThrow();
            lease.renew();
            other.createStatement().execute("BEGIN IMMEDIATE");

            assertThatThrownBy(() -> store.add(Samples.received("Help"), NOW))
                    .hasMessageEndingWith("is locked by another program")
                    .isInstanceOfSatisfying(
                            StoreException.class, e -> assertThat(e.reason()).isEqualTo(StoreException.Reason.LOCKED));
            assertThat(lease.renew()).as("a lone lease needs no lock").isTrue();

            other.createStatement().execute("ROLLBACK");
            assertThat(store.add(Samples.received("Help"), NOW)).isTrue();
        }
    }

    @Test
    void twoBusyClientsNeverFailEachOther() throws Exception {
        addAndClose(0);
        Callable<Boolean> client = () -> {
            try (SqliteStore store = SqliteStore.open(file());
                    StoreLease lease = store.lease().orElseThrow()) {
                lease.renew();
                for (int n = 0; n < 50; n++) {
                    add(store, 5);
                }
                return true;
            }
        };
        ExecutorService threads = Executors.newFixedThreadPool(2);
        try {
            for (Future<Boolean> each : threads.invokeAll(List.of(client, client))) {
                each.get();
            }
        } finally {
            threads.shutdown();
        }

        try (SqliteStore reader = SqliteStore.openReadOnly(file())) {
            assertThat(reader.history(ALL)).hasSize(500);
        }
    }

    @Test
    void commitsFlushTheDriveAndRareQueriesHaveAnIndex() throws Exception {
        Database db = StoreFile.openForWriting(file());
        try {
            assertThat(db.<List<Boolean>>read(same -> same.query("PRAGMA fullfsync", row -> row.getBoolean(1))))
                    .containsExactly(true);
            for (String condition : List.of(
                    "latitude IS NOT NULL",
                    "state = '" + StoredMessage.State.QUEUED + "'",
                    "state = '" + StoredMessage.State.REFUSED + "'")) {
                assertThat(db.<List<String>>read(same -> same.query(
                                "EXPLAIN QUERY PLAN SELECT * FROM messages WHERE seq > 0 AND seq < 9 AND " + condition
                                        + " ORDER BY seq",
                                row -> row.getString("detail"))))
                        .singleElement()
                        .asString()
                        .contains("USING INDEX");
            }
        } finally {
            db.close();
        }
    }
}
