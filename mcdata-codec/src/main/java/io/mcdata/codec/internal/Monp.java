package io.mcdata.codec.internal;

import java.nio.ByteBuffer;

/** The MONP MCDATA MESSAGE CARRIER (TS 24.379 clause 15), in which an off-network message fills a datagram. */
public final class Monp {
    public static final int CARRIER = 0x15;

    private static final int MCVIDEO_CARRIER = 0x16;

    private Monp() {}

    public static byte[] wrap(byte[] message) {
        return ByteBuffer.allocate(1 + message.length)
                .put((byte) CARRIER)
                .put(message)
                .array();
    }

    /**
     * Returns where the message starts, or 0 if the datagram is no carrier. Only one source confirms the layout, so a
     * length before the message is accepted too.
     */
    public static int start(byte[] datagram) {
        if (datagram.length == 0 || datagram[0] != CARRIER) {
            return 0;
        }
        // A message type and the first octet of a date can look like the right length, so a length counts only if a
        // type follows.
        boolean counted = datagram.length > 3
                && (ByteBuffer.wrap(datagram).getShort(1) & 0xFFFF) == datagram.length - 3
                && ((datagram[3] & 0x3F) == 7 || (datagram[3] & 0x3F) == 8);
        return counted ? 3 : 1;
    }

    /** Whether the first octet is that of MCPTT or MCVideo, which share the port. */
    public static boolean isOtherService(byte[] datagram) {
        return datagram.length > 0 && datagram[0] >= 1 && datagram[0] <= MCVIDEO_CARRIER && datagram[0] != CARRIER;
    }
}
