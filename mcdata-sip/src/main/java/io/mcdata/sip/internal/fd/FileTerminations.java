package io.mcdata.sip.internal.fd;

import io.mcdata.codec.FdHttpTermination;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.MessageType;
import io.mcdata.codec.PayloadType;
import io.mcdata.core.FileStop;
import io.mcdata.core.FileWithdrawal;
import io.mcdata.core.FileWithdrawal.Outcome;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.Protection;
import io.mcdata.core.SendResult;
import io.mcdata.core.SendResult.Obstacle;
import io.mcdata.core.Subscription;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.FunctionalAliases;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.secure.ClientSecurity;
import io.mcdata.core.internal.secure.OutboundProtection;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import io.mcdata.security.ProtectionException;
import io.mcdata.sip.internal.dialog.ReasonHeader;
import io.mcdata.sip.internal.procedure.MessageHandler;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.procedure.RequestComposer;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.request.RequestOrigin;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/**
 * Withdraws our uploaded files, and hears when the server stops one, by FD HTTP TERMINATION (TS 24.282 6.2.2.4 and
 * 13.2). Used only on the event loop, unless a method says otherwise.
 */
public final class FileTerminations implements MessageHandler {
    private static final int MAX_WAITING = 256;

    private record FileId(UUID conversationId, UUID messageId) {}

    /** A withdrawal that waits for its result. */
    private static final class Waiting {
        final CompletableFuture<FileWithdrawal> result = new CompletableFuture<>();
        SendResult request = SendResult.unconfirmed("the client closed before an answer came");
    }

    private final ProcedureContext context;
    private final ClientSecurity security;
    private final ContentServers servers;
    private final Map<FileId, Waiting> waiting = new HashMap<>();
    private final List<Consumer<FileStop>> listeners = new CopyOnWriteArrayList<>();
    private boolean closed;

    public FileTerminations(ProcedureContext context, ClientSecurity security, ContentServers servers) {
        this.context = context;
        this.security = security;
        this.servers = servers;
    }

    /** Any thread may call this method. */
    public Subscription onStop(Consumer<FileStop> listener) {
        return EventDispatcher.subscribe(listeners, listener);
    }

    /** Starts to withdraw the file. Any thread may call this method. */
    public CompletableFuture<FileWithdrawal> withdraw(Message file) {
        if (file.direction() != Message.Direction.SENT || file.file().isEmpty()) {
            throw new IllegalArgumentException("only a file that was sent can be withdrawn");
        }
        if (file.payloads().isEmpty() || file.payloads().get(0).type() != PayloadType.FILEURL) {
            return notSent(Obstacle.NOT_ALLOWED, "the file is not on a content server; cancel its transfer instead");
        }
        CompletableFuture<FileWithdrawal> result = new CompletableFuture<>();
        boolean queued = context.loop()
                .offer(() -> start(file).thenAccept(done -> ClientThreads.complete(context.futures(), result, done)));
        return queued ? result : notSent(Obstacle.CLOSED, "the client is closed");
    }

    private static CompletableFuture<FileWithdrawal> notSent(Obstacle obstacle, String cause) {
        return CompletableFuture.completedFuture(
                FileWithdrawal.of(Outcome.NOT_WITHDRAWN, SendResult.notSent(obstacle, cause)));
    }

    private CompletableFuture<FileWithdrawal> start(Message file) {
        FileId id = new FileId(file.conversationId(), file.messageId());
        if (closed) {
            return notSent(Obstacle.CLOSED, "the client is closed");
        } else if (waiting.containsKey(id)) {
            return waiting.get(id).result;
        } else if (servers.whyOffline().isPresent()) {
            return notSent(Obstacle.OFFLINE, servers.whyOffline().get());
        } else if (waiting.size() >= MAX_WAITING) {
            return notSent(Obstacle.QUEUE_FULL, MAX_WAITING + " files are being withdrawn");
        }
        // The result may overtake the answer to the request, so the withdrawal waits from now on.
        Waiting withdrawal = new Waiting();
        waiting.put(id, withdrawal);
        withdrawal.result.thenRun(() -> waiting.remove(id));
        context.composer()
                .retryingOnce(() -> send(file), () -> !withdrawal.result.isDone())
                .thenAccept(answer -> answered(withdrawal, answer));
        return withdrawal.result;
    }

    /** Addresses the request as the file's own request was addressed, and always names our client. */
    private CompletableFuture<SendResult> send(Message file) {
        FdHttpTermination.Builder termination = FdHttpTermination.builder(
                        FdHttpTermination.Kind.TERMINATION_REQUEST, file.conversationId(), file.messageId())
                .fileUrl(file.payloads().get(0).data().toUtf8());
        file.application().ifPresent(termination::application);
        McDataId group = file.group().orElse(null);
        Envelope envelope = new Envelope(
                file.from().orElse(null),
                file.to().orElse(null),
                group,
                null,
                List.of(termination.build()),
                null,
                null,
                new FunctionalAliases(
                        file.fromAlias().orElse(null), file.toAlias().orElse(null)));
        RequestComposer composer = context.composer();
        McDataInfo info = composer.info(McDataService.FD.requestType(group != null), group)
                .clientId(context.signOn().steps.ids.clientId())
                .build();
        Carrier carrier = ready -> composer.send(ready, info, composer.byMessage(McDataService.FD));
        return security.outbound
                .send(envelope, Protection.Scheme.NONE, carrier, false)
                .thenApply(OutboundProtection.Sent::result);
    }

    private void answered(Waiting withdrawal, SendResult answer) {
        withdrawal.request = answer;
        if (answer.isAccepted()) {
            context.loop().schedule(context.settings().timeout(), () -> giveUp(withdrawal));
        } else {
            Outcome outcome = answer instanceof SendResult.Unconfirmed ? Outcome.UNCONFIRMED : Outcome.NOT_WITHDRAWN;
            withdrawal.result.complete(FileWithdrawal.of(outcome, answer));
        }
    }

    private static void giveUp(Waiting withdrawal) {
        withdrawal.result.complete(FileWithdrawal.of(Outcome.UNCONFIRMED, withdrawal.request));
    }

    @Override
    public boolean takes(SipRequest request, RequestParts parts) {
        return parts.hasSignalling(MessageType.FD_HTTP_TERMINATION);
    }

    @Override
    public void receive(Incoming incoming, RequestParts parts) throws MalformedBodyException {
        RequestOrigin origin = context.originOf(incoming.request());
        if (!origin.isServer()) {
            origin.refuse(incoming, "an FD HTTP TERMINATION", context.listeners());
            return;
        }
        McDataMessage received = parts.content().signalling().get(0);
        McDataMessage opened;
        try {
            opened = security.inbound.openSignalling(received);
        } catch (ProtectionException e) {
            refuse(incoming, 606, "136 the protected message is refused", e.getMessage());
            return;
        }
        if (received instanceof FdHttpTermination && security.inbound.requiresProtectedSignalling()) {
            refuse(incoming, 403, "only protected messages are taken", "it is not protected");
        } else if (!(opened instanceof FdHttpTermination termination && act(termination, incoming.request()))) {
            incoming.respond(SipResponse.of(488));
            context.listeners().report(Problem.Kind.UNSUPPORTED, "this client does not handle " + opened);
        } else {
            incoming.respond(SipResponse.of(200));
        }
    }

    private void refuse(Incoming incoming, int status, String warning, String cause) {
        incoming.respond(SipResponse.of(status).withWarning("mcdata", warning));
        context.listeners().report(Problem.Kind.SECURITY, "an FD HTTP TERMINATION is refused: " + cause);
    }

    /** Returns false for a kind of message that only a server, or a supervisor's client, is sent. */
    private boolean act(FdHttpTermination termination, SipRequest request) {
        return switch (termination.kind()) {
            case TERMINATION_RESPONSE -> {
                takeResult(termination);
                yield true;
            }
            case TRANSMISSION_STOPPED, INTENT_TO_RELEASE -> {
                tell(FileStop.of(
                        termination.conversationId(),
                        termination.messageId(),
                        termination.kind() == FdHttpTermination.Kind.TRANSMISSION_STOPPED,
                        ReasonHeader.text(request)));
                yield true;
            }
            // Another device of this user has asked for the extension.
            case EXTENSION_RESPONSE -> true;
            case TERMINATION_REQUEST, EXTENSION_REQUEST, AUTH_USER_TERMINATION_REQUEST -> false;
        };
    }

    /** A result for which nothing waits is late, or is meant for another device of this user. */
    private void takeResult(FdHttpTermination response) {
        Waiting withdrawal = waiting.get(new FileId(response.conversationId(), response.messageId()));
        if (withdrawal != null) {
            Outcome outcome = response.releaseResponse()
                    .map(result -> result == FdHttpTermination.ReleaseResponse.SUCCESS
                            ? Outcome.WITHDRAWN
                            : Outcome.NOT_WITHDRAWN)
                    .orElse(Outcome.UNCONFIRMED);
            withdrawal.result.complete(FileWithdrawal.of(outcome, SendResult.accepted()));
        }
    }

    private void tell(FileStop stop) {
        if (listeners.isEmpty()
                || !context.listeners().offer(stop, stop.toString().length(), List.copyOf(listeners))) {
            context.listeners().report(Problem.Kind.TRANSFER_FAILED, stop.toString());
        }
    }

    /** Ends every wait for a result. */
    public void close() {
        closed = true;
        List.copyOf(waiting.values()).forEach(FileTerminations::giveUp);
    }
}
