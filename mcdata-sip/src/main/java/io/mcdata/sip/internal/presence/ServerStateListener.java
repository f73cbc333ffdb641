package io.mcdata.sip.internal.presence;

/** Is told when an answer about groups or aliases shows that the server has forgotten something about the client. */
public interface ServerStateListener {
    /** The server answers again, but has lost a subscription or a publication, as after a restart. */
    void lostState();

    /** The server or the SIP core refuses to serve the client until it has signed on again. */
    void forgotClient(String cause);
}
