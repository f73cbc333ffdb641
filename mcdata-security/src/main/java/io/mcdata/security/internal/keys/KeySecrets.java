package io.mcdata.security.internal.keys;

import io.mcdata.security.MessageKey;
import io.mcdata.security.internal.payload.Dppk;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * Gives this project's own modules the secret of a {@link MessageKey}, from which the keys that protect XML are
 * derived. It reads a private field, because a public method would give the secret to applications too.
 */
public final class KeySecrets {
    private static final VarHandle SECRET = secretField();

    private KeySecrets() {}

    private static VarHandle secretField() {
        try {
            return MethodHandles.privateLookupIn(MessageKey.class, MethodHandles.lookup())
                    .findVarHandle(MessageKey.class, "secret", Dppk.class);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("MessageKey has no field named secret", e);
        }
    }

    public static Dppk of(MessageKey key) {
        return (Dppk) SECRET.get(key);
    }
}
