package io.mcdata.sip.internal.documents;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.core.internal.util.BackOff;
import io.mcdata.sip.DocumentStatus;
import io.mcdata.sip.internal.auth.AccessTokens;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.config.DocumentSettings;
import io.mcdata.sip.internal.documents.DocumentFetcher.Round;
import io.mcdata.sip.internal.subscription.Subscriptions;
import io.mcdata.sip.internal.xcap.XcapDiff;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Fetches the documents when the client signs on, and keeps them current. It is used only on the event loop. */
public final class DocumentFollower {
    /** How long the first sign-on waits for the document server if there are copies, and then for the group keys. */
    static final Duration SIGN_ON_WAIT = Duration.ofSeconds(5);

    private static final Duration RECHECK_GAP = Duration.ofSeconds(10);

    private final DocumentSettings settings;
    private final ClientRuntime core;
    private final AccessTokens tokens;
    private final OperatorDocuments documents;
    private final ChangeSubscriptions changes;
    private final Set<McDataId> otherGroups = new LinkedHashSet<>();
    private final FetchRounds rounds;
    private final NoticedVersions noticed = new NoticedVersions();
    private @Nullable Round inForce;
    private CompletableFuture<Void> loading = CompletableFuture.completedFuture(null);
    private CompletableFuture<Void> firstRound = CompletableFuture.completedFuture(null);
    private CompletableFuture<Void> refetch = CompletableFuture.completedFuture(null);
    private CompletableFuture<Void> caughtUp = CompletableFuture.completedFuture(null);
    private Set<String> reported = Set.of();
    private Scheduler.Timer retryTimer = () -> {};
    private Scheduler.Timer pollTimer = () -> {};
    private boolean following;
    private boolean followedBefore;
    private int generation;
    private int failures;
    private Duration nextRecheck = Duration.ZERO;

    DocumentFollower(
            ClientSettings client,
            DocumentSettings settings,
            ClientRuntime core,
            AccessTokens tokens,
            Subscriptions subscriptions,
            OperatorDocuments documents,
            Supplier<String> instanceUrn,
            BooleanSupplier exposesToken) {
        this.settings = settings;
        this.core = core;
        this.tokens = tokens;
        this.documents = documents;
        changes = new ChangeSubscriptions(
                subscriptions, settings.cmsPsi(), settings.gmsPsi(), exposesToken, new Changes());
        rounds = new FetchRounds(
                client,
                settings,
                () -> settings.ueId().orElseGet(instanceUrn),
                core,
                tokens,
                otherGroups,
                new Results());
    }

    /**
     * Makes sure that documents are in force, or fails with a {@code ConnectFailedException}. Only the first sign-on
     * waits for the document server, so that a slow server never delays the return to the network. The group documents
     * are not waited for.
     */
    public CompletableFuture<Void> load() {
        if (!loading.isDone()) {
            return loading;
        }
        loading = new CompletableFuture<>();
        if (inForce == null) {
            rounds.restore(copies -> core.loop.schedule(SIGN_ON_WAIT, () -> useIfStillWaiting(copies)));
        } else {
            loading.complete(null);
        }
        if (!followedBefore) {
            firstRound = rounds.fetchAll();
        }
        return loading;
    }

    private void useIfStillWaiting(Round copies) {
        if (inForce == null) {
            warn("the document server has not answered within " + SIGN_ON_WAIT.toSeconds()
                    + " s, so the last good copies are in force until it does");
            // The server has had its time, so the sign-on does not wait for this round again.
            firstRound = CompletableFuture.completedFuture(null);
            use(copies);
        }
    }

    /**
     * Subscribes after a sign-on, or after the server has lost our state. The first time, the future waits a little for
     * the group documents and keys, so that a message which is sent at once can leave. The future never fails.
     */
    public CompletableFuture<Void> follow() {
        suspend();
        following = true;
        CompletableFuture<Void> ready = new CompletableFuture<>();
        boolean again = followedBefore;
        followedBefore = true;
        if (again) {
            refetch = fetchAll();
            caughtUp = ready;
        }
        Scheduler.Timer deadline = core.loop.schedule(SIGN_ON_WAIT, () -> ready.complete(null));
        ready.thenRun(deadline::cancel);
        withToken(isNew -> {
            Optional.ofNullable(inForce).ifPresent(changes::follow);
            CompletableFuture.allOf(changes.firstGroupKeys(), firstRound, refetch)
                    .thenRun(() -> core.loop.offer(() -> ready.complete(null)));
        });
        planRetry();
        pollTimer = core.loop.schedule(settings.pollInterval(), this::poll);
        return again ? CompletableFuture.completedFuture(null) : ready;
    }

    /** Completes once the documents and the group keys have been read again after an outage, or after a short wait. */
    public CompletableFuture<Void> caughtUp() {
        return caughtUp;
    }

    /** Whether the documents in force are from before an outage, during which the operator may have changed them. */
    public boolean isRefetching() {
        return !refetch.isDone();
    }

    /** Gives the servers our new token in each dialog, which also shows whether they still know the dialog. */
    public void authorised() {
        if (following) {
            withToken(isNew -> catchUp(true));
        }
    }

    /** Follows a group that the user profile may not list, or stops that. */
    public void setOtherGroup(McDataId group, boolean wanted) {
        boolean changed = wanted ? otherGroups.add(group) : otherGroups.remove(group);
        boolean alreadySo = inForce != null && inForce.groups().containsKey(group) == wanted;
        if (changed && !alreadySo && rounds.hasRun()) {
            rounds.fetchUnconfirmed();
        }
    }

    /** Says why the client lacks the group's document, or returns empty if that document is not being asked for. */
    public Optional<String> whyMissing(McDataId group) {
        Optional<HeldDocument.Status> status = statusOf(group);
        if (status.isEmpty() && !(otherGroups.contains(group) && fetchesGroups())) {
            return Optional.empty();
        }
        return Optional.of(
                isAbsent(group)
                        ? "the server has no group document for it (404)"
                        : status.flatMap(HeldDocument.Status::failure)
                                .map(cause -> "its group document cannot be fetched: " + cause)
                                .orElse("its group document has not come yet"));
    }

    /** Whether the server has answered that the group has no document. */
    public boolean isAbsent(McDataId group) {
        return statusOf(group)
                .filter(status -> status.state() == DocumentStatus.State.ABSENT)
                .isPresent();
    }

    private Optional<HeldDocument.Status> statusOf(McDataId group) {
        return Optional.ofNullable(inForce).flatMap(round -> round.groups().getOrDefault(group, Optional.empty()));
    }

    /** Whether there is a server to ask for group documents. */
    public boolean fetchesGroups() {
        return settings.gmsRoot().isPresent();
    }

    private void poll() {
        pollTimer = core.loop.schedule(settings.pollInterval(), this::poll);
        withToken(this::catchUp);
    }

    /** Tries refused subscriptions and failed requests again, and polls if some documents have no subscription. */
    private void catchUp(boolean refreshDialogs) {
        if (refreshDialogs) {
            changes.refresh();
        }
        if (changes.coversEverything()) {
            rounds.fetchUnconfirmed();
        } else {
            fetchAll();
        }
        changes.retryRefused();
        Optional.ofNullable(inForce).ifPresent(changes::follow);
    }

    /** Gets a token, and tells the task whether the token is new. Without a token, the next poll tries again. */
    private void withToken(Consumer<Boolean> task) {
        int mine = generation;
        tokens.next().thenAccept(token -> {
            if (mine == generation) {
                task.accept(changes.useToken(token));
            }
        });
    }

    /** Stops the timers and drops the subscriptions, because the client is offline. The documents stay in force. */
    public void suspend() {
        stopTimers();
        changes.forget();
    }

    /** Ends the subscriptions, and any request that is under way. */
    public CompletableFuture<Void> close() {
        stopTimers();
        rounds.close();
        return changes.stop();
    }

    private void stopTimers() {
        generation++;
        following = false;
        retryTimer.cancel();
        pollTimer.cancel();
    }

    CompletableFuture<Void> fetchAll() {
        return rounds.fetchAll();
    }

    void recheck() {
        Duration now = core.loop.elapsed();
        if (following && !changes.coversEverything() && now.compareTo(nextRecheck) >= 0) {
            nextRecheck = now.plus(RECHECK_GAP);
            fetchAll();
        }
    }

    private void fetchChanged(Set<String> paths) {
        if (!paths.isEmpty()) {
            rounds.fetchChanged(paths);
        }
    }

    private void use(Round round) {
        inForce = round;
        documents.publish(round.snapshot());
        if (following && changes.hasToken()) {
            changes.follow(round);
        }
        loading.complete(null);
    }

    private void planRetry() {
        retryTimer.cancel();
        if (inForce == null || !inForce.retry()) {
            failures = 0;
        } else if (following) {
            retryTimer = core.loop.schedule(BackOff.after(failures), rounds::fetchUnconfirmed);
            failures++;
        }
    }

    /** Reports each problem once for as long as it lasts. Documents that fail for one cause share one report. */
    private void report(Round round) {
        Map<String, List<DocumentStatus>> byCause = round.snapshot().statuses().stream()
                .filter(status -> status.failure().isPresent())
                .collect(Collectors.groupingBy(
                        status -> status.failure().orElseThrow(), LinkedHashMap::new, Collectors.toList()));
        Set<String> problems = new LinkedHashSet<>(round.warnings());
        byCause.forEach((cause, failed) -> problems.add("cannot fetch the "
                + failed.get(0).name()
                + (failed.size() > 1 ? " and " + (failed.size() - 1) + " more" : "") + ": " + cause
                + (failed.get(0).state() == DocumentStatus.State.LAST_GOOD_COPY
                        ? "; the last good copy stays in force"
                        : "")));
        problems.stream().filter(problem -> !reported.contains(problem)).forEach(this::warn);
        reported = problems;
    }

    private void warn(String text) {
        core.listeners.report(Problem.Kind.CONFIGURATION, text);
    }

    private final class Results implements FetchRounds.Results {
        @Override
        public void beforeGroups(Round partial) {
            if (inForce == null && partial.obstacle().isEmpty()) {
                use(partial);
            }
        }

        @Override
        public void finished(Round round) {
            if (inForce == null && round.obstacle().isPresent()) {
                documents.publish(round.snapshot());
                loading.completeExceptionally(round.obstacle().get());
                return;
            }
            report(round);
            use(round);
            planRetry();
            fetchChanged(noticed.takeOutdated(round));
        }

        @Override
        public void crashed(Throwable thrown) {
            if (!loading.completeExceptionally(thrown)) {
                LoggerFactory.getLogger(DocumentFollower.class).error("Fetching documents failed unexpectedly", thrown);
            }
        }
    }

    private final class Changes implements ChangeSubscriptions.Listener {
        /** Fetches each of our documents whose tag is not the one that we hold. A 404 confirms that one is gone. */
        @Override
        public CompletableFuture<Void> notified(XcapDiff diff) {
            if (inForce == null) {
                return CompletableFuture.completedFuture(null);
            }
            noticed.add(diff.documents(), inForce);
            // A round that is under way may bring the new version or the old one, so the tags are compared at its end.
            if (!rounds.isRunning()) {
                fetchChanged(noticed.takeOutdated(inForce));
            }
            return documents.install(diff.groupKeys());
        }

        @Override
        public void mayHaveMissedChanges() {
            fetchAll();
        }

        @Override
        public void warn(String text) {
            DocumentFollower.this.warn(text);
        }
    }
}
