package io.mcdata.sip.internal.procedure;

import io.mcdata.core.McDataId;
import io.mcdata.core.MessageStore;
import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.Subscription;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.history.GuardedStore;
import io.mcdata.sip.Regroup;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The regroups in force (TS 24.282 clause 23), which decide where a group's requests go and under which key. Any thread
 * may call {@link #onChange} and {@link #inForce}; the other methods run on the event loop.
 */
public final class RegroupTable {
    /** How a wait for a regroup notice ended. */
    enum Wait {
        CHANGED,
        TIMED_OUT,
        CLOSING
    }

    private static final int MAX_REGROUPS = 256;

    /** How long a request that was refused with warning 148 waits for the notice that names the temporary group. */
    private static final Duration NOTICE_WAIT = Duration.ofSeconds(5);

    /** After a wait in vain, no request waits for this long, so that a backlog does not wait once for each message. */
    private static final Duration NO_WAIT_PERIOD = Duration.ofMinutes(1);

    private final Scheduler loop;
    private final EventDispatcher dispatcher;
    private final StoredRegroups store;
    private final List<Consumer<Regroup>> listeners = new CopyOnWriteArrayList<>();
    private final List<CompletableFuture<Wait>> waiting = new ArrayList<>();

    /** Oldest first. Each change replaces the whole list. */
    private volatile List<Regroup> inForce = List.of();

    /** The stored regroups that are suspended, or unconfirmed since an earlier run. Null until first used. */
    private @Nullable List<Regroup> remembered;

    private @Nullable Duration noWaitUntil;
    private boolean closing;

    public RegroupTable(Scheduler loop, EventDispatcher dispatcher, MessageStore store) {
        this.store = new StoredRegroups(new GuardedStore(store, dispatcher));
        this.loop = loop;
        this.dispatcher = dispatcher;
    }

    public Subscription onChange(Consumer<Regroup> listener) {
        return EventDispatcher.subscribe(listeners, listener);
    }

    public List<Regroup> inForce() {
        return inForce;
    }

    /**
     * Finds the regroup of which the group is the temporary group or a constituent. A regroup that is only remembered
     * may have ended, so it does not count for its constituents.
     */
    Optional<Regroup> of(McDataId group) {
        Predicate<Regroup> isTemporary = regroup -> regroup.temporaryGroup().equals(group);
        return inForce.stream()
                .filter(isTemporary.or(regroup -> regroup.groups().contains(group)))
                .findFirst()
                .or(() -> remembered().stream().filter(isTemporary).findFirst());
    }

    private List<Regroup> remembered() {
        if (remembered == null) {
            remembered = new ArrayList<>(store.read());
        }
        return remembered;
    }

    /**
     * Takes the server's word that a group is regrouped, and puts the stored regroup of that group in force. The store
     * is read again, because another process may have had the notice.
     */
    void confirm(McDataId regrouped) {
        if (of(regrouped).isEmpty()) {
            Stream.concat(remembered().stream(), store.read().stream())
                    .filter(regroup -> regroup.groups().contains(regrouped))
                    .reduce((earlier, later) -> later)
                    .ifPresent(this::create);
        }
    }

    /** Returns the temporary group if the group is regrouped, and otherwise the group itself. */
    public McDataId addressed(McDataId group) {
        return of(group).map(Regroup::temporaryGroup).orElse(group);
    }

    /** Returns the group whose key protects what is sent to the given group. */
    public McDataId keyGroup(McDataId group) {
        return of(group)
                .map(regroup -> regroup.preconfiguredGroup().orElse(regroup.temporaryGroup()))
                .orElse(group);
    }

    /**
     * Adds or replaces a regroup, and ignores a repeat. A group is in one regroup at a time, so an older regroup that
     * shares a group with the new regroup has been removed without our hearing of it.
     */
    public void create(Regroup created) {
        if (inForce.contains(created)) {
            return;
        }
        Set<McDataId> groups = Set.copyOf(created.groups());
        Predicate<Regroup> replaced = known -> known.temporaryGroup().equals(created.temporaryGroup());
        Predicate<Regroup> overlaps = known -> known.groups().stream().anyMatch(groups::contains);
        List<Regroup> events = new ArrayList<>(inForce.stream()
                .filter(overlaps.and(replaced.negate()))
                .map(Regroup::asRemoved)
                .toList());
        events.add(created);
        forget(replaced.or(overlaps));
        while (remembered().size() + inForce.size() >= MAX_REGROUPS) {
            Regroup oldest = (remembered().isEmpty() ? inForce : remembered()).get(0);
            if (inForce.contains(oldest)) {
                dispatcher.report(Problem.Kind.MEMBERSHIP, oldest + " is forgotten: the limit is " + MAX_REGROUPS);
            }
            forget(oldest::equals);
        }
        inForce = Stream.concat(inForce.stream(), Stream.of(created)).toList();
        store.save(created);
        changed(events);
    }

    /** Removes the regroup that has this temporary group. Does nothing if there is none. */
    public void remove(McDataId temporaryGroup) {
        Predicate<Regroup> named = regroup -> regroup.temporaryGroup().equals(temporaryGroup);
        List<Regroup> events =
                inForce.stream().filter(named).map(Regroup::asRemoved).toList();
        forget(named);
        if (!events.isEmpty()) {
            changed(events);
        }
    }

    /**
     * Takes a regroup out of force but keeps it stored, so that warning 148 restores it. Returns false if the regroup
     * was not in force.
     */
    public boolean suspend(McDataId temporaryGroup) {
        List<Regroup> named = inForce.stream()
                .filter(regroup -> regroup.temporaryGroup().equals(temporaryGroup))
                .toList();
        if (named.isEmpty()) {
            return false;
        }
        remembered().addAll(named);
        inForce = inForce.stream().filter(regroup -> !named.contains(regroup)).toList();
        changed(named.stream().map(Regroup::asRemoved).toList());
        return true;
    }

    private void forget(Predicate<Regroup> which) {
        Stream.concat(remembered().stream(), inForce.stream()).filter(which).forEach(store::delete);
        remembered().removeIf(which);
        inForce = inForce.stream().filter(which.negate()).toList();
    }

    private void changed(List<Regroup> events) {
        noWaitUntil = null;
        for (Regroup event : events) {
            if (!dispatcher.offer(event, 0, List.copyOf(listeners))) {
                dispatcher.report(Problem.Kind.MEMBERSHIP, "the application is too far behind to be told of " + event);
            }
        }
        endWaits(Wait.CHANGED);
    }

    /** Completes once the table differs from an earlier result of {@link #inForce()}, or the wait is given up. */
    CompletableFuture<Wait> awaitChange(List<Regroup> before) {
        if (!inForce.equals(before)) {
            return CompletableFuture.completedFuture(Wait.CHANGED);
        } else if (noWaitUntil != null && loop.elapsed().compareTo(noWaitUntil) < 0) {
            return CompletableFuture.completedFuture(Wait.TIMED_OUT);
        } else if (closing) {
            return CompletableFuture.completedFuture(Wait.CLOSING);
        }
        CompletableFuture<Wait> wait = new CompletableFuture<>();
        if (waiting.isEmpty()) {
            Scheduler.Timer timer = loop.schedule(NOTICE_WAIT, () -> {
                noWaitUntil = loop.elapsed().plus(NO_WAIT_PERIOD);
                endWaits(Wait.TIMED_OUT);
            });
            wait.thenRun(timer::cancel);
        }
        waiting.add(wait);
        return wait;
    }

    private void endWaits(Wait how) {
        List<CompletableFuture<Wait>> ended = List.copyOf(waiting);
        waiting.clear();
        ended.forEach(wait -> wait.complete(how));
    }

    /** Ends the waits, so that their messages stay in the outbox for the next run. */
    public CompletableFuture<Void> close() {
        closing = true;
        endWaits(Wait.CLOSING);
        return CompletableFuture.completedFuture(null);
    }
}
