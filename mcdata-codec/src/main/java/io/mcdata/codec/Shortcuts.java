package io.mcdata.codec;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Straight-line code for the commonest messages: SDS signalling whose only optional IE, if any, is the disposition
 * request, and one clear payload. Each method returns null for anything else, faults included, which is then left to
 * the {@link Decoder} or the {@link Encoder}.
 */
final class Shortcuts {
    private static final int SIGNALLING_SIZE = 38;
    private static final int BEFORE_DATA = 6;
    private static final List<DispositionRequest> REQUESTS = List.of(DispositionRequest.values());

    private Shortcuts() {}

    static @Nullable McDataMessage decode(byte[] bytes) {
        if (bytes.length < BEFORE_DATA) {
            return null;
        }
        return bytes[0] == MessageType.SDS_SIGNALLING_PAYLOAD.code()
                ? signalling(bytes)
                : bytes[0] == MessageType.DATA_PAYLOAD.code() ? data(bytes) : null;
    }

    private static @Nullable McDataMessage signalling(byte[] bytes) {
        int request = bytes.length == SIGNALLING_SIZE + 1
                ? (bytes[SIGNALLING_SIZE] & 0xFF) - Ie.SDS_DISPOSITION_REQUEST.iei
                : 0;
        if (bytes.length != SIGNALLING_SIZE && (request < 1 || request > REQUESTS.size())) {
            return null;
        }
        ByteBuffer in = ByteBuffer.wrap(bytes);
        return new SdsSignallingPayload(Elements.dated(
                        Instant.ofEpochSecond(in.getLong(1) >>> 24),
                        new UUID(in.getLong(6), in.getLong(14)),
                        new UUID(in.getLong(22), in.getLong(30)))
                .replace(Ie.SDS_DISPOSITION_REQUEST, request == 0 ? null : REQUESTS.get(request - 1)));
    }

    private static @Nullable McDataMessage data(byte[] bytes) {
        if (bytes[1] != 1
                || bytes[2] != Ie.PAYLOAD.iei
                || ((bytes[3] & 0xFF) << 8 | (bytes[4] & 0xFF)) != bytes.length - BEFORE_DATA + 1) {
            return null;
        }
        try {
            return DataPayload.of(List.of(
                    Payload.read(bytes[5] & 0xFF, new Octets(Arrays.copyOfRange(bytes, BEFORE_DATA, bytes.length)))));
        } catch (BadValue e) {
            return null;
        }
    }

    @SuppressWarnings("EnumOrdinal") // The constants are declared in wire order.
    static byte @Nullable [] encode(SdsSignallingPayload message) {
        DispositionRequest request = message.dispositionRequest().orElse(null);
        if (!message.elements.hasOnlyCommonOnes()) {
            return null;
        }
        ByteBuffer out = ByteBuffer.allocate(SIGNALLING_SIZE + (request == null ? 0 : 1))
                .putLong(
                        0,
                        (long) message.type().code() << 56
                                | message.dateAndTime().getEpochSecond() << 16)
                .putLong(6, message.conversationId().getMostSignificantBits())
                .putLong(14, message.conversationId().getLeastSignificantBits())
                .putLong(22, message.messageId().getMostSignificantBits())
                .putLong(30, message.messageId().getLeastSignificantBits());
        if (request != null) {
            out.put(SIGNALLING_SIZE, (byte) (Ie.SDS_DISPOSITION_REQUEST.iei + request.ordinal() + 1));
        }
        return out.array();
    }

    static byte @Nullable [] encode(DataPayload message) {
        if (!message.elements.hasOnlyCommonOnes() || message.numberOfPayloads() != 1) {
            return null;
        }
        Payload payload = message.payloads().get(0);
        byte[] data = payload.data().array();
        return ByteBuffer.allocate(BEFORE_DATA + data.length)
                .put((byte) message.type().code())
                .put((byte) 1)
                .put((byte) Ie.PAYLOAD.iei)
                .putShort((short) (1 + data.length))
                .put((byte) payload.type().code())
                .put(data)
                .array();
    }
}
