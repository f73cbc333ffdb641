package io.mcdata.core.internal;

import io.mcdata.core.Disposition;
import io.mcdata.core.Message;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.SendResult.Obstacle;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.internal.history.LeaseHolder;
import io.mcdata.core.internal.secure.Sealer;
import io.mcdata.core.internal.send.OutboxItem;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Takes what the application and the receiving side want sent: checks it, stores it and hands it to the outbox. */
final class Outbound {
    private static final Duration NOTIFICATION_EXPIRY = Duration.ofHours(24);

    final Reports reports;
    final OutboxService outbox;
    private final SdsSettings settings;
    private final GroupCommit commits;
    private final Sealer sealer;
    private final Loop loop;
    private final Carrier carrier;
    private final Composer composer;
    private final Listeners listeners;
    private final Executor futures;
    private final Counters counters;

    Outbound(
            SdsSettings settings,
            Sealer sealer,
            Loop loop,
            Carrier carrier,
            Composer composer,
            Listeners listeners,
            Executor futures,
            Counters counters,
            GroupCommit commits,
            LeaseHolder lease) {
        this.commits = commits;
        this.settings = settings;
        this.sealer = sealer;
        this.loop = loop;
        this.composer = composer;
        this.listeners = listeners;
        this.futures = futures;
        this.counters = counters;
        this.carrier = carrier;
        outbox = new OutboxService(settings, sealer, loop, carrier, composer, listeners, counters, commits, lease);
        reports =
                new Reports(new GuardedStore(settings.store(), listeners), commits, loop, listeners, outbox::notified);
    }

    /** From any thread. A session, if there is one, is told of the message first, on the loop. */
    SentMessage send(ShortData data, @Nullable Predicate<Message> session) {
        Tracker tracker = new Tracker(composer.message(data, sealer.plan(data), session != null), futures);
        send(tracker, data.expiry().orElse(settings.expiry()), session);
        return tracker;
    }

    void send(Tracker tracker, Duration expiry, @Nullable Predicate<Message> session) {
        Message message = tracker.message();
        int size = composer.payloadSize(message);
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
        } else if (!outbox.messages.take(Records.size(message), false)) {
            refuse(
                    tracker,
                    Obstacle.QUEUE_FULL,
                    "the outbox holds its limit of " + Room.MAX_COUNT + " messages or " + Room.MAX_SIZE + " octets");
        } else {
            OutboxItem item = newItem(message, null, expiry, tracker::answer);
            try {
                loop.execute(() -> accept(tracker, item, session));
            } catch (RejectedExecutionException e) {
                refuse(tracker, Obstacle.CLOSED, "the client is closed");
            }
        }
    }

    private OutboxItem newItem(
            Message message, @Nullable Disposition notification, Duration expiry, Consumer<SendResult> then) {
        OutboxEntry entry = OutboxEntry.of(
                        message, notification, loop.now().plus(expiry).truncatedTo(ChronoUnit.MILLIS))
                .withForServer(!carrier.isOffNetwork());
        return new OutboxItem(entry, false, loop.elapsed().plus(expiry), then);
    }

    /** A file on the media plane takes long and repeats its own tries, so it is recorded but goes past the queue. */
    void sendNow(Tracker tracker, Carrier mediaPlane, OutgoingFile.Tries tries) {
        OutboxItem item = newItem(tracker.message(), null, Duration.ZERO, tracker::answer);
        outbox.messages.take(Records.size(tracker.message()), true);
        record(tracker, item, () -> outbox.sendNow(item, mediaPlane, tries));
        commits.flush();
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

    private void accept(Tracker tracker, OutboxItem item, @Nullable Predicate<Message> session) {
        if (outbox.isClosed() || (session != null && !session.test(tracker.message()))) {
            outbox.messages.give(Records.size(tracker.message()));
            refuse(tracker, Obstacle.CLOSED, outbox.isClosed() ? "the client is closed" : "the session has ended");
        } else {
            record(tracker, item, () -> outbox.queue(item));
            if (session != null) {
                // The session's BYE may be the very next task.
                commits.flush();
            }
        }
    }

    /** Stores a message. It may be a call for help, so it goes out even if storing fails. */
    private void record(Tracker tracker, OutboxItem item, Runnable then) {
        outbox.start();
        outbox.recorder.enqueue(item, isNew -> {
            tracker.stored(item.stored);
            if (tracker.message().dispositionRequest().isPresent()
                    || tracker.message().file().isPresent()) {
                reports.track(tracker);
            }
            then.run();
        });
    }

    /** With {@code once}, the notification is recorded, and is not sent if it has been before. */
    void sendNotification(Message about, Disposition disposition, boolean once) {
        outbox.start();
        OutboxItem item = newItem(about, disposition, NOTIFICATION_EXPIRY, result -> {});
        if (about.from().isEmpty() || outbox.isClosed() || !outbox.notifications.take(Records.size(about), false)) {
            String why = about.from().isEmpty()
                    ? "the server did not say who sent it"
                    : outbox.isClosed() ? "the client is closed" : "the outbox is full";
            listeners.report(Problem.Kind.NOTIFICATION_FAILED, item.entry + ": " + why);
            return;
        }
        if (once) {
            outbox.recorder.enqueue(item, isNew -> {
                if (isNew) {
                    outbox.queue(item);
                } else {
                    outbox.notifications.give(Records.size(about));
                }
            });
        } else {
            outbox.queue(item);
        }
        if (carrier.sessionOf(about).isPresent()) {
            commits.flush();
        }
    }
}
