package io.mcdata.sip.internal.attach;

import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.link.ServerLink;
import io.mcdata.sip.internal.link.UdpRequestSender;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.net.SipServerIdentity;
import io.mcdata.sip.internal.ua.NonceCounts;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.ua.UserAgent;
import io.mcdata.sip.internal.wire.SipRequest;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An attached client's link to its SIP core. The link has no socket: the host's stack connects when it must. */
final class AttachedLink implements ServerLink, UdpRequestSender.Sockets {
    private final AttachedClient client;
    private final ClientSettings settings;
    private final UserAgent agent;
    private final Scheduler loop;
    private final Flow flow;
    private final NonceCounts nonceCounts = new NonceCounts();
    private @Nullable UdpRequestSender udpSender;
    private boolean open;

    AttachedLink(AttachedClient client, ClientSettings settings, UserAgent agent, Scheduler loop) {
        this.client = client;
        this.settings = settings;
        this.agent = agent;
        this.loop = loop;
        flow = client.points().towards(server(), settings.transport()).orElseThrow();
    }

    @Override
    public CompletableFuture<Void> open(InetSocketAddress server) {
        if (!open && flow.transport() == Transport.UDP) {
            udpSender = new UdpRequestSender(
                    agent, this, loop, flow, settings.link().udpSizeLimit(), settings.timeout());
        }
        open = true;
        return client.startReceiving();
    }

    @Override
    public void send(SipRequest request, Consumer<Outcome> then) {
        if (!open) {
            then.accept(new Outcome.Unsent(SendResult.Obstacle.OFFLINE, noLink()));
        } else if (!client.hasRoomForRequest() && request.tag("To").isEmpty()) {
            then.accept(new Outcome.Unsent(
                    SendResult.Obstacle.QUEUE_FULL,
                    ProviderThread.MAX_WAITING_FOR_REQUESTS + " messages wait for the host's SIP stack"));
        } else if (udpSender != null) {
            udpSender.send(request, then);
        } else {
            agent.send(request, flow, settings.timeout(), then);
        }
    }

    private String noLink() {
        return "the link to " + where() + " through the host's SIP stack is down";
    }

    @Override
    public boolean drop() {
        close();
        agent.abandonAll(noLink());
        return false;
    }

    @Override
    public void close() {
        UdpRequestSender stopping = udpSender;
        open = false;
        udpSender = null;
        if (stopping != null) {
            stopping.stop(noLink());
        }
    }

    /** A large request can move to TCP only if the host's provider has a TCP listening point. */
    @Override
    public CompletableFuture<Flow> connectByTcp() {
        Optional<Flow> tcp = client.points().towards(server(), Transport.TCP);
        return tcp.isPresent()
                ? CompletableFuture.completedFuture(tcp.get())
                : CompletableFuture.failedFuture(new IOException("the host has no TCP listening point"));
    }

    /** Only a socket could find that out. */
    @Override
    public CompletableFuture<Boolean> isUdpPortClosed() {
        return CompletableFuture.completedFuture(false);
    }

    @Override
    public InetSocketAddress server() {
        return settings.signOn().servers().get(0);
    }

    @Override
    public List<InetSocketAddress> servers() {
        return settings.signOn().servers();
    }

    @Override
    public Transport transport() {
        return settings.transport();
    }

    @Override
    public String where() {
        return settings.where(server());
    }

    /** MSRP uses this address. The application may name another than the listening point's. */
    @Override
    public InetAddress localAddress() {
        InetAddress given = settings.local().getAddress();
        return given.isAnyLocalAddress() ? flow.local().getAddress() : given;
    }

    @Override
    public String contact() {
        return client.points().contact();
    }

    @Override
    public NonceCounts nonceCounts() {
        return nonceCounts;
    }

    @Override
    public @Nullable SipServerIdentity tlsServer() {
        return null;
    }

    @Override
    public boolean hasFixedListener() {
        return false;
    }

    @Override
    public boolean endsWith(Flow closed) {
        return false;
    }

    @Override
    public long heard() {
        return flow.heard();
    }

    @Override
    public boolean ping() {
        return false;
    }
}
