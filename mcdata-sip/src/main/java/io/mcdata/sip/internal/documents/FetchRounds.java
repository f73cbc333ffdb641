package io.mcdata.sip.internal.documents;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.internal.auth.AccessTokens;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.config.DocumentSettings;
import io.mcdata.sip.internal.documents.DocumentFetcher.Round;
import io.mcdata.sip.internal.documents.source.FetchFailure;
import io.mcdata.sip.internal.documents.source.XcapClient;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs one round of fetching at a time, on a thread of its own. Requests that come meanwhile are joined into one more
 * round. It is called on the event loop, and gives each result there.
 */
final class FetchRounds {
    /** Takes the end of each round. */
    interface Results {
        /** Takes what is held when the CMS has been asked, and the GMS has not. */
        void beforeGroups(Round partial);

        void finished(Round round);

        /** Takes an exception that is our own bug. */
        void crashed(Throwable thrown);
    }

    private final ClientRuntime core;
    private final AccessTokens tokens;
    private final ExecutorService worker;
    private final DocumentFetcher fetcher;
    private final Set<McDataId> otherGroups;
    private final Results results;
    private final Set<String> changedPaths = new HashSet<>();
    private final Supplier<String> ueId;
    private CompletableFuture<Void> thisRound = CompletableFuture.completedFuture(null);
    private CompletableFuture<Void> nextRound = new CompletableFuture<>();
    private boolean hasRun;
    private boolean everything;
    private boolean requested;

    FetchRounds(
            ClientSettings client,
            DocumentSettings settings,
            Supplier<String> ueId,
            ClientRuntime core,
            AccessTokens tokens,
            Set<McDataId> otherGroups,
            Results results) {
        this.core = core;
        this.tokens = tokens;
        this.otherGroups = otherGroups;
        this.results = results;
        this.ueId = ueId;
        worker = core.threads.serial("documents");
        fetcher = new DocumentFetcher(client, settings, new LoopTokens());
    }

    /** Loads the copies of an earlier run, and hands them on if they are enough to sign on with. */
    void restore(Consumer<Round> then) {
        String ue = ueId.get();
        Set<McDataId> groups = new LinkedHashSet<>(otherGroups);
        CompletableFuture.supplyAsync(() -> fetcher.restore(ue, groups), worker)
                .thenAccept(copies -> copies.ifPresent(round -> core.loop.offer(() -> then.accept(round))));
    }

    /** Fetches every document. The future completes when that round has ended, or at closing. */
    CompletableFuture<Void> fetchAll() {
        CompletableFuture<Void> ended = nextRound;
        everything = true;
        fetchUnconfirmed();
        return ended;
    }

    void fetchChanged(Set<String> decodedPaths) {
        changedPaths.addAll(decodedPaths);
        fetchUnconfirmed();
    }

    /** Fetches the documents of new groups, and those whose last request failed. */
    void fetchUnconfirmed() {
        requested = true;
        runIfRequested();
    }

    boolean isRunning() {
        return !thisRound.isDone();
    }

    boolean hasRun() {
        return hasRun;
    }

    private void runIfRequested() {
        if (isRunning() || !requested || worker.isShutdown()) {
            return;
        }
        boolean all = everything;
        Set<String> paths = Set.copyOf(changedPaths);
        String ue = ueId.get();
        Set<McDataId> groups = new LinkedHashSet<>(otherGroups);
        changedPaths.clear();
        everything = false;
        requested = false;
        hasRun = true;
        thisRound = nextRound;
        nextRound = new CompletableFuture<>();
        CompletableFuture.supplyAsync(
                        () -> fetcher.fetch(
                                ue, groups, held -> all || paths.stream().anyMatch(held::isAt), this::beforeGroups),
                        worker)
                .whenComplete((round, thrown) -> core.loop.offer(() -> ended(round, thrown)));
    }

    private void beforeGroups(Round partial) {
        core.loop.offer(() -> {
            try {
                if (!worker.isShutdown()) {
                    results.beforeGroups(partial);
                }
            } catch (RuntimeException e) {
                results.crashed(e);
            }
        });
    }

    private void ended(@Nullable Round round, Throwable thrown) {
        if (!worker.isShutdown()) {
            try {
                Optional.ofNullable(round).ifPresentOrElse(results::finished, () -> results.crashed(thrown));
            } catch (RuntimeException e) {
                results.crashed(e);
            }
            thisRound.complete(null);
            runIfRequested();
        }
    }

    /** Interrupts the round that is under way, and starts no other. */
    void close() {
        worker.shutdownNow();
        thisRound.complete(null);
        nextRound.complete(null);
    }

    /** Lets the fetching thread wait for {@link AccessTokens}, which belongs to the event loop. */
    private final class LoopTokens implements XcapClient.Tokens {
        @Override
        public String next() throws FetchFailure {
            return await(
                    () -> CompletableFuture.supplyAsync(tokens::next, core.loop).thenCompose(token -> token));
        }

        @Override
        public boolean refused(String token) throws FetchFailure {
            return await(() -> CompletableFuture.supplyAsync(() -> tokens.refused(token), core.loop));
        }

        private <T> T await(Supplier<CompletableFuture<T>> question) throws FetchFailure {
            try {
                if (!worker.isShutdown()) {
                    return question.get().get();
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            } catch (ExecutionException e) {
                if (e.getCause() instanceof ConnectFailedException failure) {
                    throw new FetchFailure(
                            failure.reason(), FetchFailure.Scope.TOKEN, String.valueOf(failure.getMessage()));
                }
                throw new IllegalStateException(e);
            }
            throw new FetchFailure(
                    ConnectFailedException.Reason.UNREACHABLE, FetchFailure.Scope.TOKEN, "the client is closed");
        }
    }
}
