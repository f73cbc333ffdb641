package io.mcdata.sip;

/** How SIP travels to the SIP core. A later release may add to these. */
public enum Transport {
    /** Requests over 1300 octets, which most short data is, move to TCP if the server takes it (RFC 3261 18.1.1). */
    UDP,
    TCP,
    /** TLS 1.2 or 1.3, checking the server's chain and name. */
    TLS
}
