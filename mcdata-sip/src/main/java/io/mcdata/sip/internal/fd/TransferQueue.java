package io.mcdata.sip.internal.fd;

import io.mcdata.core.internal.events.TransferProgress;
import io.mcdata.sip.internal.auth.AccessTokens;
import io.mcdata.sip.internal.files.ContentClient;
import io.mcdata.sip.internal.files.TransferFault;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/**
 * Runs a few transfers at a time, each on its own thread, and stops a transfer that stalls. Used only on the event
 * loop.
 */
public final class TransferQueue {
    static final String CANCELLED = "it was cancelled";

    private static final int MAX_RUNNING = 4;
    private static final Duration MAX_DURATION = Duration.ofDays(1);

    /** Work that waits for the disk or the network. */
    interface Job<T> {
        T run(ContentClient http) throws IOException;
    }

    private final ProcedureContext context;
    private final ContentServers servers;
    private final AccessTokens tokens;
    private final Set<ContentClient> running = new HashSet<>();
    private final Queue<Runnable> waiting = new ArrayDeque<>();
    private final Map<Runnable, CompletableFuture<?>> unfinished = new HashMap<>();
    private int busy;
    private boolean closed;
    private Runnable onClose = () -> {};

    public TransferQueue(ProcedureContext context, ContentServers servers) {
        this.context = context;
        this.servers = servers;
        tokens = new AccessTokens(context.settings(), context.loop(), context.threads());
    }

    /** Queues a job. The future fails with an IOException. The caller must bound the number of waiting jobs. */
    <T> CompletableFuture<T> run(TransferProgress progress, boolean withToken, Job<T> job) {
        CompletableFuture<T> result = new CompletableFuture<>();

        Runnable start = () -> {
            busy++;
            result.whenComplete((value, failure) -> {
                busy--;
                context.loop().offer(this::startWaiting);
            });
            attempt(progress, withToken, job, true).whenComplete((value, failure) -> {
                if (failure == null) {
                    result.complete(value);
                } else {
                    result.completeExceptionally(failure instanceof CompletionException ? failure.getCause() : failure);
                }
            });
        };
        unfinished.put(start, result);
        result.whenComplete((value, failure) -> unfinished.remove(start));
        waiting.add(start);
        progress.onCancel(() -> {
            if (waiting.remove(start)) {
                result.completeExceptionally(new IOException(CANCELLED));
            }
        });
        startWaiting();
        return result;
    }

    private void startWaiting() {
        while (!waiting.isEmpty() && (closed || busy < MAX_RUNNING)) {
            waiting.remove().run();
        }
    }

    /** Runs the job. With {@code mayRepeat}, the job runs once more if the server refuses a renewable token. */
    private <T> CompletableFuture<T> attempt(
            TransferProgress progress, boolean withToken, Job<T> job, boolean mayRepeat) {
        if (closed || !withToken || context.settings().signOn().token() == null) {
            return begin(progress, "", job);
        }
        return tokens.next()
                .thenCompose(token -> begin(progress, token, job)
                        .exceptionallyCompose(thrown ->
                                mayRepeat && TransferFault.of(thrown).isUnauthorised() && tokens.refused(token)
                                        ? attempt(progress, true, job, false)
                                        : CompletableFuture.failedFuture(thrown)));
    }

    private <T> CompletableFuture<T> begin(TransferProgress progress, String token, Job<T> job) {
        if (closed) {
            return CompletableFuture.failedFuture(new IOException("the client is closed"));
        }
        CompletableFuture<T> result = new CompletableFuture<>();
        ContentClient http = new ContentClient(
                context.settings()
                        .files()
                        .sslContext()
                        .orElse(context.settings().tls()),
                token.isEmpty() ? null : token,
                servers.trusted(),
                context.threads().factory("upload"),
                origin -> context.loop().offer(() -> servers.tokenExposed(origin)));
        running.add(http);
        progress.onCancel(() -> http.stop(CANCELLED));
        watch(http, progress, context.loop().elapsed().plus(MAX_DURATION));
        context.threads().start("file", () -> {
            Runnable report;
            try (http) {
                T value = job.run(http);
                report = () -> result.complete(value);
            } catch (IOException | RuntimeException e) {
                report = () -> result.completeExceptionally(e);
            }
            Runnable last = report;
            context.loop().offer(() -> {
                running.remove(http);
                last.run();
            });
        });
        return result;
    }

    private void watch(ContentClient http, TransferProgress progress, Duration deadline) {
        long before = progress.transferred() + http.steps();
        context.loop().schedule(context.settings().timeout(), () -> {
            if (progress.transferred() + http.steps() == before) {
                http.stop("the transfer stalled");
            } else if (context.loop().elapsed().compareTo(deadline) >= 0) {
                http.stop("the transfer took longer than the limit of " + MAX_DURATION.toHours() + " hours");
            } else if (running.contains(http)) {
                watch(http, progress, deadline);
            }
        });
    }

    boolean isClosed() {
        return closed;
    }

    /** Sets a task that {@link #close} runs before stopping the jobs. */
    void onClose(Runnable task) {
        onClose = task;
    }

    /** Stops every job, and completes when the jobs' sockets and partial files are gone. */
    public CompletableFuture<Void> close() {
        closed = true;
        onClose.run();
        tokens.interrupt();
        running.forEach(http -> http.stop("the client is closed"));
        startWaiting();
        return CompletableFuture.allOf(unfinished.values().toArray(CompletableFuture<?>[]::new));
    }
}
