package io.mcdata.sip.internal.link;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.util.BackOff;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Chooses which server to try next, and when. A round tries each server in turn, except a server that has asked us to
 * stay away or has just refused the password.
 */
public final class ServerSelector {
    /**
     * The step by which the wait after a refused password grows, up to three steps. Servers lock an account after a few
     * wrong passwords.
     */
    private static final Duration PASSWORD_WAIT = Duration.ofMinutes(5);

    /** The wait after the first 403. It is short because a core also answers 403 when its user database is away. */
    private static final Duration FIRST_403_WAIT = Duration.ofSeconds(15);

    private List<InetSocketAddress> servers;
    private final Scheduler clock;
    private final Map<InetSocketAddress, Duration> busyUntil = new HashMap<>();
    private final Map<InetSocketAddress, Duration> passwordWaitEnds = new HashMap<>();
    private final Map<InetSocketAddress, Integer> passwordRefusals = new HashMap<>();
    private final Deque<InetSocketAddress> untried = new ArrayDeque<>();
    private InetSocketAddress current;
    private int failedRounds;

    public ServerSelector(List<InetSocketAddress> servers, Scheduler clock) {
        this.servers = servers;
        this.clock = clock;
        current = servers.get(0);
    }

    public InetSocketAddress current() {
        return current;
    }

    /** Takes the servers of a new look-up, of which there is at least one, and forgets the waits at all others. */
    public void replaceServers(List<InetSocketAddress> found) {
        servers = found;
        Stream.of(busyUntil, passwordWaitEnds, passwordRefusals)
                .forEach(map -> map.keySet().retainAll(found));
    }

    /** Ends the round without trying a server. */
    public void endRound() {
        untried.clear();
    }

    public InetSocketAddress main() {
        return servers.get(0);
    }

    /** Starts a round in the configured order. With {@code currentLast}, the current server is tried last. */
    public void newRound(boolean currentLast) {
        untried.clear();
        untried.addAll(servers);
        if (currentLast && untried.remove(current)) {
            untried.addLast(current);
        }
    }

    /** Starts after the current server, so that one overloaded server after another leads to each of the others. */
    public void newRoundAfterCurrent() {
        List<InetSocketAddress> order = new ArrayList<>(servers);
        Collections.rotate(order, -1 - servers.indexOf(current));
        untried.clear();
        untried.addAll(order);
    }

    /** Moves to the round's next server, or returns false if the round is over. */
    public boolean advance() {
        untried.removeIf(server -> !mayTry(server));
        InetSocketAddress next = untried.pollFirst();
        current = requireNonNullElse(next, current);
        return next != null;
    }

    public boolean mayTry(InetSocketAddress server) {
        return waitFor(server).isZero();
    }

    public boolean hasAlternative() {
        return servers.stream().anyMatch(server -> !server.equals(current) && mayTry(server));
    }

    private Duration waitFor(InetSocketAddress server) {
        Duration now = clock.elapsed();
        return Stream.of(now, busyUntil.getOrDefault(server, now), passwordWaitEnds.getOrDefault(server, now))
                .max(Comparator.naturalOrder())
                .orElseThrow()
                .minus(now);
    }

    public void stayAway(Duration asked) {
        busyUntil.put(current, clock.elapsed().plus(asked));
    }

    /** Notes that the current server has refused the password, and returns the wait before the next try there. */
    public Duration passwordRefused(boolean by403) {
        int refusals = passwordRefusals.merge(current, 1, Integer::sum) - (by403 ? 1 : 0);
        Duration wait = refusals == 0 ? FIRST_403_WAIT : PASSWORD_WAIT.multipliedBy(Math.min(refusals, 3));
        passwordWaitEnds.put(current, clock.elapsed().plus(wait));
        return wait;
    }

    /** Ends the waits after refused passwords. The application may have had the account repaired. */
    public void endPasswordWaits() {
        passwordWaitEnds.clear();
    }

    public void succeeded() {
        failedRounds = 0;
        passwordRefusals.remove(current);
    }

    public Duration gapBeforeNextRound() {
        Duration gap = BackOff.after(failedRounds);
        failedRounds++;
        return gap.plus(servers.stream()
                .map(this::waitFor)
                .min(Comparator.naturalOrder())
                .orElseThrow());
    }
}
