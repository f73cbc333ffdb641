package io.mcdata.sip;

/** How SIP travels to the SIP core. A later release may add to these. */
public enum Transport {
    /**
     * A request over {@link McDataClientBuilder#udpSizeLimit}, which most short data is by default, moves to TCP if the
     * server takes that (RFC 3261 18.1.1).
     */
    UDP,
    TCP,
    /** TLS 1.2 or 1.3, checking the server's chain, and its name as RFC 5922 says. */
    TLS
}
