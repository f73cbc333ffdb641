package io.mcdata.sip.internal.signon;

import io.mcdata.core.SendResult;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.core.internal.util.BackOff;
import io.mcdata.core.internal.util.RetryPolicy;
import io.mcdata.sip.internal.presence.ServerStateListener;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipRequest;
import java.time.Duration;
import java.util.List;

/** Looks at how requests end, for signs that the server is overloaded, has restarted or has forgotten the client. */
public final class ServerStateMonitor implements ServerStateListener {
    /** How many answers in a row must say that the server is away before the client tries its other servers. */
    private static final int AWAY_ANSWERS_BEFORE_LEAVING = 5;

    /** After this long without a loss of state, the client again mends the next loss without delay. */
    private static final Duration CALM_PERIOD = Duration.ofMinutes(1);

    /**
     * How many losses of state are mended without back-off. One restart can show in the groups, the aliases and the
     * authorisation, and in their subscriptions.
     */
    private static final int RENEWALS_AT_ONCE = 5;

    private final SignOn signOn;
    private final ClientRuntime core;
    private int awayAnswers;
    private int bareRefusals;
    private int renewals;
    private Duration lastRenewal = Duration.ZERO;
    private boolean renewalDue;
    private int cskRecoveries;
    private Duration lastCskRecovery = Duration.ZERO;

    ServerStateMonitor(SignOn signOn, ClientRuntime core) {
        this.signOn = signOn;
        this.core = core;
    }

    /** How many SIP requests have got 403 with no MCData warning. An MSRP peer's 403 does not count. */
    public int bareRefusals() {
        return bareRefusals;
    }

    /**
     * Decides whether a request that got warning 139 or 140 is repeated after a new sign-on, and counts that sign-on.
     * The warning may be a recipient's that the server has passed on, so it must not keep the client signing on.
     */
    public boolean admitsCskRecovery(int attemptOfRequest) {
        if (attemptOfRequest != signOn.attempt()) {
            // Another sign-on has begun since the request was sent, and the request only waits for that sign-on.
            return true;
        }
        Duration quiet = core.loop.elapsed().minus(lastCskRecovery);
        cskRecoveries = quiet.compareTo(CALM_PERIOD) > 0 ? 0 : cskRecoveries;
        if (!core.security.csks.hasExchangedKey()
                || (cskRecoveries >= RENEWALS_AT_ONCE && quiet.compareTo(BackOff.after(cskRecoveries)) < 0)) {
            return false;
        }
        cskRecoveries++;
        lastCskRecovery = core.loop.elapsed();
        return true;
    }

    /**
     * Counts the answers which say that the server is away. Only PUBLISH and SUBSCRIBE count, because an error for any
     * other request may come from a recipient.
     */
    void observe(SipRequest request, Outcome outcome) {
        if (request.header("Event").filter("xcap-diff"::equals).isPresent()) {
            // The trouble of a document server says nothing about the MCData server, and must not take us offline.
            return;
        }
        SendResult result = SendResults.of(outcome);
        if (result.isAccepted() && awayAnswers > 0) {
            awayAnswers = 0;
            core.service().serverRestarted();
        } else if (result instanceof SendResult.Refused refused
                && RetryPolicy.isServerAway(result)
                && List.of("PUBLISH", "SUBSCRIBE").contains(request.method())) {
            awayAnswers++;
            if (awayAnswers >= AWAY_ANSWERS_BEFORE_LEAVING) {
                ifStillOnline(() -> signOn.leaveOverloadedServer(refused));
            }
        }
        observe(outcome);
    }

    void observe(Outcome outcome) {
        SendResult result = SendResults.of(outcome);
        bareRefusals += SendResults.isBare403(result) ? 1 : 0;
        if (SendResults.isNotAuthorised(result)) {
            core.service().serverRestarted();
        }

        if (result instanceof SendResult.Refused refused && refused.sipStatus() == 503) {
            ifStillOnline(() -> signOn.leaveOverloadedServer(refused));
        }
    }

    @Override
    public void forgotClient(String cause) {
        ifStillOnline(() -> signOn.restart(cause));
    }

    @Override
    public void lostState() {
        core.service().serverRestarted();
        // A server that forgets everything at once, as nodes without shared state do, must not cause a loop.
        Duration now = core.loop.elapsed();
        renewals = now.minus(lastRenewal).compareTo(CALM_PERIOD) > 0 ? 0 : renewals;
        lastRenewal = now;
        if (renewals < RENEWALS_AT_ONCE) {
            ifStillOnline(signOn.renewal::renewAll);
        } else if (!renewalDue) {
            renewalDue = true;
            core.loop.schedule(BackOff.after(renewals), () -> {
                renewalDue = false;
                ifStillOnline(signOn.renewal::renewAll);
            });
        }
        renewals++;
    }

    /**
     * Runs the task after the request's sender has handled the answer. The task is dropped if the client is offline or
     * starts a new sign-on, because a sign-on restores everything.
     */
    private void ifStillOnline(Runnable task) {
        int attempt = signOn.attempt();
        if (signOn.stateHolder.state().isOnline()) {
            core.loop.offer(() -> {
                if (attempt == signOn.attempt()) {
                    task.run();
                }
            });
        }
    }
}
