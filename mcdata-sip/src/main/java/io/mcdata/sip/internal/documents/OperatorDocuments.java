package io.mcdata.sip.internal.documents;

import io.mcdata.core.McDataId;
import io.mcdata.core.Subscription;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.sip.DocumentStatus;
import io.mcdata.sip.Documents;
import io.mcdata.sip.GroupDocument;
import io.mcdata.sip.UserProfile;
import io.mcdata.sip.internal.auth.AccessTokens;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.config.DocumentSettings;
import io.mcdata.sip.internal.subscription.Subscriptions;
import io.mcdata.sip.internal.xcap.XcapDiff;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** Holds the documents in force, and tells the client's procedures and the application of each change. */
public final class OperatorDocuments implements Documents {
    /** The queue in which the application's listeners run. */
    private static final UUID QUEUE = new UUID(0, 0);

    private final ClientRuntime core;
    private final Optional<DocumentFollower> follower;
    private final List<Consumer<DocumentSnapshot>> procedures = new ArrayList<>();
    private final List<Consumer<Documents>> listeners = new CopyOnWriteArrayList<>();
    private final AtomicBoolean changeWaiting = new AtomicBoolean();
    private Function<XcapDiff.GroupKeys, CompletableFuture<Void>> keyInstaller =
            keys -> CompletableFuture.completedFuture(null);
    private volatile DocumentSnapshot snapshot;
    private boolean published;

    public OperatorDocuments(
            ClientSettings client,
            ClientRuntime core,
            AccessTokens tokens,
            Subscriptions subscriptions,
            Supplier<String> instanceUrn,
            BooleanSupplier exposesToken) {
        this.core = core;
        Optional<DocumentSettings> settings =
                Optional.ofNullable(client.signOn().documents());
        snapshot = DocumentSnapshot.before(settings.map(DocumentSettings::initial));
        follower = settings.map(given ->
                new DocumentFollower(client, given, core, tokens, subscriptions, this, instanceUrn, exposesToken));
    }

    /** What fetches the documents, if the client has any. */
    public Optional<DocumentFollower> follower() {
        return follower;
    }

    /** Asks for the documents again if their changes are not being notified. Call this on the event loop. */
    public void recheck() {
        follower.ifPresent(DocumentFollower::recheck);
    }

    @Override
    public CompletableFuture<Void> fetch() {
        CompletableFuture<Void> done = new CompletableFuture<>();
        core.onLoopOrThrow(() -> follower.map(DocumentFollower::fetchAll)
                .orElseGet(() -> CompletableFuture.completedFuture(null))
                .thenRunAsync(() -> done.complete(null), core.futures));
        return done;
    }

    public boolean isConfigured() {
        return snapshot.initial().isPresent();
    }

    /** Returns the documents in force. Any thread may call this method. */
    public DocumentSnapshot snapshot() {
        return snapshot;
    }

    /**
     * Adds a procedure that gets each new snapshot on the event loop, the first before service authorisation. Call this
     * while the client is being built.
     */
    public void listen(Consumer<DocumentSnapshot> procedure) {
        procedures.add(procedure);
    }

    /**
     * Sets what takes group keys, on the event loop. A server repeats the keys in each full NOTIFY. The first sign-on
     * waits a few seconds for the returned future. Call this while the client is being built.
     */
    public void onGroupKeys(Function<XcapDiff.GroupKeys, CompletableFuture<Void>> installer) {
        keyInstaller = installer;
    }

    CompletableFuture<Void> install(List<XcapDiff.GroupKeys> keys) {
        return CompletableFuture.allOf(keys.stream().map(keyInstaller).toArray(CompletableFuture<?>[]::new));
    }

    /** At most one change waits for the application, so the event needs no room in the queues and is never lost. */
    void publish(DocumentSnapshot latest) {
        if (published && latest.equals(snapshot)) {
            return;
        }
        published = true;
        snapshot = latest;
        procedures.forEach(procedure -> procedure.accept(latest));
        if (!listeners.isEmpty() && !changeWaiting.getAndSet(true)) {
            List<Consumer<Documents>> calls = new ArrayList<>();
            calls.add(documents -> changeWaiting.set(false));
            calls.addAll(listeners);
            core.listeners.deliver(QUEUE, this, calls, threw -> {});
        }
    }

    @Override
    public Optional<UserProfile> userProfile() {
        return snapshot.profile().map(UserProfile.class::cast);
    }

    @Override
    public List<GroupDocument> groups() {
        return List.copyOf(snapshot.groups().values());
    }

    @Override
    public Optional<GroupDocument> group(String groupId) {
        return Optional.ofNullable(snapshot.groups().get(McDataId.of(groupId)));
    }

    @Override
    public List<DocumentStatus> statuses() {
        return snapshot.statuses();
    }

    @Override
    public Subscription onChange(Consumer<Documents> listener) {
        return EventDispatcher.subscribe(listeners, listener);
    }

    @Override
    public String toString() {
        return "the operator's documents";
    }
}
