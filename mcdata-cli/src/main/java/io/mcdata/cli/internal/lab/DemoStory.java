package io.mcdata.cli.internal.lab;

import static io.mcdata.cli.internal.lab.DemoStage.check;
import static io.mcdata.cli.internal.lab.DemoStage.take;
import static io.mcdata.codec.DispositionRequest.DELIVERY;
import static io.mcdata.codec.DispositionRequest.DELIVERY_AND_READ;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.mcdata.cli.internal.client.ClientConnector;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.codec.DispositionType;
import io.mcdata.core.Alert;
import io.mcdata.core.Download;
import io.mcdata.core.FileOffer;
import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentFile;
import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.sip.LocationAnswer;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.SipPacket;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Plays the dispatch story over real sockets. Every line that it prints reports something that arrived. */
public final class DemoStory {
    /** The group that the server must have, with {@link #members()}. */
    public static final String GROUP = "sip:fire@example.org";

    private static final Location INCIDENT = Location.of(51.5080, -0.1281);

    private final DemoStage stage;
    private final Path folder;
    private final Function<String, McDataClientBuilder> clients;
    private final List<SipPacket> seenByServer;

    /**
     * Prepares the story.
     *
     * @param clients makes the builder for an MCData ID, with its server and its keys
     * @param seenByServer a list that grows with the SIP that crosses the server
     */
    public DemoStory(
            Terminal terminal,
            boolean json,
            Path folder,
            Function<String, McDataClientBuilder> clients,
            List<SipPacket> seenByServer) {
        stage = new DemoStage(terminal, json);
        this.folder = folder;
        this.clients = clients;
        this.seenByServer = seenByServer;
    }

    public static String[] members() {
        return Stream.of("control", "engine7", "ladder2").map(DemoStory::id).toArray(String[]::new);
    }

    private static String id(String name) {
        return "sip:" + name + "@example.org";
    }

    private DemoUser user(String name) {
        return new DemoUser(name, clients.apply(id(name)), folder);
    }

    public void play() throws InterruptedException, IOException {
        try (DemoUser control = user("control");
                DemoUser engine = user("engine7");
                DemoUser ladder = user("ladder2");
                DemoUser medic = user("medic3");
                DemoUser rescue = user("rescue5")) {
            ladder.client.locations().share(Location.of(51.5101, -0.1340));
            medic.client.locations().share(Location.of(51.5014, -0.1196));
            rescue.client.locations().share(Location.of(51.5450, -0.0550));
            List.of(control, engine, ladder, medic, rescue).forEach(user -> ClientConnector.connect(user.client));
            stage.say("The dispatcher, control, and four units have registered, with digest.");
            playRoutine(control, engine, ladder);

            Alert alert = raiseAlert(engine, control);
            List<DemoUser> nearest =
                    locateNearest(control, alert.location().orElseThrow(), List.of(ladder, medic, rescue));
            stage.step("One message to the nearest two, as an ad hoc group");
            List<McDataId> ids = nearest.stream().map(unit -> unit.client.id()).toList();
            stage.exchange(control, ShortData.toUsers(ids).text("Assist engine7 at Mill Lane."), DELIVERY, nearest);
            sendProtectedFile(control, nearest);
            endAlert(control, alert, engine);
        }
    }

    private void playRoutine(DemoUser control, DemoUser engine, DemoUser ladder) throws InterruptedException {
        stage.step("One-to-one");
        Message order = stage.exchange(
                control,
                ShortData.to(engine.client.id()).text("Fire at 12 Mill Lane. Report your position."),
                DELIVERY_AND_READ,
                List.of(engine));
        stage.step("A reply with a position");
        stage.exchange(
                engine,
                order.reply()
                        .text("Two minutes away.")
                        .location(Location.of(51.5072, -0.1276).position()),
                DELIVERY_AND_READ,
                List.of(control));
        stage.step("To the group " + GROUP);
        stage.exchange(
                control,
                ShortData.toGroup(GROUP).text("All units: use the north gate."),
                DELIVERY_AND_READ,
                List.of(engine, ladder));
        stage.step("Protected end to end, by MIKEY-SAKKE with keys from the lab's KMS");
        Message secret = stage.exchange(
                control,
                ShortData.to(engine.client.id())
                        .text("The key safe code is 4711.")
                        .secure(),
                DELIVERY,
                List.of(engine));
        check(secret.protection().provenSender().equals(Optional.of(control.client.id())), "the sender is not proven");
        stage.say("   engine7 knows that it was " + secret.protection());
        showWhatTheServerSaw(order, secret);
    }

    /** Searches every byte that crossed the lab. The clear message shows that the search can find a text. */
    private void showWhatTheServerSaw(Message clear, Message secret) {
        String wire = seenByServer.stream()
                .map(packet -> new String(packet.bytes().toByteArray(), ISO_8859_1))
                .collect(Collectors.joining());
        check(wire.contains(clear.text()) && !wire.contains(secret.text()), "the server could read the protected text");
        String label = Body.PAYLOAD + "\r\n\r\n";
        int end = wire.indexOf("\r\n--mcdata", wire.lastIndexOf(label));
        stage.say("   the server could read \"" + clear.text() + '"');
        stage.say("   but of this one it saw only ciphertext, ending "
                + HexFormat.of().formatHex(wire.substring(end - 20, end).getBytes(ISO_8859_1)));
    }

    /** Returns the alert as the dispatcher got it. */
    private Alert raiseAlert(DemoUser unit, DemoUser control) throws InterruptedException {
        stage.step(unit.name + " presses its emergency button");
        unit.client.alerts().raise(McDataId.of(GROUP), INCIDENT);
        Alert own = take(unit.alerts);
        check(own.isActive(), "the alert was " + own.state());
        stage.say("   " + unit.name + " raises an alert, and the server accepts");
        Alert alert = take(control.alerts);
        check(
                alert.isActive()
                        && alert.from().equals(unit.client.id())
                        && alert.location().map(Location::position).equals(Optional.of(INCIDENT.position())),
                "the alert changed on its way");
        stage.show(
                control,
                "sees an EMERGENCY ALERT from " + alert.from() + " at "
                        + alert.location().orElseThrow().position(),
                () -> stage.alerts.print(alert));
        return alert;
    }

    private List<DemoUser> locateNearest(DemoUser control, Location incident, List<DemoUser> units) {
        record Located(DemoUser unit, long metres) {}
        stage.step(control.name + " asks where the other units are");
        Map<McDataId, CompletableFuture<LocationAnswer>> answers = control.client
                .locations()
                .locate(units.stream().map(unit -> unit.client.id()).toList(), DemoStage.PATIENCE);
        List<Located> located = new ArrayList<>();
        for (DemoUser unit : units) {
            LocationAnswer answer =
                    requireNonNull(answers.get(unit.client.id())).join();
            check(answer.location().isPresent(), unit.name + " was not located: " + answer.status());
            Location at = answer.location().orElseThrow();
            long metres = Math.round(at.metresTo(incident));
            stage.show(
                    unit,
                    "is at " + at.position() + ", " + metres + " m away",
                    () -> stage.notices.location(answer.user(), answer.location()));
            located.add(new Located(unit, metres));
        }
        return located.stream()
                .sorted(Comparator.comparingLong(Located::metres))
                .limit(2)
                .map(Located::unit)
                .toList();
    }

    private void sendProtectedFile(DemoUser sender, List<DemoUser> recipients)
            throws InterruptedException, IOException {
        stage.step("A protected file for each, through the content server");
        Path list = Files.write(
                folder.resolve("hydrants.csv"),
                IntStream.rangeClosed(1, 500)
                        .mapToObj(n -> "H" + n + "," + n + " Mill Lane")
                        .toList());
        for (DemoUser recipient : recipients) {
            SentFile sent = sender.client.send(ShortData.to(recipient.client.id())
                    .request(DELIVERY)
                    .secure()
                    .file(list));
            SendResult result = sent.result().join();
            check(result.isAccepted(), "the file was " + result);
            stage.show(
                    sender,
                    "encrypts and uploads "
                            + sent.message().file().orElseThrow().name().orElseThrow(),
                    () -> stage.events.sent(sent.message(), result));
            FileOffer offer = take(recipient.offers);
            stage.show(recipient, "is offered " + offer.name(), () -> stage.events.received(offer.message()));
            Download download = offer.accept().join();
            check(
                    download.file().isPresent()
                            && Files.mismatch(list, download.file().get()) < 0,
                    "the file changed, or was " + download);
            check(download.protection().isEndToEnd(), "the file was not protected");
            stage.show(
                    recipient,
                    "downloads and decrypts it, and all " + Files.size(list) + " octets match",
                    () -> stage.events.downloaded(offer.message(), download));
            stage.expect(DispositionType.FILE_ACCEPTED, sender, List.of(recipient), false);
            stage.expect(DispositionType.FILE_COMPLETED, sender, List.of(recipient), true);
        }
    }

    private void endAlert(DemoUser control, Alert alert, DemoUser unit) throws InterruptedException {
        stage.step("Help has arrived, and " + control.name + " ends the alert");
        SendResult result = control.client.alerts().cancel(alert).result().join();
        check(result.isAccepted(), "the cancellation was " + result);
        Alert ended = take(unit.alerts);
        check(ended.endedBy().equals(Optional.of(control.client.id())), "the alert is " + ended.state());
        stage.show(
                unit,
                "is told that " + ended.endedBy().orElseThrow() + " has cancelled its alert",
                () -> stage.alerts.print(ended));
    }
}
