package io.mcdata.cli.internal.lab;

import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.sip.SipPacket;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabBuilder;
import io.mcdata.testkit.LabKms;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code demo} command, which starts a lab and plays the {@link DemoStory} on that lab. */
@Command(name = "demo", description = "Start a lab server and five clients on loopback, and play a dispatch story.")
public final class DemoCommand implements Callable<Integer> {
    @Option(names = "--trace", description = "Print the lab's SIP on stderr, with secrets masked.")
    boolean trace;

    @Option(names = "--json", description = "Print one JSON object a line.")
    boolean json;

    private final Terminal terminal;

    public DemoCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws InterruptedException, IOException {
        LabBuilder builder = Lab.builder()
                .password(UUID.randomUUID().toString())
                .digest("SHA-256", true)
                .group(DemoStory.GROUP, DemoStory.members());
        List<SipPacket> seen = new CopyOnWriteArrayList<>();
        Consumer<SipPacket> record = seen::add;
        DemoStage stage = new DemoStage(terminal, json);
        try (Scratch folder = new Scratch(Files.createTempDirectory("mcdata-demo-"));
                Lab lab = builder.trace(trace ? record.andThen(terminal::trace) : record)
                        .start();
                LabKms kms = LabKms.start()) {
            stage.say("A lab server is on " + HeaderSyntax.hostPort(lab.address()) + ".");
            new DemoStory(terminal, json, folder.path, id -> lab.client(id).keys(kms.keySource()), seen).play();
        }
        stage.say("");
        stage.say("Everything arrived, and the alert is over. Next: 'mcdata demo --trace' shows the SIP.");
        return 0;
    }

    /** A folder that closing deletes. */
    private record Scratch(Path path) implements AutoCloseable {
        @Override
        public void close() throws IOException {
            try (Stream<Path> all = Files.walk(path)) {
                for (Path each : all.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(each);
                }
            }
        }
    }
}
