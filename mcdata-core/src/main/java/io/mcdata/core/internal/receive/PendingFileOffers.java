package io.mcdata.core.internal.receive;

import io.mcdata.codec.DispositionType;
import io.mcdata.codec.Notification;
import io.mcdata.codec.PayloadType;
import io.mcdata.core.Download;
import io.mcdata.core.FileOffer;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.StoreException;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.carrier.FileSource;
import io.mcdata.core.internal.carrier.InboundChannel;
import io.mcdata.core.internal.carrier.ReceiveVerdict;
import io.mcdata.core.internal.config.SdsSettings;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.events.MetricsCounters;
import io.mcdata.core.internal.history.GroupCommit;
import io.mcdata.core.internal.history.GuardedStore;
import io.mcdata.core.internal.history.LeaseHolder;
import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.core.internal.util.StoreRules;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * The files that wait for an answer or are being downloaded (10.2.1.2). Each stays new in the store until it is
 * settled.
 */
public final class PendingFileOffers {
    private static final int MAX_OPEN = 1_000;

    private record FileId(Optional<McDataId> sender, UUID conversationId, UUID messageId) {
        static FileId of(Message message) {
            return new FileId(message.from(), message.conversationId(), message.messageId());
        }
    }

    final SdsSettings settings;
    final EventLoop loop;
    final DispositionSender notifier;
    final EventDispatcher listeners;
    final Executor futures;

    private final Carrier carrier;
    private final MetricsCounters counters;
    private final GroupCommit commits;
    private final LeaseHolder lease;
    private final Set<FileOfferState> open = new LinkedHashSet<>();
    private final ListenerRetries listenerRetries;

    /** A sender repeats a transfer that broke, and cannot tell that our user stopped it. */
    private final Set<FileId> cancelled = Collections.newSetFromMap(new BoundedMap<>(MAX_OPEN));

    private boolean stopped;

    public PendingFileOffers(
            SdsSettings settings,
            EventLoop loop,
            Carrier carrier,
            DispositionSender notifier,
            EventDispatcher listeners,
            Executor futures,
            MetricsCounters counters,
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
        listenerRetries = new ListenerRetries(loop, listeners);
    }

    void receive(Message message, InboundChannel origin, Consumer<ReceiveVerdict> answer) throws Rejection {
        boolean invited = origin.fileSource().isPresent();
        if (!invited
                && (message.payloads().size() != 1 || message.payloads().get(0).type() != PayloadType.FILEURL)) {
            throw Rejection.malformed("the request for file " + message.messageId() + " needs exactly one file URL");
        }
        FileSource source =
                origin.fileSource().or(carrier::contentServer).orElseThrow(() -> Rejection.unsupported("files"));
        if (open.size() >= MAX_OPEN && (invited || find(message).isEmpty())) {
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
        answer.accept(ReceiveVerdict.ACCEPTED);
        (isNew ? counters.received : counters.duplicates).increment();
        if (invited && cancelled.contains(FileId.of(message))) {
            source.answer(DispositionType.FILE_REJECTED);
        } else if (isNew || invited) {
            // A second INVITE means that the first transfer failed.
            offer(message, source, Duration.ZERO);
        } else {
            notifier.repeated(message);
            find(message).ifPresent(FileOfferState::wake);
        }
    }

    private Optional<FileOfferState> find(Message message) {
        FileId id = FileId.of(message);
        return open.stream()
                .filter(offer -> FileId.of(offer.message()).equals(id))
                .findFirst();
    }

    /** For a request that another run left in the store. A request that is open here already is left alone. */
    void recover(Message message, Instant since) {
        if (find(message).isPresent()) {
            return;
        }
        if (message.payloads().isEmpty()) {
            record(message, Download.failed("the client stopped during the transfer", false));
            listeners.report(Problem.Kind.TRANSFER_FAILED, message + ": the client stopped during the file's transfer");
        } else if (open.size() < MAX_OPEN
                && !listeners.fileTakers(message.application()).isEmpty()) {
            carrier.contentServer().ifPresent(source -> offer(message, source, Duration.between(since, loop.now())));
        }
    }

    private void offer(Message message, FileSource source, Duration age) {
        FileOfferState offer = new FileOfferState(this, message, source);
        open.add(offer);
        handOver(offer, listeners.fileTakers(message.application()), ListenerRetries.FIRST_GAP);
        offer.begin(age);
    }

    /** A listener that throws gets the offer again, even after its end: the file may have been saved meanwhile. */
    private void handOver(FileOfferState offer, List<Consumer<FileOffer>> takers, Duration gap) {
        Message message = offer.message();
        listeners.<FileOffer>deliver(message.conversationId(), offer, takers, threw -> {
            if (!threw.isEmpty()) {
                loop.offer(() -> listenerRetries.schedule(
                        StoreRules.size(message),
                        gap,
                        threw,
                        () -> listeners.fileTakers(message.application()),
                        (again, nextGap) -> handOver(offer, again, nextGap)));
            }
        });
    }

    void cancelled(Message message) {
        cancelled.add(FileId.of(message));
    }

    void settled(FileOfferState offer, Download how) {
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
        for (FileOfferState offer : List.copyOf(open)) {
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
    public void stop() {
        stopped = true;
        listenerRetries.stop();
        List.copyOf(open).forEach(FileOfferState::stop);
    }
}
