package io.mcdata.sip.internal.ua;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.core.internal.util.BoundedMap;
import java.util.Map;
import java.util.UUID;

/**
 * How often a client has used each nonce of each realm, whatever the method and the connection. A server takes a count
 * that it has seen before for a replay (RFC 7616 3.4).
 */
public final class NonceCounts {
    private static final int MAX_NONCES = 1_024;

    /** The key is a hash, so that long nonces cost no more memory than short ones. */
    private final Map<UUID, Integer> counts = new BoundedMap<>(MAX_NONCES);

    /** The count to send next. It is above {@code callersLast} even if other nonces have crowded this nonce out. */
    int next(String realm, String nonce, int callersLast) {
        UUID key = UUID.nameUUIDFromBytes((realm + "\n" + nonce).getBytes(UTF_8));
        Integer last = counts.remove(key);
        int next = Math.max(callersLast, last == null ? 0 : last) + 1;
        counts.put(key, next);
        return next;
    }
}
