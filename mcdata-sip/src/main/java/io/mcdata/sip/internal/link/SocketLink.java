package io.mcdata.sip.internal.link;

import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.dns.ServerDirectory;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.net.LocalEndpoint;
import io.mcdata.sip.internal.net.Network;
import io.mcdata.sip.internal.net.SipServerIdentity;
import io.mcdata.sip.internal.net.Tls;
import io.mcdata.sip.internal.ua.NonceCounts;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.ua.UserAgent;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Holds the sockets between the client and its SIP core, and chooses the socket for each request. */
public final class SocketLink implements ServerLink {
    private static final Duration TCP_CONNECT_TIMEOUT = Duration.ofSeconds(2);

    private final ClientSettings settings;
    private final UserAgent agent;
    private final Network network;
    private final Scheduler loop;
    private final ServerDirectory directory;
    private final LocalEndpoint endpoint;
    private final NonceCounts nonceCounts = new NonceCounts();
    private @Nullable Flow flow;
    private @Nullable UdpRequestSender udpSender;
    private InetSocketAddress server;
    private int opening;
    private int addressCount = 1;
    private int drops;

    public SocketLink(ClientSettings settings, UserAgent agent, Scheduler loop) {
        this.settings = settings;
        this.agent = agent;
        this.network = agent.network();
        this.loop = loop;
        directory = new ServerDirectory(settings, network);
        endpoint = new LocalEndpoint(network, settings.local(), settings.link().acceptsConnections());
        server = settings.signOn().servers().get(0);
        network.acceptOnly(address -> false);
    }

    @Override
    public CompletableFuture<Void> lookUp() {
        return directory.lookUp();
    }

    @Override
    public List<InetSocketAddress> servers() {
        return directory.servers();
    }

    @Override
    public Transport transport() {
        return directory.transport();
    }

    @Override
    public boolean hasFixedListener() {
        return transport() == Transport.TCP && endpoint.listensOnFixedPort();
    }

    @Override
    public InetSocketAddress server() {
        return server;
    }

    @Override
    public NonceCounts nonceCounts() {
        return nonceCounts;
    }

    @Override
    public @Nullable SipServerIdentity tlsServer() {
        return flow == null || flow.transport() != Transport.TLS
                ? null
                : new SipServerIdentity(flow.remote().getAddress(), directory.certificateName(server));
    }

    @Override
    public String where() {
        return HeaderSyntax.hostPort(server) + " (" + transport() + ")";
    }

    @Override
    public long heard() {
        return flow == null ? 0 : flow.heard();
    }

    @Override
    public boolean ping() {
        if (flow == null || flow.transport() == Transport.UDP) {
            return false;
        }
        try {
            flow.send(new byte[] {'\r', '\n', '\r', '\n'});
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    /** Looks the server up, and tries its addresses in turn. */
    @Override
    public CompletableFuture<Void> open(InetSocketAddress wanted) {
        Optional<List<InetAddress>> found = directory.foundAddresses(wanted);
        if (wanted.equals(server) && isOpenTo(found)) {
            found.ifPresent(this::acceptFrom);
            return CompletableFuture.completedFuture(null);
        }
        closeFlows();
        drops = wanted.equals(server) ? drops : 0;
        server = wanted;
        opening++;
        int mine = opening;
        CompletableFuture<List<InetAddress>> resolving =
                found.map(CompletableFuture::completedFuture).orElseGet(() -> network.resolve(wanted.getHostString()));
        return resolving.thenCompose(resolved -> {
            acceptFrom(resolved);
            List<InetAddress> addresses = new ArrayList<>(resolved);
            addressCount = addresses.size();
            Collections.rotate(addresses, -(drops % addressCount));
            CompletableFuture<Flow> opened = open(addresses.get(0), addresses.size());
            for (InetAddress next : addresses.subList(1, addresses.size())) {
                // The first address's failure is the one that is reported.
                opened = opened.exceptionallyCompose(first -> open(next, addresses.size())
                        .exceptionallyCompose(later -> CompletableFuture.failedFuture(first)));
            }
            opened = opened.exceptionallyCompose(
                    failure -> CompletableFuture.failedFuture(directory.explained(failure, wanted)));
            return opened.thenAccept(result -> {
                if (mine == opening) {
                    use(result);
                } else {
                    result.close();
                }
            });
        });
    }

    /** Whether the flow is open, and still agrees with what the DNS last said about its server. */
    private boolean isOpenTo(Optional<List<InetAddress>> found) {
        return flow != null
                && flow.isOpen()
                && flow.transport() == transport()
                && (found.isEmpty() || found.get().contains(flow.remote().getAddress()));
    }

    /** Takes requests from the server in use, and from the domain's other servers, which belong to the same core. */
    private void acceptFrom(List<InetAddress> serverAddresses) {
        Set<InetAddress> sources = new HashSet<>(directory.allFoundAddresses());
        sources.addAll(serverAddresses);
        network.acceptOnly(Set.copyOf(sources)::contains);
    }

    private void use(Flow opened) {
        flow = opened;
        if (opened.transport() == Transport.UDP) {
            udpSender = new UdpRequestSender(
                    agent,
                    new SocketsBeside(network, opened),
                    loop,
                    opened,
                    settings.link().udpSizeLimit(),
                    settings.timeout());
        } else if (opened.transport() == Transport.TCP) {
            endpoint.listenAt(contactAddress());
        }
    }

    private CompletableFuture<Flow> open(InetAddress address, int addressesToTry) {
        InetSocketAddress remote = new InetSocketAddress(address, server.getPort());
        Duration connectTimeout = settings.timeout().dividedBy(addressesToTry);
        try {
            InetSocketAddress local = endpoint.towards(remote);
            if (transport() == Transport.UDP) {
                return CompletableFuture.completedFuture(endpoint.openUdp(local).towards(remote));
            }
            if (transport() == Transport.TLS) {
                SSLContext tls = tlsContext();
                return network.connect(
                        local, remote, new Tls.SipTarget(tls, directory.certificateName(server)), connectTimeout);
            }
            endpoint.listenIfPortIsFixed(local);
            return network.connect(new InetSocketAddress(local.getAddress(), 0), remote, null, connectTimeout);
        } catch (IOException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    /** If the DNS chose TLS, the settings have no context for SIP, so the context for HTTPS or the JVM's serves. */
    private SSLContext tlsContext() throws SSLException {
        SSLContext given = settings.tls() != null
                ? settings.tls()
                : settings.files().sslContext().orElse(null);
        try {
            return given == null ? SSLContext.getDefault() : given;
        } catch (NoSuchAlgorithmException e) {
            throw new SSLException("the JVM's default TLS settings cannot be loaded", e);
        }
    }

    @Override
    public InetAddress localAddress() {
        return (flow == null ? settings.local() : flow.local()).getAddress();
    }

    @Override
    public String contact() {
        return HeaderSyntax.hostPort(contactAddress())
                + (transport() == Transport.UDP
                        ? ""
                        : ";transport=" + transport().name().toLowerCase(Locale.ROOT));
    }

    private InetSocketAddress contactAddress() {
        InetSocketAddress local = flow == null ? settings.local() : flow.local();
        int fixedPort = settings.local().getPort();
        return new InetSocketAddress(local.getAddress(), fixedPort == 0 ? local.getPort() : fixedPort);
    }

    @Override
    public boolean endsWith(Flow closed) {
        return flow != null && closed.towards(flow.remote()).equals(flow);
    }

    /** Gives up the link, so that the next {@link #open} starts at the server's next address. */
    @Override
    public boolean drop() {
        closeFlows();
        drops++;
        return drops % addressCount != 0;
    }

    /** Closes the flows and ends their requests now, because a dead connection never reports its end. */
    private void closeFlows() {
        if (flow != null) {
            flow.abort();
        }
        if (udpSender != null) {
            udpSender.abortConnection();
        }
        stopSending();
        agent.abandonAll("the connection to " + where() + " was given up");
    }

    private void stopSending() {
        UdpRequestSender stopping = udpSender;
        flow = null;
        udpSender = null;
        if (stopping != null) {
            stopping.stop(noConnection());
        }
    }

    private String noConnection() {
        return "there is no connection to " + where();
    }

    @Override
    public void send(SipRequest request, Consumer<Outcome> then) {
        if (udpSender != null) {
            udpSender.send(request, then);
        } else if (flow != null) {
            agent.send(request, flow, settings.timeout(), then);
        } else {
            then.accept(new Outcome.Unsent(SendResult.Obstacle.OFFLINE, noConnection()));
        }
    }

    /** Stops sending. The sockets stay open until the network is closed. */
    @Override
    public void close() {
        opening++;
        stopSending();
    }

    private record SocketsBeside(Network network, Flow udp) implements UdpRequestSender.Sockets {
        @Override
        public CompletableFuture<Flow> connectByTcp() {
            InetSocketAddress anyPort = new InetSocketAddress(udp.local().getAddress(), 0);
            return network.connect(anyPort, udp.remote(), null, TCP_CONNECT_TIMEOUT);
        }

        @Override
        public CompletableFuture<Boolean> isUdpPortClosed() {
            return network.isUdpPortClosed(udp.local().getAddress(), udp.remote());
        }
    }
}
