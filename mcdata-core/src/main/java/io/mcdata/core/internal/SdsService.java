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
import io.mcdata.core.internal.history.LeaseHolder;
import io.mcdata.core.internal.secure.Sealer;
import io.mcdata.core.internal.secure.Security;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The service rules over one carrier. Methods are for the loop, unless they say otherwise. */
public final class SdsService {

    private final Loop loop;
    private final Listeners listeners;
    private final Composer composer;
    private final GroupCommit commits;
    private final LeaseHolder lease;
    private final Outbound outbound;
    private final Notifier notifier;
    private final Inbound inbound;
    private final Keeper keeper;
    private final Offers offers;
    private final Sealer sealer;
    private final Executor futures;
    private final Counters counters = new Counters();
    private boolean started;

    public SdsService(
            SdsSettings settings,
            Security security,
            Loop loop,
            Carrier carrier,
            Listeners listeners,
            Executor futures) {

        this.loop = loop;
        this.listeners = listeners;
        composer = new Composer(settings, loop);
        commits = new GroupCommit(settings.store(), loop, listeners);
        lease = new LeaseHolder(settings.store(), loop, listeners::report);
        outbound = new Outbound(
                settings, security.sealer, loop, carrier, composer, listeners, futures, counters, commits, lease);
        notifier = new Notifier(settings, loop, outbound, composer, listeners, commits);
        offers = new Offers(settings, loop, carrier, notifier, listeners, futures, counters, commits, lease);
        keeper = new Keeper(settings, loop, notifier, listeners, offers, commits, lease);
        sealer = security.sealer;
        this.futures = futures;
        inbound = new Inbound(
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
    public OutgoingFile prepare(FileData file, FileMetadata metadata) {
        Protection protection = sealer.plan(file.address());
        UUID conversationId = file.address().conversationId().orElseGet(UUID::randomUUID);
        UUID messageId = UUID.randomUUID();
        return new OutgoingFile(
                file,
                metadata,
                (known, url) -> composer.file(file, conversationId, messageId, protection, known, url),
                outbound,
                new Progress(conversationId, metadata.size(), loop, listeners),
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
    public void receive(Envelope envelope, Consumer<Verdict> answer) {
        receive(envelope, new Origin() {}, answer);
    }

    public void receive(Envelope envelope, Origin origin, Consumer<Verdict> answer) {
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
