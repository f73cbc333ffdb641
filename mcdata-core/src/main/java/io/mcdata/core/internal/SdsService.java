package io.mcdata.core.internal;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.FileMetadata;
import io.mcdata.codec.Position;
import io.mcdata.core.FileData;
import io.mcdata.core.Message;
import io.mcdata.core.Metrics;
import io.mcdata.core.Problem;
import io.mcdata.core.Protection;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.InboundChannel;
import io.mcdata.core.internal.carrier.ReceiveVerdict;
import io.mcdata.core.internal.config.SdsSettings;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.events.MetricsCounters;
import io.mcdata.core.internal.events.TransferProgress;
import io.mcdata.core.internal.history.GroupCommit;
import io.mcdata.core.internal.history.LeaseHolder;
import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.core.internal.receive.DispositionSender;
import io.mcdata.core.internal.receive.MessageHandOver;
import io.mcdata.core.internal.receive.PendingFileOffers;
import io.mcdata.core.internal.receive.SdsReceiver;
import io.mcdata.core.internal.secure.ClientSecurity;
import io.mcdata.core.internal.secure.OutboundProtection;
import io.mcdata.core.internal.send.MessageComposer;
import io.mcdata.core.internal.send.SdsSender;
import io.mcdata.core.internal.send.SentFileState;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The service rules over one carrier. Methods are for the loop, unless they say otherwise. */
public final class SdsService {

    private final EventLoop loop;
    private final EventDispatcher listeners;
    private final MessageComposer composer;
    private final GroupCommit commits;
    private final LeaseHolder lease;
    private final SdsSender outbound;
    private final DispositionSender notifier;
    private final SdsReceiver inbound;
    private final MessageHandOver keeper;
    private final PendingFileOffers offers;
    private final OutboundProtection sealer;
    private final Executor futures;
    private final MetricsCounters counters = new MetricsCounters();
    private boolean started;

    public SdsService(
            SdsSettings settings,
            ClientSecurity security,
            EventLoop loop,
            Carrier carrier,
            EventDispatcher listeners,
            Executor futures) {

        this.loop = loop;
        this.listeners = listeners;
        composer = new MessageComposer(settings, loop);
        commits = new GroupCommit(settings.store(), loop, listeners);
        lease = new LeaseHolder(settings.store(), loop, listeners::report);
        outbound = new SdsSender(
                settings, security.sealer, loop, carrier, composer, listeners, futures, counters, commits, lease);
        notifier = new DispositionSender(settings, loop, outbound, composer, listeners, commits);
        offers = new PendingFileOffers(settings, loop, carrier, notifier, listeners, futures, counters, commits, lease);
        keeper = new MessageHandOver(settings, loop, notifier, listeners, offers, commits, lease);
        sealer = security.sealer;
        this.futures = futures;
        inbound = new SdsReceiver(
                settings, security.opener, notifier, outbound, listeners, keeper, offers, lease, counters, commits);
    }

    /** Takes up what an earlier run left in the store. Once that has succeeded, a call does nothing. */
    public void start() {
        if (!started) {
            outbound.outbox.start();
            keeper.start();
            started = true;
        }
    }

    /** The lease on the store, which has the client's instance ID once the service has started. */
    public LeaseHolder lease() {
        return lease;
    }

    /** The server has shown that it lost its state. Recipients are signing on again, so the outbox waits for them. */
    public void serverRestarted() {
        outbound.outbox.serverRestarted();
    }

    /** The client has moved to another server, so the waits that the last one asked for are over. */
    public void serverChanged() {
        outbound.outbox.serverChanged();
    }

    /** The outbox is sent only while the carrier is online. */
    public void setOnline(boolean online, boolean afterOutage) {
        if (online && afterOutage) {
            counters.reconnects.increment();
        }
        outbound.outbox.setOnline(online, afterOutage);
    }

    /** From any thread. */
    public Metrics metrics() {
        return counters.snapshot(listeners.depth());
    }

    /** From any thread. */
    public SentMessage send(ShortData data) {
        return outbound.send(data, null);
    }

    /** From any thread. The session is asked on the loop whether it is open to carry the message. */
    public SentMessage send(ShortData data, Predicate<Message> session) {
        return outbound.send(data, session);
    }

    /** From any thread. */
    public SentFileState prepare(FileData file, FileMetadata metadata) {
        Protection protection = sealer.plan(file.address());
        UUID conversationId = file.address().conversationId().orElseGet(UUID::randomUUID);
        UUID messageId = UUID.randomUUID();
        return new SentFileState(
                file,
                metadata,
                (known, url) -> composer.file(file, conversationId, messageId, protection, known, url),
                outbound,
                new TransferProgress(conversationId, metadata.size(), loop, listeners),
                futures);
    }

    /** From any thread. */
    public void markRead(Message message) {
        if (message.direction() != Message.Direction.RECEIVED) {
            throw new IllegalArgumentException("only a received message can be marked read");
        }
        try {
            loop.execute(() -> notifier.displayed(message));
        } catch (RejectedExecutionException e) {
            if (message.dispositionRequest()
                    .filter(DispositionRequest::includesRead)
                    .isPresent()) {
                listeners.report(Problem.Kind.NOTIFICATION_FAILED, "READ for " + message + ": the client is closed");
            }
        }
    }

    /** From any thread. */
    public void setPosition(@Nullable Position position) {
        composer.setPosition(position);
    }

    /** Calls {@code answer} once, which may be after a key exchange, and before any notification goes out. */
    public void receive(Envelope envelope, Consumer<ReceiveVerdict> answer) {
        receive(envelope, new InboundChannel() {}, answer);
    }

    public void receive(Envelope envelope, InboundChannel origin, Consumer<ReceiveVerdict> answer) {
        inbound.receive(envelope, origin, answer);
    }

    /** The first step of closing: from now on messages are turned away. */
    public void stopReceiving() {
        commits.stopGrouping();
        inbound.stop();
        keeper.stop();
        offers.stop();
    }

    /** The second: sends what TDU1 holds back, and completes when everything sent has its answer. */
    public CompletableFuture<Void> flush() {
        notifier.flush();
        return outbound.outbox.flush();
    }

    /** The last: nobody waits for a notification any longer. */
    public void close() {
        outbound.outbox.close();
        outbound.reports.close();
    }
}
