package io.mcdata.core.internal.send;

import io.mcdata.core.Disposition;
import io.mcdata.core.Message;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.Problem;
import io.mcdata.core.Protection;
import io.mcdata.core.SendResult;
import io.mcdata.core.SendResult.Obstacle;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.SipHeader;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.config.SdsSettings;
import io.mcdata.core.internal.config.ServiceRules;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.events.MetricsCounters;
import io.mcdata.core.internal.history.GroupCommit;
import io.mcdata.core.internal.history.GuardedStore;
import io.mcdata.core.internal.history.LeaseHolder;
import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.core.internal.outbox.OutboxItem;
import io.mcdata.core.internal.secure.OutboundProtection;
import io.mcdata.core.internal.util.QueueBudget;
import io.mcdata.core.internal.util.StoreRules;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Checks each outgoing message or notification, stores it and hands it to the outbox. */
public final class SdsSender {
    private static final Duration NOTIFICATION_EXPIRY = Duration.ofHours(24);

    public final DispositionMatcher reports;
    public final OutboxService outbox;
    private final SdsSettings settings;
    private final GroupCommit commits;
    private final OutboundProtection protection;
    private final EventLoop loop;
    private final Carrier carrier;
    private final MessageComposer composer;
    private final EventDispatcher listeners;
    private final Executor futures;
    private final MetricsCounters counters;

    public SdsSender(
            SdsSettings settings,
            OutboundProtection protection,
            EventLoop loop,
            Carrier carrier,
            MessageComposer composer,
            EventDispatcher listeners,
            Executor futures,
            MetricsCounters counters,
            GroupCommit commits,
            LeaseHolder lease) {
        this.commits = commits;
        this.settings = settings;
        this.protection = protection;
        this.loop = loop;
        this.composer = composer;
        this.listeners = listeners;
        this.futures = futures;
        this.counters = counters;
        this.carrier = carrier;
        outbox = new OutboxService(settings, protection, loop, carrier, composer, listeners, counters, commits, lease);
        reports = new DispositionMatcher(
                new GuardedStore(settings.store(), listeners), commits, loop, listeners, outbox::notified);
    }

    /** Queues short data, from any thread. A session that is given is first asked, on the loop, to carry the data. */
    public SentMessage send(ShortData data, @Nullable Predicate<Message> session) {
        SentMessageState sent =
                new SentMessageState(composer.message(data, protection.plan(data), session != null), futures);
        send(sent, data.headers(), data.expiry().orElse(settings.expiry()), session);
        return sent;
    }

    void send(SentMessageState sent, List<SipHeader> headers, Duration expiry, @Nullable Predicate<Message> session) {
        Message message = sent.message();
        int size = composer.payloadSize(message);
        if (size > SdsSettings.MAX_MESSAGE_SIZE) {
            refuse(
                    sent,
                    Obstacle.TOO_LARGE,
                    "the payload has " + size + " octets, and the limit is " + SdsSettings.MAX_MESSAGE_SIZE);
        } else if (message.toAlias().isPresent() && message.protection().isEndToEnd()) {
            refuse(
                    sent,
                    Obstacle.NO_KEY,
                    "the server chooses who holds an alias, so a message to one cannot be protected from it");
        } else if (message.isAdHoc() && carrier.isOffNetwork()) {
            refuse(sent, Obstacle.NOT_ALLOWED, "an ad hoc group needs a server, and this client is off the network");
        } else if (message.isAdHoc() && message.protection().isEndToEnd()) {
            refuse(
                    sent,
                    Obstacle.NO_KEY,
                    "an ad hoc group has no key, so a message to one cannot be protected; send it to each user");
        } else if (!outbox.messages.take(StoreRules.size(message), false)) {
            refuse(
                    sent,
                    Obstacle.QUEUE_FULL,
                    "the outbox holds its limit of " + QueueBudget.MAX_COUNT + " messages or " + QueueBudget.MAX_SIZE
                            + " octets");
        } else {
            OutboxItem item = newItem(message, null, headers, expiry, sent::answer);
            try {
                loop.execute(() -> accept(sent, item, session));
            } catch (RejectedExecutionException e) {
                refuse(sent, Obstacle.CLOSED, "the client is closed");
            }
        }
    }

    private OutboxItem newItem(
            Message message,
            @Nullable Disposition notification,
            List<SipHeader> headers,
            Duration expiry,
            Consumer<SendResult> then) {
        OutboxEntry entry = OutboxEntry.of(
                        message, notification, loop.now().plus(expiry).truncatedTo(ChronoUnit.MILLIS))
                .withForServer(!carrier.isOffNetwork())
                .withHeaders(headers);
        return new OutboxItem(entry, false, loop.elapsed().plus(expiry), then);
    }

    /**
     * Records a file for the media plane and sends the file past the queue, because such a transfer takes long and
     * repeats its own tries.
     */
    void sendNow(SentMessageState sent, List<SipHeader> headers, Carrier mediaPlane, SentFileState.Tries tries) {
        OutboxItem item = newItem(sent.message(), null, headers, Duration.ZERO, sent::answer);
        outbox.messages.take(StoreRules.size(sent.message()), true);
        record(sent, item, () -> outbox.sendNow(item, mediaPlane, tries));
        commits.flush();
    }

    private void refuse(SentMessageState sent, Obstacle obstacle, String cause) {
        refuse(sent, SendResult.notSent(obstacle, cause));
    }

    void refuse(SentMessageState sent, SendResult result) {
        counters.count(result);
        sent.stored(false);
        sent.answer(result);
        listeners.deliver(sent.message(), result, false);
    }

    private void accept(SentMessageState sent, OutboxItem item, @Nullable Predicate<Message> session) {
        // While the client is offline its documents may be out of date, so the message is judged when its turn comes.
        Optional<SendResult> forbidden =
                outbox.isOnline() ? refusal(sent.message(), session != null) : Optional.empty();
        if (forbidden.isPresent()) {
            outbox.messages.give(StoreRules.size(sent.message()));
            refuse(sent, forbidden.get());
        } else if (outbox.isClosed() || (session != null && !session.test(sent.message()))) {
            outbox.messages.give(StoreRules.size(sent.message()));
            refuse(sent, Obstacle.CLOSED, outbox.isClosed() ? "the client is closed" : "the session has ended");
        } else {
            record(sent, item, () -> outbox.queue(item));
            if (session != null) {
                // The session's BYE may be the very next task.
                commits.flush();
            }
        }
    }

    Optional<SendResult> refusal(Message message, boolean inSession) {
        return outbox.checks.refusal(message, inSession);
    }

    Optional<SendResult> unknownProtection(Message message) {
        return outbox.checks.unknownProtection(message);
    }

    /** The operator's limits and rights. */
    public ServiceRules rules() {
        return outbox.checks.rules();
    }

    Protection.Scheme schemeNow(Message message) {
        return protection.schemeNow(message);
    }

    /** Stores a message. It may be a call for help, so it goes out even if storing fails. */
    private void record(SentMessageState sent, OutboxItem item, Runnable then) {
        outbox.start();
        outbox.recorder.enqueue(item, isNew -> {
            sent.stored(item.stored);
            if (sent.message().dispositionRequest().isPresent()
                    || sent.message().file().isPresent()) {
                reports.track(sent);
            }
            then.run();
        });
    }

    /** With {@code once}, the notification is recorded, and is not sent if it has been before. */
    public void sendNotification(Message about, Disposition disposition, boolean once) {
        outbox.start();
        OutboxItem item = newItem(about, disposition, List.of(), NOTIFICATION_EXPIRY, result -> {});
        if (about.from().isEmpty() || outbox.isClosed() || !outbox.notifications.take(StoreRules.size(about), false)) {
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
                    outbox.notifications.give(StoreRules.size(about));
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
