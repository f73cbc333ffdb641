package io.mcdata.core.internal.config;

import io.mcdata.codec.Octets;
import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsCertificate;
import io.mcdata.security.internal.mikey.IMessageWriter;
import io.mcdata.security.internal.mikey.KeyParameters;
import io.mcdata.security.internal.payload.Dppk;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** With {@code required}, nothing is sent or taken in clear. {@code timeout} is for each request to a KMS. */
public record SecuritySettings(
        McDataId self, Dialect dialect, KeyMaterial keys, boolean required, Duration pckLifetime, Duration timeout) {
    /** The longest that anyone's PCK is honoured, whatever its I_MESSAGE says. */
    public static final Duration MAX_PCK_LIFETIME = Duration.ofDays(7);

    /** The body of an application/mikey part, in our dialect. It takes an encapsulation. */
    public Octets iMessage(
            Dppk key,
            @Nullable KeyParameters parameters,
            KeySet own,
            String to,
            KmsCertificate theirs,
            Instant now,
            SecureRandom random) {
        byte[] message = new IMessageWriter(
                        dialect.has(Dialect.Switch.HIDDEN_IDENTITIES),
                        dialect.has(Dialect.Switch.UNSIGNED_SIGN_HEADER),
                        random)
                .write(key, parameters, own, to, theirs, now);
        return Octets.copyOf(
                dialect.has(Dialect.Switch.BASE64_MIKEY) ? Base64.getEncoder().encode(message) : message);
    }
}
