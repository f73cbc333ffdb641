package io.mcdata.sip.internal.presence;

/** Hears what the answers about groups and aliases show of the server's memory. */
public interface ServerStateListener {
    /** The server answers again, but has lost a subscription or a publication, as after a restart. */
    void lostState();

    /** The server or the SIP core refuses to serve the client until it has signed on again. */
    void forgotClient(String cause);
}
