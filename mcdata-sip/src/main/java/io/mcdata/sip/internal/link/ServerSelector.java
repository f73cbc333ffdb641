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
 * Which server to try next, and when: each in turn, except those that have asked us to stay away or have just refused
 * the password.
 */
public final class ServerSelector {
    /** Servers lock an account after a few wrong passwords, so the wait grows by this much, up to three times. */
    private static final Duration PASSWORD_WAIT = Duration.ofMinutes(5);

    /** A core also answers 403 when its user database is away, so the first 403 gets an early second try. */
    private static final Duration FIRST_403_WAIT = Duration.ofSeconds(15);

    private final List<InetSocketAddress> servers;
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

    public InetSocketAddress main() {
        return servers.get(0);
    }

    /** Starts with the main server, or with the next one if the current has fallen silent. */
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

    /** Returns false when the round is over. */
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

    /** Returns how long the current server is left alone. */
    public Duration passwordRefused(boolean by403) {
        int refusals = passwordRefusals.merge(current, 1, Integer::sum) - (by403 ? 1 : 0);
        Duration wait = refusals == 0 ? FIRST_403_WAIT : PASSWORD_WAIT.multipliedBy(Math.min(refusals, 3));
        passwordWaitEnds.put(current, clock.elapsed().plus(wait));
        return wait;
    }

    /** The application asks for a try now, perhaps because the account has been repaired. */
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
