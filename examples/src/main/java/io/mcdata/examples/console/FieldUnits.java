package io.mcdata.examples.console;

import io.mcdata.codec.ApplicationId;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.Position;
import io.mcdata.core.Alert;
import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.ShortData;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;

/** Units that drive about, report where they are, read after a moment and answer. Two of them call for help. */
final class FieldUnits implements AutoCloseable {
    /** The application that positions go to, so that they fill the plot and not the conversations. */
    static final ApplicationId TRACKING = ApplicationId.text("tracking");

    private static final Position INCIDENT = Position.of(51.5072, -0.1276);

    private final class Unit {
        final McDataClient client;
        final String answer;

        /** The timer's thread writes the position, and the client's location thread reads it. */
        volatile Position position;

        Unit(McDataClient client, double north, double east, int secondsToRead, String answer) {
            this.client = client;
            this.answer = answer;

            position = Position.of(INCIDENT.latitude() + north, INCIDENT.longitude() + east);
            client.locations().share(() -> Optional.of(Location.of(position)));
            client.onMessage(message -> later(secondsToRead, () -> read(message)));
            client.onFile(offer -> later(secondsToRead, offer::accept));
            client.affiliate(DispatcherConsole.GROUP);
        }

        void read(Message message) {
            client.markRead(message);
            if (message.from().equals(Optional.of(McDataId.of(DispatcherConsole.SELF)))) {
                client.send(message.reply()
                        .text(needsHelp() ? "The stairs have collapsed. Two of us are trapped." : answer)
                        .location(position)
                        .build());
            }
        }

        boolean needsHelp() {
            return client.alerts().standing().stream().anyMatch(Alert::isOwn);
        }

        void drive() {
            Position from = position;
            double share = needsHelp() ? 0 : 0.012;
            position = Position.of(
                    from.latitude()
                            + (INCIDENT.latitude() - from.latitude()) * share
                            + ThreadLocalRandom.current().nextGaussian() * 0.00006,
                    from.longitude()
                            + (INCIDENT.longitude() - from.longitude()) * share
                            + ThreadLocalRandom.current().nextGaussian() * 0.0001);
            // An old position is of no use, so it gets one try.
            client.send(toControl()
                    .application(TRACKING)
                    .location(position)
                    .expiry(Duration.ZERO)
                    .build());
            later(2, this::drive);
        }
    }

    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    private final List<Unit> units;

    /** A firefighter's radio inside the building, which has no position. */
    private final McDataClient portable;

    FieldUnits(Function<String, McDataClientBuilder> settings) {
        portable = settings.apply("sip:portable9@example.org").build();
        portable.onMessage(message -> later(5, () -> portable.markRead(message)));
        portable.affiliate(DispatcherConsole.GROUP);
        units = List.of(
                new Unit(
                        settings.apply("sip:engine7@example.org").build(), 0.006, -0.009, 1, "Understood, on our way."),
                new Unit(
                        settings.apply("sip:ladder2@example.org").build(),
                        -0.007,
                        -0.004,
                        3,
                        "Copy. Four minutes out."),
                new Unit(
                        settings.apply("sip:rescue4@example.org").build(),
                        0.002,
                        0.012,
                        45,
                        "Received, sorry for the wait."));
    }

    List<McDataId> ids() {
        return Stream.concat(units.stream().map(unit -> unit.client), Stream.of(portable))
                .map(McDataClient::id)
                .toList();
    }

    void start() throws IOException {
        for (Unit unit : units) {
            unit.client.connect();
            later(0, unit::drive);
        }
        portable.connect();
        Unit ladder = units.get(1);
        McDataId group = McDataId.of(DispatcherConsole.GROUP);
        later(15, () -> ladder.client.alerts().raise(group, Location.of(ladder.position)));
        later(30, () -> portable.alerts().raise(group));
        units.get(2)
                .client
                .send(toControl()
                        .text("Back in service at Station 4.")
                        .request(DispositionRequest.READ)
                        .build());
        units.get(1)
                .client
                .send(toControl()
                        .text("Is the key safe code still valid?")
                        .secure()
                        .request(DispositionRequest.READ)
                        .build());
        Path crew = Files.createTempFile("crew", ".csv");
        crew.toFile().deleteOnExit();
        units.get(2)
                .client
                .send(toControl()
                        .file(Files.writeString(crew, "role,call sign\ndriver,R4-1\nmedic,R4-2\n"))
                        .withName("crew.csv")
                        .withDescription("Tonight's crew"));
        later(
                1,
                () -> units.get(0)
                        .client
                        .send(ShortData.toGroup(DispatcherConsole.GROUP)
                                .text("Smoke showing at 12 Mill Lane, second floor.")
                                .request(DispositionRequest.READ)
                                .build()));
    }

    private static ShortData.Builder toControl() {
        return ShortData.to(DispatcherConsole.SELF);
    }

    private void later(int seconds, Runnable task) {
        if (!timer.isShutdown()) {
            timer.schedule(task, seconds, TimeUnit.SECONDS);
        }
    }

    @Override
    public void close() {
        timer.shutdownNow();
        units.forEach(unit -> unit.client.close());
        portable.close();
    }
}
