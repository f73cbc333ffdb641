package io.mcdata.tests.applications;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.testing.Child;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testkit.Lab;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Programs written against 0.1.0 still compile, and still run as they were compiled then. */
class ReleasedProgramsTest {
    /** The sources and classes that config/save-release took from that release. */
    private static final Path PROGRAMS = Prerequisites.ROOT.resolve("config/releases/0.1.0/programs.jar");

    private static final String CLASS_PATH = PROGRAMS + File.pathSeparator + Child.CLASS_PATH;

    @TempDir
    Path folder;

    @Test
    void theirSourcesCompileUnchanged() throws IOException {
        Path sources = Files.createDirectory(folder.resolve("sources"));
        try (FileSystem jar = FileSystems.newFileSystem(PROGRAMS);
                Stream<Path> entries = Files.walk(jar.getPath(""))) {
            for (Path entry :
                    entries.filter(path -> path.toString().endsWith(".java")).toList()) {
                Path source = sources.resolve(entry.toString());
                Files.createDirectories(source.getParent());
                Files.copy(entry, source);
            }
        }

        Path classes = JdkTools.compile(sources, folder.resolve("classes"), "-cp", Child.CLASS_PATH);

        assertThat(classes.resolve("io/mcdata/examples/console/DispatcherConsole.class"))
                .exists();
        assertThat(classes.resolve("application/MemoryStore.class")).exists();
    }

    @Test
    void theOldSenderReachesTheOldReceiver() throws Exception {
        try (Lab lab = Lab.start()) {
            String port = String.valueOf(lab.address().getPort());
            try (Child receiver =
                    JdkTools.java(folder, "-cp", CLASS_PATH, "io.mcdata.examples.Receiver", "127.0.0.1", port)) {
                receiver.awaitText("Listening as");

                assertThat(JdkTools.outputOf(
                                folder,
                                "-cp",
                                CLASS_PATH,
                                "io.mcdata.examples.Sender",
                                "127.0.0.1",
                                port,
                                "sip:bob@example.org",
                                "Gate 2"))
                        .containsExactly("accepted", "read");
                receiver.closeStdin();
                assertThat(receiver.succeeded()).contains("sip:ann@example.org: Gate 2");
            }
        }
    }

    @Test
    void aClientWorksOnTheOldStoreAndTheOldScheduler() throws Exception {
        Path sources = Prerequisites.ROOT.resolve("integration-tests/src/test/resources/applications/released");
        Path classes = JdkTools.compile(sources, folder.resolve("classes"), "-cp", CLASS_PATH);

        assertThat(JdkTools.outputOf(folder, "-cp", classes + File.pathSeparator + CLASS_PATH, "OwnStoreAndScheduler"))
                .containsExactly(
                        "sent: accepted",
                        "read: true",
                        "sender's store: [Gate 2]",
                        "receiver's store: [Gate 2]",
                        "expired on the application's clock: EXPIRED");
    }
}
