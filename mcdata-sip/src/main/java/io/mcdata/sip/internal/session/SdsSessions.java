package io.mcdata.sip.internal.session;

import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.Protection;
import io.mcdata.core.SendResult;
import io.mcdata.core.Subscription;
import io.mcdata.core.Urgency;
import io.mcdata.core.internal.SdsService;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.FunctionalAliases;
import io.mcdata.core.internal.config.SendIntent;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.secure.OutboundProtection;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionInvitation;
import io.mcdata.sip.SessionRequest;
import io.mcdata.sip.internal.media.IncomingInvite;
import io.mcdata.sip.internal.media.MediaPurpose;
import io.mcdata.sip.internal.procedure.EnvelopeDelivery;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.procedure.RequestComposer;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.request.RequestOrigin;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.request.UrgencyIndicators;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Opens SDS sessions, and offers received invitations to the application (TS 24.282 9.2.4). */
public final class SdsSessions {
    final ProcedureContext context;
    final EnvelopeDelivery delivery;
    final Supplier<SdsService> service;
    final InviteIndications indications;

    private final OutboundProtection protection;
    private final List<Consumer<SessionInvitation>> listeners = new CopyOnWriteArrayList<>();
    private final Set<SdsSessionState> live = new LinkedHashSet<>();

    public SdsSessions(
            ProcedureContext context,
            OutboundProtection protection,
            EnvelopeDelivery delivery,
            Supplier<SdsService> service,
            InviteIndications indications) {
        this.indications = indications;
        this.context = context;
        this.protection = protection;
        this.delivery = delivery;
        this.service = service;
    }

    /** Adds a listener for invitations. Any thread may call this method. */
    public Subscription onInvitation(Consumer<SessionInvitation> listener) {
        return EventDispatcher.subscribe(listeners, listener);
    }

    /** Starts to open a session. Any thread may call this method. */
    public SdsSession open(SessionRequest request) {
        McDataId target = request.target();
        Protection.Scheme scheme = protection.scheme(target, request.isGroup(), request.isSecure());
        FunctionalAliases own =
                new FunctionalAliases(request.fromAlias().orElse(null), request.isToAlias() ? target : null);
        Envelope head = new Envelope(
                null,
                request.isGroup() ? null : target,
                request.isGroup() ? target : null,
                null,
                List.of(),
                null,
                null,
                own);
        SdsSessionState session = new SdsSessionState(
                this,
                target,
                own,
                request.isSecure(),
                new Envelope(request.isToAlias() ? null : head.recipient(), null, head.group(), null, List.of(), null),
                new SessionUrgency(this, requestType(request.isGroup()), head.withUrgency(request.urgency())));
        start(session, () -> {
            Optional<SendResult> forbidden = context.policy().awaitsDocuments()
                    ? Optional.empty()
                    : context.policy()
                            .refusal(new SendIntent(
                                    false, head.group(), request.isToAlias() ? null : head.recipient(), 0));
            if (forbidden.isPresent()) {
                session.failed(forbidden.get());
            } else if (request.isToAlias() && scheme != Protection.Scheme.NONE) {
                session.failed(SendResult.notSent(
                        SendResult.Obstacle.NO_KEY,
                        "the server chooses who holds an alias, so a session with one cannot be protected from it"));
            } else {
                protection.keyFor(
                        target,
                        scheme,
                        key -> dial(session, request, head.withData(null, key.orElse(null))),
                        session::failed);
            }
        });
        return session;
    }

    private void start(SdsSessionState session, Runnable task) {
        if (!context.loop().offer(() -> {
            live.add(session);
            task.run();
        })) {
            session.tell(SendResult.notSent(SendResult.Obstacle.CLOSED, "the client is closed"));
        }
    }

    private static String requestType(boolean group) {
        return McDataService.SDS.requestType(group) + "-session";
    }

    private void dial(SdsSessionState session, SessionRequest request, Envelope head) {
        RequestComposer composer = context.composer();
        McDataInfo info = UrgencyIndicators.starting(
                        composer.info(requestType(request.isGroup()), head.group()),
                        request.urgency().level(),
                        request.isGroup())
                .userRequestedPriority(
                        request.priority().isPresent() ? request.priority().getAsInt() : null)
                .build();
        composer.retryingOnce(
                        () -> composer.send(
                                head,
                                info,
                                (parts, then) -> session.dial(
                                        composer.dialling(MediaPurpose.SESSION, parts, null), head.mikey(), then)),
                        () -> true)
                .thenAccept(session::answered);
    }

    public void invited(
            IncomingInvite invite, RequestParts parts, @Nullable McDataId relayedSender, RequestOrigin origin) {
        if (!context.listeners().offer(new Invited(invite, parts, relayedSender, origin), 0, List.copyOf(listeners))
                || listeners.isEmpty()) {
            invite.decline(SipResponse.of(480), "nothing is listening");
            context.listeners()
                    .report(
                            Problem.Kind.TURNED_AWAY,
                            "an invitation to a session: nothing is listening, or the application is far behind");
        }
        invite.ring(context.settings().files().tdu2());
    }

    public Optional<Carrier> of(Message message) {
        return live.stream()
                .filter(session -> session.carried(message))
                .findFirst()
                .flatMap(session -> session.carrierFor(message));
    }

    void forget(SdsSessionState session) {
        live.remove(session);
    }

    private final class Invited implements SessionInvitation {
        private final IncomingInvite invite;
        private final RequestOrigin origin;
        private final McDataInfo info;
        private final Envelope head;
        private final String requestType;
        private final CompletableFuture<String> withdrawn = new CompletableFuture<>();
        private @Nullable SdsSessionState session;

        Invited(IncomingInvite invite, RequestParts parts, @Nullable McDataId relayedSender, RequestOrigin origin) {
            this.invite = invite;
            this.origin = origin;
            info = parts.info();
            head = parts.head(relayedSender)
                    .withData(null, invite.mikey().map(Body::content).orElse(null));
            requestType = parts.requestType().isEmpty() ? requestType(head.group() != null) : parts.requestType();
            invite.withdrawn().thenAccept(cause -> ClientThreads.complete(context.futures(), withdrawn, cause));
        }

        @Override
        public Optional<McDataId> from() {
            return Optional.ofNullable(head.sender());
        }

        @Override
        public Optional<McDataId> group() {
            return Optional.ofNullable(head.group());
        }

        @Override
        public Optional<McDataId> fromAlias() {
            return Optional.ofNullable(head.aliases().from());
        }

        @Override
        public Optional<McDataId> toAlias() {
            return Optional.ofNullable(head.aliases().to());
        }

        @Override
        public OptionalInt priority() {
            return urgency().priority();
        }

        @Override
        public Urgency urgency() {
            return head.urgency();
        }

        @Override
        public synchronized SdsSession accept() {
            if (session == null) {
                SessionUrgency urgency = new SessionUrgency(SdsSessions.this, requestType, head);
                urgency.invited(info, origin);
                SdsSessionState made = new SdsSessionState(
                        SdsSessions.this,
                        group().or(this::from).orElse(context.settings().psi()),
                        FunctionalAliases.NONE,
                        head.mikey() != null,
                        head,
                        urgency);
                session = made;
                start(made, () -> made.answer(invite));
            }
            return session;
        }

        @Override
        public void reject() {
            context.loop().offer(invite::reject);
        }

        @Override
        public CompletableFuture<String> withdrawn() {
            return withdrawn.copy();
        }

        @Override
        public String toString() {
            return "an invitation to a session"
                    + from().map(id -> " from " + id).orElse("");
        }
    }
}
