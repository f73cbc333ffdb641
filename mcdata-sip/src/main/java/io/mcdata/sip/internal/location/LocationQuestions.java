package io.mcdata.sip.internal.location;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.core.SendResult.Obstacle;
import io.mcdata.core.Subscription;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.internal.location.LocationInfo;
import io.mcdata.sip.LocationAnswer;
import io.mcdata.sip.LocationReport;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.request.LocationParts;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipResponse;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Asks the server where users are, and matches the reports that come back. Any thread may call the public methods; the
 * others run on the event loop.
 */
public final class LocationQuestions {
    private static final int MAX_OPEN = 1_000;
    private static final int REPORT_SIZE = 600;
    private static final SendResult CLOSED = SendResult.notSent(Obstacle.CLOSED, "the client is closed");

    private static final class Question {
        final String id = UUID.randomUUID().toString();
        final List<McDataId> users;
        final Map<McDataId, CompletableFuture<LocationAnswer>> unanswered;
        SendResult sent = SendResult.unconfirmed("the server has not answered the question");
        Scheduler.Timer timeOut = () -> {};

        Question(Map<McDataId, CompletableFuture<LocationAnswer>> answers) {
            users = List.copyOf(answers.keySet());
            unanswered = new HashMap<>(answers);
        }
    }

    private final ProcedureContext context;
    private final LocationSender sender;
    private final List<Consumer<LocationReport>> listeners = new CopyOnWriteArrayList<>();
    private final Map<String, Question> open = new HashMap<>();
    private boolean closed;

    LocationQuestions(ProcedureContext context) {
        this.context = context;
        sender = new LocationSender(context);
    }

    public Subscription onReport(Consumer<LocationReport> listener) {
        return EventDispatcher.subscribe(listeners, listener);
    }

    public Map<McDataId, CompletableFuture<LocationAnswer>> ask(Set<McDataId> users, Duration wait) {
        Map<McDataId, CompletableFuture<LocationAnswer>> answers = new LinkedHashMap<>();
        users.forEach(user -> answers.put(user, new CompletableFuture<>()));
        Question question = new Question(answers);
        if (!context.loop().offer(() -> send(question, wait))) {
            fail(question, CLOSED);
        }
        return Collections.unmodifiableMap(answers);
    }

    private void send(Question question, Duration wait) {
        if (closed) {
            fail(question, CLOSED);
        } else if (!context.signOn().stateHolder.state().isOnline()) {
            fail(question, SendResult.notSent(Obstacle.OFFLINE, "the client is not online"));
        } else if (open.size() >= MAX_OPEN) {
            fail(question, SendResult.notSent(Obstacle.QUEUE_FULL, MAX_OPEN + " location questions are open"));
        } else {
            open.put(question.id, question);
            question.timeOut = context.loop().schedule(wait, () -> end(question, question.sent));
            context.composer()
                    .retryingOnce(
                            () -> sender.request(question.users, new LocationInfo.Request(question.id, true)),
                            () -> open.containsKey(question.id))
                    .thenAccept(result -> {
                        question.sent = result;
                        // An unconfirmed question may have arrived, so its reports may still come.
                        if (result instanceof SendResult.Refused || result instanceof SendResult.NotSent) {
                            end(question, result);
                        }
                    });
        }
    }

    private void end(Question question, SendResult sent) {
        open.remove(question.id);
        question.timeOut.cancel();
        fail(question, sent);
    }

    private void fail(Question question, SendResult sent) {
        question.unanswered.forEach((user, answer) ->
                ClientThreads.complete(context.futures(), answer, LocationAnswer.missing(user, sent)));
        question.unanswered.clear();
    }

    /** Takes a report that the server has passed on. */
    void reported(Incoming incoming, RequestParts parts, LocationInfo.Report received) throws MalformedBodyException {
        Question question = open.get(received.requestId());
        LocationReport report = LocationReport.of(
                reportingUser(parts, received, question),
                LocationParts.location(received).orElse(null),
                received.emergency(),
                context.loop().now());
        boolean queued = context.listeners().offer(report, REPORT_SIZE, List.copyOf(listeners));
        boolean answered = question != null && answer(question, report);
        if (queued || answered) {
            incoming.respond(SipResponse.of(200));
        } else {
            incoming.respond(SipResponse.of(486).with("Retry-After", "1"));
            context.listeners().report(Problem.Kind.TURNED_AWAY, report + ": the application is far behind");
        }
    }

    /** A report that names nobody can only be placed if it answers a question about a single user. */
    private static McDataId reportingUser(RequestParts parts, LocationInfo.Report report, @Nullable Question question)
            throws MalformedBodyException {
        return Optional.ofNullable(report.reportingUser())
                .filter(uri -> !uri.isEmpty())
                .flatMap(PeerIds::read)
                .or(() -> parts.id(McDataInfo::callingUserId))
                .or(() -> question != null && question.users.size() == 1
                        ? Optional.of(question.users.get(0))
                        : Optional.empty())
                .orElseThrow(() -> new MalformedBodyException("location-info", "the Report names no user"));
    }

    private boolean answer(Question question, LocationReport report) {
        CompletableFuture<LocationAnswer> answer = question.unanswered.remove(report.user());
        if (answer == null) {
            return false;
        }
        ClientThreads.complete(context.futures(), answer, LocationAnswer.of(report));
        if (question.unanswered.isEmpty()) {
            end(question, question.sent);
        }
        return true;
    }

    void close() {
        closed = true;
        List.copyOf(open.values()).forEach(question -> end(question, CLOSED));
    }
}
