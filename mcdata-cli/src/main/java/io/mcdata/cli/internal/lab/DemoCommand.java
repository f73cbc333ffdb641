package io.mcdata.cli.internal.lab;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.EventPrinter;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.cli.internal.options.ClientOptions;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.codec.Position;
import io.mcdata.core.Disposition;
import io.mcdata.core.Download;
import io.mcdata.core.FileOffer;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentFile;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.SipPacket;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabBuilder;
import io.mcdata.testkit.LabKms;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Plays a short dispatch story over real sockets. Every line that it prints reports something that arrived. */
@Command(name = "demo", description = "Start a lab server and three clients on loopback, and play a dispatch story.")
public final class DemoCommand implements Callable<Integer> {
    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final String GROUP = "sip:fire@example.org";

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
                .group(GROUP);
        List<SipPacket> seen = new CopyOnWriteArrayList<>();
        Consumer<SipPacket> record = seen::add;
        try (Scratch folder = new Scratch(Files.createTempDirectory("mcdata-demo-"));
                Lab lab = builder.trace(trace ? record.andThen(terminal::trace) : record)
                        .start();
                LabKms kms = LabKms.start();
                Party control = new Party(lab, "control", folder.path, kms);
                Party engine = new Party(lab, "engine7", folder.path, kms);
                Party ladder = new Party(lab, "ladder2", folder.path, null)) {
            List.of(control, engine, ladder).forEach(party -> ClientOptions.connect(party.client));
            say("A lab server is on " + HeaderSyntax.hostPort(lab.address())
                    + ". control, engine7 and ladder2 have registered, with digest.");

            Message order = play(
                    "1. One-to-one",
                    control,
                    ShortData.to(engine.client.id()).text("Fire at 12 Mill Lane. Report your position."),
                    List.of(engine));
            play(
                    "2. A reply with a position",
                    engine,
                    order.reply().text("Two minutes away.").location(Position.of(51.5072, -0.1276)),
                    List.of(control));
            play(
                    "3. To the group " + GROUP,
                    control,
                    ShortData.toGroup(GROUP).text("All units: use the north gate."),
                    List.of(engine, ladder));
            Message secret = play(
                    "4. Protected end to end, by MIKEY-SAKKE with keys from the lab's KMS",
                    control,
                    ShortData.to(engine.client.id())
                            .text("The key safe code is 4711.")
                            .secure(),
                    List.of(engine));
            check(
                    secret.protection().provenSender().equals(Optional.of(control.client.id())),
                    "the sender is not proven");
            say("   engine7 knows that it was " + secret.protection());
            showWhatTheServerSaw(seen, order, secret);
            playFile(control, ladder, folder.path);
        }
        say("");
        say("Every message was delivered and read, and the file arrived. Next: 'mcdata demo --trace' shows the SIP.");
        return 0;
    }

    /** Searches every byte that crossed the lab. The clear message shows that the search can find a text. */
    private void showWhatTheServerSaw(List<SipPacket> seen, Message clear, Message secret) {
        String wire = seen.stream()
                .map(packet -> new String(packet.bytes().toByteArray(), ISO_8859_1))
                .collect(Collectors.joining());
        check(wire.contains(clear.text()) && !wire.contains(secret.text()), "the server could read the protected text");
        String label = Body.PAYLOAD + "\r\n\r\n";
        int end = wire.indexOf("\r\n--mcdata", wire.lastIndexOf(label));
        say("   the server could read \"" + clear.text() + '"');
        say("   but of this one it saw only ciphertext, ending "
                + HexFormat.of().formatHex(wire.substring(end - 20, end).getBytes(ISO_8859_1)));
    }

    /** Returns the message as the last recipient got it. */
    private Message play(String title, Party sender, ShortData.Builder data, List<Party> recipients)
            throws InterruptedException {
        EventPrinter events = new EventPrinter(terminal, true);
        say("");
        say(title);
        SentMessage sent = sender.client.send(
                data.request(DispositionRequest.DELIVERY_AND_READ).build());
        SendResult result = sent.result().join();
        check(result.isAccepted(), "a message was " + result);
        show(sender, "sends, and the server accepts", () -> events.sent(sent.message(), result));
        List<Message> copies = new ArrayList<>();
        for (Party recipient : recipients) {
            Message copy = take(recipient.messages);
            check(
                    copy.payloads().equals(sent.message().payloads())
                            && copy.signalling().equals(sent.message().signalling()),
                    "a message changed on its way");
            show(
                    recipient,
                    "gets \"" + copy.text() + '"'
                            + copy.position().map(at -> " at " + at).orElse(""),
                    () -> events.received(copy));
            copies.add(copy);
        }
        expect(DispositionType.DELIVERED, sender, recipients, events);
        for (int i = 0; i < recipients.size(); i++) {
            recipients.get(i).client.markRead(copies.get(i));
        }
        expect(DispositionType.READ, sender, recipients, events);
        return copies.get(copies.size() - 1);
    }

    private void playFile(Party sender, Party recipient, Path folder) throws InterruptedException, IOException {
        EventPrinter events = new EventPrinter(terminal, true);
        say("");
        say("5. A file, through the content server");
        Path list = Files.write(
                folder.resolve("hydrants.csv"),
                IntStream.rangeClosed(1, 500)
                        .mapToObj(n -> "H" + n + "," + n + " Mill Lane")
                        .toList());
        SentFile sent = sender.client.send(ShortData.to(recipient.client.id())
                .request(DispositionRequest.DELIVERY)
                .file(list));
        SendResult result = sent.result().join();
        check(result.isAccepted(), "the file was " + result);
        show(
                sender,
                "uploads " + list.getFileName() + ", and the server accepts",
                () -> events.sent(sent.message(), result));
        FileOffer offer = take(recipient.offers);
        show(
                recipient,
                "is offered " + offer.name() + ", " + offer.size().orElseThrow() + " octets",
                () -> events.received(offer.message()));
        Download download = offer.accept().join();
        check(
                download.file().isPresent()
                        && Files.mismatch(list, download.file().get()) < 0,
                "the file changed, or was " + download);
        show(
                recipient,
                "downloads it, and its size and hash are right",
                () -> events.downloaded(offer.message(), download));
        expect(DispositionType.FILE_ACCEPTED, sender, List.of(recipient), events);
        expect(DispositionType.FILE_COMPLETED, sender, List.of(recipient), events);
    }

    private void expect(DispositionType type, Party sender, List<Party> recipients, EventPrinter events)
            throws InterruptedException {
        Set<McDataId> missing =
                recipients.stream().map(party -> party.client.id()).collect(Collectors.toCollection(HashSet::new));
        while (!missing.isEmpty()) {
            Disposition next = take(sender.dispositions);
            check(
                    next.type() == type && next.from().filter(missing::remove).isPresent(),
                    "expected " + type + ", not " + next);
            show(sender, "is told " + next.type() + " by " + next.from().orElseThrow(), () -> events.notified(next));
        }
    }

    private static <T> T take(BlockingQueue<T> queue) throws InterruptedException {
        return Optional.ofNullable(queue.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .orElseThrow(() -> failed("nothing came for " + PATIENCE.toSeconds() + " s"));
    }

    private static void check(boolean met, String otherwise) {
        if (!met) {
            throw failed(otherwise);
        }
    }

    private static CommandFailure failed(String why) {
        return new CommandFailure(
                CommandFailure.Exit.BAD_INPUT, "the demo failed: " + why, "'mcdata demo --trace' shows the SIP.");
    }

    private void say(String line) {
        if (!json) {
            terminal.print(line);
        }
    }

    private void show(Party party, String what, Runnable asJson) {
        say("   " + party.name + " " + what);
        if (json) {
            asJson.run();
        }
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

    private static final class Party implements AutoCloseable {
        final String name;
        final McDataClient client;
        final BlockingQueue<Message> messages = new LinkedBlockingQueue<>();
        final BlockingQueue<FileOffer> offers = new LinkedBlockingQueue<>();
        final BlockingQueue<Disposition> dispositions = new LinkedBlockingQueue<>();

        Party(Lab lab, String name, Path folder, @Nullable LabKms kms) {
            this.name = name;
            McDataClientBuilder builder = lab.client("sip:" + name + "@example.org")
                    .timeout(PATIENCE)
                    .files(FileOptions.defaults().withDownloadFolder(folder.resolve(name)));
            client = (kms == null ? builder : builder.keys(kms.keySource())).build();
            client.onMessage(messages::add);
            client.onFile(offers::add);
            client.onDisposition(dispositions::add);
        }

        @Override
        public void close() {
            client.close();
        }
    }
}
