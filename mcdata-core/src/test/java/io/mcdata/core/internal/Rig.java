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
import io.mcdata.core.internal.secure.Security;
import io.mcdata.core.internal.secure.SecuritySettings;
import io.mcdata.security.internal.KeyMaterial;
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
class Rig implements Loop, Carrier {
    static final McDataId SELF = McDataId.of("sip:ann@example.org");
    static final McDataId BOB = McDataId.of("sip:bob@example.org");
    static final McDataId EVE = McDataId.of("sip:eve@example.org");
    static final McDataId FIRE = McDataId.of("sip:fire@example.org");
    static final Instant START = Instant.ofEpochSecond(0x6a000000L);

    /** What the peer saw, in order: verdicts, and the types of notifications. */
    final List<Object> wire = new ArrayList<>();

    final List<Envelope> sent = new ArrayList<>();
    final List<Envelope> sentLarge = new ArrayList<>();
    final List<CompletableFuture<SendResult>> answers = new ArrayList<>();
    final List<CompletableFuture<SendResult>> largeAnswers = new ArrayList<>();
    final List<Message> shown = new ArrayList<>();
    final List<Disposition> dispositions = new ArrayList<>();
    final List<Problem> problems = new ArrayList<>();
    final Listeners listeners;
    final Subscription user;
    final SdsService service;

    private final Map<Runnable, Instant> timers = new LinkedHashMap<>();
    Instant now = START;

    /** How far the date is from the truth. */
    Duration clockError = Duration.ZERO;

    /** While it is not null, tasks wait here, as they do on a busy loop. */
    private Queue<Runnable> backlog;

    Rig() {
        this(Dialect.standard());
    }

    Rig(Dialect dialect) {
        this(dialect, MessageStore.inMemory(), Runnable::run);
    }

    Rig(Dialect dialect, MessageStore store, Executor callbacks) {
        listeners = new Listeners(callbacks);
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
                new Security(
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

    static SdsSignallingPayload.Builder sds() {
        return SdsSignallingPayload.builder(START, UUID.randomUUID(), UUID.randomUUID());
    }

    static Envelope from(McDataId sender, McDataId group, McDataMessage signalling, Payload... payloads) {
        return new Envelope(
                sender,
                null,
                group,
                null,
                List.of(signalling),
                payloads.length == 0 ? null : DataPayload.of(List.of(payloads)));
    }

    static Envelope fromBob(SdsSignallingPayload.Builder signalling) {
        return from(BOB, null, signalling.build(), Payload.text("help"));
    }

    void receive(Envelope envelope) {
        service.receive(envelope, wire::add);
    }

    /** The loop gets to the tasks that these steps give it only after the last step. */
    void whileBusy(Runnable steps) {
        backlog = new ArrayDeque<>();
        steps.run();
        while (!backlog.isEmpty()) {
            backlog.remove().run();
        }
        backlog = null;
    }

    void advance(int millis) {
        now = now.plusMillis(millis);
        for (Runnable task : List.copyOf(timers.keySet())) {
            if (!timers.getOrDefault(task, Instant.MAX).isAfter(now)) {
                timers.remove(task);
                task.run();
            }
        }
    }

    List<Problem.Kind> problemKinds() {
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
