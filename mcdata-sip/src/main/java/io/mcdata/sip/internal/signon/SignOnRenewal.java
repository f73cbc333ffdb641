package io.mcdata.sip.internal.signon;

import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.core.internal.util.BackOff;
import io.mcdata.sip.Authorisation;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.link.RequestSender;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Renews the registration and the authorisation of an online client. Messages keep flowing meanwhile. */
public final class SignOnRenewal {
    private final ClientSettings settings;
    private final SignOnAttempt steps;
    private final ClientRuntime core;
    private final Consumer<SignOnAttempt.Failed> onPassingFailure;
    private final Consumer<SignOnAttempt.Failed> onLoss;
    private final ConnectWaiters awaitingRegister = new ConnectWaiters();
    private Scheduler.Timer registerTimer = () -> {};
    private Scheduler.Timer tokenTimer = () -> {};
    private Duration registeredUntil = Duration.ZERO;
    private boolean registering;
    private boolean authorising;
    private int registerFailures;
    private int tokenFailures;
    private int registrations;
    private int generation;

    /**
     * Creates the renewal. {@code onPassingFailure} gets a failed REGISTER that leaves the client online, and {@code
     * onLoss} gets a failure that takes the client offline.
     */
    SignOnRenewal(
            ClientSettings settings,
            SignOnAttempt steps,
            ClientRuntime core,
            Consumer<SignOnAttempt.Failed> onPassingFailure,
            Consumer<SignOnAttempt.Failed> onLoss) {
        this.settings = settings;
        this.steps = steps;
        this.core = core;
        this.onPassingFailure = onPassingFailure;
        this.onLoss = onLoss;
    }

    /** Schedules the first renewals after a sign-on. */
    void start() {
        if (settings.register()) {
            registered();
        }
        if (settings.signOn().authorises()) {
            authorised();
        }
    }

    void stop() {
        generation++;
        registering = false;
        authorising = false;
        registerTimer.cancel();
        tokenTimer.cancel();
        awaitingRegister.release(Optional.of(ConnectFailures.unreachable("the client is not signed on")));
    }

    /** How many REGISTER requests have succeeded. */
    public int registrations() {
        return registrations;
    }

    /**
     * Registers and authorises again at a server that has lost its state. Behind a SIP core, the MCData server learns
     * of a client only from the third-party REGISTER that a REGISTER causes.
     */
    void renewAll() {
        if (!settings.register() || settings.signOn().authorisesBy(Authorisation.REGISTER)) {
            authorise();
        } else {
            register(failure -> {
                if (failure.isEmpty()) {
                    authorise();
                }
            });
        }
    }

    /** Refreshes the registration now, or joins the refresh that is under way. */
    void register(Consumer<Optional<ConnectFailedException>> then) {
        awaitingRegister.add(then);
        register();
    }

    void register() {
        if (!registering) {
            registering = true;
            registerTimer.cancel();
            whenCurrent(steps.refreshRegistration(), this::registered, this::registerFailed);
        }
    }

    private void registered() {
        Duration granted = steps.registration.granted();
        registering = false;
        registerFailures = 0;
        registrations++;
        registeredUntil = core.loop.elapsed().plus(granted);
        registerTimer = core.loop.schedule(RequestSender.refreshDelay(granted.toSeconds()), this::register);
        awaitingRegister.release(Optional.empty());
    }

    /** Brings the next REGISTER forward, because the core has cut the registration's time (TS 24.229 5.1.1.5A). */
    void shortenRegistration(Duration left) {
        Duration end = core.loop.elapsed().plus(left);
        if (!registering && end.compareTo(registeredUntil) < 0) {
            registeredUntil = end;
            registerTimer.cancel();
            registerTimer = core.loop.schedule(RequestSender.refreshDelay(left.toSeconds()), this::register);
        }
    }

    /** Repeats the REGISTER after a fault of the registrar's own, for as long as our binding still stands. */
    private void registerFailed(SignOnAttempt.Failed failed) {
        Duration gap = BackOff.after(registerFailures, failed.retryAfter);
        registering = false;
        registerFailures++;
        awaitingRegister.release(Optional.of(failed.failure));
        if (failed.serverTrouble && core.loop.elapsed().plus(gap).compareTo(registeredUntil) < 0) {
            registerTimer = core.loop.schedule(gap, this::register);
            onPassingFailure.accept(failed);
        } else {
            onLoss.accept(failed);
        }
    }

    void authorise() {
        if (authorising || !settings.signOn().authorises()) {
            return;
        }
        authorising = true;
        tokenTimer.cancel();
        String clientId = steps.ids.clientId();
        int losses = steps.lostAuthorisations();
        whenCurrent(
                settings.signOn().authorisesBy(Authorisation.PUBLISH) ? steps.publishAuthorisation() : steps.register(),
                () -> {
                    // The server drops the groups when an authorisation lapses, and keeps them under one client ID.
                    boolean groupsInDoubt = tokenFailures > 0
                            || losses != steps.lostAuthorisations()
                            || !clientId.equals(steps.ids.clientId());
                    authorised();
                    if (groupsInDoubt) {
                        steps.restoreMemberships(true);
                    }
                },
                this::authorisationFailed);
    }

    private void authorised() {
        authorising = false;
        tokenFailures = 0;
        tokenTimer = core.loop.schedule(steps.authorisedFor(), this::authorise);
    }

    /** Tries again later, because the old token may still hold. Only the server's refusal takes us offline. */
    private void authorisationFailed(SignOnAttempt.Failed failed) {
        authorising = false;
        if (failed.refused) {
            onLoss.accept(failed);
            return;
        }
        if (tokenFailures == 0) {
            core.listeners.report(Problem.Kind.KEYS, "cannot renew the authorisation: " + failed.getMessage());
        }
        tokenTimer = core.loop.schedule(BackOff.after(tokenFailures, failed.retryAfter), this::authorise);
        tokenFailures++;
    }

    private void whenCurrent(CompletableFuture<Void> work, Runnable success, Consumer<SignOnAttempt.Failed> failure) {
        int mine = generation;
        SignOnAttempt.whenDone(work, () -> mine == generation, success, failure);
    }
}
