package io.mcdata.store;

import static io.mcdata.store.StoreContract.NOW;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.core.HistoryQuery;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoreException.Reason;
import io.mcdata.store.internal.StoreFile;
import io.mcdata.testing.Child;
import io.mcdata.testing.Prerequisites;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The store on real small, full and read-only file systems, which a child process mounts in a namespace of its own. */
class SmallDiskTest {
    @TempDir
    private Path folder;

    /** Runs the class with a fresh file system at "disk", and returns its output. */
    private String run(Class<?> main, String mountOptions, Path temporary, Path argument) throws Exception {
        List<String> command = new ArrayList<>(List.of(
                Prerequisites.program("unshare"),
                "--map-root-user",
                "--mount",
                "sh",
                "-c",
                "mkdir -p disk && mount -t tmpfs -o " + mountOptions + " none disk && exec \"$@\"",
                "sh"));
        try (Child probe = new Child(folder, Map.of(), command)) {
            Prerequisites.require(probe.exitCode() == 0, "this user may not mount a file system in a namespace");
        }
        command.addAll(Samples.java(main, temporary, argument));
        try (Child child = new Child(folder, Map.of(), command)) {
            return child.succeeded();
        }
    }

    @Test
    void aSmallDiskIsUsedUpAndAFullOrReadOnlyDiskIsNamedAndStillRead() throws Exception {
        assertThat(run(DiskLife.class, "size=4m", folder, folder.resolve("disk")))
                .contains("all held");
    }

    @ParameterizedTest
    @ValueSource(strings = {"size=100k", "noexec"})
    void aTemporaryFolderThatCannotTakeTheLibraryIsNamedWithTheCure(String mountOptions) throws Exception {
        Path temporary = folder.resolve("disk");

        assertThat(run(Opening.class, mountOptions, temporary, folder.resolve("s.db")))
                .startsWith("NO_DRIVER")
                .contains(temporary.toString(), "-Dorg.sqlite.tmpdir");
    }

    /** Prints why the store does not open. */
    static final class Opening {
        private Opening() {}

        public static void main(String[] arguments) {
            try {
                SqliteStore.open(Path.of(arguments[0])).close();
            } catch (StoreException e) {
                System.out.println(e.reason() + " " + e.getMessage());
            }
        }
    }

    /** Takes a store through the states of its disk, and fails if the store misbehaves in any. */
    static final class DiskLife {
        private DiskLife() {}

        public static void main(String[] arguments) throws Exception {
            Path disk = Path.of(arguments[0]);
            Path file = disk.resolve("s.db");
            Path archived = Files.createDirectory(disk.resolve("archive")).resolve("s.db");
            try (SqliteStore store = SqliteStore.open(file)) {
                store.add(Samples.received("only in the log"), NOW);
                for (String suffix : List.of("", "-wal")) {
                    Files.copy(StoreFile.sideFile(file, suffix), StoreFile.sideFile(archived, suffix));
                }
            }
            long stored = 1 + addUntilFull(file);
            assertThat(stored).as("short messages on 4 MB").isGreaterThan(4_000);
            assertThat(count(file)).isEqualTo(stored);

            Path closed = disk.resolve("closed.db");
            for (String suffix : List.of("", "-wal", "-shm")) {
                Files.deleteIfExists(StoreFile.sideFile(file, suffix));
            }
            try (SqliteStore store = SqliteStore.open(closed)) {
                store.add(Samples.received("kept"), NOW);
            }
            fill(disk.resolve("filler"));
            assertThat(count(closed)).isOne();
            assertThat(Samples.fileNames(disk)).containsOnly("archive", "closed.db", "filler");
            assertUnwritable(Reason.FULL, disk.resolve("new.db"));
            assertUnwritable(Reason.FULL, closed);
            assertThat(count(closed)).as("after a client failed to start").isOne();

            assertThat(new ProcessBuilder("mount", "-o", "remount,ro,bind", disk.toString())
                            .inheritIO()
                            .start()
                            .waitFor())
                    .isZero();
            assertThat(List.of(count(closed), count(archived))).containsOnly(1L);
            assertUnwritable(Reason.READ_ONLY, disk.resolve("other.db"));
            assertUnwritable(Reason.READ_ONLY, closed);
            System.out.println("all held");
        }

        private static long addUntilFull(Path file) throws StoreException {
            long added = 0;
            try (SqliteStore store = SqliteStore.open(file)) {
                while (store.add(Samples.received("Use gate 2"), NOW)) {
                    added++;
                }
            } catch (StoreException e) {
                assertThat(e.reason()).isEqualTo(Reason.FULL);
            }
            return added;
        }

        private static void fill(Path filler) {
            assertThatThrownBy(() -> {
                        try (OutputStream out = Files.newOutputStream(filler)) {
                            out.write(new byte[5 << 20]);
                        }
                    })
                    .isInstanceOf(IOException.class);
        }

        private static long count(Path file) throws StoreException {
            try (SqliteStore store = SqliteStore.openReadOnly(file)) {
                store.verify();
                return store.history(HistoryQuery.builder().newestFirst().build())
                        .get(0)
                        .sequence();
            }
        }

        private static void assertUnwritable(Reason reason, Path file) {
            assertThatThrownBy(() -> {
                        try (SqliteStore store = SqliteStore.open(file)) {
                            store.add(Samples.received("x"), NOW);
                        }
                    })
                    .isInstanceOfSatisfying(
                            StoreException.class,
                            e -> assertThat(e.reason()).as("%s", e).isEqualTo(reason));
        }
    }
}
