package io.mcdata.sip.internal.config;

/**
 * Says that the SIP core is to be found in the DNS.
 *
 * @param domain the name to look up, which the core's certificate must also have
 * @param anyTransport whether the DNS chooses the transport, because the application has not
 * @param tlsForToken whether the client uses only TLS because it has an access token and no transport was given
 * @param seed fixes this client's draw among SRV records of one priority, so that each look-up gives the same order
 */
public record CoreDiscovery(String domain, boolean anyTransport, boolean tlsForToken, long seed) {}
