package io.mcdata.sip.internal.documents.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.codec.Octets;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CopyFolderTest {
    private static final int SIZE = 100_000;
    private static final DocumentCopy FIRST = copy('\n');
    private static final DocumentCopy SECOND = copy(0xFE);

    @TempDir
    private Path folder;

    private static DocumentCopy copy(int octet) {
        byte[] content = new byte[SIZE];
        Arrays.fill(content, (byte) octet);
        return new DocumentCopy(
                URI.create("https://cms.example.org/a"), Optional.of("\"" + octet + "\""), Octets.copyOf(content));
    }

    private Callable<Void> savingAndLoading(DocumentCopy own) {
        CopyFolder copies = new CopyFolder(folder);
        return () -> {
            for (int i = 0; i < 20; i++) {
                copies.save("key", own);
                assertThat(copies.load("key", SIZE).orElseThrow()).isIn(FIRST, SECOND);
            }
            return null;
        };
    }

    @Test
    void twoWritersAlwaysFindAWholeCopy() throws Exception {
        ExecutorService writers = Executors.newFixedThreadPool(2);
        try {
            for (Future<Void> writer : writers.invokeAll(List.of(savingAndLoading(FIRST), savingAndLoading(SECOND)))) {
                writer.get();
            }
        } finally {
            writers.shutdown();
        }
        try (Stream<Path> files = Files.list(folder)) {
            assertThat(files).hasSize(1);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"rwxrwx---", "rwx---rwx"})
    @DisabledOnOs(OS.WINDOWS)
    void aFolderThatOthersCanWriteToIsNeitherReadNorWritten(String mode) throws Exception {
        CopyFolder copies = new CopyFolder(folder.resolve("new"));
        copies.save("key", FIRST);
        assertThat(Files.getPosixFilePermissions(copies.folder()))
                .isEqualTo(PosixFilePermissions.fromString("rwx------"));

        Files.setPosixFilePermissions(copies.folder(), PosixFilePermissions.fromString(mode));

        assertThat(copies.load("key", SIZE)).isEmpty();
        assertThatThrownBy(() -> copies.save("key", SECOND)).hasMessageContaining("other users can write to it");
    }

    @Test
    void aCopyThatIsCutShortIsIgnored() throws Exception {
        CopyFolder copies = new CopyFolder(folder);
        copies.save("key", FIRST);
        try (Stream<Path> files = Files.list(folder)) {
            Path file = files.findFirst().orElseThrow();
            Files.write(file, Arrays.copyOf(Files.readAllBytes(file), SIZE / 2));
        }

        assertThat(copies.load("key", SIZE)).isEmpty();
    }
}
