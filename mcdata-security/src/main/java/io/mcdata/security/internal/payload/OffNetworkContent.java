package io.mcdata.security.internal.payload;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.Octets;
import io.mcdata.codec.SdsOffNetworkMessage;
import io.mcdata.security.internal.bytes.ByteWriter;
import io.mcdata.security.internal.bytes.SecurityFault;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The payloads of an off-network message, split into the DATA PAYLOAD and the I_MESSAGE that they would be on the
 * network. Off the network, the I_MESSAGE follows the ciphertext inside the Security parameters and Payload IE
 * (TS 33.180 8.5.4).
 */
public record OffNetworkContent(DataPayload data, @Nullable Octets mikey) {
    private static final int HEADER_SIZE = 32;

    public static OffNetworkContent of(SdsOffNetworkMessage message) throws SecurityFault {
        if (message.securedPayloads().isEmpty()) {
            return new OffNetworkContent(DataPayload.of(message.payloads()), null);
        }
        if (!message.payloads().isEmpty() || message.securedPayloads().size() > 1) {
            throw new SecurityFault(
                    "a protected payload must stand alone, or it could have been spliced from another message");
        }
        byte[] value = message.securedPayloads().get(0).toByteArray();
        int end = value.length;
        int key = end;
        // The header may have one more octet, and the I_MESSAGE's length may have an IEI before it.
        for (int header = HEADER_SIZE + 1; header >= HEADER_SIZE; header--) {
            int after = endOf(value, header + 1);
            for (int length = after + 1; length >= after; length--) {
                if (endOf(value, length) == value.length) {
                    end = after;
                    key = length + 2;
                }
            }
            if (after == value.length) {
                end = after;
                key = after;
            }
        }
        return new OffNetworkContent(
                DataPayload.secured(message.numberOfPayloads(), List.of(Octets.copyOf(Arrays.copyOf(value, end)))),
                key == value.length ? null : Octets.copyOf(Arrays.copyOfRange(value, key, value.length)));
    }

    /**
     * Returns the end of the value whose two-octet length is at {@code at}, or an index far past the array if there is
     * no room for a length.
     */
    private static int endOf(byte[] bytes, int at) {
        return at + 2 > bytes.length
                ? 2 * bytes.length + 2
                : at + 2 + (ByteBuffer.wrap(bytes).getShort(at) & 0xFFFF);
    }

    /** Joins the data and the I_MESSAGE into the content of an off-network message. */
    public DataPayload joined() {
        if (mikey == null) {
            return data;
        }
        byte[] value = new ByteWriter()
                .bytes(data.securedPayloads().get(0).toByteArray())
                .counted(mikey.toByteArray(), 2)
                .toByteArray();
        return DataPayload.secured(data.numberOfPayloads(), List.of(Octets.copyOf(value)));
    }
}
