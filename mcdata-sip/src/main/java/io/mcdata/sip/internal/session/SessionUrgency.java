package io.mcdata.sip.internal.session;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import io.mcdata.core.Subscription;
import io.mcdata.core.Urgency;
import io.mcdata.core.Urgency.Level;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.util.Checks;
import io.mcdata.mime.Body;
import io.mcdata.mime.Indicator;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.internal.media.MsrpDialog;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.procedure.ResourcePriorityHeader;
import io.mcdata.sip.internal.request.RequestOrigin;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.request.UrgencyIndicators;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the urgency of one SDS session, and changes it by re-INVITE (TS 24.282 6.2.8). Any thread may call {@link
 * #current}, {@link #onChange} and {@link #change}. The other methods run on the event loop.
 */
final class SessionUrgency {
    private final ProcedureContext context;
    private final String requestType;
    private final InviteIndications indications;
    private final @Nullable McDataId otherUser;
    private final UUID eventQueue = UUID.randomUUID();
    private final List<Consumer<Urgency>> listeners = new CopyOnWriteArrayList<>();
    private final AtomicBoolean overdue = new AtomicBoolean();
    private volatile Urgency current;

    /** The group that the server knows the session by, which is the temporary group after a regroup. */
    private volatile @Nullable McDataId group;

    /** The origin of the first INVITE, which holds for the whole dialog. */
    private RequestOrigin origin;

    /** What the other side last indicated. A refresh of the session repeats that, and must not revive an alert. */
    private List<?> lastIndicated = List.of();

    private @Nullable String associatedGroup;
    private @Nullable CompletableFuture<SendResult> turn;

    /** {@code head} names the parties of the first INVITE, and has its urgency. */
    SessionUrgency(SdsSessions sessions, String requestType, Envelope head) {
        context = sessions.context;
        indications = sessions.indications;
        this.requestType = requestType;
        otherUser = head.sender() != null ? head.sender() : head.recipient();
        group = head.group();
        current = head.urgency();
        origin = RequestOrigin.ofOwnDialog(context.settings().psi());
    }

    Urgency current() {
        return current;
    }

    Subscription onChange(Consumer<Urgency> listener) {
        return EventDispatcher.subscribe(listeners, listener);
    }

    /** Takes the first INVITE of a session to which we are invited, before the event loop knows the session. */
    void invited(McDataInfo info, RequestOrigin inviter) {
        origin = inviter;
        lastIndicated = indicated(info);
    }

    /** Returns the indicators and the users whom they concern, or an empty list if there is no indicator. */
    private static List<?> indicated(McDataInfo info) {
        List<Optional<Boolean>> values =
                Stream.of(Indicator.values()).map(info::indicator).toList();
        return values.stream().allMatch(Optional::isEmpty)
                ? List.of()
                : List.of(values, info.callingUserId(), info.originatedBy());
    }

    /** Takes the parts of our first INVITE, which the server has accepted. */
    void accepted(List<Body> sent) {
        RequestParts parts = RequestParts.ofOwn(sent);
        group = parts.group().orElse(null);
        associatedGroup = parts.info().associatedGroupId().orElse(null);
        indications.granted(group, parts.info(), origin);
    }

    /** Takes the mcdata-info of the server's re-INVITE, or of the INFO that follows warning 149. */
    void received(SipRequest request, RequestParts parts) {
        List<?> indicated = indicated(parts.info());
        if (request.method().equals("INFO")) {
            indications.granted(group, parts.info(), origin);
        } else if (!indicated.isEmpty() && !indicated.equals(lastIndicated)) {
            lastIndicated = indicated;
            indications.changed(group, otherUser, parts, origin);
        }
        set(UrgencyIndicators.applied(parts.info(), current));
    }

    /**
     * Asks the server for another level, once the session has opened. The session keeps its level after a refusal.
     *
     * @param opening completes on the event loop
     */
    CompletableFuture<SendResult> change(
            Level wanted, CompletableFuture<SendResult> opening, Supplier<MsrpDialog> dialog) {
        requireNonNull(wanted, "level");
        Checks.check(group != null || wanted != Level.IMMINENT_PERIL, "only a group session can have imminent peril");
        CompletableFuture<SendResult> result = new CompletableFuture<>();
        Consumer<SendResult> then = answer -> ClientThreads.complete(context.futures(), result, answer);
        // Stages that wait on the same future run in no set order, so each change waits on the previous change.
        boolean queued = context.loop()
                .offer(() -> turn = requireNonNullElse(turn, opening).thenApply(opened -> {
                    if (opened.isAccepted()) {
                        reinvite(dialog.get(), wanted, then);
                    } else {
                        then.accept(SendResult.notSent(
                                SendResult.Obstacle.CANCELLED, "the session did not open: " + opened));
                    }
                    return opened;
                }));
        if (!queued) {
            then.accept(SendResult.notSent(SendResult.Obstacle.CLOSED, "the client is closed"));
        }
        return result;
    }

    private void reinvite(MsrpDialog dialog, Level wanted, Consumer<SendResult> then) {
        ResourcePriorityHeader header = context.composer().resourcePriority();
        McDataInfo.Builder builder = context.composer().info(requestType, group).associatedGroupId(associatedGroup);
        McDataInfo info = (wanted == Level.NORMAL
                        ? UrgencyIndicators.ending(builder, header.inGroup(current.level(), group))
                        : UrgencyIndicators.starting(builder, wanted, group != null))
                .build();
        Level priority = wanted == Level.NORMAL ? wanted : header.inGroup(wanted, group);
        dialog.reinvite(List.of(info.toBody()), invite -> header.addTo(invite, priority), outcome -> {
            if (outcome.isSuccess()) {
                lastIndicated = List.of();
                indications.granted(group, info, origin);
                set(UrgencyIndicators.applied(info, current));
            }
            then.accept(SendResults.of(outcome));
        });
    }

    /** While the event queues are full, one event waits beyond their limit, and gives the urgency at its own time. */
    private void set(Urgency next) {
        if (next.equals(current)) {
            return;
        }
        current = next;
        EventDispatcher events = context.listeners();
        if (!events.isFull()) {
            events.deliver(eventQueue, next, List.copyOf(listeners), threw -> {});
        } else if (!overdue.getAndSet(true)) {
            Consumer<Urgency> latest = stale -> {
                overdue.set(false);
                listeners.forEach(listener -> listener.accept(current));
            };
            events.deliver(eventQueue, next, List.of(latest), threw -> {});
        }
    }
}
