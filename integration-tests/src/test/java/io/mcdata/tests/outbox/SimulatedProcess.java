package io.mcdata.tests.outbox;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.StoreException;
import io.mcdata.core.internal.SdsService;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.config.SdsSettings;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.core.internal.secure.ClientSecurity;
import io.mcdata.security.KeySource;
import io.mcdata.security.internal.keys.KeyMaterial;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.random.RandomGenerator;

/** One run of a client: the real service rules and store, with a loop that the test drives, pauses and kills. */
final class SimulatedProcess implements EventLoop, Carrier {
    /** How a run differs from a plain one without keys. */
    enum Trait {
        HAS_KEY,
        REQUIRES_SECURE,
        OFF_NETWORK,
        SENDS_QUEUED_DIRECT
    }

    final Set<Trait> traits;
    final SdsService service;
    final List<Message> shown = new ArrayList<>();
    final List<Problem> problems = new ArrayList<>();
    final Map<UUID, SendResult> results = new LinkedHashMap<>();
    boolean paused;
    boolean online;
    boolean alive = true;

    /** Whether it was ever killed or paused, after which another run may rightly show a message again. */
    boolean interrupted;

    private final SimulatedNetwork network;
    private final MessageStore store;
    private final Queue<Runnable> tasks = new ArrayDeque<>();
    private final Set<CompletableFuture<SendResult>> unanswered = new LinkedHashSet<>();

    SimulatedProcess(SimulatedNetwork network, McDataId id, MessageStore store, Set<Trait> traits) {
        this.network = network;
        this.store = store;
        this.traits = traits;
        EventDispatcher listeners = new EventDispatcher(this);
        listeners.onMessage(Optional.empty(), shown::add);
        listeners.onProblem(problems::add);
        listeners.onResult((message, result) -> {
            SendResult earlier = results.put(message.messageId(), result);
            // A run that lost its lease in a pause cannot know the result, and may later adopt the message again.
            if (earlier != null && !(interrupted && earlier instanceof SendResult.Unconfirmed)) {
                throw new IllegalStateException("a second result for " + message);
            }
        });
        KeyMaterial keys = traits.contains(Trait.HAS_KEY)
                ? KeyMaterial.of(KeySource.preShared("10000001", new byte[16]))
                : KeyMaterial.NONE;
        Duration hour = Duration.ofHours(1);
        SecuritySettings security =
                new SecuritySettings(id, Dialect.standard(), keys, traits.contains(Trait.REQUIRES_SECURE), hour, hour);
        service = new SdsService(
                new SdsSettings(
                        id, Dialect.standard(), store, Duration.ofMillis(120), hour, 1_000, Map.of(), hour, null),
                new ClientSecurity(security, this, role -> Runnable::run, listeners::report),
                this,
                this,
                listeners,
                Runnable::run);
        execute(service::start);
    }

    SentMessage send(ShortData.Builder data) {
        return service.send(data.request(DispositionRequest.DELIVERY).build());
    }

    /** A link that goes down ends the requests that are on their way. */
    void setOnline(boolean up) {
        execute(() -> {
            online = up;
            service.setOnline(up, false);
            if (!up) {
                abandonRequests();
            }
        });
    }

    private void abandonRequests() {
        List.copyOf(unanswered).forEach(each -> each.complete(SendResult.unconfirmed("the link is down")));
    }

    /** Runs the next task, and returns whether there was one. */
    boolean step() {
        Runnable task = alive && !paused ? tasks.poll() : null;
        if (task != null) {
            task.run();
        }
        return task != null;
    }

    void pause() {
        paused = true;
        interrupted = true;
    }

    /** Closing the file without ending the lease is what the system does for a killed process. */
    void kill() throws StoreException {
        alive = false;
        interrupted = true;
        store.close();
    }

    /** The steps of a client's close, in their order. */
    void close() throws StoreException {
        paused = false;
        for (Runnable next : List.<Runnable>of(service::stopReceiving, service::flush, () -> {
            online = false;
            service.close();
            abandonRequests();
            service.lease().close();
        })) {
            execute(next);
            while (step()) {
                continue;
            }
        }
        alive = false;
        store.close();
    }

    @Override
    public CompletableFuture<SendResult> send(Envelope envelope) {
        return send(envelope, false);
    }

    @Override
    public Carrier mediaPlane() {
        return envelope -> send(envelope, true);
    }

    private CompletableFuture<SendResult> send(Envelope envelope, boolean byMsrp) {
        CompletableFuture<SendResult> answer = new CompletableFuture<>();
        unanswered.add(answer);
        answer.thenRun(() -> unanswered.remove(answer));
        network.carry(this, envelope, byMsrp, result -> execute(() -> answer.complete(result)));
        return answer;
    }

    @Override
    public boolean isOffNetwork() {
        return traits.contains(Trait.OFF_NETWORK);
    }

    @Override
    public boolean takesEntriesForServer() {
        return !isOffNetwork() || traits.contains(Trait.SENDS_QUEUED_DIRECT);
    }

    @Override
    public void execute(Runnable task) {
        tasks.add(task);
    }

    @Override
    public RandomGenerator random() {
        return network.random;
    }

    @Override
    public Instant now() {
        return network.clock.now();
    }

    @Override
    public Duration elapsed() {
        return network.clock.elapsed();
    }

    @Override
    public Timer schedule(Duration delay, Runnable task) {
        AtomicBoolean cancelled = new AtomicBoolean();
        Timer timer = network.clock.schedule(
                delay,
                () -> execute(() -> {
                    if (!cancelled.get()) {
                        task.run();
                    }
                }));
        return () -> {
            cancelled.set(true);
            timer.cancel();
        };
    }
}
