package io.mcdata.sip.internal.fd;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.core.SendResult.Obstacle;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.core.internal.util.RetryPolicy;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.ClientState;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.files.HttpUrls;
import io.mcdata.sip.internal.files.TransferFault;
import io.mcdata.sip.internal.files.TransferFault.Kind;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.procedure.RequestComposer;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.request.RequestOrigin;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.wire.SipRequest;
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
 * Knows our content servers, which are configured or else discovered (TS 24.282 10.2.1.3). Used only on the event loop.
 */
public final class ContentServers {
    private static final int MAX_KNOWN = 256;

    private record Question(Optional<McDataId> group, CompletableFuture<URI> answer) {}

    private final ProcedureContext context;
    private final Map<Optional<McDataId>, URI> discovered = new BoundedMap<>(MAX_KNOWN);

    /**
     * The discovery requests, sent one at a time because an answer does not name its request. The limits on transfers
     * bound this queue.
     */
    private final Queue<Question> questions = new ArrayDeque<>();

    private final Set<Optional<McDataId>> stale = new HashSet<>();
    private boolean warnedOfToken;
    private boolean closed;

    public ContentServers(ProcedureContext context) {
        this.context = context;
    }

    /** The servers that the application gave, or else the server that the user profile names. */
    private List<URI> configured() {
        return context.policy().settings().contentServers();
    }

    /** Returns the origins that may get the token. If SIP uses TLS, only HTTPS origins may. */
    Set<String> trusted() {
        return Stream.concat(configured().stream(), discovered.values().stream())
                .map(HttpUrls::origin)
                .filter(origin ->
                        context.signOn().steps.link.transport() != Transport.TLS || origin.startsWith("https:"))
                .collect(Collectors.toUnmodifiableSet());
    }

    /**
     * Completes if the origin is trusted, after a new discovery if necessary. Otherwise the future fails with an
     * IOException.
     */
    CompletableFuture<Void> checkTrusted(String origin, Optional<McDataId> group) {
        if (trusted().contains(origin)) {
            return CompletableFuture.completedFuture(null);
        }
        forget(group);
        return find(group)
                .thenCompose(server -> trusted().contains(origin)
                        ? CompletableFuture.completedFuture(null)
                        : CompletableFuture.failedFuture(
                                TransferFault.permanent(origin + " is not one of our content servers")));
    }

    /** Warns, once for the client, that the access token goes to that origin in the clear (RFC 6750 5.3). */
    void tokenExposed(String origin) {
        if (!warnedOfToken) {
            warnedOfToken = true;
            context.listeners()
                    .report(
                            Problem.Kind.SECURITY,
                            "the access token goes to the content server " + origin
                                    + " without TLS, so anyone on the way can read it; use an https URL");
        }
    }

    /** Why no request can go to the MCData server now. Empty while we are signed on. */
    Optional<String> whyOffline() {
        ClientState state = context.signOn().stateHolder.state();
        return state.phase() == ClientState.Phase.ONLINE
                ? Optional.empty()
                : Optional.of("the client is not online"
                        + state.cause().map(cause -> ": " + cause).orElse(""));
    }

    /** Finds the upload URL for a group or for private files. The future fails with an IOException. */
    CompletableFuture<URI> find(Optional<McDataId> group) {
        if (closed) {
            return CompletableFuture.failedFuture(new IOException("the client is closed"));
        }
        List<URI> configured = configured();
        URI known = !configured.isEmpty() ? configured.get(0) : stale.contains(group) ? null : discovered.get(group);
        if (known != null) {
            return CompletableFuture.completedFuture(known);
        }
        Optional<String> offline = whyOffline();
        if (offline.isPresent()) {
            return CompletableFuture.failedFuture(new TransferFault(Kind.PASSING, Obstacle.OFFLINE, offline.get()));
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

    /**
     * Makes the next {@link #find} ask again, in case the content server has moved. The old server stays trusted until
     * then, for the transfers that are waiting.
     */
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
        RequestComposer composer = context.composer();
        McDataInfo info = composer.info("msf-disc-req", null)
                .callingGroupId(question.group.map(McDataId::toString).orElse(null))
                .build();
        composer.retryingOnce(
                        () -> composer.send(
                                new Envelope(null, null, null, null, List.of(), null),
                                info,
                                composer.byMessage(McDataService.FD)),
                        () -> true)
                .thenAccept(result -> {
                    if (!result.isAccepted()) {
                        end(question, null, notAnswered(result));
                    }
                });
    }

    /**
     * Makes the fault for a discovery request that was not accepted. A 404 or a 480 means that our PSI is away for now,
     * so that fault may pass.
     */
    private static TransferFault notAnswered(SendResult result) {
        Kind kind = RetryPolicy.isPassing(result) || RetryPolicy.isNotThere(result) ? Kind.PASSING : Kind.PERMANENT;
        String cause = "no content server is configured, and asking for one was " + result;
        if (result instanceof SendResult.Refused refused) {
            return new TransferFault(
                    kind,
                    cause,
                    SendResult.refused(
                            refused.sipStatus(),
                            refused.reasonPhrase() + " (no content server is configured, and we asked for one)",
                            refused.warning().orElse(null),
                            refused.retryAfter().orElse(null)));
        }
        return new TransferFault(
                kind, result instanceof SendResult.NotSent notSent ? notSent.obstacle() : Obstacle.OFFLINE, cause);
    }

    /**
     * Takes the answer to a discovery request. Returns false for an answer that we did not ask for, or that may come
     * from a user, who could send our token to any host. So only the PSI counts here, and no further identity of the
     * server.
     */
    public boolean answered(RequestParts parts, SipRequest request) {
        Question question = questions.peek();
        RequestOrigin origin = context.originOf(request);
        boolean fromUser = !origin.isFrom(context.settings().psi())
                || !parts.content().targets().isEmpty()
                || parts.id(McDataInfo::callingUserId)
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
        if (!origin.isAsserted() && !context.settings().files().trustsDiscovery()) {
            end(
                    question,
                    null,
                    new TransferFault(
                            Kind.CURABLE,
                            Obstacle.UNSUPPORTED,
                            "the answer that names the content server has no P-Asserted-Identity, so a user may have"
                                    + " forged it; configure the content server, or turn on trusted discovery"));
            return false;
        }
        String named = parts.info().controllerPsi().orElse("");
        boolean path = context.settings().sds().dialect().has(Dialect.Switch.UPLOAD_PATH);
        try {
            end(
                    question,
                    HttpUrls.read(
                            path ? named.replaceFirst("/*$", "/mcdata/files") : named,
                            "the server names no usable content server"),
                    null);
        } catch (TransferFault unusable) {
            end(question, null, unusable);
        }
        return true;
    }

    private void end(Question question, @Nullable URI url, @Nullable IOException otherwise) {
        if (!questions.remove(question)) {
            return;
        }
        Question next = questions.peek();
        if (url == null) {
            question.answer.completeExceptionally(requireNonNull(otherwise));
        } else {
            discovered.put(question.group, url);
            stale.remove(question.group);
            question.answer.complete(url);
        }
        if (next != null && questions.contains(next)) {
            ask(next);
        }
    }

    public void close() {
        closed = true;
        List<Question> open = List.copyOf(questions);
        questions.clear();
        open.forEach(each -> each.answer.completeExceptionally(new IOException("the client is closed")));
    }
}
