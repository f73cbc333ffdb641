package io.mcdata.sip.internal;

import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.Protection;
import io.mcdata.core.SendResult;
import io.mcdata.core.Subscription;
import io.mcdata.core.internal.Aliases;
import io.mcdata.core.internal.Carrier;
import io.mcdata.core.internal.Envelope;
import io.mcdata.core.internal.Listeners;
import io.mcdata.core.internal.Threads;
import io.mcdata.core.internal.secure.Sealer;
import io.mcdata.mime.internal.Body;
import io.mcdata.mime.internal.McDataInfo;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionInvitation;
import io.mcdata.sip.SessionRequest;
import io.mcdata.sip.internal.media.Purpose;
import io.mcdata.sip.internal.media.Ringing;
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

/** Opens SDS sessions, and offers the application those that others open (9.2.4). */
public final class Sessions {
    final Context context;
    final Supplier<Arrivals> arrivals;

    private final Sealer sealer;
    private final List<Consumer<SessionInvitation>> listeners = new CopyOnWriteArrayList<>();
    private final Set<LiveSession> live = new LinkedHashSet<>();

    Sessions(Context context, Sealer sealer, Supplier<Arrivals> arrivals) {
        this.context = context;
        this.sealer = sealer;
        this.arrivals = arrivals;
    }

    /** From any thread. */
    public Subscription onInvitation(Consumer<SessionInvitation> listener) {
        return Listeners.subscribe(listeners, listener);
    }

    /** From any thread. */
    public SdsSession open(SessionRequest request) {
        McDataId target = request.target();
        Protection.Scheme scheme = sealer.scheme(target, request.isGroup(), request.isSecure());
        Aliases own = new Aliases(request.fromAlias().orElse(null), request.isToAlias() ? target : null);
        Envelope head = new Envelope(
                null,
                request.isGroup() ? null : target,
                request.isGroup() ? target : null,
                null,
                List.of(),
                null,
                null,
                own);
        LiveSession session = new LiveSession(
                this,
                target,
                own,
                request.isSecure(),
                new Envelope(request.isToAlias() ? null : head.recipient(), null, head.group(), null, List.of(), null));
        start(session, () -> {
            if (request.isToAlias() && scheme != Protection.Scheme.NONE) {
                session.failed(SendResult.notSent(
                        SendResult.Obstacle.NO_KEY,
                        "the server chooses who holds an alias, so a session with one cannot be protected from it"));
            } else {
                sealer.keyFor(
                        target,
                        scheme,
                        key -> dial(session, request, head.withData(null, key.orElse(null))),
                        session::failed);
            }
        });
        return session;
    }

    private void start(LiveSession session, Runnable task) {
        if (!context.loop().offer(() -> {
            live.add(session);
            task.run();
        })) {
            session.tell(SendResult.notSent(SendResult.Obstacle.CLOSED, "the client is closed"));
        }
    }

    private void dial(LiveSession session, SessionRequest request, Envelope head) {
        Uplink uplink = context.uplink();
        McDataInfo info = uplink.info(Service.SDS.requestType(request.isGroup()) + "-session", head.group())
                .with(
                        McDataInfo.Element.USER_REQUESTED_PRIORITY,
                        request.priority().stream().boxed().findFirst());
        uplink.retryingOnce(
                        () -> uplink.send(
                                head,
                                info,
                                (parts, then) -> session.dial(
                                        uplink.dialling(Purpose.SESSION, parts, null), head.mikey(), then)),
                        () -> true)
                .thenAccept(session::answered);
    }

    void invited(Ringing invite, Parts parts, @Nullable McDataId relayedSender) {
        if (!context.listeners().offer(new Invited(invite, parts, relayedSender), 0, List.copyOf(listeners))
                || listeners.isEmpty()) {
            invite.decline(SipResponse.of(480), "nothing is listening");
            context.listeners()
                    .report(
                            Problem.Kind.TURNED_AWAY,
                            "an invitation to a session: nothing is listening, or the application is far behind");
        }
        invite.ring(context.settings().files().tdu2());
    }

    Optional<Carrier> of(Message message) {
        return live.stream()
                .filter(session -> session.carried(message))
                .findFirst()
                .flatMap(session -> session.carrierFor(message));
    }

    void forget(LiveSession session) {
        live.remove(session);
    }

    private final class Invited implements SessionInvitation {
        private final Ringing invite;
        private final Envelope head;
        private final OptionalInt priority;
        private final CompletableFuture<String> withdrawn = new CompletableFuture<>();
        private @Nullable LiveSession session;

        Invited(Ringing invite, Parts parts, @Nullable McDataId relayedSender) {
            this.invite = invite;
            head = parts.head(relayedSender)
                    .withData(null, invite.mikey().map(Body::content).orElse(null));
            priority = parts.info().get(McDataInfo.Element.USER_REQUESTED_PRIORITY).stream()
                    .filter(text -> text.matches("\\d{1,9}"))
                    .mapToInt(Integer::parseInt)
                    .findFirst();
            invite.withdrawn().thenAccept(cause -> Threads.complete(context.futures(), withdrawn, cause));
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
            return priority;
        }

        @Override
        public synchronized SdsSession accept() {
            if (session == null) {
                LiveSession made = new LiveSession(
                        Sessions.this,
                        group().or(this::from).orElse(context.settings().psi()),
                        Aliases.NONE,
                        head.mikey() != null,
                        head);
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
