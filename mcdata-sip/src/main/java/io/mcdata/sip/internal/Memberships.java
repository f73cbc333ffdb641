package io.mcdata.sip.internal;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.BackOff;
import io.mcdata.core.internal.Listeners;
import io.mcdata.core.internal.PeerIds;
import io.mcdata.core.internal.Recent;
import io.mcdata.mime.internal.MalformedBodyException;
import io.mcdata.mime.internal.McDataInfo;
import io.mcdata.mime.internal.Pidf;
import io.mcdata.sip.Membership;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipResponse;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Group affiliation (clause 8) or functional aliases (clause 22). Each PUBLISH states the whole set that we want, and
 * each NOTIFY the whole set that we have, so a refusal shows only as absence.
 */
final class Memberships implements PresenceWatch.Listener {
    static final int MAX_WANTED = 256;

    private static final int MAX_REPORTED = 1_024;
    private static final Duration FIRST_NOTIFY_WAIT = Duration.ofSeconds(2);
    private static final Duration OUTCOME_WAIT = Duration.ofSeconds(5);

    private final Pidf.Kind kind;
    private final ClientSettings settings;
    private final Scheduler loop;
    private final Listeners listeners;
    private final Runnable changed;
    private final McDataInfo info;
    private final Publication publication;
    private final PresenceWatch watch;
    private final Forgotten forgotten;
    private final Set<McDataId> wanted = new LinkedHashSet<>();

    /** What the application has given up, so that it is not kept as the server's own choice. */
    private final Map<McDataId, Boolean> dropped = new Recent<>(MAX_REPORTED);

    private final Map<McDataId, Membership> reported = new LinkedHashMap<>();

    /** What became of each wanted one that the server does not list. */
    private final Map<McDataId, Membership> absent = new HashMap<>();

    private Runnable afterNotify = () -> {};
    private Runnable settled = () -> {};
    private Scheduler.Timer wait = () -> {};
    private Scheduler.Timer renewal = () -> {};
    private Scheduler.Timer expiry = () -> {};
    private String correlator = "";
    private boolean online;
    private boolean subscribed;
    private boolean heard;
    private boolean echoed;
    private boolean busy;
    private boolean stale;
    private boolean dropUntold;
    private boolean takeOver;
    private int round;
    private int failures;

    Memberships(
            Pidf.Kind kind,
            ClientSettings settings,
            Requests requests,
            Scheduler loop,
            Listeners listeners,
            Runnable changed,
            Runnable authoriseAgain) {
        this.kind = kind;
        this.settings = settings;
        this.loop = loop;
        this.listeners = listeners;
        this.changed = changed;
        info = McDataInfo.empty()
                .with(McDataInfo.Element.REQUEST_URI, settings.sds().self().toString());
        publication = new Publication(requests, "presence");
        forgotten = new Forgotten(authoriseAgain);
        watch = new PresenceWatch(
                requests,
                loop,
                kind == Pidf.Kind.AFFILIATION
                        ? info
                        : info.with(McDataInfo.Element.REQUEST_TYPE, "functional-alias-status-determination"),
                settings.signOn().keepAlive(),
                new Forgotten(authoriseAgain),
                this);
    }

    Map<McDataId, Membership> state() {
        Map<McDataId, Membership> state = new LinkedHashMap<>();
        wanted.forEach(id -> state.put(id, absent.getOrDefault(id, Membership.REQUESTED)));
        state.putAll(reported);
        return state;
    }

    void want(McDataId id, boolean takingOver) {
        if (wanted.size() >= MAX_WANTED && !wanted.contains(id)) {
            listeners.report(Problem.Kind.MEMBERSHIP, "cannot ask for " + id + ": the limit is " + MAX_WANTED);
            return;
        }
        wanted.add(id);
        dropped.remove(id);
        absent.remove(id);
        takeOver |= takingOver;
        update();
    }

    void drop(McDataId id) {
        wanted.remove(id);
        absent.remove(id);
        dropped.put(id, true);
        dropUntold = true;
        update();
    }

    private void update() {
        stale = true;
        changed.run();
        advance();
    }

    /** After each sign-on. With {@code observe} it subscribes even if nothing is wanted, for what the server adds. */
    void restore(boolean observe, Runnable then) {
        suspend();
        online = true;
        settled = then;
        stale = dropUntold || !wanted.isEmpty();
        if (observe && settings.signOn().subscribe()) {
            subscribe();
        } else {
            advance();
        }
    }

    /** Nothing is known while we are away. */
    void suspend() {
        round++;
        online = false;
        subscribed = false;
        heard = false;
        busy = false;
        afterNotify = () -> {};
        settled = () -> {};
        List.of(wait, renewal, expiry).forEach(Scheduler.Timer::cancel);
        watch.forget();
        reported.clear();
        absent.clear();
    }

    /** One request at a time, each with the latest wishes. */
    private void advance() {
        if (!online || busy) {
            return;
        }
        if (!stale) {
            Runnable waiting = settled;
            settled = () -> {};
            waiting.run();
        } else if (!subscribed && settings.signOn().subscribe()) {
            subscribe();
        } else {
            publish();
        }
    }

    private void next() {
        wait.cancel();
        afterNotify = () -> {};
        busy = false;
        changed.run();
        advance();
    }

    /** The first NOTIFY tells what the server has added, which our PUBLISH would otherwise drop. */
    private void subscribe() {
        busy = true;
        subscribed = true;
        int mine = round;
        afterNotify = this::next;

        watch.start(accepted -> {
            if (mine == round && !heard && busy) {
                wait.cancel();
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
        echoed = false;
        correlator = HeaderSyntax.token();
        Set<McDataId> asked = new LinkedHashSet<>(wanted);
        reported.keySet().stream().filter(id -> !dropped.containsKey(id)).forEach(asked::add);
        List<Pidf.Item> items = asked.stream()
                .map(id -> Pidf.Item.of(settings.clientId(), id.toString(), "", null))
                .toList();
        Pidf document = document(items);
        takeOver = false;
        int mine = round;
        publication.send(
                items.isEmpty() ? 0 : Requests.FOR_EVER, List.of(info.toBody(), document.toBody()), outcome -> {
                    if (mine == round) {
                        published(asked, outcome);
                    }
                });
    }

    private Pidf document(List<Pidf.Item> items) {
        return Pidf.of(
                kind, settings.sds().self().toString(), List.of(settings.clientId()), items, correlator, takeOver);
    }

    private void published(Set<McDataId> asked, Outcome outcome) {
        Optional<SipResponse> grant = Results.success(outcome);
        boolean again = forgotten.cures(outcome) || (grant.isEmpty() && Results.isPassing(outcome));
        renewal.cancel();
        dropUntold &= again || stale;
        if (grant.isEmpty()) {
            listeners.report(Problem.Kind.MEMBERSHIP, "asking for " + asked + " was " + Results.of(outcome));
            if (again) {
                renewal = loop.schedule(BackOff.after(failures, Results.retryAfter(outcome)), this::update);
                failures++;
            }
            conclude(asked, again ? Membership.REQUESTED : Membership.REFUSED);
            return;
        }
        failures = 0;
        Duration delay = Requests.refreshDelay(grant.get());
        Duration check = settings.signOn().keepAlive();
        if (!asked.isEmpty()) {
            // Without a subscription nothing would tell us that the server has lost them.
            boolean blind = !watch.isActive() && !check.isZero() && check.compareTo(delay) < 0;
            renewal = loop.schedule(blind ? check : delay, this::update);
        }
        if (!watch.isActive()) {
            conclude(asked, Membership.UNCONFIRMED);
            return;
        }
        // The set decides. The correlator only shows that waiting longer is of no use.
        afterNotify = () -> {
            if (!reported.containsValue(Membership.REQUESTED)
                    && (echoed || reported.keySet().containsAll(asked))) {
                conclude(asked, Membership.REFUSED);
            }
        };
        wait = loop.schedule(OUTCOME_WAIT, () -> conclude(asked, heard ? Membership.REFUSED : Membership.UNCONFIRMED));
        afterNotify.run();
    }

    private void conclude(Set<McDataId> asked, Membership ifAbsent) {
        asked.stream().filter(wanted::contains).forEach(id -> absent.put(id, ifAbsent));
        next();
    }

    boolean notified(Incoming incoming) throws MalformedBodyException {
        return watch.notified(incoming);
    }

    @Override
    public void resubscribed(boolean accepted) {
        if (!accepted) {
            reported.clear();
        }
        absent.clear();
        stale |= !wanted.isEmpty();
        changed.run();
        advance();
    }

    @Override
    public void reported(Pidf document) {
        heard = true;
        echoed |= document.correlator().equals(Optional.of(correlator));
        absent.replaceAll((id, was) -> was == Membership.UNCONFIRMED ? Membership.REFUSED : was);
        reported.clear();
        expiry.cancel();
        List<Pidf.Item> ours = document.items().stream()
                .filter(item -> item.clientId().equalsIgnoreCase(settings.clientId()))
                .limit(MAX_REPORTED)
                .toList();
        ours.forEach(item -> PeerIds.read(item.uri())
                .ifPresent(id -> membership(item.status()).ifPresent(status -> reported.put(id, status))));
        // 22.2.1.2: publish again before it runs out.
        ours.stream()
                .flatMap(item -> item.expires().stream())
                .min(Comparator.naturalOrder())
                .ifPresent(first -> {
                    long seconds = Math.min(Duration.between(loop.now(), first).toSeconds(), Requests.FOR_EVER);
                    expiry = loop.schedule(Requests.refreshDelay(Math.max(seconds, 20)), this::update);
                });
        changed.run();
        afterNotify.run();
    }

    private static Optional<Membership> membership(String status) {
        return Optional.ofNullable(
                switch (status) {
                    case "affiliated", "activated", "" -> Membership.ACTIVE;
                    case "affiliating", "activating" -> Membership.REQUESTED;
                    case "take-over-possible" -> Membership.TAKE_OVER_POSSIBLE;
                    default -> null;
                });
    }

    CompletableFuture<Void> leave() {
        CompletableFuture<Void> unsubscribed = watch.stop();
        suspend();
        return unsubscribed.thenCompose(done ->
                publication.remove(List.of(info.toBody(), document(List.of()).toBody())));
    }
}
