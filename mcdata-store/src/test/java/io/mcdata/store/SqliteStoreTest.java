package io.mcdata.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.StoreException;
import io.mcdata.store.internal.Schema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class SqliteStoreTest extends StoreContract {
    @TempDir
    private Path folder;

    private int refused;

    private Path file() {
        return folder.resolve("a b?mode=memory#%41.db");
    }

    @Override
    MessageStore open() throws StoreException {
        return SqliteStore.open(file());
    }

    @Override
    MessageStore openSmall() throws StoreException {
        return SqliteStore.open(file(), 500_000);
    }

    @Override
    void reopen() throws StoreException {
        store.close();
        store = open();
    }

    private Map<String, String> files() throws IOException {
        Map<String, String> files = new HashMap<>();
        try (Stream<Path> all = Files.list(folder)) {
            for (Path each : all.toList()) {
                files.put(each.getFileName().toString(), Files.readString(each, ISO_8859_1));
            }
        }
        return files;
    }

    @Test
    void theFileAndItsLogAreTheOwnersAlone() throws Exception {
        Assumptions.assumeTrue(
                folder.getFileSystem().supportedFileAttributeViews().contains("posix"), "needs POSIX permissions");
        store.add(from(BOB, "x"), NOW);
        store.lease().orElseThrow();

        assertThat(files().keySet())
                .contains(file().getFileName() + "-wal")
                .allSatisfy(name -> assertThat(
                                PosixFilePermissions.toString(Files.getPosixFilePermissions(folder.resolve(name))))
                        .isEqualTo("rw-------"));
    }

    private void addUnchecked(Message message) {
        try {
            store.add(message, NOW);
        } catch (StoreException e) {
            // As the client does: it goes on to the next write, and learns the outcome from the commit.
            refused++;
        }
    }

    @Test
    void writesInOneCommitAreSeenByOthersOnlyTogether() throws Exception {
        List<Integer> seenMeanwhile = new ArrayList<>();
        try (MessageStore other = SqliteStore.openReadOnly(file())) {
            store.inOneCommit(() -> {
                addUnchecked(from(BOB, "1"));
                addUnchecked(from(BOB, "2"));
                seenMeanwhile.add(assertDoesNotThrow(
                                () -> other.history(HistoryQuery.builder().build()))
                        .size());
            });

            assertThat(seenMeanwhile).containsExactly(0);
            assertThat(other.history(HistoryQuery.builder().build())).hasSize(2);
        }
    }

    @Test
    void theSizeLimitHoldsInsideACommitAndWhatFitsStands() throws Exception {
        store.close();
        store = openSmall();

        store.inOneCommit(() -> IntStream.range(0, 100).forEach(n -> addUnchecked(from(BOB, "x".repeat(10_000)))));

        assertThat(refused).isBetween(1, 99);
        assertThat(store.history(HistoryQuery.builder().limit(100).build())).hasSize(100 - refused);
    }

    @Test
    void whenSqliteRollsBackInsideACommitNoneOfItsWritesStandsAndTheStoreGoesOn() throws Exception {
        Path plain = folder.resolve("plain.db");
        store.close();
        store = SqliteStore.open(plain);
        try (Connection other = DriverManager.getConnection("jdbc:sqlite:" + plain)) {
            other.createStatement()
                    .execute("CREATE TRIGGER fault BEFORE INSERT ON messages WHEN NEW.sender LIKE '%cat%'"
                            + " BEGIN SELECT RAISE(ROLLBACK, 'as on a full disk'); END");
        }

        assertThatThrownBy(() -> store.inOneCommit(
                        () -> List.of(BOB, CAT, BOB).forEach(sender -> addUnchecked(from(sender, "x")))))
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("as on a full disk");

        assertThat(store.history(HistoryQuery.builder().build())).isEmpty();
        assertThat(store.add(from(BOB, "later"), NOW)).isTrue();
    }

    static Stream<Arguments> damage() {
        Function<Consumer<byte[]>, UnaryOperator<byte[]>> inPlace = change -> bytes -> {
            change.accept(bytes);
            return bytes;
        };
        return Stream.of(
                Arguments.of("newer release", inPlace.apply(bytes -> bytes[63] = Schema.VERSION + 1)),
                Arguments.of("not an MCData store", inPlace.apply(bytes -> bytes[0] = 0)),
                Arguments.of("not an MCData store", inPlace.apply(bytes -> bytes[68] = 0)),
                Arguments.of("not an MCData store", (UnaryOperator<byte[]>) bytes -> "notes".getBytes(UTF_8)),
                Arguments.of("cut short", (UnaryOperator<byte[]>) bytes -> Arrays.copyOf(bytes, bytes.length - 4_096)),
                Arguments.of("is damaged", inPlace.apply(bytes -> Arrays.fill(bytes, 100, 4_096, (byte) 7))),
                Arguments.of(
                        "is damaged", inPlace.apply(bytes -> Arrays.fill(bytes, 20 * 4_096, 21 * 4_096, (byte) 7))));
    }

    @ParameterizedTest(name = "{index}: {0}")
    @MethodSource("damage")
    void aFileThatWeCannotTrustIsRefusedAndLeftAsItWas(String words, UnaryOperator<byte[]> change) throws Exception {
        for (int n = 0; n < 100; n++) {
            store.add(from(BOB, "x".repeat(500)), NOW);
        }
        store.close();
        byte[] bad = change.apply(Files.readAllBytes(file()));
        Files.write(file(), bad);

        assertThatThrownBy(this::open)
                .isInstanceOf(StoreException.class)
                .hasMessageContaining(words)
                .hasMessageStartingWith(file().toString());
        assertThatThrownBy(() -> SqliteStore.openReadOnly(file())).hasMessageContaining(words);

        Files.write(journal(file()), new byte[0]);
        assertThatThrownBy(this::open).as("with a stray journal").hasMessageContaining(words);

        assertThat(file()).hasBinaryContent(bad);
    }

    @Test
    void aNewerSchemaThatIsOnlyInTheLogIsRefusedToo() throws Exception {
        try (Connection other = DriverManager.getConnection("jdbc:sqlite:" + file().toUri())) {
            other.createStatement().execute("PRAGMA user_version = 99");

            assertThatThrownBy(this::open).hasMessageContaining("schema version 99");
        }
    }

    @Test
    void aReaderSeesWhatAnOpenStoreHoldsAndCannotWrite() throws Exception {
        store.add(from(BOB, "x"), NOW);

        try (SqliteStore reader = SqliteStore.openReadOnly(file())) {
            assertThat(reader.history(HistoryQuery.builder().build())).hasSize(1);
            assertThatThrownBy(() -> reader.add(from(BOB, "y"), NOW)).isInstanceOf(StoreException.class);
        }
        assertThatThrownBy(() -> SqliteStore.openReadOnly(folder.resolve("none")))
                .hasMessageContaining("no such store");
        assertThat(folder.resolve("none")).doesNotExist();
    }

    private static Path journal(Path file) {
        return file.resolveSibling(file.getFileName() + "-journal");
    }

    @Test
    void aStrayJournalDoesNotHideAGoodStore() throws Exception {
        store.add(from(BOB, "x"), NOW);
        store.close();
        Files.write(journal(file()), new byte[0]);

        try (SqliteStore reader = SqliteStore.openReadOnly(file())) {
            assertThat(reader.history(HistoryQuery.builder().build())).hasSize(1);
        }
        store = open();
        assertThat(store.history(HistoryQuery.builder().build())).hasSize(1);
    }

    @Test
    void aFileWhoseMakingWasCutShortIsMadeAgain() throws Exception {
        Path making = folder.resolve("making.db");
        Path crashed = folder.resolve("crashed.db");
        try (Connection other = DriverManager.getConnection("jdbc:sqlite:" + making.toUri())) {
            // With so small a cache, pages reach the file before the commit.
            for (String sql : List.of("PRAGMA cache_size = 1", "BEGIN", "CREATE TABLE t AS SELECT zeroblob(500000)")) {
                other.createStatement().execute(sql);
            }
            Files.copy(making, crashed);
            Files.copy(journal(making), journal(crashed));
        }
        assertThat(crashed).isNotEmptyFile();

        try (SqliteStore made = SqliteStore.open(crashed)) {
            assertThat(made.add(from(BOB, "x"), NOW)).isTrue();
        }
    }
}
