package io.mcdata.core.internal;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.FileMetadata;
import io.mcdata.codec.Position;
import io.mcdata.core.FileData;
import io.mcdata.core.Message;
import io.mcdata.core.Metrics;
import io.mcdata.core.Problem;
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
import io.mcdata.core.internal.gmk.GroupKeyWaits;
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

/**
 * Wires the sending and receiving of short data and files to one carrier. Call its methods on the event loop, unless a
 * method says otherwise.
 */
public final class SdsService {

    private final EventLoop loop;
    private final EventDispatcher dispatcher;
    private final MessageComposer composer;
    private final GroupCommit commits;
    private final LeaseHolder lease;
    private final SdsSender sender;
    private final DispositionSender dispositionSender;
    private final SdsReceiver receiver;
    private final MessageHandOver handOver;
    private final PendingFileOffers offers;
    private final OutboundProtection outboundProtection;
    private final GroupKeyWaits groupKeyWaits;
    private final Executor futures;
    private final MetricsCounters counters = new MetricsCounters();
    private boolean started;

    public SdsService(
            SdsSettings settings,
            ClientSecurity security,
            EventLoop loop,
            Carrier carrier,
            EventDispatcher dispatcher,
            Executor futures) {

        this.loop = loop;
        this.dispatcher = dispatcher;
        composer = new MessageComposer(settings, loop);
        commits = new GroupCommit(settings.store(), loop, dispatcher);
        lease = new LeaseHolder(settings.store(), loop, dispatcher::report);
        sender = new SdsSender(
                settings, security.outbound, loop, carrier, composer, dispatcher, futures, counters, commits, lease);
        dispositionSender = new DispositionSender(settings, loop, sender, composer, dispatcher, commits);
        offers = new PendingFileOffers(
                settings,
                security.inbound,
                loop,
                carrier,
                dispositionSender,
                dispatcher,
                futures,
                counters,
                commits,
                lease);
        handOver = new MessageHandOver(settings, loop, dispositionSender, dispatcher, offers, commits, lease);
        outboundProtection = security.outbound;
        groupKeyWaits = security.groupKeyWaits;
        this.futures = futures;
        receiver = new SdsReceiver(
                settings,
                security.inbound,
                dispositionSender,
                sender,
                dispatcher,
                handOver,
                offers,
                lease,
                counters,
                commits);
    }

    /** Takes up the outbox and the new messages that an earlier run left. After one success, a call does nothing. */
    public void start() {
        if (!started) {
            sender.outbox.start();
            handOver.start();
            started = true;
        }
    }

    /** The lease on the store, which has the client's instance ID once the service has started. */
    public LeaseHolder lease() {
        return lease;
    }

    /** Tells the outbox that the server has lost its state, so that messages wait for recipients to sign on again. */
    public void serverRestarted() {
        sender.outbox.serverRestarted();
    }

    /**
     * Tells the outbox that the client has moved to another server, which ends the waits that the old one asked for.
     */
    public void serverChanged() {
        sender.outbox.serverChanged();
    }

    /** Tells the outbox that the operator's limits have changed. */
    public void rulesChanged() {
        sender.outbox.rulesChanged();
    }

    /** Tells the outbox that group keys have come, so that the messages which wait for a key go now. */
    public void keysChanged() {
        sender.outbox.keysChanged();
    }

    /** Starts or pauses the outbox, which sends only while the carrier is online. */
    public void setOnline(boolean online, boolean afterOutage) {
        if (online && afterOutage) {
            counters.reconnects.increment();
        }
        sender.outbox.setOnline(online, afterOutage);
    }

    /** Returns a snapshot of the counters. Any thread may call this. */
    public Metrics metrics() {
        return counters.snapshot(dispatcher.depth());
    }

    /** Stores the message and puts it in the outbox. Any thread may call this. */
    public SentMessage send(ShortData data) {
        return sender.send(data, null);
    }

    /**
     * Sends a message of an SDS session. Any thread may call this.
     *
     * @param session is asked, on the event loop, whether the session is open to carry the message
     */
    public SentMessage send(ShortData data, Predicate<Message> session) {
        return sender.send(data, session);
    }

    /** Gives a file its IDs and the state that its sender will fill in. Any thread may call this. */
    public SentFileState prepare(FileData file, FileMetadata metadata) {
        UUID conversationId = file.address().conversationId().orElseGet(UUID::randomUUID);
        UUID messageId = UUID.randomUUID();
        return new SentFileState(
                file,
                metadata,
                outboundProtection.plan(file.address()),
                (known, url, protection) -> composer.file(file, conversationId, messageId, protection, known, url),
                sender,
                new TransferProgress(conversationId, metadata.size(), loop, dispatcher),
                futures);
    }

    /** Sends READ, or DELIVERED AND READ, if the sender asked for that. Any thread may call this. */
    public void markRead(Message message) {
        if (message.direction() != Message.Direction.RECEIVED) {
            throw new IllegalArgumentException("only a received message can be marked read");
        }
        try {
            loop.execute(() -> dispositionSender.displayed(message));
        } catch (RejectedExecutionException e) {
            if (message.dispositionRequest()
                    .filter(DispositionRequest::includesRead)
                    .isPresent()) {
                dispatcher.report(Problem.Kind.NOTIFICATION_FAILED, "READ for " + message + ": the client is closed");
            }
        }
    }

    /** Sets the position for the User location IE. Any thread may call this. */
    public void setPosition(@Nullable Position position) {
        composer.setPosition(position);
    }

    /**
     * Handles a received request. Calls {@code answer} once, possibly after a key exchange, and always before a
     * notification goes out.
     */
    public void receive(Envelope envelope, Consumer<ReceiveVerdict> answer) {
        receive(envelope, new InboundChannel() {}, answer);
    }

    public void receive(Envelope envelope, InboundChannel channel, Consumer<ReceiveVerdict> answer) {
        receiver.receive(envelope, channel, answer);
    }

    /** Turns further messages away. This is the first step of closing. */
    public void stopReceiving() {
        commits.stopGrouping();
        receiver.stop();
        groupKeyWaits.close();
        handOver.stop();
        offers.stop();
    }

    /**
     * Sends the notifications that timer TDU1 holds back, and completes when every request that has left has its
     * answer. This is the second step of closing.
     */
    public CompletableFuture<Void> flush() {
        dispositionSender.flush();
        return sender.outbox.flush();
    }

    /** Closes the outbox, and ends the waits for notifications. This is the last step of closing. */
    public void close() {
        sender.outbox.close();
        sender.reports.close();
    }
}
