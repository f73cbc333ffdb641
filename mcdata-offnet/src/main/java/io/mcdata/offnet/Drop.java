package io.mcdata.offnet;

/** Why a datagram reached no listener. A later release may add to these. */
public enum Drop {
    /** The datagram is not an off-network message that the client can read. */
    JUNK,
    /** The datagram belongs to MCPTT or MCVideo, which share the port. */
    OTHER_SERVICE,
    /** The datagram is for another user, or for a group for which no address was set. */
    NOT_FOR_US,
    /** The datagram is this client's own multicast. */
    OWN,
    /** The datagram is a retransmission of a datagram that the client has had. */
    COPY
}
