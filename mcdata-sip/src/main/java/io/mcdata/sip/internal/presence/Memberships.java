package io.mcdata.sip.internal.presence;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.util.BackOff;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.internal.McDataInfo;
import io.mcdata.mime.internal.Pidf;
import io.mcdata.sip.Membership;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.identity.ClientIds;
import io.mcdata.sip.internal.link.RequestSender;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Group affiliation (clause 8) or functional aliases (clause 22). Each PUBLISH states the whole set that we want, and
 * each NOTIFY the whole set that we have.
 */
public final class Memberships implements PresenceSubscription.Listener {
    private static final Duration FIRST_NOTIFY_WAIT = Duration.ofSeconds(2);

    private final Pidf.Kind kind;
    private final ClientSettings settings;
    private final ClientIds ids;
    private final Scheduler loop;
    private final EventDispatcher listeners;
    private final Runnable changed;
    private final ServerStateListener server;
    private final McDataInfo info;
    private final Publication publication;
    private final PresenceSubscription watch;
    private final LostAuthorisation forgotten;
    private final MembershipTable table = new MembershipTable();

    /** Each hears, when no request is due any more, whether the server has answered the last PUBLISH itself. */
    private final List<Consumer<Boolean>> awaitingSettlement = new ArrayList<>();

    private PublishOutcome lastPublish = new PublishOutcome(table, Set.of());
    private Scheduler.Timer wait = () -> {};
    private Scheduler.Timer renewal = () -> {};
    private Scheduler.Timer expiry = () -> {};
    private boolean online;
    private boolean subscribed;
    private boolean awaitingFirstNotify;

    /** Whether the last NOTIFY was about groups where we asked about aliases, or the reverse. */
    private boolean heardOtherKind;

    private boolean busy;
    private boolean stale;
    private boolean dropUntold;
    private boolean takeOver;
    private int round;
    private int failures;

    public Memberships(
            Pidf.Kind kind,
            ClientSettings settings,
            ClientIds ids,
            RequestSender requests,
            ClientRuntime core,
            Runnable changed,
            ServerStateListener server) {
        this.kind = kind;
        this.settings = settings;
        this.ids = ids;
        this.changed = changed;
        this.server = server;
        loop = core.loop;
        listeners = core.listeners;
        info = McDataInfo.empty()
                .with(McDataInfo.Element.REQUEST_URI, settings.sds().self().toString());
        publication = new Publication(requests, "presence", server::lostState);
        forgotten = new LostAuthorisation(server);
        watch = new PresenceSubscription(
                kind, requests, core, info, settings.signOn().keepAlive(), new LostAuthorisation(server), this);
    }

    public Map<McDataId, Membership> state() {
        return table.state();
    }

    public void want(McDataId id, boolean takingOver) {
        if (table.want(id)) {
            takeOver |= takingOver;
            update();
        } else {
            listeners.report(
                    Problem.Kind.MEMBERSHIP, "cannot ask for " + id + ": the limit is " + MembershipTable.MAX_WANTED);
        }
    }

    public void drop(McDataId id) {
        table.drop(id);
        dropUntold = true;
        update();
    }

    /** A message to the group was refused because we are not affiliated. */
    public void dispute(McDataId group) {
        table.dispute(group);
    }

    public boolean hasDispute() {
        return table.hasDispute();
    }

    /** Publishes again, and tells whether the server has answered that. */
    public void publishAgain(Consumer<Boolean> then) {
        if (online) {
            awaitingSettlement.add(then);
            update();
        } else {
            then.accept(false);
        }
    }

    private void update() {
        stale = true;
        changed.run();
        advance();
    }

    /** After each sign-on. With {@code observe} it subscribes even if nothing is wanted, for what the server adds. */
    public void restore(boolean observe, Runnable then) {
        suspend();
        online = true;
        awaitingSettlement.add(answered -> then.run());
        stale = dropUntold || table.wantsAny();
        if (observe && settings.signOn().subscribe()) {
            subscribe();
        } else {
            advance();
        }
    }

    /** Nothing is known while we are away. */
    public void suspend() {
        round++;
        online = false;
        subscribed = false;
        awaitingFirstNotify = false;
        heardOtherKind = false;
        busy = false;
        failures = 0;
        lastPublish.cancel();
        List.of(wait, renewal, expiry).forEach(Scheduler.Timer::cancel);
        watch.forget();
        table.forgetReports();
        settle(false);
    }

    private void settle(boolean answered) {
        List<Consumer<Boolean>> waiting = List.copyOf(awaitingSettlement);
        awaitingSettlement.clear();
        waiting.forEach(each -> each.accept(answered));
    }

    /** One request at a time, each with the latest wishes. */
    private void advance() {
        if (!online || busy) {
            return;
        }
        if (!stale) {
            settle(failures == 0);
        } else if (!subscribed && settings.signOn().subscribe()) {
            subscribe();
        } else {
            publish();
        }
    }

    private void next() {
        wait.cancel();
        awaitingFirstNotify = false;
        busy = false;
        changed.run();
        advance();
    }

    /** The first NOTIFY tells what the server has added, which our PUBLISH would otherwise drop. */
    private void subscribe() {
        busy = true;
        subscribed = true;
        int mine = round;
        awaitingFirstNotify = true;
        watch.start(accepted -> {
            if (mine == round && awaitingFirstNotify) {
                if (accepted && stale) {
                    wait = loop.schedule(FIRST_NOTIFY_WAIT, this::next);
                } else {
                    next();
                }
            }
        });
    }

    private void publish() {
        busy = true;
        stale = false;
        Set<McDataId> asked = table.startRequest();
        lastPublish = new PublishOutcome(table, asked);
        List<Pidf.Item> items = asked.stream()
                .map(id -> Pidf.Item.of(ids.clientId(), id.toString(), "", null))
                .toList();
        Pidf document = document(items);
        takeOver = false;
        int mine = round;
        publication.send(
                items.isEmpty() ? 0 : RequestSender.FOR_EVER, List.of(info.toBody(), document.toBody()), outcome -> {
                    if (mine == round) {
                        published(asked, outcome);
                    }
                });
    }

    private Pidf document(List<Pidf.Item> items) {
        return Pidf.of(
                kind,
                settings.sds().self().toString(),
                List.of(ids.clientId()),
                items,
                lastPublish.correlator(),
                takeOver);
    }

    private void published(Set<McDataId> asked, Outcome outcome) {
        Optional<SipResponse> grant = SendResults.success(outcome);
        boolean again = forgotten.cures(outcome) || SendResults.isPassing(outcome);
        renewal.cancel();
        dropUntold &= again || stale;
        if (grant.isPresent()) {
            if (failures > 0) {
                server.lostState();
            }
            failures = 0;
            granted(asked, RequestSender.refreshDelay(grant.get()));
            return;
        }
        if (failures == 0 || !again) {
            listeners.report(
                    Problem.Kind.MEMBERSHIP,
                    "asking for " + asked + " was " + SendResults.of(outcome)
                            + (again ? "; the client keeps asking" : ""));
        }
        if (again) {
            renewal = loop.schedule(BackOff.after(failures, SendResults.retryAfter(outcome)), this::update);
        }
        failures = again ? failures + 1 : 0;
        conclude(asked, again ? Membership.REQUESTED : Membership.REFUSED);
    }

    private void granted(Set<McDataId> asked, Duration refreshDelay) {
        Duration check = settings.signOn().keepAlive();
        boolean blind = !watch.isActive() || heardOtherKind;
        if (!asked.isEmpty()) {
            // Without reports, nothing would tell us that the server has lost them.
            boolean checking = blind && !check.isZero() && check.compareTo(refreshDelay) < 0;
            renewal = loop.schedule(checking ? check : refreshDelay, this::update);
        }
        if (blind) {
            conclude(asked, Membership.UNCONFIRMED);
        } else {
            lastPublish.await(loop, watch::askForState, ifAbsent -> conclude(asked, ifAbsent));
        }
    }

    private void conclude(Set<McDataId> asked, Membership ifAbsent) {
        table.conclude(asked, ifAbsent);
        next();
    }

    public boolean notified(Incoming incoming) throws MalformedBodyException {
        return watch.notified(incoming);
    }

    @Override
    public void resubscribed() {
        server.lostState();
        table.forgetOutcomes();
        stale |= table.wantsAny();
        changed.run();
        advance();
    }

    @Override
    public void unsubscribed() {
        table.forgetReports();
        // A PUBLISH that is failing too has its own back-off.
        stale |= failures == 0 && table.wantsAny();
        changed.run();
        lastPublish.cannotBeReported();
        advance();
    }

    @Override
    public void reported(Pidf document, boolean solicited) {
        heardOtherKind = document.kind() != kind;
        if (heardOtherKind) {
            lastPublish.cannotBeReported();
        } else {
            List<Pidf.Item> ours = MembershipTable.ownItems(
                    document, ids.clientId(), settings.sds().self());
            publishBeforeExpiry(ours);
            // A server that drops a group on purpose says so by itself. This server has only forgotten it.
            if (table.report(ours) && solicited && !busy) {
                resubscribed();
                return;
            }
            changed.run();
            lastPublish.reported(document);
        }
        if (awaitingFirstNotify) {
            next();
        }
    }

    /** 22.2.1.2. The server gives a date, so only the date can be compared with it. */
    private void publishBeforeExpiry(List<Pidf.Item> items) {
        expiry.cancel();
        items.stream()
                .flatMap(item -> item.expires().stream())
                .min(Comparator.naturalOrder())
                .ifPresent(first -> {
                    long seconds = Math.min(Duration.between(loop.now(), first).toSeconds(), RequestSender.FOR_EVER);
                    expiry = loop.schedule(RequestSender.refreshDelay(Math.max(seconds, 20)), this::update);
                });
    }

    /** Ends the subscription, and with {@code leave} gives up the groups or aliases. */
    public CompletableFuture<Void> stop(boolean leave) {
        CompletableFuture<Void> unsubscribed = watch.stop();
        suspend();
        return leave
                ? unsubscribed.thenCompose(done -> publication.remove(
                        List.of(info.toBody(), document(List.of()).toBody())))
                : unsubscribed;
    }
}
