package io.mcdata.core.internal.receive;

import io.mcdata.codec.DispositionType;
import io.mcdata.codec.Notification;
import io.mcdata.codec.PayloadType;
import io.mcdata.core.Download;
import io.mcdata.core.FileOffer;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.Protection;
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
import io.mcdata.core.internal.secure.InboundProtection;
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
 * Holds the file offers that wait for an answer or are being downloaded (TS 24.282 10.2.1.2). The store keeps each
 * offer as new until the offer has ended.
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
    final InboundProtection protection;
    final DispositionSender dispositionSender;
    final EventDispatcher dispatcher;
    final Executor futures;

    private final Carrier carrier;
    private final MetricsCounters counters;
    private final GroupCommit commits;
    private final LeaseHolder lease;
    private final Set<FileOfferState> open = new LinkedHashSet<>();
    private final ListenerRetries listenerRetries;

    /** The files that the user cancelled. A sender cannot tell that from a broken transfer, and so invites again. */
    private final Set<FileId> cancelled = Collections.newSetFromMap(new BoundedMap<>(MAX_OPEN));

    private boolean stopped;

    public PendingFileOffers(
            SdsSettings settings,
            InboundProtection protection,
            EventLoop loop,
            Carrier carrier,
            DispositionSender dispositionSender,
            EventDispatcher dispatcher,
            Executor futures,
            MetricsCounters counters,
            GroupCommit commits,
            LeaseHolder lease) {
        this.lease = lease;
        this.commits = commits;
        this.settings = settings;
        this.protection = protection;
        this.loop = loop;
        this.carrier = carrier;
        this.dispositionSender = dispositionSender;
        this.dispatcher = dispatcher;
        this.futures = futures;
        this.counters = counters;
        listenerRetries = new ListenerRetries(loop, dispatcher);
    }

    void receive(Message message, InboundChannel channel, Consumer<ReceiveVerdict> answer) throws Rejection {
        boolean invited = channel.fileSource().isPresent();
        if (!invited
                && (message.payloads().size() != 1 || message.payloads().get(0).type() != PayloadType.FILEURL)) {
            throw Rejection.malformed("the request for file " + message.messageId() + " needs exactly one file URL");
        }
        FileSource source =
                channel.fileSource().or(carrier::contentServer).orElseThrow(() -> Rejection.unsupported("files"));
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
        channel.brought(message);
        answer.accept(ReceiveVerdict.ACCEPTED);
        (isNew ? counters.received : counters.duplicates).increment();
        if (invited && cancelled.contains(FileId.of(message))) {
            source.answer(DispositionType.FILE_REJECTED);
        } else if (isNew || invited) {
            // A second INVITE means that the first transfer failed.
            offer(message, source, Duration.ZERO);
        } else {
            dispositionSender.repeated(message);
            find(message).ifPresent(FileOfferState::wake);
        }
    }

    private Optional<FileOfferState> find(Message message) {
        FileId id = FileId.of(message);
        return open.stream()
                .filter(offer -> FileId.of(offer.message).equals(id))
                .findFirst();
    }

    /**
     * Offers again a file whose request another run left in the store, unless that offer is already open here. A
     * transfer by MSRP cannot be taken up, and is recorded as failed.
     */
    void recover(Message message, Instant since) {
        if (find(message).isPresent()) {
            return;
        }
        if (message.payloads().isEmpty()) {
            record(message, Download.failed("the client stopped during the transfer", false));
            dispatcher.report(
                    Problem.Kind.TRANSFER_FAILED, message + ": the client stopped during the file's transfer");
        } else if (open.size() < MAX_OPEN
                && !dispatcher.fileListeners(message.application()).isEmpty()) {
            carrier.contentServer().ifPresent(source -> offer(message, source, Duration.between(since, loop.now())));
        }
    }

    private void offer(Message message, FileSource source, Duration age) {
        FileOfferState offer = new FileOfferState(this, message, source);
        open.add(offer);
        handOver(offer, dispatcher.fileListeners(message.application()), ListenerRetries.FIRST_GAP);
        offer.begin(age);
    }

    /**
     * Gives an offer to the file listeners. A listener that throws gets the offer again, even if the offer has ended,
     * because the file may have been saved meanwhile.
     */
    private void handOver(FileOfferState offer, List<Consumer<FileOffer>> listeners, Duration gap) {
        Message message = offer.message;
        dispatcher.<FileOffer>deliver(message.conversationId(), offer, listeners, threw -> {
            if (!threw.isEmpty()) {
                loop.offer(() -> listenerRetries.schedule(
                        StoreRules.size(message),
                        gap,
                        threw,
                        () -> dispatcher.fileListeners(message.application()),
                        (again, nextGap) -> handOver(offer, again, nextGap)));
            }
        });
    }

    void cancelled(Message message) {
        cancelled.add(FileId.of(message));
    }

    /** Gives the stored request the saved file's protection. A failure of the store is only reported. */
    void recordProtection(Message message, Protection fileProtection) {
        new GuardedStore(settings.store(), dispatcher)
                .run("record the protection of", message, store -> store.recordProtection(message, fileProtection));
    }

    void settled(FileOfferState offer, Download result) {
        open.remove(offer);
        record(offer.message, result);
    }

    /**
     * Marks an ended offer as handed over. Its notifications are committed first, because a crash after the mark would
     * lose them, whereas an offer that is still new sends them again.
     */
    private void record(Message message, Download result) {
        commits.flush();
        new GuardedStore(settings.store(), dispatcher)
                .run("mark", message, store -> store.markHandedOver(message, result.toString()));
    }

    /** Ends the offers of a file that, by the server's notification, has expired or was deleted. */
    void gone(Notification notice) {
        for (FileOfferState offer : List.copyOf(open)) {
            if (offer.message.messageId().equals(notice.messageId())
                    && offer.message.conversationId().equals(notice.conversationId())) {
                offer.withdraw(
                        notice.disposition() == DispositionType.FILE_EXPIRED ? "it has expired" : "it was deleted");
            }
        }
    }

    boolean isStopped() {
        return stopped;
    }

    /** Lets no further download start, and gives up those that wait for their next try. */
    public void stop() {
        stopped = true;
        listenerRetries.stop();
        List.copyOf(open).forEach(FileOfferState::stop);
    }
}
