package io.mcdata.cli.internal.capture;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reassembles IP fragments, which may come in any order. */
final class Fragments {
    private static final int MAX_OPEN = 256;
    private static final int MAX_SIZE = 0xFFFF;

    /** How long fragments are kept. After that their ID may be in use again (RFC 8200 4.5). */
    private static final Duration LIFETIME = Duration.ofSeconds(60);

    private static final class Datagram {
        final Instant since;
        final BitSet covered = new BitSet();
        byte[] bytes = new byte[0];
        int size = -1;

        Datagram(Instant since) {
            this.since = since;
        }
    }

    private final Map<String, Datagram> open = new LinkedHashMap<>();
    private final Consumer<String> remark;

    Fragments(Consumer<String> remark) {
        this.remark = remark;
    }

    /** Adds a fragment. Returns the datagram's payload once that is whole, and null until then. */
    @Nullable
    ByteBuffer add(String key, Instant time, int offset, boolean more, ByteBuffer piece) {
        while (!open.isEmpty()
                && ((open.size() >= MAX_OPEN && !open.containsKey(key))
                        || open.values().iterator().next().since.plus(LIFETIME).isBefore(time))) {
            dropOldest();
        }
        int end = Objects.checkIndex(offset + piece.limit(), MAX_SIZE + 1);
        Datagram datagram = open.computeIfAbsent(key, unused -> new Datagram(time));
        datagram.bytes = end > datagram.bytes.length ? Arrays.copyOf(datagram.bytes, end) : datagram.bytes;
        piece.get(0, datagram.bytes, offset, piece.limit());
        datagram.covered.set(offset, end);
        datagram.size = more ? datagram.size : end;
        if (datagram.size < 0 || datagram.covered.nextClearBit(0) < datagram.size) {
            return null;
        }
        open.remove(key);
        return ByteBuffer.wrap(datagram.bytes, 0, datagram.size);
    }

    private void dropOldest() {
        open.remove(open.keySet().iterator().next());
        remark.accept("datagrams that lack an IP fragment");
    }

    void end() {
        while (!open.isEmpty()) {
            dropOldest();
        }
    }
}
