package io.mcdata.core.internal.send;

import io.mcdata.codec.Payload;
import io.mcdata.codec.StatusCoding;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Applications always see an enhanced status as two octets; the wire has the dialect's coding. */
public final class EnhancedStatuses {
    private EnhancedStatuses() {}

    static Payload toWire(Payload payload, StatusCoding coding) {
        if (coding == StatusCoding.TEXT
                && payload instanceof Payload.EnhancedStatus status
                && status.id().isPresent()) {
            return Payload.enhancedStatus(status.id().getAsInt(), coding);
        }
        return payload;
    }

    /**
     * Picks the reading that is among the group's ids, or the likelier one if we were not told those. Empty means that
     * the message is to be discarded (14.2.1).
     */
    public static Optional<Payload> fromWire(Payload payload, StatusCoding coding, @Nullable Set<Integer> groupIds) {
        if (!(payload instanceof Payload.EnhancedStatus status)) {
            return Optional.of(payload);
        }
        OptionalInt text = status.id(StatusCoding.TEXT);
        Optional<Payload> read = Stream.of(
                        coding == StatusCoding.TEXT ? text : status.id(), text, status.id(StatusCoding.BINARY))
                .flatMapToInt(OptionalInt::stream)
                .filter(id -> groupIds == null || groupIds.contains(id))
                .<Payload>mapToObj(Payload::enhancedStatus)
                .findFirst();
        return groupIds == null ? read.or(() -> Optional.of(payload)) : read;
    }
}
