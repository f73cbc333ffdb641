package io.mcdata.core.internal;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Payload;
import io.mcdata.codec.SdsNotification;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.core.Dialect;
import io.mcdata.core.Disposition;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.Subscription;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.config.SdsSettings;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.core.internal.secure.ClientSecurity;
import io.mcdata.security.internal.keys.KeyMaterial;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** The service on the test's own thread, between a recording carrier and recording listeners. */
public class SdsServiceFixture implements EventLoop, Carrier {
    static final McDataId SELF = McDataId.of("sip:ann@example.org");
    public static final McDataId BOB = McDataId.of("sip:bob@example.org");
    public static final McDataId EVE = McDataId.of("sip:eve@example.org");
    public static final McDataId FIRE = McDataId.of("sip:fire@example.org");
    public static final Instant START = Instant.ofEpochSecond(0x6a000000L);

    /** What the peer saw, in order: verdicts, and the types of notifications. */
    public final List<Object> wire = new ArrayList<>();

    public final List<Envelope> sent = new ArrayList<>();
    public final List<Envelope> sentLarge = new ArrayList<>();
    public final List<CompletableFuture<SendResult>> answers = new ArrayList<>();
    public final List<CompletableFuture<SendResult>> largeAnswers = new ArrayList<>();
    public final List<Message> shown = new ArrayList<>();
    public final List<Disposition> dispositions = new ArrayList<>();
    public final List<Problem> problems = new ArrayList<>();
    public final EventDispatcher listeners;
    public final Subscription user;
    public final SdsService service;

    private final Map<Runnable, Instant> timers = new LinkedHashMap<>();
    public Instant now = START;

    /** How far the date is from the truth. */
    public Duration clockError = Duration.ZERO;

    /** While it is not null, tasks wait here, as they do on a busy loop. */
    private Queue<Runnable> backlog;

    public SdsServiceFixture() {
        this(Dialect.standard());
    }

    public SdsServiceFixture(Dialect dialect) {
        this(dialect, MessageStore.inMemory(), Runnable::run);
    }

    public SdsServiceFixture(Dialect dialect, MessageStore store, Executor callbacks) {
        listeners = new EventDispatcher(callbacks);
        user = listeners.onMessage(Optional.empty(), shown::add);
        listeners.onDisposition(dispositions::add);
        listeners.onProblem(problems::add);
        SdsSettings settings = new SdsSettings(
                SELF,
                dialect,
                store,
                Duration.ofMillis(120),
                Duration.ofSeconds(60),
                1000,
                Map.of(FIRE, Set.of(7, 12)),
                Duration.ofSeconds(100),
                null);
        service = new SdsService(
                settings,
                new ClientSecurity(
                        new SecuritySettings(
                                SELF, dialect, KeyMaterial.NONE, false, Duration.ofHours(1), Duration.ofSeconds(1)),
                        this,
                        role -> Runnable::run,
                        listeners::report),
                this,
                this,
                listeners,
                Runnable::run);
        service.start();
        service.setOnline(true, false);
    }

    public static SdsSignallingPayload.Builder sds() {
        return SdsSignallingPayload.builder(START, UUID.randomUUID(), UUID.randomUUID());
    }

    public static Envelope from(McDataId sender, McDataId group, McDataMessage signalling, Payload... payloads) {
        return new Envelope(
                sender,
                null,
                group,
                null,
                List.of(signalling),
                payloads.length == 0 ? null : DataPayload.of(List.of(payloads)));
    }

    public static Envelope fromBob(SdsSignallingPayload.Builder signalling) {
        return from(BOB, null, signalling.build(), Payload.text("help"));
    }

    public void receive(Envelope envelope) {
        service.receive(envelope, wire::add);
    }

    /** The loop gets to the tasks that these steps give it only after the last step. */
    public void whileBusy(Runnable steps) {
        backlog = new ArrayDeque<>();
        steps.run();
        while (!backlog.isEmpty()) {
            backlog.remove().run();
        }
        backlog = null;
    }

    public void advance(int millis) {
        now = now.plusMillis(millis);
        for (Runnable task : List.copyOf(timers.keySet())) {
            if (!timers.getOrDefault(task, Instant.MAX).isAfter(now)) {
                timers.remove(task);
                task.run();
            }
        }
    }

    public List<Problem.Kind> problemKinds() {
        return problems.stream().map(Problem::kind).toList();
    }

    @Override
    public CompletableFuture<SendResult> send(Envelope envelope) {
        sent.add(envelope);
        if (envelope.signalling().get(0) instanceof SdsNotification notification) {
            wire.add(notification.disposition());
        }
        answers.add(new CompletableFuture<>());
        return answers.get(answers.size() - 1);
    }

    @Override
    public Carrier mediaPlane() {
        return envelope -> {
            sentLarge.add(envelope);
            largeAnswers.add(new CompletableFuture<>());
            return largeAnswers.get(largeAnswers.size() - 1);
        };
    }

    @Override
    public void execute(Runnable task) {
        if (backlog == null) {
            task.run();
        } else {
            backlog.add(task);
        }
    }

    @Override
    public Instant now() {
        return now.plus(clockError);
    }

    @Override
    public Duration elapsed() {
        return Duration.between(START, now);
    }

    @Override
    public Timer schedule(Duration delay, Runnable task) {
        timers.put(task, now.plus(delay));
        return () -> timers.remove(task);
    }
}
