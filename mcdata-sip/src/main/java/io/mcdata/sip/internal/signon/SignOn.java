package io.mcdata.sip.internal.signon;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.sip.ClientState;
import io.mcdata.sip.ClientState.Phase;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.documents.DocumentFollower;
import io.mcdata.sip.internal.link.ServerLink;
import io.mcdata.sip.internal.link.ServerSelector;
import io.mcdata.sip.internal.net.Flow;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gets the client on the network, and starts over after a loss. A round tries each server once, and an attempt is one
 * sign-on at one server. Used only on the event loop.
 */
public final class SignOn {
    /** What signing on needs from the rest of the client. */
    public interface Host {
        /** Called after each sign-on, when the Contact may have changed. */
        void signedOn();

        /** Whether no dialog is open. */
        boolean isIdle();

        CompletableFuture<Boolean> probeMainServer();
    }

    public final SignOnAttempt steps;
    public final SignOnRenewal renewal;
    public final ServerStateMonitor monitor;
    public final HostRegistrationMonitor hostRegistration;
    public final ClientStateHolder stateHolder;

    private final ClientSettings settings;
    private final ClientRuntime core;
    private final Host host;
    private final ServerSelector servers;
    private final OnlineUpkeep upkeep;
    private final ConnectWaiters waiting = new ConnectWaiters();

    /** Starts the next round while the client is offline, and ends a stuck step while the client signs on. */
    private Scheduler.Timer timer = () -> {};

    private Phase phase = Phase.OFFLINE;
    private String cause = "";
    private @Nullable ConnectFailedException firstFailure;
    private boolean persistent;
    private boolean lost;

    /** Numbers the attempts, so that the late callbacks of an abandoned attempt can be ignored. */
    private int attempt;

    public SignOn(ClientSettings settings, ServerLink link, ClientRuntime core, Host host) {
        this.settings = settings;
        this.core = core;
        this.host = host;
        servers = new ServerSelector(settings.signOn().servers(), core.loop);
        stateHolder = new ClientStateHolder(servers.current(), core.loop, core.listeners);
        monitor = new ServerStateMonitor(this, core);
        hostRegistration = new HostRegistrationMonitor(this, settings);
        steps = new SignOnAttempt(settings, link, core, this::post, monitor);
        upkeep = new OnlineUpkeep(this, settings, core, host, servers);
        renewal = upkeep.renewal;
    }

    private void post() {
        stateHolder.post(ClientState.of(phase, cause, servers.current(), steps.groups.state(), steps.aliases.state()));
    }

    private void enter(Phase next) {
        phase = next;
        post();
    }

    boolean isOnline() {
        return phase == Phase.ONLINE;
    }

    public int attempt() {
        return attempt;
    }

    /**
     * Signs on, and reports how the next round ends. With {@code keepTrying}, or after a first success, the client
     * starts a new round after every failure.
     */
    public void connect(boolean keepTrying, Consumer<Optional<ConnectFailedException>> then) {
        persistent |= keepTrying;
        if (phase == Phase.ONLINE || phase == Phase.CLOSED) {
            then.accept(phase == Phase.ONLINE ? Optional.empty() : Optional.of(ConnectFailures.closed()));
            return;
        }
        waiting.add(failure -> {
            // A client with a fixed port and no registration can receive although its server is not up.
            boolean listening = !settings.register() && steps.link.hasFixedListener() && phase != Phase.CLOSED;
            then.accept(listening ? Optional.empty() : failure);
        });
        if (phase == Phase.OFFLINE) {
            servers.endPasswordWaits();
            startRound(false);
        }
    }

    /** Signs on again after a refused request, unless the client has done so since that request was sent. */
    public void signOnAgain(int attemptOfRequest, String why, Consumer<Optional<ConnectFailedException>> then) {
        if (phase == Phase.CLOSED || phase == Phase.OFFLINE) {
            then.accept(
                    Optional.of(phase == Phase.CLOSED ? ConnectFailures.closed() : ConnectFailures.unreachable(cause)));
        } else if (phase != Phase.ONLINE) {
            waiting.add(then);
        } else if (attempt != attemptOfRequest) {
            then.accept(Optional.empty());
        } else {
            waiting.add(then);
            restart(why);
        }
    }

    /** Registers again after a refused request, unless the client has done so since that request was sent. */
    public void registerAgain(int registrationsAtRequest, Consumer<Optional<ConnectFailedException>> then) {
        if (phase != Phase.ONLINE) {
            signOnAgain(attempt, cause, then);
        } else if (registrationsAtRequest != renewal.registrations()) {
            then.accept(Optional.empty());
        } else {
            renewal.register(then);
        }
    }

    /** Signs on again, because the store's new lease may bring another instance ID. */
    public void leaseReplaced() {
        if (phase != Phase.OFFLINE && phase != Phase.CLOSED) {
            restart("the client has a new lease on its store");
        }
    }

    /** Signs on again at the current server. */
    void restart(String why) {
        cause = why;
        if (!steps.link.servers().contains(servers.current())) {
            startRound(false);
            return;
        }
        firstFailure = null;
        servers.newRound(true);
        signOn();
    }

    /** Signs on without waiting for the next round, unless the application has not asked the client to keep trying. */
    void resume(String why) {
        if (phase == Phase.OFFLINE && persistent) {
            startRound(false);
        } else if (phase != Phase.OFFLINE && phase != Phase.CLOSED) {
            restart(why);
        }
    }

    /** Goes offline, and gives up the requests that wait for an answer. */
    void suspend(String why) {
        if (phase == Phase.ONLINE) {
            lose(why, true);
        } else if (phase != Phase.OFFLINE && phase != Phase.CLOSED) {
            failed(SignOnAttempt.Failed.unreachable(why));
        }
    }

    void leaveOverloadedServer(SendResult.Refused refusal) {
        if (upkeep.failover.leaves(refusal.retryAfter())) {
            lost = true;
            cause = "a request to " + steps.link.where() + " was " + refusal;
            core.listeners.report(Problem.Kind.OFFLINE, cause + "; the client tries its other servers");
            firstFailure = null;
            servers.newRoundAfterCurrent();
            tryNextServer();
        }
    }

    void returnToMainServer() {
        lost = true;
        cause = "the main server answers again";
        startRound(false);
    }

    private void abandon() {
        attempt++;
        timer.cancel();
        upkeep.stop();
        steps.groups.suspend();
        steps.aliases.suspend();
        steps.documents.follower().ifPresent(DocumentFollower::suspend);
    }

    private void startRound(boolean currentLast) {
        firstFailure = null;
        if (settings.link().discovery() == null) {
            servers.newRound(currentLast);
            tryNextServer();
            return;
        }
        core.service().setOnline(false, false);
        abandon();
        int mine = attempt;
        servers.endRound();
        beginStep(Optional.of(Phase.CONNECTING));
        steps.link.lookUp().whenComplete((done, failure) -> {
            if (mine == attempt) {
                lookedUp(failure, currentLast);
            }
        });
    }

    /** Goes on with the round. While the DNS fails, the servers that it named last and the fallback servers serve. */
    private void lookedUp(@Nullable Throwable failure, boolean currentLast) {
        List<InetSocketAddress> found = steps.link.servers();
        if (failure != null && found.isEmpty()) {
            failed(new SignOnAttempt.Failed(ConnectFailures.ofLookUp(failure, settings), null));
            return;
        }
        if (failure != null) {
            core.listeners.report(
                    Problem.Kind.CONFIGURATION,
                    ConnectFailures.ofLookUp(failure, settings).getMessage()
                            + "; the client tries the servers that it knows");
        }
        servers.replaceServers(found);
        servers.newRound(currentLast);
        tryNextServer();
    }

    private void tryNextServer() {
        if (servers.advance()) {
            signOn();
            return;
        }
        ConnectFailedException failure = requireNonNullElse(firstFailure, ConnectFailures.askedToWait());
        persistent |= !settings.register() && steps.link.hasFixedListener();
        if (persistent) {
            planNextRound(false);
        }
        enter(Phase.OFFLINE);
        waiting.release(Optional.of(failure));
    }

    private void signOn() {
        core.service().setOnline(false, false);
        abandon();
        int mine = attempt;
        BooleanSupplier current = () -> mine == attempt;
        SignOnSequence sequence = new SignOnSequence(settings, steps, hostRegistration, current, this::beginStep);
        SignOnAttempt.whenDone(sequence.run(servers.current()), current, this::online, this::failed);
    }

    /**
     * Enters a step's phase, or stays in the present phase if the step has none, and sets the step's deadline. Each
     * request has its own timeout, so the deadline matters only if an error, such as a full heap, has ended a callback
     * before the callback could complete the step.
     */
    private void beginStep(Optional<Phase> next) {
        later(
                settings.timeout().multipliedBy(10).plusMinutes(1),
                () -> failed(SignOnAttempt.Failed.unreachable("signing on is stuck at " + phase)));
        enter(next.orElse(phase));
    }

    private void failed(SignOnAttempt.Failed failed) {
        abandon();
        String before = cause;
        cause = failed.deferServer(servers);
        boolean newLoginFailure = failed.isLoginFailure() && !(lost && cause.equals(before));
        firstFailure = requireNonNullElse(firstFailure, failed.failure);
        lost |= persistent;
        upkeep.noteFailure(failed.failure);
        if ((failed.refusesPassword || newLoginFailure) && persistent) {
            core.listeners.report(Problem.Kind.OFFLINE, cause);
        }
        if (failed.silent && steps.link.drop()) {
            signOn();
        } else {
            tryNextServer();
        }
    }

    private void online() {
        timer.cancel();
        persistent = true;
        cause = "";
        servers.succeeded();
        upkeep.start();
        enter(Phase.ONLINE);
        // Requests that wait to be repeated go before the outbox, so that they keep their place in the order.
        waiting.release(Optional.empty());
        core.service().setOnline(phase == Phase.ONLINE, lost);
        lost = false;
        host.signedOn();
    }

    public void unanswered() {
        upkeep.keepAlive.checkNow();
    }

    public void closed(Flow flow, String why) {
        if (steps.link.endsWith(flow) && (phase == Phase.ONLINE || phase == Phase.AFFILIATING)) {
            String text = "the connection to " + steps.link.where() + " is lost: " + why;
            if (phase == Phase.ONLINE) {
                upkeep.keepAlive.connectionClosed();
                lose(text, false);
            } else {
                failed(SignOnAttempt.Failed.unreachable(text));
            }
        }
    }

    void lose(SignOnAttempt.Failed failed) {
        lose(failed.deferServer(servers), failed.silent);
    }

    void lose(String why, boolean silent) {
        core.service().setOnline(false, false);
        abandon();
        lost = true;
        cause = why;
        planNextRound(silent);
        enter(Phase.OFFLINE);
        if (silent) {
            steps.link.drop();
        }
        core.listeners.report(Problem.Kind.OFFLINE, why);
    }

    /** Goes offline because the core has ended the registration, and returns after the wait, if there is one. */
    void deregistered(String why, Optional<Duration> returnAfter) {
        lose(why, false);
        timer.cancel();
        persistent = returnAfter.isPresent();
        if (returnAfter.equals(Optional.of(Duration.ZERO))) {
            startRound(false);
        } else {
            returnAfter.ifPresent(wait -> later(wait, () -> startRound(false)));
        }
    }

    private void planNextRound(boolean currentLast) {
        if (!hostRegistration.isAwaited()) {
            later(servers.gapBeforeNextRound(), () -> startRound(currentLast));
        }
    }

    private void later(Duration delay, Runnable task) {
        timer.cancel();
        timer = core.loop.schedule(delay, task);
    }

    /** Signs off for good. The future completes when the server has answered, or at once if no request is due. */
    public CompletableFuture<Void> signOff() {
        boolean online = phase == Phase.ONLINE;
        phase = Phase.CLOSED;
        cause = "";
        attempt++;
        core.service().setOnline(false, false);
        upkeep.registrationEvents.stop();
        CompletableFuture<Void> done = steps.signOff(online);
        abandon();
        post();
        waiting.release(Optional.of(ConnectFailures.closed()));
        return done;
    }
}
