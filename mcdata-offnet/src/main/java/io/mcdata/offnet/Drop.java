package io.mcdata.offnet;

/** Why a datagram reached no listener. A later release may add to these. */
public enum Drop {
    /** It is not an off-network message that we can read. */
    JUNK,
    /** It is MCPTT's or MCVideo's, which share the port. */
    OTHER_SERVICE,
    /** It is for another user, or for a group that is not in our map. */
    NOT_FOR_US,
    /** It is our own multicast. */
    OWN,
    /** It is a retransmission of one that we have had. */
    COPY
}
