package io.mcdata.security.internal.transport;

import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.xml.XmlKey;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The transport keys (TrK) and integrity keys (InK) that a user shares with a KMS. In each list the newest key comes
 * first, and a second key is an earlier key that is kept until the newest has worked.
 *
 * @param kmsUri the KMS's identity, if it is known before the KMS has been asked
 */
public record TransportKeySet(
        List<Dppk> transport,
        List<Dppk> integrity,
        @Nullable String kmsUri) {
    public static final int TRANSPORT_KEY_SIZE = 32;

    public TransportKeySet {
        if (transport.stream().anyMatch(key -> key.exposeSecret().length != TRANSPORT_KEY_SIZE)) {
            throw new IllegalArgumentException("a transport key has " + TRANSPORT_KEY_SIZE + " octets");
        }
        if (kmsUri != null && !kmsUri.matches("[!-~&&[^#]]{1,255}")) {
            throw new IllegalArgumentException("a KMS URI has 1 to 255 printable characters, without a space or a #");
        }
    }

    /** The keys that sign, the newest first. A transport key signs only where there is no integrity key. */
    public List<Dppk> signing() {
        return integrity.isEmpty() ? transport : integrity;
    }

    /** Drops each earlier key whose successor is among the keys that the KMS has just used. */
    public TransportKeySet confirmedBy(Set<KeyId> used) {
        return new TransportKeySet(confirmed(transport, used), confirmed(integrity, used), kmsUri);
    }

    private static List<Dppk> confirmed(List<Dppk> keys, Set<KeyId> used) {
        return !keys.isEmpty() && used.contains(keys.get(0).id()) ? List.of(keys.get(0)) : keys;
    }

    /** Adds the keys that a KMS has sent. */
    public TransportKeySet renewed(Optional<Dppk> newTransport, Optional<Dppk> newIntegrity) {
        return new TransportKeySet(renewed(transport, newTransport), renewed(integrity, newIntegrity), kmsUri);
    }

    private static List<Dppk> renewed(List<Dppk> keys, Optional<Dppk> fresh) {
        if (fresh.isEmpty() || keys.contains(fresh.get())) {
            return keys;
        }
        return keys.isEmpty() ? List.of(fresh.get()) : List.of(fresh.get(), keys.get(keys.size() - 1));
    }

    public static List<XmlKey> derive(List<Dppk> keys, String user) {
        return keys.stream().map(key -> XmlKey.derive(key, user)).toList();
    }
}
