package io.mcdata.sip.internal.emergency;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Alert;
import io.mcdata.core.AreaNotice;
import io.mcdata.core.GroupState;
import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentAlert;
import io.mcdata.core.StoreException;
import io.mcdata.core.Subscription;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.core.internal.emergency.AlertReceipts;
import io.mcdata.core.internal.emergency.AlertRecorder;
import io.mcdata.core.internal.emergency.AlertRestorer;
import io.mcdata.core.internal.emergency.AlertSender;
import io.mcdata.core.internal.emergency.AlertTable;
import io.mcdata.core.internal.emergency.GroupStateTable;
import io.mcdata.core.internal.emergency.SentAlertState;
import io.mcdata.core.internal.emergency.UrgentListeners;
import io.mcdata.core.internal.history.LeaseHolder;
import io.mcdata.core.internal.util.Checks;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.Alerts;
import io.mcdata.sip.ClientState;
import io.mcdata.sip.ClientState.Phase;
import io.mcdata.sip.Membership;
import io.mcdata.sip.internal.policy.OperatorPolicy;
import io.mcdata.sip.internal.procedure.MessageHandler;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Joins the parts of a client's emergency alerts, and takes the application's calls to the event loop. */
public final class AlertService implements Alerts {
    private final ProcedureContext context;
    private final ClientRuntime core;
    private final McDataId self;
    private final Supplier<Optional<Location>> sharedLocation;
    private final AlertRecorder recorder;
    private final AlertTable table;
    private final GroupStateTable groups;
    private final AlertReceipts receipts;
    private final AlertRequests requests;
    private final AlertSender sender;
    private final AlertRestorer restorer;
    private final EmergencyIndications indications;
    private final UrgentListeners<AreaNotice> areaListeners;
    private final OperatorPolicy policy;

    /** The groups whose cancellations reach the client. */
    private Set<McDataId> affiliated = Set.of();

    private boolean wasReady;
    private long endedLeases;

    /**
     * Creates the service.
     *
     * @param sharedLocation gives the application's latest location without waiting
     * @param ownAlertStands hears on the event loop whether an alert of ours stands
     */
    public AlertService(
            ProcedureContext context,
            ClientRuntime core,
            Supplier<Optional<Location>> sharedLocation,
            Consumer<Boolean> ownAlertStands) {
        this.context = context;
        this.core = core;
        this.sharedLocation = sharedLocation;
        policy = context.policy();
        self = core.settings.self();
        recorder = new AlertRecorder(core.settings.store(), core.loop, core.threads.serial("alerts"), core.listeners);
        table = new AlertTable(core.loop, core.listeners, recorder, ownAlertStands);
        groups = new GroupStateTable(core.listeners);
        receipts = new AlertReceipts(core.loop, context.settings().timeout());
        requests = new AlertRequests(context);
        sender = new AlertSender(self, core.loop, requests, table, recorder, receipts, core.listeners);
        restorer = new AlertRestorer(core.loop, recorder, table, sender, core.futures);
        indications = new EmergencyIndications(context, table, sender, groups);
        areaListeners = new UrgentListeners<>(core.listeners, List::of);
        context.signOn().stateHolder.observe(this::stateChanged);
    }

    /** Takes up what the store holds, now and whenever another client on the store has ended. */
    public void restoreFromStore(LeaseHolder lease) {
        lease.afterRenewal(() -> {
            try {
                long ended = lease.endedLeases();
                if (ended != endedLeases) {
                    endedLeases = ended;
                    restorer.restore();
                }
            } catch (StoreException e) {
                restorer.restore();
            }
        });
        core.loop.execute(restorer::restore);
    }

    public MessageHandler handler() {
        return new AlertHandler(context, indications, receipts, areaListeners);
    }

    public EmergencyIndications indications() {
        return indications;
    }

    /** Marks what becomes doubtful when a gap begins. The server's repeats at the end of the gap lift the doubt. */
    private void stateChanged(ClientState state) {
        boolean ready = requests.isReady();
        Set<McDataId> before = affiliated;
        affiliated = groupsIn(state.groups(), Set.of(Membership.ACTIVE, Membership.UNCONFIRMED));
        if (state.phase() == Phase.CLOSED) {
            return;
        }
        if (wasReady && !ready) {
            table.doubt(alert -> true);
            groups.doubt(group -> true);
        } else if (!affiliated.containsAll(before)) {
            Set<McDataId> left = new LinkedHashSet<>(before);
            left.removeAll(affiliated);
            table.doubt(alert -> alert.group().filter(left::contains).isPresent());
            groups.doubt(left::contains);
        }
        if (ready && !wasReady) {
            core.loop.offer(sender::wake);
        }
        wasReady = ready;
    }

    private static Set<McDataId> groupsIn(Map<McDataId, Membership> groups, Set<Membership> states) {
        Set<McDataId> found = new LinkedHashSet<>(groups.keySet());
        found.removeIf(group -> !states.contains(groups.get(group)));
        return found;
    }

    @Override
    public SentAlert raise(@Nullable McDataId group, @Nullable Location location) {
        McDataId named = group == null ? policy.settings().alertGroup().orElse(null) : group;
        return request(request -> Optional.ofNullable(named)
                .or(this::lastAffiliated)
                .ifPresentOrElse(
                        chosen -> sender.raise(own(location).group(chosen).build(), request),
                        () -> request.settle(SendResult.notSent(
                                SendResult.Obstacle.NO_ADDRESS,
                                "the alert names no group, no default group is set, and the client has no group"))));
    }

    private Optional<McDataId> lastAffiliated() {
        return groupsIn(
                        context.signOn().steps.groups.state(),
                        Set.of(Membership.ACTIVE, Membership.UNCONFIRMED, Membership.REQUESTED))
                .stream()
                .reduce((earlier, later) -> later);
    }

    @Override
    public SentAlert raiseAdHoc(String criteria, @Nullable Location location) {
        Checks.check(
                !criteria.isBlank() && criteria.length() <= EmergencyIndications.MAX_TEXT,
                "the criteria must have 1 to " + EmergencyIndications.MAX_TEXT + " characters");
        // The builder refuses the characters that XML cannot carry.
        McDataInfo.builder().participantsCriteria(criteria);
        return request(request ->
                sender.raise(own(location).adHoc(true).criteria(criteria).build(), request));
    }

    private Alert.Builder own(@Nullable Location location) {
        return Alert.builder(self, core.loop.now())
                .own(true)
                .location(Optional.ofNullable(location).or(sharedLocation).orElse(null));
    }

    @Override
    public void setDefaultGroup(@Nullable McDataId group) {
        policy.giveAlertGroup(group);
    }

    @Override
    public SentAlert cancel(McDataId group) {
        return cancel(group, self);
    }

    @Override
    public SentAlert cancel(McDataId group, McDataId originator) {
        return cancel(Alert.builder(originator, core.loop.now())
                .group(requireNonNull(group, "group"))
                .build());
    }

    @Override
    public SentAlert cancel(Alert alert) {
        // Only its time identifies an ad hoc alert that had no group yet.
        Alert named = Alert.builder(alert.from(), alert.group().isEmpty() ? alert.time() : core.loop.now())
                .group(alert.group().orElse(null))
                .own(alert.from().equals(self))
                .adHoc(alert.isAdHoc())
                .build();
        return request(request -> sender.cancel(named, request));
    }

    private SentAlert request(Consumer<SentAlertState> task) {
        SentAlertState request = new SentAlertState(core.futures);
        core.onLoopOrThrow(() -> task.accept(request));
        return request;
    }

    @Override
    public void dismiss(Alert alert) {
        requireNonNull(alert, "alert");
        core.onLoopOrThrow(() -> table.dismiss(alert));
    }

    @Override
    public List<Alert> standing() {
        return table.standing();
    }

    @Override
    public List<GroupState> groupStates() {
        return groups.standing();
    }

    @Override
    public Subscription onAlert(Consumer<Alert> listener) {
        return table.listeners.add(requireNonNull(listener, "listener"), core::onLoopOrThrow);
    }

    @Override
    public Subscription onGroupState(Consumer<GroupState> listener) {
        return groups.listeners.add(requireNonNull(listener, "listener"), core::onLoopOrThrow);
    }

    @Override
    public Subscription onAreaNotice(Consumer<AreaNotice> listener) {
        return areaListeners.add(requireNonNull(listener, "listener"), core::onLoopOrThrow);
    }

    /** The step of closing before the sign-off, which waits for the answers to the requests that have left. */
    public CompletableFuture<Void> flush() {
        return sender.flush();
    }

    /** The step of closing after the sign-off, which waits for the history. */
    public CompletableFuture<Void> save() {
        sender.stop();
        return recorder.close();
    }

    /** The last step of closing, which ends the open requests. */
    public void close() {
        sender.close();
    }
}
