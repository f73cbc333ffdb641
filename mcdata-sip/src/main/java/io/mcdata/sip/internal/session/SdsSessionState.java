package io.mcdata.sip.internal.session;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.Octets;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.ReleaseNotice;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.Subscription;
import io.mcdata.core.Urgency;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.FunctionalAliases;
import io.mcdata.core.internal.carrier.InboundChannel;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.internal.media.IncomingInvite;
import io.mcdata.sip.internal.media.MediaPlane;
import io.mcdata.sip.internal.media.MsrpDialog;
import io.mcdata.sip.internal.media.MsrpMessageCollector;
import io.mcdata.sip.internal.media.OutgoingInvite;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.procedure.RequestComposer;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.ua.Outcome;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One SDS session (TS 24.282 9.2.4). Any thread may call the public methods. The other methods run on the event loop.
 */
final class SdsSessionState implements SdsSession, InboundChannel {
    private static final int MAX_REMEMBERED = 10_000;

    private final SdsSessions sessions;
    private final ProcedureContext context;
    private final MsrpMessageCollector collector;
    private final McDataId peer;
    private final FunctionalAliases own;
    private final boolean secure;
    private final SessionUrgency urgency;
    private final CompletableFuture<ReleaseNotice> release = new CompletableFuture<>();
    private final UUID conversation = UUID.randomUUID();
    private final Map<List<?>, Boolean> messages = Collections.synchronizedMap(new BoundedMap<>(MAX_REMEMBERED));
    private final CompletableFuture<SendResult> opened = new CompletableFuture<>();
    private final CompletableFuture<String> ended = new CompletableFuture<>();

    /** Has the same result as {@code opened}, but completes on the event loop. */
    private final CompletableFuture<SendResult> ready = new CompletableFuture<>();

    /** The INVITE's description of the other side, which applies to each message from that side. */
    private volatile Envelope head;

    private CompletableFuture<SendResult> turn = ready;
    private @Nullable MsrpDialog transfer;
    private @Nullable Octets keyInInvite;
    private int unanswered;
    private long unansweredOctets;

    /**
     * Whether a protected message has come. An invitation under a group key or a pre-shared key does not show that the
     * session is protected.
     */
    private volatile boolean seenProtected;

    private boolean closing;

    SdsSessionState(
            SdsSessions sessions,
            McDataId peer,
            FunctionalAliases own,
            boolean secure,
            Envelope head,
            SessionUrgency urgency) {
        this.urgency = urgency;
        this.sessions = sessions;
        this.peer = peer;
        this.own = own;
        this.secure = secure;
        this.head = head;
        context = sessions.context;
        collector = new MsrpMessageCollector(
                context.media(), true, (parts, then) -> sessions.delivery.deliver(() -> envelope(parts), this, then));
    }

    /** Sends the INVITE. This method is called again after a redirection or a new service authorisation. */
    void dial(OutgoingInvite dialling, @Nullable Octets key, Consumer<Outcome> then) {
        if (closing) {
            then.accept(new Outcome.Unsent(SendResult.Obstacle.CANCELLED, "it was cancelled"));
            return;
        }
        try {
            keyInInvite = key;
            transfer = context.media().dial(dialling, collector);
            follow(transfer);
            transfer.answered().thenAccept(outcome -> {
                if (outcome.isSuccess()) {
                    urgency.accepted(dialling.parts());
                }
            });
            transfer.opened().thenAccept(outcome -> {
                context.composer()
                        .holder(outcome)
                        .ifPresent(holder -> head = new Envelope(
                                holder, null, null, null, List.of(), null, null, new FunctionalAliases(peer, null)));
                then.accept(outcome);
            });
        } catch (MediaPlane.Unavailable e) {
            then.accept(e.outcome);
        }
    }

    void answer(IncomingInvite invite) {
        transfer = invite.answer(MediaPlane.MAX_MESSAGE, collector).orElse(null);
        if (transfer == null) {
            failed(SendResult.notSent(
                    SendResult.Obstacle.CANCELLED, invite.withdrawn().getNow("")));
        } else {
            follow(transfer);
            transfer.opened().thenAccept(outcome -> answered(SendResults.of(outcome)));
        }
    }

    private void follow(MsrpDialog dialog) {
        dialog.signalling.onUpdate(urgency::received);
        dialog.signalling.onRelease(
                notice -> ClientThreads.complete(context.futures(), release, notice), () -> unansweredOctets);
    }

    void answered(SendResult result) {
        if (!result.isAccepted()) {
            failed(result);
            return;
        }
        ClientThreads.complete(context.futures(), opened, result);
        requireNonNull(transfer).ended().thenAccept(cause -> {
            closing = true;
            collector.flush();
            sessions.forget(this);
            ClientThreads.complete(
                    context.futures(), ended, cause.isEmpty() ? "we ended the session" : Printable.line(cause));
        });
        ready.complete(result);
    }

    void failed(SendResult result) {
        closing = true;
        ready.complete(result);
        tell(result);
        closeIfIdle();
    }

    /** Completes the application's futures for a session that never opens. Any thread may call this method. */
    void tell(SendResult failure) {
        ClientThreads.complete(context.futures(), opened, failure);
        ClientThreads.complete(context.futures(), ended, failure.toString());
    }

    /**
     * Joins a message's parts with the INVITE's description. In a group only the Sender IE names the sender, and the
     * inviter's alias and key apply only to the inviter's messages.
     */
    private Envelope envelope(List<Body> parts) throws MalformedBodyException {
        Envelope binary = RequestParts.of(parts).toEnvelope(null);
        Envelope from = head;
        boolean byInviter = from.group() == null
                || (from.sender() != null
                        && binary.signalling().stream()
                                .allMatch(each -> RequestParts.senderIe(each).equals(Optional.of(from.sender()))));
        return new Envelope(
                byInviter ? from.sender() : null,
                null,
                from.group(),
                from.controllerPsi(),
                binary.signalling(),
                binary.data(),
                binary.mikey() == null && binary.data() != null && byInviter ? from.mikey() : binary.mikey(),
                byInviter ? from.aliases() : FunctionalAliases.NONE,
                List.of(),
                urgency.current(),
                from.adHoc());
    }

    @Override
    public void brought(Message message) {
        messages.put(key(message), true);
        seenProtected |= message.protection().isEndToEnd();
    }

    /** Identifies a message. The sender is part of the key, because any sender can choose any IDs. */
    private static List<?> key(Message message) {
        return List.of(message.direction(), message.from(), message.conversationId(), message.messageId());
    }

    /**
     * Returns the carrier that sends in this session, or empty if the session has ended. A session that never opened
     * keeps a carrier for our own messages, which refuses them.
     */
    Optional<Carrier> carrierFor(Message message) {
        boolean refusing = ready.isDone() && !ready.join().isAccepted();
        if (refusing
                ? message.direction() == Message.Direction.RECEIVED
                : ready.isDone() && !requireNonNull(transfer).isOpen()) {
            return Optional.empty();
        }
        return Optional.of(envelope -> {
            // Stages that wait on the same future run in no set order, so each message waits on the previous message.
            CompletableFuture<SendResult> result = new CompletableFuture<>();
            turn = turn.thenApply(opening -> {
                transmit(opening, message.messageId(), envelope).thenAccept(result::complete);
                return opening;
            });
            return result;
        });
    }

    private CompletableFuture<SendResult> transmit(SendResult opening, UUID messageId, Envelope envelope) {
        if (!opening.isAccepted()) {
            return CompletableFuture.completedFuture(
                    opening instanceof SendResult.Refused refused
                                    && refused.warning().isPresent()
                            ? opening
                            : SendResult.notSent(
                                    SendResult.Obstacle.CANCELLED, "the session did not open: " + opening));
        }
        Envelope bare =
                Objects.equals(envelope.mikey(), keyInInvite) ? envelope.withData(envelope.data(), null) : envelope;
        List<Body> parts = RequestComposer.binary(bare);
        int octets = bare.size();
        unansweredOctets += octets;
        return requireNonNull(transfer)
                .send(
                        "the message " + messageId,
                        parts.size() == 1
                                ? parts.get(0)
                                : context.signOn().steps.requests.pack(parts))
                .whenComplete((outcome, thrown) -> unansweredOctets -= octets)
                .thenApply(SendResults::of);
    }

    @Override
    public McDataId peer() {
        return peer;
    }

    @Override
    public CompletableFuture<SendResult> opened() {
        return opened.copy();
    }

    @Override
    public ShortData.Builder message() {
        ShortData.Builder data = head.group() != null
                ? ShortData.toGroup(peer)
                : own.to() != null ? ShortData.toAlias(peer) : ShortData.to(peer);
        Optional.ofNullable(own.from()).ifPresent(data::fromAlias);
        return (secure || seenProtected ? data.secure() : data).conversation(conversation);
    }

    @Override
    public SentMessage send(ShortData data) {
        Envelope other = head;
        boolean toUser = other.group() == null
                && !data.isGroup()
                && (other.sender() == null || data.target().equals(other.sender()));
        if (!toUser && !(data.target().equals(peer) && data.isGroup() == (other.group() != null))) {
            throw new IllegalArgumentException("this session is with " + peer + ", not " + data.target());
        }
        if (secure && !data.isSecure()) {
            throw new IllegalArgumentException("this session is protected; start from its message()");
        }
        CompletableFuture<SentMessage> handle = new CompletableFuture<>();
        SentMessage sent = sessions.service.get().send(data, message -> {
            if (closing) {
                return false;
            }
            brought(message);
            unanswered++;
            handle.thenCompose(SentMessage::result)
                    .thenRun(() -> context.loop().offer(() -> {
                        unanswered--;
                        closeIfIdle();
                    }));
            return true;
        });
        handle.complete(sent);
        return sent;
    }

    @Override
    public boolean carried(Message message) {
        return messages.containsKey(key(message));
    }

    @Override
    public Urgency urgency() {
        return urgency.current();
    }

    @Override
    public Subscription onUrgency(Consumer<Urgency> listener) {
        return urgency.onChange(listener);
    }

    @Override
    public CompletableFuture<SendResult> changeUrgency(Urgency.Level level) {
        return urgency.change(level, ready, () -> requireNonNull(transfer));
    }

    @Override
    public CompletableFuture<ReleaseNotice> releaseAnnounced() {
        return release.copy();
    }

    @Override
    public CompletableFuture<String> ended() {
        return ended.copy();
    }

    @Override
    public void close() {
        context.loop().offer(() -> {
            closing = true;
            if (transfer != null && !transfer.answered().isDone()) {
                transfer.cancel();
            }
            closeIfIdle();
            // A message that the outbox still holds after the timeout, as while we are offline, goes standalone later.
            if (unanswered > 0 && transfer != null) {
                context.loop().schedule(context.settings().timeout(), transfer::finish);
            }
        });
    }

    private void closeIfIdle() {
        if (closing && unanswered == 0) {
            if (transfer != null) {
                transfer.finish();
            }
            if (ready.isDone() && !ready.join().isAccepted()) {
                sessions.forget(this);
            }
        }
    }

    @Override
    public String toString() {
        return "the session with " + peer;
    }
}
