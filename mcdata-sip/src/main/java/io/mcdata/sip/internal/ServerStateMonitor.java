package io.mcdata.sip.internal;

import io.mcdata.core.SendResult;
import io.mcdata.core.internal.ClientCore;
import io.mcdata.core.internal.util.RetryPolicy;
import io.mcdata.sip.internal.presence.ServerStateListener;
import io.mcdata.sip.internal.ua.Outcome;

/** Looks at how requests end, for signs that the server is overloaded, has restarted or has forgotten the client. */
final class ServerStateMonitor implements ServerStateListener {
    private final SignOn signOn;
    private final ClientCore core;
    private boolean serverAway;
    private int bareRefusals;

    ServerStateMonitor(SignOn signOn, ClientCore core) {
        this.signOn = signOn;
        this.core = core;
    }

    /** How many SIP requests have got 403 with no MCData warning. An MSRP peer's 403 does not count. */
    int bareRefusals() {
        return bareRefusals;
    }

    void observe(Outcome outcome) {
        SendResult result = Results.of(outcome);
        bareRefusals += Results.isBare403(result) ? 1 : 0;
        if (Results.isNotAuthorised(result) || (serverAway && result.isAccepted())) {
            core.service().serverRestarted();
        }
        serverAway = RetryPolicy.isServerAway(result) || (serverAway && !result.isAccepted());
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
        ifStillOnline(signOn.renewal::renewAll);
    }

    /** Runs the task once the request's sender has finished with the answer. A sign-on restores everything itself. */
    private void ifStillOnline(Runnable task) {
        int attempt = signOn.attempt();
        if (signOn.board.state().isOnline()) {
            core.loop.offer(() -> {
                if (attempt == signOn.attempt()) {
                    task.run();
                }
            });
        }
    }
}
