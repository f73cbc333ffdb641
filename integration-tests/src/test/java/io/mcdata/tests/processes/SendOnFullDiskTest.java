package io.mcdata.tests.processes;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.cli.internal.Main;
import io.mcdata.core.Message;
import io.mcdata.sip.McDataClient;
import io.mcdata.testing.Child;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.CommandRun;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A disk that is really full: a small file system in a mount namespace of the command's own. */
class SendOnFullDiskTest {
    private static final String BOB = "sip:bob@example.org";
    private static final String FILL =
            "mkdir -p disk && mount -t tmpfs -o size=64k none disk && head -c 65536 /dev/zero > disk/filler";

    @AutoClose
    private final Lab lab = Lab.start();

    private final Map<String, String> environment = Map.of(
            "MCDATA_SERVER",
            "127.0.0.1:" + lab.address().getPort(),
            "MCDATA_PSI",
            Lab.PSI,
            "MCDATA_USER",
            "sip:ann@example.org");

    @TempDir
    private Path folder;

    private Child onFullDisk(String... command) throws Exception {
        List<String> all = new ArrayList<>(
                List.of(Prerequisites.program("unshare"), "-rm", "sh", "-c", FILL + " && exec \"$@\"", "sh"));
        all.addAll(List.of(command));
        return new Child(folder, environment, all);
    }

    private Child mcdata(String arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Djava.io.tmpdir=" + folder,
                "-cp",
                Child.CLASS_PATH,
                Main.class.getName()));
        command.addAll(List.of(arguments.split(" ")));
        return onFullDisk(command.toArray(String[]::new));
    }

    @Test
    void sendWarnsAndSendsWhileListenFails() throws Exception {
        try (Child probe = onFullDisk("true")) {
            Prerequisites.require(probe.exitCode() == 0, "this user cannot mount a file system in a namespace");
        }
        CompletableFuture<Message> arrived = new CompletableFuture<>();
        try (McDataClient bob = lab.client(BOB).build()) {
            bob.onMessage(arrived::complete);
            bob.connect();
            try (Child send = mcdata("send --store disk/ann.db --wait --to " + BOB + " Help");
                    Child listen = mcdata("listen --user sip:cat@example.org --store disk/cat.db")) {
                assertThat(send.succeeded()).contains("DELIVERED");
                assertThat(send.err()).contains("mcdata: warning: ", "full", "without the store");
                assertThat(arrived.get().text()).isEqualTo("Help");
                assertThat(listen.exitCode()).isEqualTo(1);
            }
        }
    }

    @Test
    void aFileThatIsNoStoreStillStopsSend() throws Exception {
        Path letter = Files.writeString(folder.resolve("letter.txt"), "Dear Bob. ".repeat(100));

        new CommandRun(new byte[0], environment, "send", "--store", letter.toString(), "--to", BOB, "x")
                .assertFails(1, "letter.txt");
    }
}
