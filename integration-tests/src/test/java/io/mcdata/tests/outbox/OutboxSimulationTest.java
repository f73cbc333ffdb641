package io.mcdata.tests.outbox;

import static io.mcdata.tests.outbox.SimulatedNetwork.ANN;
import static io.mcdata.tests.outbox.SimulatedNetwork.BOB;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage.State;
import io.mcdata.tests.outbox.SimulatedNetwork.Fault;
import io.mcdata.tests.outbox.SimulatedProcess.Trait;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Mixes crashes, pauses, steps of the clock, lost requests and answers, a proxy's errors, missing keys and a second
 * process, and then compares every result and the store with what the network saw. The seed decides everything.
 */
class OutboxSimulationTest {
    private static final int EVENTS = 150;
    private static final Duration LONG_EXPIRY = Duration.ofDays(2);
    private static final List<Duration> CLOCK_ERRORS =
            List.of(Duration.ofHours(2), Duration.ofHours(-1), Duration.ofDays(400), Duration.ofDays(-400));

    /** A message of Ann's. It must arrive if it has time to, and a date by which a later run can judge its age. */
    private record Sent(SentMessage handle, SimulatedProcess run, boolean mustArrive) {}

    @TempDir
    Path folder;

    private final List<Sent> sent = new ArrayList<>();
    private final List<SentMessage> sentToAnn = new ArrayList<>();
    private SimulatedNetwork network;
    private Random random;
    private Duration clockError = Duration.ZERO;

    /** More seeds than the usual few can be run with -Dsimulation.seeds=N. */
    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("simulation.seeds", 20));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void noMessageIsLostOrShownTwiceAndNoResultIsFalse(long seed) throws Exception {
        try (SimulatedNetwork opened = new SimulatedNetwork(folder.resolve("ann.db"), seed)) {
            network = opened;
            random = network.random;
            for (int n = 0; n < EVENTS; n++) {
                anyEvent();
                // A few tasks only, so that the next event can fall between two steps of one piece of work.
                network.runTasks(random.nextInt(6));
            }
            recover();

            assertThat(sent).hasSizeGreaterThan(10);
            checkSentMessages();
            checkReceivedMessages();
            assertThat(network.runs.stream().flatMap(run -> run.problems.stream()))
                    .noneMatch(problem -> problem.kind() == Problem.Kind.STORE_FAILED
                            || problem.kind() == Problem.Kind.LISTENER_FAILED);
        }
    }

    private void anyEvent() throws StoreException {
        List<SimulatedProcess> alive = network.alive();
        int choice = random.nextInt(100);
        if (alive.isEmpty() || (alive.size() == 1 && choice < 25)) {
            startAnyRun();
            return;
        }
        SimulatedProcess run = alive.get(random.nextInt(alive.size()));
        choice = random.nextInt(100);
        if (choice < 30) {
            sendAnyMessage(run);
        } else if (choice < 36) {
            sentToAnn.add(network.bob.send(ShortData.to(ANN).text("to Ann").expiry(Duration.ZERO)));
        } else if (choice < 60) {
            network.pass(Duration.ofMillis(random.nextInt(random.nextBoolean() ? 300 : 25_000)));
        } else if (choice < 72) {
            changeFault();
        } else if (choice < 80) {
            run.setOnline(!run.online);
        } else if (choice < 85) {
            run.kill();
        } else if (choice < 89) {
            run.close();
        } else if (choice < 95 && run.paused) {
            run.paused = false;
        } else if (choice < 93) {
            run.pause();
            network.pass(random.nextInt(60));
            run.paused = random.nextBoolean();
        } else {
            setClockError(clockError.isZero() ? CLOCK_ERRORS.get(random.nextInt(CLOCK_ERRORS.size())) : Duration.ZERO);
        }
    }

    private void startAnyRun() throws StoreException {
        Trait[] traits = Stream.of(Trait.HAS_KEY, Trait.REQUIRES_SECURE, Trait.OFF_NETWORK)
                .filter(trait -> random.nextInt(100) < (trait == Trait.HAS_KEY ? 60 : 12))
                .toArray(Trait[]::new);
        network.start(traits).setOnline(random.nextInt(4) > 0);
    }

    private void sendAnyMessage(SimulatedProcess run) {
        boolean hasKey = run.traits.contains(Trait.HAS_KEY);
        Duration expiry = random.nextBoolean() ? LONG_EXPIRY : Duration.ofSeconds(random.nextInt(4) * 20);
        ShortData.Builder data = ShortData.to(BOB)
                .text("x".repeat(random.nextInt(8) == 0 ? 1_001 : 5))
                .expiry(expiry);
        SentMessage handle = run.send(hasKey && random.nextBoolean() ? data.secure() : data);
        boolean canLeave = hasKey || !handle.message().protection().isEndToEnd();
        sent.add(new Sent(handle, run, canLeave && expiry.equals(LONG_EXPIRY) && clockError.toDays() > -1));
    }

    private void changeFault() {
        network.fault = random.nextBoolean() ? Fault.NONE : Fault.values()[random.nextInt(Fault.values().length)];
    }

    private void setClockError(Duration error) {

        network.clock.step(error.minus(clockError));
        clockError = error;
    }

    /** Ends every fault, and lets one last run with the key empty the outbox. */
    private void recover() throws StoreException {
        setClockError(Duration.ZERO);
        network.fault = Fault.NONE;
        for (SimulatedProcess run : network.alive()) {
            run.close();
        }
        SimulatedProcess last = network.startOnline(Trait.HAS_KEY);
        network.pass(60);
        if (network.history().stream().anyMatch(stored -> stored.state() == State.QUEUED)) {
            network.pass(Duration.ofHours(1));
        }
        last.close();
    }

    private void checkSentMessages() throws StoreException {
        Map<UUID, State> states = new HashMap<>();
        network.history().forEach(stored -> states.put(stored.message().messageId(), stored.state()));
        List<UUID> shown = network.bob.shown.stream().map(Message::messageId).toList();
        assertThat(shown).as("shown to Bob").doesNotHaveDuplicates();
        assertThat(states)
                .as("the store in the end")
                .doesNotContainValue(State.QUEUED)
                .doesNotContainValue(State.NEW);
        for (Sent each : sent) {
            UUID id = each.handle.message().messageId();
            List<State> reports =
                    new ArrayList<>(Stream.ofNullable(states.get(id)).toList());
            network.runs.stream()
                    .flatMap(run -> Stream.ofNullable(run.results.get(id)))
                    .forEach(result -> reports.add(State.of(result)));
            String what = "message " + sent.indexOf(each) + ", reported as " + reports;
            if (network.passed.contains(id)) {
                assertThat(reports).as(what).doesNotContain(State.NOT_SENT, State.REFUSED);
            } else {
                assertThat(reports).as(what).doesNotContain(State.ACCEPTED);
            }
            if (each.mustArrive && each.handle.stored().getNow(false) && !network.refused.contains(id)) {
                assertThat(shown.contains(id)).as(what + ", arrived").isTrue();
            }
            if (each.handle.delivered().getNow(false)
                    && each.handle.result().getNow(null) instanceof SendResult.Accepted) {
                assertThat(states.get(id)).as(what).isEqualTo(State.ACCEPTED);
            }
            assertThat(each.handle.result().isDone() || each.run.interrupted)
                    .as(what + ", has a result")
                    .isTrue();
            if (!each.handle.message().protection().isEndToEnd()) {
                assertThat(network.transmissions)
                        .as(what + ", clear")
                        .noneMatch(wire ->
                                wire.messageId().equals(id) && wire.run().traits.contains(Trait.REQUIRES_SECURE));
            }
        }
    }

    /** A run that is killed or paused may have shown a message without marking it, so only then may it show again. */
    private void checkReceivedMessages() {
        for (SentMessage each : sentToAnn) {
            UUID id = each.message().messageId();
            List<SimulatedProcess> showings = network.runs.stream()
                    .flatMap(run -> run.shown.stream()
                            .filter(message -> message.messageId().equals(id))
                            .map(message -> run))
                    .toList();
            assertThat(showings).doesNotHaveDuplicates();
            assertThat(showings.stream().filter(run -> !run.interrupted)).hasSizeLessThan(2);
            assertThat(showings.isEmpty() && network.passed.contains(id))
                    .as("answered with 200, and never shown")
                    .isFalse();
        }
    }
}
