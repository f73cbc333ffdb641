package io.mcdata.sip;

import static io.mcdata.core.internal.util.Checks.check;

import java.net.InetSocketAddress;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The settings for finding an operator's IMS core and registering there. An instance is immutable. */
public final class ImsOptions {
    private final @Nullable InetSocketAddress dnsServer;

    private ImsOptions(@Nullable InetSocketAddress dnsServer) {
        this.dnsServer = dnsServer;
    }

    /** Returns the options of a client that sets none. */
    public static ImsOptions defaults() {
        return new ImsOptions(null);
    }

    /**
     * Sends every query for {@link McDataClientBuilder#domain} to this DNS server, including the queries for the
     * addresses of the servers found. By default the system's resolvers are asked.
     *
     * @throws IllegalArgumentException if the address is unresolved or has port 0
     */
    public ImsOptions withDnsServer(InetSocketAddress server) {
        check(!server.isUnresolved() && server.getPort() != 0, "a DNS server needs an IP address and a port");
        return new ImsOptions(server);
    }

    /** Returns the DNS server, if one is set. */
    public Optional<InetSocketAddress> dnsServer() {
        return Optional.ofNullable(dnsServer);
    }
}
