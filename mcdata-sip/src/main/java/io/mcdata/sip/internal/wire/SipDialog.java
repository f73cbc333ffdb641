package io.mcdata.sip.internal.wire;

import java.util.List;
import java.util.Optional;

/** A dialog that the SIP stack holds (RFC 3261 clause 12). Loop only. */
public interface SipDialog {
    /** Whether the peer has given a Contact that a request can be sent to. */
    boolean hasTarget();

    /** A request to the remote target, with the route set. Empty if the dialog cannot carry that request. */
    Optional<SipRequest> newRequest(String method);

    /** The From, To, Call-ID and CSeq of the next request. */
    List<Header> identifiers(String method);

    /** Takes the message's Contact, if it has a usable one, as the remote target (RFC 3261 12.2). */
    void retarget(SipMessage refresh);

    /** Takes the remote target from a NOTIFY, and the route set from the first NOTIFY (RFC 6665 4.4.1). */
    void follow(SipRequest notify);

    /** Runs the task once no 2xx of ours waits for its ACK. */
    void afterAck(Runnable task);

    /** Sets what happens when a 2xx of ours has had no ACK for 32 s. */
    void onMissingAck(Runnable task);

    /** Removes the dialog from the stack, and sends nothing. */
    void end();
}
