package io.mcdata.sip.internal.policy;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.core.internal.config.SendIntent;
import io.mcdata.core.internal.config.ServiceRules;
import io.mcdata.core.internal.gmk.GroupKeyDeliveries;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.sip.ClientState;
import io.mcdata.sip.Transport;
import io.mcdata.sip.XmlProtection;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.documents.DocumentFollower;
import io.mcdata.sip.internal.documents.DocumentSnapshot;
import io.mcdata.sip.internal.documents.OperatorDocuments;
import io.mcdata.sip.internal.signon.SignOn;
import io.mcdata.sip.internal.xcap.XcapDiff;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the settings in force up to date with the operator's documents, and passes each change to the procedures. Call
 * its methods on the event loop, unless a method says otherwise.
 */
public final class OperatorPolicy implements ServiceRules {
    private final ClientSettings settings;
    private final ClientRuntime core;
    private final SignOn signOn;
    private final OperatorDocuments documents;
    private final Predicate<McDataId> isRegrouped;

    // The lock guards these three, because the application's threads also cause the settings to be chosen again.
    private final ProtectionHistory history = new ProtectionHistory();
    private Transport transport;
    private Optional<McDataId> givenAlertGroup = Optional.empty();

    private volatile SettingsInForce inForce;
    private DocumentSnapshot confirmed = DocumentSnapshot.before(Optional.empty());
    private List<String> reportedFaults = List.of();
    private final Queue<CompletableFuture<Void>> awaitingCurrent = new ArrayDeque<>();

    /** The groups for which something has been held back. Leaving such a group must not let that go in the clear. */
    private final Map<McDataId, Boolean> heldFor = new BoundedMap<>(ProtectionHistory.MAX_GROUPS);

    private Runnable wakeFiles = () -> {};
    private boolean closing;

    /** Creates the policy. {@code isRegrouped} says whether the server sends a group's data to another group now. */
    public OperatorPolicy(ClientSettings settings, ClientRuntime core, SignOn signOn, Predicate<McDataId> isRegrouped) {
        this.settings = settings;
        this.core = core;
        this.signOn = signOn;
        this.isRegrouped = isRegrouped;
        documents = signOn.steps.documents;
        transport = settings.transport();
        inForce = new SettingsInForce(settings, documents.snapshot(), Optional.empty(), history, transport);
    }

    /** Starts to follow the documents and the group keys. {@code wakeFiles} runs whenever either has come. */
    public void start(Runnable wakeFiles) {
        this.wakeFiles = wakeFiles;
        if (!documents.isConfigured()) {
            return;
        }
        signOn.steps.xml.followDocuments(inForce.xmlProtection());
        core.security.outbound.protectGroups(group -> inForce.requiresProtection(group));
        if (!settings.security().keys().groupKeyServers().isEmpty()) {
            core.security.groupKeyWaits.expectKeys();
        }
        core.security.groupKeys.afterInstalling(this::retryHeld);
        documents.listen(this::documentsChanged);
        documents.onGroupKeys(this::keysListed);
    }

    /** The settings in force now. Any thread may call this. */
    public SettingsInForce settings() {
        return inForce;
    }

    /** Sets or clears the application's own default group for alerts. Any thread may call this. */
    public synchronized void giveAlertGroup(@Nullable McDataId group) {
        givenAlertGroup = Optional.ofNullable(group);
        choose();
    }

    private synchronized void choose() {
        inForce = new SettingsInForce(settings, documents.snapshot(), givenAlertGroup, history, transport);
    }

    private void documentsChanged(DocumentSnapshot snapshot) {
        confirmed = snapshot.confirmed();
        XmlProtection before = inForce.xmlProtection();
        synchronized (this) {
            history.noteDocuments(snapshot);
            transport = signOn.steps.link.transport();
            choose();
        }
        SettingsInForce now = inForce;
        reportIfLowered(before, now.xmlProtection());
        signOn.steps.xml.followDocuments(now.xmlProtection());
        signOn.steps.groups.followProfile(now.groups(), now.implicitAffiliations());
        core.service().rulesChanged();
        now.faults().stream()
                .filter(fault -> !reportedFaults.contains(fault))
                .forEach(fault -> core.listeners.report(Problem.Kind.CONFIGURATION, fault));
        reportedFaults = now.faults();
        if (!heldFor.isEmpty()) {
            heldFor.keySet().removeIf(now::knowsProtection);
            retryHeld();
        }
    }

    /** Chooses the settings again if the DNS has changed the transport since the documents came. */
    public void signedOn() {
        boolean changed;
        synchronized (this) {
            changed = transport != signOn.steps.link.transport();
        }
        if (changed && documents.isConfigured()) {
            documentsChanged(documents.snapshot());
        }
    }

    private void retryHeld() {
        core.service().keysChanged();
        wakeFiles.run();
    }

    private void reportIfLowered(XmlProtection before, XmlProtection now) {
        if ((before.encrypts() && !now.encrypts()) || (before.signs() && !now.signs())) {
            core.listeners.report(
                    Problem.Kind.SECURITY,
                    "the service configuration has lowered XML protection from " + before + " to " + now);
        }
    }

    /**
     * During a regroup, the preconfigured group's document speaks for the temporary group, which need not have a
     * document of its own.
     */
    @Override
    public Optional<String> whyProtectionIsUnknown(McDataId group) {
        McDataId keyGroup = core.security.outbound.keyGroupOf(group);
        return documents
                .follower()
                .filter(DocumentFollower::fetchesGroups)
                .flatMap(follower -> whyUnknown(follower, keyGroup)
                        .or(() -> keyGroup.equals(group) || follower.isAbsent(group)
                                ? Optional.empty()
                                : whyUnknown(follower, group)));
    }

    private Optional<String> whyUnknown(DocumentFollower follower, McDataId group) {
        if (inForce.knowsProtection(group)) {
            return Optional.empty();
        }
        if (documents.snapshot().lacksProfile()) {
            // The missing profile may list this group, so the group's own document must decide.
            follower.setOtherGroup(group, true);
        }
        Optional<String> why = follower.whyMissing(group)
                .or(() -> Optional.of("the client does not follow its group document")
                        .filter(any ->
                                heldFor.containsKey(group) || inForce.groups().contains(group)));
        why.ifPresent(any -> heldFor.put(group, true));
        return why.map(cause -> "it is not known whether " + group + " demands protection, because " + cause);
    }

    private CompletableFuture<Void> keysListed(XcapDiff.GroupKeys keys) {
        noteKeys(keys);
        return core.security.groupKeys.accept(
                keys.group(),
                keys.payloads().stream()
                        .map(payload -> new GroupKeyDeliveries.Payload(payload.hex(), payload.activation()))
                        .toList());
    }

    private synchronized void noteKeys(XcapDiff.GroupKeys keys) {
        if (!keys.payloads().isEmpty() && history.noteKeys(keys.group())) {
            choose();
        }
    }

    /** Whether the client has an operator and is offline, so that its documents may be missing or out of date. */
    public boolean awaitsDocuments() {
        return documents.isConfigured() && signOn.stateHolder.state().phase() != ClientState.Phase.ONLINE;
    }

    @Override
    public CompletableFuture<Void> whenCurrent() {
        Optional<CompletableFuture<Void>> pending =
                documents.follower().map(DocumentFollower::caughtUp).filter(caughtUp -> !caughtUp.isDone());
        if (closing || pending.isEmpty()) {
            return CompletableFuture.completedFuture(null);
        }
        CompletableFuture<Void> current = new CompletableFuture<>();
        awaitingCurrent.add(current);
        if (awaitingCurrent.size() == 1) {
            pending.get().thenRun(this::releaseWaiting);
        }
        return current;
    }

    private void releaseWaiting() {
        List<CompletableFuture<Void>> waiting = List.copyOf(awaitingCurrent);
        awaitingCurrent.clear();
        waiting.forEach(each -> each.complete(null));
    }

    /** Lets the waiting messages go by the rules that are known, because a closing client cannot wait for others. */
    public CompletableFuture<Void> close() {
        closing = true;
        releaseWaiting();
        return CompletableFuture.completedFuture(null);
    }

    @Override
    public int maxPayloadSize() {
        return inForce.maxPayloadSize();
    }

    @Override
    public Optional<Set<Integer>> statusIds(McDataId group) {
        return inForce.statusIds(group);
    }

    /**
     * Judges by confirmed documents alone, since a last good copy may forbid what the operator has since allowed. A
     * regrouped group's own document does not describe the temporary group that the data goes to.
     */
    @Override
    public Optional<SendResult> refusal(SendIntent send) {
        McDataId group = send.group();
        if (documents.follower().filter(DocumentFollower::isRefetching).isPresent()) {
            return Optional.empty();
        }
        Optional<SendResult> refusal = SendPermissions.refusal(confirmed, send)
                .filter(any -> inForce.checksLocally() && (group == null || !isRegrouped.test(group)));
        if (refusal.isPresent()) {
            documents.recheck();
        }
        return refusal;
    }
}
