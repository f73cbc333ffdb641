package io.mcdata.tests.outbox;

import io.mcdata.codec.SignallingPayload;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.MessageStore;
import io.mcdata.core.SendResult;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import io.mcdata.core.Warning;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.ReceiveVerdict;
import io.mcdata.store.SqliteStore;
import io.mcdata.testkit.ManualClock;
import io.mcdata.tests.outbox.SimulatedProcess.Trait;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Ann's runs on one SQLite store, Bob's one run, and a server behind a proxy between them, on a manual clock. */
final class SimulatedNetwork implements AutoCloseable {
    static final McDataId ANN = McDataId.of("sip:ann@example.org");
    static final McDataId BOB = McDataId.of("sip:bob@example.org");

    /** What becomes of a request. */
    enum Fault {
        NONE,
        REQUEST_LOST,
        ANSWER_LOST,
        PROXY_477,
        PROXY_500,
        BUSY_503,
        MSRP_REFUSED,
        SERVER_REFUSES
    }

    final Random random;
    final ManualClock clock = new ManualClock(Instant.parse("2026-06-01T00:00:00Z"));
    final SimulatedProcess bob;
    final List<SimulatedProcess> runs = new ArrayList<>();

    /** The messages that got past the server, and those to which it gave a final refusal. */
    final Set<UUID> passed = new HashSet<>();

    final Set<UUID> refused = new HashSet<>();

    /** Each message that Ann put on the wire, with the run that did. */
    final List<Transmission> transmissions = new ArrayList<>();

    Fault fault = Fault.NONE;

    record Transmission(SimulatedProcess run, UUID messageId) {}

    private final Path file;
    private final Logger log = Logger.getLogger("io.mcdata.core");
    private Duration bobSignsOnAt = Duration.ZERO;

    SimulatedNetwork(Path file, long seed) {
        this.file = file;
        log.setLevel(Level.SEVERE);
        random = new Random(seed);
        bob = new SimulatedProcess(this, BOB, MessageStore.inMemory(), Set.of(Trait.HAS_KEY));
        bob.setOnline(true);
    }

    SimulatedProcess start(Trait... traits) throws StoreException {
        SqliteStore store = SqliteStore.open(file);
        store.claim(ANN);
        SimulatedProcess run = new SimulatedProcess(this, ANN, store, Set.of(traits));
        runs.add(run);
        runTasks(Integer.MAX_VALUE);
        return run;
    }

    SimulatedProcess startOnline(Trait... traits) throws StoreException {
        SimulatedProcess run = start(traits);
        run.setOnline(true);
        return run;
    }

    List<SimulatedProcess> alive() {
        return runs.stream().filter(run -> run.alive).toList();
    }

    /** For that long the server answers 404 for Bob, as after a restart. */
    void forgetBobFor(Duration time) {
        bobSignsOnAt = clock.elapsed().plus(time);
    }

    void carry(SimulatedProcess from, Envelope envelope, boolean byMsrp, Consumer<SendResult> answer) {
        UUID id = envelope.signalling().get(0) instanceof SignallingPayload sds ? sds.messageId() : null;
        if (from != bob && id != null) {
            transmissions.add(new Transmission(from, id));
        }
        Runnable timeOut =
                () -> clock.schedule(Duration.ofSeconds(32), () -> answer.accept(SendResult.unconfirmed("no answer")));
        Consumer<SendResult> reply = result -> afterDelay(() -> answer.accept(result));
        switch (fault == Fault.MSRP_REFUSED && !byMsrp ? Fault.NONE : fault) {
            case REQUEST_LOST -> timeOut.run();
            case PROXY_477 -> reply.accept(SendResult.refused(477, "Unreachable", null));
            case PROXY_500 -> reply.accept(SendResult.refused(500, "Trouble", null));
            case BUSY_503 -> reply.accept(SendResult.refused(503, "Busy", null, Duration.ofSeconds(20)));
            case MSRP_REFUSED -> reply.accept(SendResult.notSent(SendResult.Obstacle.NO_CONNECTION, "refused"));
            case SERVER_REFUSES -> {
                refused.add(id);
                reply.accept(SendResult.refused(403, "Forbidden", Warning.of(200, "not allowed")));
            }
            case ANSWER_LOST -> relay(from, id, envelope, result -> timeOut.run());
            default -> relay(from, id, envelope, reply);
        }
    }

    /** A request for Ann goes to each of her runs that is on the network, as a proxy forks it. */
    private void relay(SimulatedProcess from, UUID id, Envelope envelope, Consumer<SendResult> reply) {
        List<SimulatedProcess> targets = from == bob
                ? alive().stream()
                        .filter(run -> run.online && !run.isOffNetwork())
                        .toList()
                : clock.elapsed().compareTo(bobSignsOnAt) < 0 ? List.of() : List.of(bob);
        if (targets.isEmpty()) {
            reply.accept(SendResult.refused(404, "Not Found", null));
            return;
        }
        reply.accept(SendResult.accepted());
        if (from != bob) {
            // At once, since after a step of the clock Bob would rightly refuse a protected payload as a replay.
            passed.add(id);
            bob.service.receive(envelope, verdict -> {});
            return;
        }
        for (SimulatedProcess target : targets) {
            afterDelay(() -> target.execute(() -> target.service.receive(envelope, verdict -> {
                if (verdict == ReceiveVerdict.ACCEPTED) {
                    passed.add(id);
                }
            })));
        }
    }

    private void afterDelay(Runnable task) {
        clock.schedule(Duration.ofMillis(1 + random.nextInt(200)), task);
    }

    /** Runs at most that many tasks, one from each run in turn. */
    void runTasks(int limit) {
        List<SimulatedProcess> all = new ArrayList<>(alive());
        all.add(bob);
        int left = limit;
        for (int before = -1; before != left && left > 0; ) {
            before = left;
            for (SimulatedProcess each : all) {
                left -= left > 0 && each.step() ? 1 : 0;
            }
        }
    }

    /** Lets time pass from one timer to the next. */
    void pass(Duration time) {
        Duration end = clock.elapsed().plus(time);
        runTasks(Integer.MAX_VALUE);
        while (clock.elapsed().compareTo(end) < 0) {
            Duration left = end.minus(clock.elapsed());
            clock.advance(clock.pending().stream()
                    .findFirst()
                    .filter(next -> next.compareTo(left) < 0)
                    .orElse(left));
            runTasks(Integer.MAX_VALUE);
        }
    }

    void pass(int seconds) {
        pass(Duration.ofSeconds(seconds));
    }

    List<StoredMessage> history() throws StoreException {
        try (SqliteStore store = SqliteStore.openReadOnly(file)) {
            return store.history(
                    HistoryQuery.builder().limit(HistoryQuery.MAX_LIMIT).build());
        }
    }

    @Override
    public void close() throws StoreException {
        for (SimulatedProcess run : alive()) {
            run.kill();
        }
        log.setLevel(null);
    }
}
