package io.mcdata.sip.internal.location;

import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.core.internal.util.RetryPolicy;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.internal.location.LocationInfo;
import io.mcdata.mime.internal.location.Trigger;
import io.mcdata.sip.ClientState;
import io.mcdata.sip.Membership;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.request.LocationParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipResponse;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reports our location when the server asks and when a trigger fires (TS 24.282 17.2.2 to 17.2.4). Reports are never
 * queued: after an outage, one report gives the present position and lists every trigger that has fired. Loop only.
 */
final class LocationReporter {
    private static final int MAX_REQUESTS_A_SECOND = 50;
    private static final int MAX_OPEN_REQUESTS = 200;
    private static final Duration RETRY_GAP = Duration.ofSeconds(5);

    private final ProcedureContext context;
    private final Scheduler loop;
    private final OwnPosition position;
    private final LocationSender sender;
    private final ArmedTriggers triggers;
    private ReportingRules rules = ReportingRules.NONE;
    private McDataId server;
    private boolean emergency;
    private boolean online;
    private boolean closed;
    private Set<McDataId> aliases = Set.of();

    /** Whether the last sign-on has yet to fire InitialLogOn. The configuration usually comes after the sign-on. */
    private boolean logOnPending;

    private Duration intervalStart;
    private Duration retryAt;
    private Scheduler.Timer intervalEnd = () -> {};
    private boolean triggeredReportOpen;
    private boolean failureReported;
    private int openRequests;
    private long requestSecond;
    private int requestsInSecond;

    LocationReporter(ProcedureContext context, OwnPosition position) {
        this.context = context;
        this.position = position;
        loop = context.loop();
        sender = new LocationSender(context);
        triggers = new ArmedTriggers(loop, this::reportIfDue);
        server = context.settings().psi();
        intervalStart = loop.elapsed();
        retryAt = intervalStart;
    }

    /** Applies a configuration. Later reports go to the identity of our server that sent the configuration. */
    void configure(LocationInfo.Configuration configuration, McDataId from) throws MalformedBodyException {
        rules = rules.with(configuration);
        server = from;
        intervalStart = loop.elapsed();
        arm();
        signal(Trigger.Event.CONFIGURATION_RECEIVED);
    }

    void setEmergency(boolean inEmergency) {
        if (emergency != inEmergency) {
            emergency = inEmergency;
            arm();
            reportIfDue();
        }
    }

    private void arm() {
        triggers.arm(closed ? List.of() : rules.triggers(emergency));
        position.latest().ifPresent(triggers::moveTo);
        signalLogOn();
    }

    private void signalLogOn() {
        logOnPending = logOnPending && !triggers.signal(Trigger.Event.INITIAL_LOG_ON);
    }

    void signal(Trigger.Event event) {
        triggers.signal(event);
        reportIfDue();
    }

    void positionChanged() {
        position.latest().ifPresent(triggers::moveTo);
        reportIfDue();
    }

    /** Follows the sign-on and the aliases. An alias that is only being restored after an outage has not changed. */
    void stateChanged(ClientState state) {
        boolean signedOn = state.isOnline() && !online;
        online = state.isOnline();
        if (signedOn) {
            logOnPending = true;
            signalLogOn();
        }
        Set<McDataId> held = state.aliases().entrySet().stream()
                .filter(alias -> alias.getValue() == Membership.ACTIVE
                        || alias.getValue() == Membership.UNCONFIRMED
                        || (alias.getValue() == Membership.REQUESTED && aliases.contains(alias.getKey())))
                .map(Map.Entry::getKey)
                .collect(Collectors.toSet());
        if (!aliases.containsAll(held)) {
            triggers.signal(Trigger.Event.ALIAS_ACTIVATION);
        }
        if (!held.containsAll(aliases)) {
            triggers.signal(Trigger.Event.ALIAS_DEACTIVATION);
        }
        aliases = held;
        if (triggers.hasFired()) {
            // The report waits for the next turn of the loop, because the sign-on is in the middle of a step.
            context.loop().offer(this::reportIfDue);
        }
    }

    /** Answers a request at once, whatever the minimum interval. */
    void requested(Incoming incoming, LocationInfo.Request request) {
        long second = loop.elapsed().toSeconds();
        requestsInSecond = second == requestSecond ? requestsInSecond + 1 : 1;
        requestSecond = second;
        if (requestsInSecond > MAX_REQUESTS_A_SECOND || openRequests >= MAX_OPEN_REQUESTS) {
            incoming.respond(SipResponse.of(486).with("Retry-After", "1"));
            context.listeners()
                    .report(
                            Problem.Kind.TURNED_AWAY,
                            "a location request: the limits are " + MAX_REQUESTS_A_SECOND + " a second and "
                                    + MAX_OPEN_REQUESTS + " at a time");
            return;
        }
        incoming.respond(SipResponse.of(200));
        openRequests++;
        position.refresh(() -> report(request.id()).thenRun(() -> openRequests--));
    }

    private void reportIfDue() {
        intervalEnd.cancel();
        if (!online || triggeredReportOpen || !triggers.hasFired()) {
            return;
        }
        Duration due = Collections.max(List.of(intervalStart.plus(rules.minimumInterval(emergency)), retryAt));
        Duration wait = due.minus(loop.elapsed());
        if (wait.compareTo(Duration.ZERO) > 0) {
            intervalEnd = loop.schedule(wait, this::reportIfDue);
            return;
        }
        triggeredReportOpen = true;
        position.refresh(() -> {
            // While the source was read, an answer may have taken the triggers, or a configuration removed them.
            CompletableFuture<?> sent = triggers.hasFired() ? report(null) : CompletableFuture.completedFuture(null);
            sent.thenRun(() -> {
                triggeredReportOpen = false;
                reportIfDue();
            });
        });
    }

    /** Sends a report that lists the triggers that have fired, and starts the minimum interval. */
    private CompletableFuture<Void> report(@Nullable String requestId) {
        intervalStart = loop.elapsed();
        List<String> fired = triggers.take(position.latest().orElse(null));
        return context.composer()
                .retryingOnce(() -> sender.report(server, compose(requestId, fired)), () -> !closed)
                .thenAccept(result -> ended(result, fired));
    }

    /** Reads the position for each attempt, so that none leaves after the application has stopped sharing. */
    private LocationInfo.Report compose(@Nullable String requestId, List<String> fired) {
        Location location = requestId != null || rules.wantsCoordinate(emergency)
                ? position.latest().orElse(null)
                : null;
        return new LocationInfo.Report(
                requestId, emergency, fired, null, location == null ? null : LocationParts.toFix(location));
    }

    /** Reports the first of a run of failures. After a passing fault, the triggers go in a later report. */
    private void ended(SendResult result, List<String> fired) {
        if (!result.isAccepted() && !failureReported && !closed) {
            context.listeners().report(Problem.Kind.LOCATION, "a location report was not accepted: " + result);
        }
        failureReported = !result.isAccepted();
        if (!result.isAccepted() && (!(result instanceof SendResult.Refused) || RetryPolicy.isPassing(result))) {
            Duration asked = result instanceof SendResult.Refused refused
                    ? refused.retryAfter().orElse(RETRY_GAP)
                    : RETRY_GAP;
            retryAt = loop.elapsed().plus(Collections.max(List.of(asked, RETRY_GAP)));
            triggers.restore(fired);
            reportIfDue();
        }
    }

    void close() {
        closed = true;
        arm();
        intervalEnd.cancel();
    }
}
