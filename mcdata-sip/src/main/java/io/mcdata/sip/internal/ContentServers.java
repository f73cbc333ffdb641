package io.mcdata.sip.internal;

import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.core.internal.Envelope;
import io.mcdata.core.internal.Recent;
import io.mcdata.mime.internal.McDataInfo;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.files.ContentClient;
import io.mcdata.sip.internal.files.TransferFault;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Knows our content servers: those that are configured, or else those that the server names (10.2.1.3). Loop
 * only.
 */
final class ContentServers {
    private static final int MAX_KNOWN = 256;

    private record Question(Optional<McDataId> group, CompletableFuture<URI> answer) {}

    private final Context context;
    private final List<URI> configured;
    private final Map<Optional<McDataId>, URI> discovered = new Recent<>(MAX_KNOWN);

    /** One is asked at a time, since an answer does not say what it answers. The transfers' limits bound these. */
    private final Queue<Question> questions = new ArrayDeque<>();

    private final Set<Optional<McDataId>> stale = new HashSet<>();
    private boolean closed;

    ContentServers(Context context) {
        this.context = context;
        configured = context.settings().files().contentServers();
    }

    /** Over TLS, the token goes to no server in the clear. */
    Set<String> trusted() {
        return Stream.concat(configured.stream(), discovered.values().stream())
                .flatMap(url -> ContentClient.origin(url).stream())
                .filter(origin -> context.settings().transport() != Transport.TLS || origin.startsWith("https:"))
                .collect(Collectors.toUnmodifiableSet());
    }

    /** Where to upload. It fails with an IOException. */
    CompletableFuture<URI> find(Optional<McDataId> group) {
        if (closed) {
            return CompletableFuture.failedFuture(new IOException("the client is closed"));
        }
        URI known = !configured.isEmpty() ? configured.get(0) : stale.contains(group) ? null : discovered.get(group);
        if (known != null) {
            return CompletableFuture.completedFuture(known);
        }
        Question question = questions.stream()
                .filter(each -> each.group.equals(group))
                .findFirst()
                .orElse(null);
        if (question == null) {
            question = new Question(group, new CompletableFuture<>());
            questions.add(question);
            if (questions.size() == 1) {
                ask(question);
            }
        }
        return question.answer;
    }

    /** So that one that has moved is found again. It stays trusted until then, for the transfers that are waiting. */
    void forget(Optional<McDataId> group) {
        stale.add(group);
        stale.retainAll(discovered.keySet());
    }

    private void ask(Question question) {
        Scheduler.Timer deadline = context.loop()
                .schedule(
                        context.settings().timeout(),
                        () -> end(
                                question, null, new IOException("the server did not name its content server in time")));
        question.answer.whenComplete((url, failure) -> deadline.cancel());
        Uplink uplink = context.uplink();
        McDataInfo info = uplink.info("msf-disc-req", null).with(McDataInfo.Element.CALLING_GROUP_ID, question.group);
        uplink.retryingOnce(
                        () -> uplink.send(
                                new Envelope(null, null, null, null, List.of(), null),
                                info,
                                uplink.byMessage(Service.FD)),
                        () -> true)
                .thenAccept(result -> {
                    String cause = "no content server is configured, and asking for one was " + result;
                    if (!result.isAccepted()) {
                        end(
                                question,
                                null,
                                result instanceof SendResult.Refused refused
                                        ? new TransferFault(refused.sipStatus(), cause)
                                        : new IOException(cause));
                    }
                });
    }

    /**
     * Returns false for an answer that we did not ask for, or that comes from a user, who could aim our token anywhere.
     */
    boolean answered(Parts parts, Optional<McDataId> sipSender) {
        Question question = questions.peek();
        boolean fromUser = !sipSender.equals(Optional.of(context.settings().psi()))
                || !parts.targets().isEmpty()
                || parts.id(McDataInfo.Element.CALLING_USER_ID)
                        .filter(id -> !id.equals(context.settings().sds().self()))
                        .isPresent();
        if (question == null || fromUser) {
            context.listeners()
                    .report(
                            Problem.Kind.DISCARDED,
                            "a content server's address, which "
                                    + (fromUser ? "is not from our PSI" : "we did not ask for"));
            return false;
        }
        boolean path = context.settings().sds().dialect().has(Dialect.Switch.UPLOAD_PATH);
        end(
                question,
                parts.info()
                        .get(McDataInfo.Element.CONTROLLER_PSI)
                        .map(url -> path ? url.replaceFirst("/*$", "/mcdata/files") : url)
                        .flatMap(ContentClient::url)
                        .orElse(null),
                new TransferFault("the server names no usable content server"));
        return true;
    }

    private void end(Question question, @Nullable URI url, IOException otherwise) {
        if (!questions.remove(question)) {
            return;
        }
        Question next = questions.peek();
        if (url == null) {
            question.answer.completeExceptionally(otherwise);
        } else {
            discovered.put(question.group, url);
            stale.remove(question.group);
            question.answer.complete(url);
        }
        if (next != null && questions.contains(next)) {
            ask(next);
        }
    }

    void close() {
        closed = true;
        List<Question> open = List.copyOf(questions);
        questions.clear();
        open.forEach(each -> each.answer.completeExceptionally(new IOException("the client is closed")));
    }
}
