package io.mcdata.sip.internal.signon;

import io.mcdata.core.Scheduler;
import io.mcdata.sip.internal.link.ServerSelector;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Decides when an online client leaves a server that answers 503 (RFC 3261 21.5.4), and when it returns to the main
 * server. Moves that follow each other closely are spaced ever wider, so that the client does not flap.
 */
final class ServerFailover {
    private static final Duration FIRST_LEAVING_GAP = Duration.ofSeconds(30);
    private static final Duration FIRST_PROBE_GAP = Duration.ofMinutes(1);
    private static final int MAX_DOUBLINGS = 4;
    private static final Duration CALM_PERIOD = Duration.ofHours(1);
    private static final Duration IDLE_CHECK_GAP = Duration.ofSeconds(1);

    /** After this many checks for an idle moment, the main server is tested afresh. */
    private static final int IDLE_CHECKS = 60;

    private final ServerSelector servers;
    private final Scheduler loop;
    private final Supplier<CompletableFuture<Boolean>> mainIsUp;
    private final BooleanSupplier idle;
    private final Runnable returnToMain;
    private Scheduler.Timer timer = () -> {};
    private Duration lastMove;
    private Duration stayUntil;
    private Duration mainBusyUntil;
    private int departures;
    private int returns;
    private int generation;

    ServerFailover(
            ServerSelector servers,
            Scheduler loop,
            Supplier<CompletableFuture<Boolean>> mainIsUp,
            BooleanSupplier idle,
            Runnable returnToMain) {
        this.servers = servers;
        this.loop = loop;
        this.mainIsUp = mainIsUp;
        this.idle = idle;
        this.returnToMain = returnToMain;
        lastMove = loop.elapsed();
        stayUntil = lastMove;
        mainBusyUntil = lastMove;
    }

    /** Notes a 503 from the current server, and returns whether the client is to try the other servers now. */
    boolean leaves(Optional<Duration> retryAfter) {
        Duration now = loop.elapsed();
        if (!servers.hasAlternative() || now.compareTo(stayUntil) < 0) {
            return false;
        }
        forgetOldMoves();
        if (servers.current().equals(servers.main())) {
            mainBusyUntil = now.plus(retryAfter.orElse(Duration.ZERO));
        }
        stayUntil = now.plus(doubled(FIRST_LEAVING_GAP, departures));
        departures++;
        lastMove = now;
        return true;
    }

    private void forgetOldMoves() {
        if (loop.elapsed().minus(lastMove).compareTo(CALM_PERIOD) > 0) {
            departures = 0;
            returns = 0;
        }
    }

    private static Duration doubled(Duration first, int times) {
        return first.multipliedBy(1L << Math.min(times, MAX_DOUBLINGS));
    }

    /** Starts to test the main server if the client has come online at a fallback server. */
    void start() {
        stop();
        if (!servers.current().equals(servers.main())) {
            forgetOldMoves();
            timer = loop.schedule(
                    Collections.max(List.of(doubled(FIRST_PROBE_GAP, returns), mainBusyUntil.minus(loop.elapsed()))),
                    this::probe);
        }
    }

    void stop() {
        generation++;
        timer.cancel();
    }

    private void probe() {
        int mine = generation;
        (servers.mayTry(servers.main()) ? mainIsUp.get() : CompletableFuture.completedFuture(false)).thenAccept(up -> {
            if (mine == generation) {
                returnWhenIdle(up ? IDLE_CHECKS : 0);
            }
        });
    }

    /** Returns to the main server at an idle moment, because moving ends every open request and dialog. */
    private void returnWhenIdle(int checksLeft) {
        if (checksLeft == 0) {
            start();
        } else if (idle.getAsBoolean()) {
            returns++;
            lastMove = loop.elapsed();
            stayUntil = lastMove;
            returnToMain.run();
        } else {
            timer = loop.schedule(IDLE_CHECK_GAP, () -> returnWhenIdle(checksLeft - 1));
        }
    }
}
