package io.mcdata.sip.internal.signon;

import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.link.KeepAlive;
import io.mcdata.sip.internal.link.ServerSelector;
import io.mcdata.sip.internal.regevent.RegistrationEvents;
import java.net.InetSocketAddress;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Starts and stops what runs only while the client is online: the renewals, the keep-alive, the watch on the main
 * server and the registration event. Each of them tells {@link SignOn} when to start over. Used only on the event loop.
 */
final class OnlineUpkeep {
    final SignOnRenewal renewal;
    final KeepAlive keepAlive;
    final ServerFailover failover;
    final RegistrationEvents registrationEvents;

    private final ClientSettings settings;
    private final ClientRuntime core;
    private final SignOnAttempt steps;
    private final ServerSelector servers;
    private @Nullable InetSocketAddress lastServer;

    /** Whether a server could not be reached since the client was last online, or since it was built. */
    private boolean wasUnreachable;

    OnlineUpkeep(SignOn signOn, ClientSettings settings, ClientRuntime core, SignOn.Host host, ServerSelector servers) {
        this.settings = settings;
        this.core = core;
        this.servers = servers;
        steps = signOn.steps;
        lastServer = settings.link().discovery() == null ? servers.current() : null;
        renewal = new SignOnRenewal(
                settings, steps, core, failed -> failed.outcome.ifPresent(signOn.monitor::observe), signOn::lose);
        core.security.cskRenewal.renewWith(() -> {
            // A client that is not online uploads a new CSK when it signs on.
            if (signOn.isOnline()) {
                renewal.authorise();
            }
        });
        registrationEvents = new RegistrationEvents(
                steps.subscriptions, steps.registration, core.loop, renewal::shortenRegistration, signOn::deregistered);
        keepAlive = new KeepAlive(
                steps.link,
                core.loop,
                this::probe,
                () -> signOn.lose(steps.link.where() + " has stopped answering", true));
        failover = new ServerFailover(
                servers,
                core.loop,
                host::probeMainServer,
                () -> steps.requests.isIdle() && host.isIdle(),
                signOn::returnToMainServer);
    }

    void noteFailure(ConnectFailedException failure) {
        wasUnreachable |= failure.reason() == ConnectFailedException.Reason.UNREACHABLE;
    }

    /** Starts after a sign-on, and tells the service if the server is another or may have restarted. */
    void start() {
        renewal.start();
        failover.start();
        registrationEvents.start();
        Duration wanted = settings.signOn().keepAlive();
        keepAlive.start(steps.registration
                .flowTimer()
                .filter(asked -> asked.compareTo(wanted) < 0)
                .orElse(wanted));
        if (lastServer != null && !servers.current().equals(lastServer)) {
            core.service().serverChanged();
        }
        lastServer = servers.current();
        if (wasUnreachable) {
            wasUnreachable = false;
            core.service().serverRestarted();
        }
    }

    void stop() {
        keepAlive.stop();
        failover.stop();
        renewal.stop();
        registrationEvents.forget();
    }

    /** Tests the link, by REGISTER if possible: on UDP a restarted server answers OPTIONS without knowing us. */
    private void probe() {
        if (settings.register()) {
            renewal.register();
        } else {
            steps.requests.send(steps.requests.toPsi("OPTIONS"), outcome -> {});
        }
    }
}
