package io.mcdata.sip.internal.presence;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.internal.Pidf;
import io.mcdata.sip.Membership;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.identity.ClientIds;
import io.mcdata.sip.internal.link.RequestSender;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.subscription.EventSubscription;
import io.mcdata.sip.internal.subscription.Subscriptions;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Keeps the client's group affiliations (TS 24.282 clause 8) or its functional aliases (clause 22). Each PUBLISH states
 * the whole set that the client wants, and each NOTIFY the whole set that it has.
 */
public final class Memberships implements PresencePackage.Listener {
    private static final Duration FIRST_NOTIFY_WAIT = Duration.ofSeconds(2);

    private final Pidf.Kind kind;
    private final ClientSettings settings;
    private final ClientIds ids;
    private final Scheduler loop;
    private final EventDispatcher dispatcher;
    private final Runnable changed;
    private final ServerStateListener server;
    private final MembershipPublisher publisher;
    private final MembershipRefresh refresh;
    private final EventSubscription<List<Pidf>> subscription;
    private final LostAuthorisation lostAuthorisation;
    private final MembershipTable table = new MembershipTable();

    /** The callbacks to run once no request is due. Each learns whether the MCData server answered the last PUBLISH. */
    private final List<Consumer<Boolean>> awaitingSettlement = new ArrayList<>();

    private PublishOutcome lastPublish = new PublishOutcome(table, Set.of());
    private Scheduler.Timer wait = () -> {};
    private boolean online;
    private boolean subscribed;
    private boolean awaitingFirstNotify;

    /** Whether the last NOTIFY was about groups although the subscription is for aliases, or the reverse. */
    private boolean heardOtherKind;

    private boolean busy;
    private boolean publishDue;
    private boolean dropUnpublished;
    private int round;
    private int failures;

    public Memberships(
            Pidf.Kind kind,
            ClientSettings settings,
            ClientIds ids,
            RequestSender requests,
            Subscriptions subscriptions,
            ClientRuntime runtime,
            Runnable changed,
            ServerStateListener server) {
        this.kind = kind;
        this.settings = settings;
        this.ids = ids;
        this.changed = changed;
        this.server = server;
        loop = runtime.loop;
        dispatcher = runtime.listeners;
        McDataInfo info = McDataInfo.builder()
                .requestUri(settings.sds().self().toString())
                .build();
        publisher = new MembershipPublisher(
                kind, settings.sds().self(), ids, info, new Publication(requests, "presence", server::lostState));
        refresh = new MembershipRefresh(loop, settings.signOn().keepAlive(), this::update);
        lostAuthorisation = new LostAuthorisation(server);
        subscription = subscriptions.create(
                new PresencePackage(kind, info, settings.signOn().keepAlive(), new LostAuthorisation(server), this));
    }

    public Map<McDataId, Membership> state() {
        return table.state();
    }

    public void want(McDataId id, boolean takingOver) {
        if (table.want(id)) {
            if (takingOver) {
                publisher.takeOverWithNext();
            }
            update();
        } else {
            dispatcher.report(
                    Problem.Kind.MEMBERSHIP, "cannot ask for " + id + ": the limit is " + MembershipTable.MAX_WANTED);
        }
    }

    public void drop(McDataId id) {
        table.drop(id);
        dropUnpublished = true;
        update();
    }

    /** Takes the groups of the user profile, and asks for the implicit affiliations in case the server adds none. */
    public void followProfile(List<McDataId> groups, List<McDataId> implicit) {
        if (table.followProfile(groups, implicit)) {
            update();
        }
    }

    /** Notes that the server refused a message to the group because the client is not affiliated. */
    public void dispute(McDataId group) {
        table.dispute(group);
    }

    public boolean hasDispute() {
        return table.hasDispute();
    }

    /** Publishes the set again, and tells {@code then} whether the server answered. */
    public void publishAgain(Consumer<Boolean> then) {
        if (online) {
            awaitingSettlement.add(then);
            update();
        } else {
            then.accept(false);
        }
    }

    private void update() {
        publishDue = true;
        changed.run();
        advance();
    }

    /**
     * Publishes the wanted set after a sign-on, and runs {@code then} once no request is due. With {@code observe} the
     * client subscribes even if it wants nothing, to learn what the server adds by itself.
     */
    public void restore(boolean observe, Runnable then) {
        suspend();
        online = true;
        awaitingSettlement.add(answered -> then.run());
        publishDue = dropUnpublished || table.wantsAny();
        if (observe && settings.signOn().subscribe()) {
            subscribe();
        } else {
            advance();
        }
    }

    /** Stops all requests and timers while the client is offline, and forgets what the server reported. */
    public void suspend() {
        round++;
        online = false;
        subscribed = false;
        awaitingFirstNotify = false;
        heardOtherKind = false;
        busy = false;
        failures = 0;
        lastPublish.cancel();
        wait.cancel();
        refresh.cancelAll();
        subscription.forget();
        table.forgetReports();
        settle(false);
    }

    private void settle(boolean answered) {
        List<Consumer<Boolean>> waiting = List.copyOf(awaitingSettlement);
        awaitingSettlement.clear();
        waiting.forEach(each -> each.accept(answered));
    }

    /** Sends the next request that is due. Only one request runs at a time, and each carries the latest wanted set. */
    private void advance() {
        if (!online || busy) {
            return;
        }
        if (!publishDue) {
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

    /** Subscribes before publishing. The first NOTIFY tells what the server has added, which a PUBLISH would drop. */
    private void subscribe() {
        busy = true;
        subscribed = true;
        int startedInRound = round;
        awaitingFirstNotify = true;
        subscription.start(accepted -> {
            if (startedInRound == round && awaitingFirstNotify) {
                if (accepted && publishDue) {
                    wait = loop.schedule(FIRST_NOTIFY_WAIT, this::next);
                } else {
                    next();
                }
            }
        });
    }

    private void publish() {
        busy = true;
        publishDue = false;
        Set<McDataId> asked = table.startRequest();
        lastPublish = new PublishOutcome(table, asked);
        int startedInRound = round;
        publisher.publish(asked, lastPublish.correlator(), outcome -> {
            if (startedInRound == round) {
                published(asked, outcome);
            }
        });
    }

    private void published(Set<McDataId> asked, Outcome outcome) {
        Optional<SipResponse> grant = SendResults.success(outcome);
        boolean again = lostAuthorisation.cures(outcome) || SendResults.isPassing(outcome);
        refresh.cancelRenewal();
        dropUnpublished &= again || publishDue;
        if (grant.isPresent()) {
            if (failures > 0) {
                server.lostState();
            }
            failures = 0;
            granted(asked, RequestSender.refreshDelay(grant.get()));
            return;
        }
        if (failures == 0 || !again) {
            dispatcher.report(
                    Problem.Kind.MEMBERSHIP,
                    "asking for " + asked + " was " + SendResults.of(outcome)
                            + (again ? "; the client keeps asking" : ""));
        }
        if (again) {
            refresh.afterFailure(failures, SendResults.retryAfter(outcome));
        }
        failures = again ? failures + 1 : 0;
        conclude(asked, again ? Membership.REQUESTED : Membership.REFUSED);
    }

    private void granted(Set<McDataId> asked, Duration refreshDelay) {
        boolean withoutReports = !subscription.isActive() || heardOtherKind;
        if (!asked.isEmpty()) {
            refresh.afterGrant(refreshDelay, withoutReports);
        }
        if (withoutReports) {
            conclude(asked, Membership.UNCONFIRMED);
        } else {
            lastPublish.await(loop, subscription::askForState, ifAbsent -> conclude(asked, ifAbsent));
        }
    }

    private void conclude(Set<McDataId> asked, Membership ifAbsent) {
        table.conclude(asked, ifAbsent);
        next();
    }

    @Override
    public void resubscribed() {
        server.lostState();
        table.forgetOutcomes();
        publishDue |= table.wantsAny();
        changed.run();
        advance();
    }

    @Override
    public void unsubscribed() {
        table.forgetReports();
        // A PUBLISH that is failing too has its own back-off.
        publishDue |= failures == 0 && table.wantsAny();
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
            List<Pidf.Item> ownItems = MembershipTable.ownItems(
                    document, ids.clientId(), settings.sds().self());
            refresh.beforeExpiry(ownItems);
            // A server that drops a group on purpose says so unasked. This NOTIFY was solicited, so the server forgot.
            if (table.report(ownItems) && solicited && !busy) {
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

    /** Ends the subscription, and with {@code leave} gives up the groups or aliases. */
    public CompletableFuture<Void> stop(boolean leave) {
        CompletableFuture<Void> unsubscribed = subscription.stop();
        suspend();
        return leave ? unsubscribed.thenCompose(done -> publisher.remove(lastPublish.correlator())) : unsubscribed;
    }
}
