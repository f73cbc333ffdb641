package io.mcdata.sip;

import static io.mcdata.core.internal.util.Checks.check;
import static java.util.Objects.requireNonNull;

import java.net.InetSocketAddress;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The settings for finding an operator's IMS core and registering there. An instance is immutable. */
public final class ImsOptions {
    private final @Nullable InetSocketAddress dnsServer;
    private final @Nullable String homeDomain;
    private final @Nullable AkaCard aka;

    private ImsOptions(@Nullable InetSocketAddress dnsServer, @Nullable String homeDomain, @Nullable AkaCard aka) {
        this.dnsServer = dnsServer;
        this.homeDomain = homeDomain;
        this.aka = aka;
    }

    /** Returns the options of a client that sets none. */
    public static ImsOptions defaults() {
        return new ImsOptions(null, null, null);
    }

    /**
     * Sends every query for {@link McDataClientBuilder#domain} to this DNS server, including the queries for the
     * addresses of the servers found. By default the system's resolvers are asked.
     *
     * @throws IllegalArgumentException if the address is unresolved or has port 0
     */
    public ImsOptions withDnsServer(InetSocketAddress server) {
        check(!server.isUnresolved() && server.getPort() != 0, "a DNS server needs an IP address and a port");
        return new ImsOptions(server, homeDomain, aka);
    }

    /**
     * Sets the domain to which REGISTER is addressed. The default is the domain of the public user identity.
     *
     * @throws IllegalArgumentException if the text is not a domain name
     */
    public ImsOptions withHomeDomain(String name) {
        return new ImsOptions(dnsServer, BuilderChecks.domainName(name), aka);
    }

    /**
     * Answers IMS AKA challenges (AKAv1-MD5, AKAv2-MD5 and AKAv2-SHA-256) with this card, without IPsec. The private
     * identity is the {@link McDataClientBuilder#authUser}, which with a card defaults to the user's name and domain.
     */
    public ImsOptions withAka(AkaCard card) {
        return new ImsOptions(dnsServer, homeDomain, requireNonNull(card, "card"));
    }

    /** Returns the home domain, if one is set. */
    public Optional<String> homeDomain() {
        return Optional.ofNullable(homeDomain);
    }

    /** Returns the card, if one is set. */
    public Optional<AkaCard> aka() {
        return Optional.ofNullable(aka);
    }

    /** Returns the DNS server, if one is set. */
    public Optional<InetSocketAddress> dnsServer() {
        return Optional.ofNullable(dnsServer);
    }
}
