package io.mcdata.core.internal.outbox;

import io.mcdata.core.OutboxEntry;
import io.mcdata.core.Problem;
import io.mcdata.core.StoreException;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.config.SdsSettings;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.history.LeaseHolder;
import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.core.internal.util.BackOff;
import io.mcdata.core.internal.util.BoundedMap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Takes over outbox entries that earlier runs and other processes left in the store. An entry that this client cannot
 * send stays in the store, for a client that can. Loop only.
 */
public final class OutboxAdoption {
    private static final int MAX_REMEMBERED = 20_000;

    /** An entry that seems overdue by more than this suggests that the clock is wrong. */
    private static final Duration SUSPECT_OVERDUE = Duration.ofDays(30);

    /** How long a client must run before it believes a clock that makes an entry seem so overdue. */
    private static final Duration CLOCK_PROBATION = Duration.ofHours(1);

    private record Deferral(int failures, Duration until) {}

    private final LeaseHolder lease;
    private final Carrier carrier;
    private final EventLoop clock;
    private final EventDispatcher dispatcher;
    private final Duration startedAt;
    private final Map<OutboxItem.Key, Deferral> deferrals = new BoundedMap<>(MAX_REMEMBERED);
    private final Map<OutboxItem.Key, Boolean> reported = new BoundedMap<>(MAX_REMEMBERED);
    private boolean failing;

    public OutboxAdoption(LeaseHolder lease, Carrier carrier, EventLoop clock, EventDispatcher dispatcher) {
        this.lease = lease;
        this.carrier = carrier;
        this.clock = clock;
        this.dispatcher = dispatcher;
        startedAt = clock.elapsed();
    }

    /** Takes the entries that the client can send now. {@code fits} is asked once for each such entry, in order. */
    public List<OutboxItem> adopt(Predicate<OutboxEntry> fits) {
        Map<OutboxItem.Key, Boolean> decisions = new HashMap<>();
        List<Runnable> reports = new ArrayList<>();
        List<OutboxEntry> adopted = List.of();
        try {
            adopted = lease.adopt(entry -> decisions.computeIfAbsent(
                    OutboxItem.Key.of(entry), key -> isWanted(entry, reports) && fits.test(entry)));
            failing = false;
        } catch (StoreException | RuntimeException e) {
            if (!failing) {
                dispatcher.report(Problem.Kind.STORE_FAILED, "cannot read the outbox: " + e.getMessage());
            }
            failing = true;
        }
        reports.forEach(Runnable::run);
        return adopted.stream()
                .map(entry -> new OutboxItem(entry, true, clock.elapsed().plus(timeLeft(entry)), result -> {}))
                .toList();
    }

    private Duration timeLeft(OutboxEntry entry) {
        return Collections.min(List.of(Duration.between(clock.now(), entry.expiry()), SdsSettings.MAX_EXPIRY));
    }

    /** Whether to take the entry now. Any client takes an entry that has expired, in order to end it. */
    private boolean isWanted(OutboxEntry entry, List<Runnable> reports) {
        Duration left = timeLeft(entry);
        Duration now = clock.elapsed();
        if (left.negated().compareTo(SUSPECT_OVERDUE) > 0
                && now.minus(startedAt).compareTo(CLOCK_PROBATION) < 0) {
            reports.add(() -> report(
                    entry,
                    "it seems to have expired " + -left.toDays() + " days ago, so the clock may be wrong; it ends"
                            + " once a client has run for an hour"));
            return false;
        } else if (left.compareTo(Duration.ZERO) <= 0) {
            return true;
        } else if (entry.isForServer() && !carrier.takesEntriesForServer()) {
            reports.add(() -> report(entry, "it was queued for a server, and this client is off the network"));
            return false;
        }
        Deferral deferral = deferrals.get(OutboxItem.Key.of(entry));
        return deferral == null || deferral.until.compareTo(now) <= 0;
    }

    /** Notes that the client could not send an adopted entry, and leaves the entry alone for a growing time. */
    public void defer(OutboxEntry entry, String cause) {
        Deferral before = deferrals.get(OutboxItem.Key.of(entry));
        int failures = before == null ? 0 : before.failures + 1;
        deferrals.put(
                OutboxItem.Key.of(entry),
                new Deferral(
                        failures, clock.elapsed().plus(BackOff.after(failures, Optional.empty(), clock.random()))));
        report(entry, cause);
    }

    /** Whether this client has tried the entry before, and left it in the store. */
    public boolean wasDeferred(OutboxEntry entry) {
        return deferrals.containsKey(OutboxItem.Key.of(entry));
    }

    /** Tells the application, once for each entry, why the entry waits. */
    public void report(OutboxEntry entry, String cause) {
        if (reported.put(OutboxItem.Key.of(entry), true) == null) {
            dispatcher.report(Problem.Kind.HELD_BACK, entry + " stays in the outbox: " + cause);
        }
    }
}
