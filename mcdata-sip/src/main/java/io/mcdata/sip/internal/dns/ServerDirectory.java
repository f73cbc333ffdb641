package io.mcdata.sip.internal.dns;

import static java.util.Objects.requireNonNull;

import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.config.CoreDiscovery;
import io.mcdata.sip.internal.net.Network;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NoRouteToHostException;
import java.net.SocketTimeoutException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Knows a client's servers, their addresses and their transport, from the settings or the DNS. Used on the loop. */
public final class ServerDirectory {
    private final ClientSettings settings;
    private final Network network;
    private CoreLookUp.Result found;

    public ServerDirectory(ClientSettings settings, Network network) {
        this.settings = settings;
        this.network = network;
        found = new CoreLookUp.Result(settings.transport(), Map.of(), false);
    }

    /** Looks the domain up again, if the client has one. A look-up that fails leaves the last result in force. */
    public CompletableFuture<Void> lookUp() {
        CoreDiscovery discovery = settings.link().discovery();
        if (discovery == null) {
            return CompletableFuture.completedFuture(null);
        }
        // Anybody on the path can forge an answer, so a client that has once found TLS accepts nothing less.
        boolean anyTransport = discovery.anyTransport() && transport() != Transport.TLS;
        List<Transport> transports =
                anyTransport ? List.of(Transport.TLS, Transport.TCP, Transport.UDP) : List.of(transport());
        Transport withoutRecords = anyTransport ? settings.transport() : transport();
        CoreLookUp lookUp = new CoreLookUp(
                discovery.domain(), settings.link().ims().dnsServer().orElse(null), discovery.seed(), whyOnlyTls());
        return network.inBackground("resolve", () -> lookUp.run(transports, withoutRecords))
                .thenAccept(result -> {
                    if (transport() != Transport.TLS || result.transport() == Transport.TLS) {
                        found = result;
                    }
                });
    }

    private String whyOnlyTls() {
        CoreDiscovery discovery = settings.link().discovery();
        return discovery != null && discovery.tlsForToken()
                ? "; a client with an access token uses only TLS, unless another transport is given"
                : "";
    }

    /** Adds the true cause to a failed connection, if the server was tried only because the DNS offers no TLS. */
    public Throwable explained(Throwable failure, InetSocketAddress server) {
        Throwable cause =
                failure instanceof CompletionException && failure.getCause() != null ? failure.getCause() : failure;
        boolean unanswered = cause instanceof ConnectException
                || cause instanceof NoRouteToHostException
                || cause instanceof SocketTimeoutException;
        return unanswered
                        && !whyOnlyTls().isEmpty()
                        && !found.fromSrv()
                        && found.servers().containsKey(server)
                ? new ConnectException(
                        cause.getMessage() + "; the DNS has no SRV record for SIP over TLS" + whyOnlyTls())
                : failure;
    }

    /** Returns the servers in order: the configured server or those that the DNS named, then the fallback servers. */
    public List<InetSocketAddress> servers() {
        List<InetSocketAddress> configured = settings.signOn().servers();
        return settings.link().discovery() == null
                ? configured
                : Stream.concat(
                                found.servers().keySet().stream(),
                                configured.stream().skip(1))
                        .distinct()
                        .toList();
    }

    public Transport transport() {
        return found.transport();
    }

    /** Returns the addresses that the last look-up found for this server, if the look-up named it. */
    public Optional<List<InetAddress>> foundAddresses(InetSocketAddress server) {
        return Optional.ofNullable(found.servers().get(server));
    }

    /** Returns the addresses of all the servers that the last look-up found. */
    public Set<InetAddress> allFoundAddresses() {
        return found.servers().values().stream().flatMap(List::stream).collect(Collectors.toUnmodifiableSet());
    }

    /** Returns the name for the server's certificate. A name from the DNS proves nothing (RFC 5922 7.3). */
    public String certificateName(InetSocketAddress server) {
        if (settings.link().tlsServerName() != null) {
            return settings.link().tlsServerName();
        }
        return settings.signOn().servers().contains(server)
                ? server.getHostString()
                : requireNonNull(settings.link().discovery()).domain();
    }
}
