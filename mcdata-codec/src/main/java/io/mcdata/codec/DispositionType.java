package io.mcdata.codec;

import java.util.EnumSet;
import java.util.List;

/**
 * What a notification says. Each of the three kinds is declared in wire order, from 1. A later release may add to
 * these.
 */
public enum DispositionType {
    // About short data (15.2.5).
    UNDELIVERED,
    DELIVERED,
    READ,
    DELIVERED_AND_READ,
    /** Sent only by a TS 29.582 interworking function. */
    DISPOSITION_PREVENTED_BY_SYSTEM,

    // The recipient's notifications about a file start here (15.2.6).
    FILE_ACCEPTED,
    FILE_REJECTED,
    FILE_COMPLETED,
    FILE_DEFERRED,

    // The server's notifications about a file that the server no longer holds start here (15.2.18).
    FILE_EXPIRED,
    FILE_DELETED;

    static final List<DispositionType> SDS = List.copyOf(EnumSet.range(UNDELIVERED, DISPOSITION_PREVENTED_BY_SYSTEM));
    static final List<DispositionType> FD = List.copyOf(EnumSet.range(FILE_ACCEPTED, FILE_DEFERRED));
    static final List<DispositionType> NETWORK = List.of(FILE_EXPIRED, FILE_DELETED);

    /** Whether the message or file has arrived. This is also true for READ, and for a file that was downloaded. */
    public boolean isDelivered() {
        return this == DELIVERED || this == FILE_COMPLETED || isRead();
    }

    public boolean isRead() {
        return this == READ || this == DELIVERED_AND_READ;
    }

    DispositionType among(List<DispositionType> kind) {
        if (!kind.contains(this)) {
            throw new IllegalArgumentException("this notification says one of " + kind + ", not " + this);
        }
        return this;
    }
}
