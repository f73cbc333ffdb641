package io.mcdata.sip.internal.presence;

/** Is told when an answer about groups or aliases shows that the server has forgotten something about the client. */
public interface ServerStateListener {
    /** Called when the server has lost a subscription or a publication, as after a restart. */
    void lostState();

    /** Called when the server or the SIP core refuses to serve the client until the client has signed on again. */
    void forgotClient(String cause);
}
