package io.mcdata.core.internal;

import io.mcdata.codec.DispositionType;
import io.mcdata.codec.Notification;
import io.mcdata.codec.PayloadType;
import io.mcdata.core.Download;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.StoreException;
import io.mcdata.core.internal.history.LeaseHolder;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * The files that wait for an answer or are being downloaded (10.2.1.2). Each stays new in the store until it is
 * settled.
 */
final class Offers {
    private static final int MAX_OPEN = 1_000;

    final SdsSettings settings;
    final Loop loop;
    final Notifier notifier;
    final Listeners listeners;
    final Executor futures;

    private final Carrier carrier;
    private final Counters counters;
    private final GroupCommit commits;
    private final LeaseHolder lease;
    private final Set<Offer> open = new LinkedHashSet<>();
    private boolean stopped;

    Offers(
            SdsSettings settings,
            Loop loop,
            Carrier carrier,
            Notifier notifier,
            Listeners listeners,
            Executor futures,
            Counters counters,
            GroupCommit commits,
            LeaseHolder lease) {
        this.lease = lease;
        this.commits = commits;
        this.settings = settings;
        this.loop = loop;
        this.carrier = carrier;
        this.notifier = notifier;
        this.listeners = listeners;
        this.futures = futures;
        this.counters = counters;
    }

    void receive(Message message, Origin origin, Consumer<Verdict> answer) throws Rejection {
        boolean invited = origin.fileSource().isPresent();
        if (!invited
                && (message.payloads().size() != 1 || message.payloads().get(0).type() != PayloadType.FILEURL)) {
            throw Rejection.malformed("the request for file " + message.messageId() + " needs exactly one file URL");
        }
        FileSource source =
                origin.fileSource().or(carrier::contentServer).orElseThrow(() -> Rejection.unsupported("files"));
        if (open.size() >= MAX_OPEN) {
            throw Rejection.turnedAway(message + ": " + MAX_OPEN + " files are waiting for an answer");
        }
        commits.flush();
        boolean isNew;
        try {
            isNew = lease.add(message);
        } catch (StoreException | RuntimeException e) {
            throw Rejection.turnedAway(message + ": " + e.getMessage());
        }
        origin.brought(message);
        answer.accept(Verdict.ACCEPTED);
        (isNew ? counters.received : counters.duplicates).increment();
        // A second INVITE means that the first transfer failed.
        if (isNew || invited) {
            offer(message, source, loop.now());
        } else {
            notifier.repeated(message);
        }
    }

    /** For one that an earlier run left. */
    void recover(Message message, Instant since) {
        if (message.payloads().isEmpty()) {
            record(message, Download.failed("the client stopped during the transfer", false));
            listeners.report(Problem.Kind.TRANSFER_FAILED, message + ": the client stopped during the file's transfer");
        } else if (open.size() < MAX_OPEN
                && !listeners.fileTakers(message.application()).isEmpty()) {
            carrier.contentServer().ifPresent(source -> offer(message, source, since));
        }
    }

    private void offer(Message message, FileSource source, Instant since) {
        Offer offer = new Offer(this, message, source);
        open.add(offer);
        listeners.deliver(message.conversationId(), offer, listeners.fileTakers(message.application()));
        offer.begin(since);
    }

    void settled(Offer offer, Download how) {
        open.remove(offer);
        record(offer.message(), how);
    }

    /** After its notifications: a file that is still new earns them again after a crash. */
    private void record(Message message, Download how) {
        commits.flush();
        new GuardedStore(settings.store(), listeners)
                .run("mark", message, store -> store.markHandedOver(message, how.toString()));
    }

    /** The server no longer holds the file. */
    void gone(Notification notice) {
        for (Offer offer : List.copyOf(open)) {
            if (offer.message().messageId().equals(notice.messageId())
                    && offer.message().conversationId().equals(notice.conversationId())) {
                offer.withdraw(
                        notice.disposition() == DispositionType.FILE_EXPIRED ? "it has expired" : "it was deleted");
            }
        }
    }

    boolean isStopped() {
        return stopped;
    }

    /** No download starts from now on. */
    void stop() {
        stopped = true;
    }
}
