package io.mcdata.core.internal;

import io.mcdata.codec.Payload;
import io.mcdata.core.Disposition;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.Problem;
import io.mcdata.core.Protection;
import io.mcdata.core.SendResult;
import io.mcdata.core.SendResult.Obstacle;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.internal.secure.Sealer;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Stores and queues what we send, and follows each message to the server's answer. */
final class Outbound {

    private static final Duration NOTIFICATION_EXPIRY = Duration.ofHours(24);

    private final SdsSettings settings;
    private final GroupCommit commits;
    private final Sealer sealer;
    private final Loop loop;
    private final Carrier carrier;
    private final Composer composer;
    private final Listeners listeners;
    private final Executor futures;
    private final Counters counters;
    private final GuardedStore store;
    private final Outbox outbox;
    final Reports reports;

    /** Taken on the caller's thread, so that the loop's queue is bounded too. */
    private final Room messages = new Room();

    private final Room notifications = new Room();

    private boolean started;
    private boolean closed;

    Outbound(
            SdsSettings settings,
            Sealer sealer,
            Loop loop,
            Carrier carrier,
            Composer composer,
            Listeners listeners,
            Executor futures,
            Counters counters,
            GroupCommit commits) {
        this.commits = commits;
        this.settings = settings;
        this.sealer = sealer;
        this.loop = loop;
        this.composer = composer;
        this.listeners = listeners;
        this.futures = futures;
        this.counters = counters;
        store = new GuardedStore(settings.store(), listeners);
        outbox = new Outbox(loop, carrier.keepsOrder(), this::transmit);
        this.carrier = carrier;
        reports = new Reports(store, commits, sealer, loop, listeners);
    }

    /** Curing a refusal can take long, so the expiry is checked again. An entry for one try has none to check. */
    private CompletableFuture<SendResult> transmit(OutboxEntry entry) {
        boolean oneTry = !entry.expiry().isAfter(loop.now());
        Protection.Scheme scheme = entry.notification().isPresent()
                ? Protection.Scheme.NONE
                : entry.message().protection().scheme();
        return carrier.retryingOnce(
                () -> sealer.send(
                        composer.envelope(entry),
                        scheme,
                        carrier.sessionOf(entry.message()).orElse(isLarge(entry) ? carrier.mediaPlane() : carrier)),
                () -> oneTry || entry.expiry().isAfter(loop.now()));
    }

    /** From any thread. A session, if there is one, is told of the message first, on the loop. */
    SentMessage send(ShortData data, @Nullable Predicate<Message> session) {
        Tracker tracker = new Tracker(composer.message(data, sealer.plan(data), session != null), futures);
        send(tracker, data, session);
        return tracker;
    }

    void send(Tracker tracker, ShortData data, @Nullable Predicate<Message> open) {
        Message message = tracker.message();
        OutboxEntry entry = OutboxEntry.of(message, null, expiry(data.expiry().orElse(settings.expiry())));
        int size = payloadSize(message);
        if (size > SdsSettings.MAX_MESSAGE_SIZE) {
            refuse(
                    tracker,
                    Obstacle.TOO_LARGE,
                    "the payload has " + size + " octets, and the limit is " + SdsSettings.MAX_MESSAGE_SIZE);
        } else if (message.toAlias().isPresent() && message.protection().isEndToEnd()) {
            refuse(
                    tracker,
                    Obstacle.NO_KEY,
                    "the server chooses who holds an alias, so a message to one cannot be protected from it");
        } else if (!messages.take(Records.size(message), false)) {
            refuse(
                    tracker,
                    Obstacle.QUEUE_FULL,
                    "the outbox holds its limit of " + Room.MAX_COUNT + " messages or " + Room.MAX_SIZE + " octets");
        } else {
            try {
                loop.execute(() -> accept(tracker, entry, open));
            } catch (RejectedExecutionException e) {
                refuse(tracker, Obstacle.CLOSED, "the client is closed");
            }
        }
    }

    /** A file on the media plane takes long and has one try, so it is recorded but goes past the queue. */
    void sendNow(Tracker tracker, Carrier mediaPlane) {
        OutboxEntry entry = OutboxEntry.of(tracker.message(), null, expiry(Duration.ZERO));
        messages.take(Records.size(entry.message()), true);
        record(tracker, entry, stored -> {
            Consumer<SendResult> ending = ending(entry, stored, false, tracker::answer);
            carrier.retryingOnce(
                            () -> sealer.send(composer.envelope(entry), Protection.Scheme.NONE, mediaPlane), () -> true)
                    .thenAccept(ending);
        });
        commits.flush();
    }

    /** 9.2.1.1 counts the data of all payloads, without their content types. */
    private int payloadSize(Message message) {
        int size = 0;
        for (Payload payload : composer.content(message)) {
            size += payload.data().length();
        }
        return size;
    }

    private boolean isLarge(OutboxEntry entry) {
        return entry.notification().isEmpty()
                && entry.message().file().isEmpty()
                && payloadSize(entry.message()) > settings.maxPayloadSize();
    }

    private Instant expiry(Duration lifetime) {
        return loop.now().plus(lifetime).truncatedTo(ChronoUnit.MILLIS);
    }

    private void refuse(Tracker tracker, Obstacle obstacle, String cause) {
        refuse(tracker, SendResult.notSent(obstacle, cause));
    }

    void refuse(Tracker tracker, SendResult result) {
        counters.count(result);
        tracker.stored(false);
        tracker.answer(result);
        listeners.deliver(tracker.message(), result, false);
    }

    private void accept(Tracker tracker, OutboxEntry entry, @Nullable Predicate<Message> open) {
        if (closed || (open != null && !open.test(entry.message()))) {
            messages.give(Records.size(entry.message()));
            refuse(tracker, Obstacle.CLOSED, closed ? "the client is closed" : "the session has ended");
        } else {
            record(tracker, entry, stored -> queue(entry, stored, false, tracker::answer));
            if (open != null) {
                // The session's BYE may be the very next task.
                commits.flush();
            }
        }
    }

    /** It may be a call for help, so it goes out even if this fails. */
    private void record(Tracker tracker, OutboxEntry entry, Consumer<Boolean> then) {
        start();
        commits.write("store", entry, same -> same.enqueue(entry, loop.now()), stored -> {
            tracker.stored(stored.isPresent());
            if (entry.message().dispositionRequest().isPresent()
                    || entry.message().file().isPresent()) {
                reports.track(tracker);
            }
            then.accept(stored.isPresent());
        });
    }

    /** Queues what an earlier run left, once, ahead of anything new. */
    void start() {
        if (started) {
            return;
        }
        started = true;
        for (OutboxEntry entry :
                store.get("read", "the outbox", MessageStore::outbox).orElse(List.of())) {
            room(entry).take(Records.size(entry.message()), true);
            queue(entry, true, true, result -> {});
        }
    }

    /** With {@code once}, it is recorded, and not sent if it has been before. */
    void sendNotification(Message about, Disposition disposition, boolean once) {
        start();
        OutboxEntry entry = OutboxEntry.of(about, disposition, expiry(NOTIFICATION_EXPIRY));
        if (about.from().isEmpty() || closed || !notifications.take(Records.size(about), false)) {
            String why = about.from().isEmpty()
                    ? "the server did not say who sent it"
                    : closed ? "the client is closed" : "the outbox is full";
            listeners.report(Problem.Kind.NOTIFICATION_FAILED, entry + ": " + why);
            return;
        }
        Consumer<Optional<Boolean>> send = isNew -> {
            if (isNew.orElse(true)) {
                queue(entry, isNew.isPresent(), false, result -> {});
            } else {
                notifications.give(Records.size(about));
            }
        };
        if (once) {
            commits.write("store", entry, same -> same.enqueue(entry, loop.now()), send);
        } else {
            send.accept(Optional.empty());
        }
        if (carrier.sessionOf(about).isPresent()) {
            commits.flush();
        }
    }

    private Room room(OutboxEntry entry) {
        return entry.notification().isPresent() ? notifications : messages;
    }

    private void queue(OutboxEntry entry, boolean stored, boolean restored, Consumer<SendResult> then) {
        outbox.add(entry, restored, isLarge(entry), ending(entry, stored, restored, then));
    }

    /** Counts the entry as on its way. The result is to be told how it ends. */
    private Consumer<SendResult> ending(
            OutboxEntry entry, boolean stored, boolean restored, Consumer<SendResult> then) {
        counters.outboxDepth.incrementAndGet();
        return outcome -> {
            boolean stays = stored && outcome instanceof SendResult.Queued;
            SendResult result = !stays && outcome instanceof SendResult.Queued
                    ? SendResult.unconfirmed("the client closed, and it was not stored")
                    : outcome;
            Runnable tell = () -> {
                ended(entry, result, restored);
                then.accept(result);
            };
            if (stored && !stays) {
                commits.write(
                        "record the result of",
                        entry,
                        same -> {
                            same.settle(entry, result);
                            return true;
                        },
                        settled -> tell.run());
            } else {
                tell.run();
            }
        };
    }

    private void ended(OutboxEntry entry, SendResult result, boolean restored) {
        room(entry).give(Records.size(entry.message()));
        counters.outboxDepth.decrementAndGet();
        if (entry.notification().isEmpty()) {
            counters.count(result);
            listeners.deliver(entry.message(), result, restored);
        } else if (!result.isAccepted() && !(result instanceof SendResult.Queued)) {
            listeners.report(Problem.Kind.NOTIFICATION_FAILED, entry + ": " + result);
        }
    }

    void setOnline(boolean online, boolean afterOutage) {
        outbox.setOnline(online, afterOutage);
    }

    void serverRestarted() {
        outbox.startGrace();
    }

    CompletableFuture<Void> idle() {
        commits.flush();
        return CompletableFuture.allOf(sealer.flush(), outbox.idle());
    }

    void close() {
        commits.stopGrouping();
        closed = true;
        outbox.close(settings.store().isDurable());
        reports.close();
    }
}
