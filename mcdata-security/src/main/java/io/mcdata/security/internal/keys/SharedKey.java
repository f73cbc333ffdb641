package io.mcdata.security.internal.keys;

import io.mcdata.security.MessageKey;
import io.mcdata.security.internal.bytes.Uris;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A key that was shared beforehand, with its peer or group. The party is null if the key is for anyone. */
public record SharedKey(Dppk key, @Nullable String party) {
    public SharedKey {
        if (party != null && !Uris.isUri(party)) {
            throw new IllegalArgumentException("a key's peer or group must be a URI such as sip:bob@example.org");
        }
    }

    public boolean isCsk() {
        return key.id().purpose() == KeyId.Purpose.CSK;
    }

    /** The key for protecting and opening. It is empty if the ID's first digit names no purpose that MCData has. */
    public Optional<MessageKey> messageKey() {
        return key.id().purpose() == KeyId.Purpose.OTHER
                ? Optional.empty()
                : Optional.of(MessageKey.of(key.id().hex(), key.exposeSecret()));
    }
}
