package io.mcdata.sip.internal.signon;

import io.mcdata.core.Problem;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.core.internal.util.RetryPolicy;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.link.ClientHeaders;
import io.mcdata.sip.internal.link.ServerLink;
import io.mcdata.sip.internal.link.SocketLink;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.ua.UserAgent;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Tests the main server with one OPTIONS request. The probe has its own sockets, so that the client stays with its
 * fallback server meanwhile. The request has no credentials, because a challenge or a refusal also shows that the
 * server is up.
 */
public final class MainServerProbe implements UserAgent.Handler {
    private final ClientSettings settings;
    private final UserAgent agent;
    private final ServerLink link;

    public MainServerProbe(ClientSettings settings, ClientRuntime core, Function<UserAgent.Handler, UserAgent> agents) {
        this.settings = settings;
        agent = agents.apply(this);
        link = new SocketLink(settings.withAnyLocalPort(), agent, core.loop);
    }

    /** Completes with whether the server answers, and with something other than a passing fault. */
    public CompletableFuture<Boolean> run(Call call, SipRequest options) {
        CompletableFuture<Boolean> up = new CompletableFuture<>();
        SipRequest request = ClientHeaders.addTo(options, settings.link().headers());
        link.lookUp()
                .thenCompose(found -> link.open(link.servers().get(0)))
                .thenRun(() -> link.send(
                        call.next(request), outcome -> up.complete(!RetryPolicy.isPassing(SendResults.of(outcome)))))
                .whenComplete((sent, failure) -> {
                    if (failure != null) {
                        up.complete(false);
                    }
                });
        return up.whenComplete((result, failure) -> close());
    }

    public void close() {
        link.drop();
        link.close();
        agent.network().close();
    }

    @Override
    public void request(Incoming incoming) {
        incoming.respond(SipResponse.of(480));
    }

    @Override
    public void problem(Problem.Kind kind, String detail) {
        // The probe carries none of the application's traffic, so its problems are not reported.
    }

    @Override
    public void closed(Flow flow, String cause) {
        // The OPTIONS ends as unanswered.
    }
}
