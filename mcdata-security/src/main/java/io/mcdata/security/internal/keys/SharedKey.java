package io.mcdata.security.internal.keys;

import io.mcdata.security.internal.payload.Dppk;
import org.jspecify.annotations.Nullable;

/** A key that was shared beforehand, and the peer or group that it is for, if only one. */
public record SharedKey(Dppk key, @Nullable String party) {
    public SharedKey {
        if (party != null && !isParty(party)) {
            throw new IllegalArgumentException("a key's peer or group must be a URI such as sip:bob@example.org");
        }
    }

    static boolean isParty(String text) {
        return text.length() <= 512 && text.matches("[A-Za-z][A-Za-z0-9+.-]*+:[^\\p{C}\\p{Z}<>\"]++");
    }
}
