package io.mcdata.core.internal.config;

import io.mcdata.codec.Octets;
import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.security.KeyExchange;
import io.mcdata.security.KeySource;
import io.mcdata.security.PayloadProtector;
import io.mcdata.security.internal.keys.KeyMaterial;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Base64;

/**
 * A client's settings for TS 33.180.
 *
 * @param required whether nothing is sent or accepted in the clear
 * @param timeout how long each request to a KMS may take
 */
public record SecuritySettings(
        McDataId self, Dialect dialect, KeyMaterial keys, boolean required, Duration pckLifetime, Duration timeout) {
    /** A key exchange in the client's dialect, with the KMS keys that are at hand at that time. */
    public KeyExchange keyExchange(KeySource kmsKeys, Instant now) {
        return KeyExchange.builder(self.toString(), kmsKeys)
                .clock(Clock.fixed(now, ZoneOffset.UTC))
                .hiddenIdentities(dialect.has(Dialect.Switch.HIDDEN_IDENTITIES))
                .unsignedSignHeader(dialect.has(Dialect.Switch.UNSIGNED_SIGN_HEADER))
                .barePcks(dialect.has(Dialect.Switch.BARE_PCK))
                .taggedKeyParameters(dialect.has(Dialect.Switch.TAGGED_KEY_PARAMETERS))
                .build();
    }

    /** Starts a protector in the client's dialect, for a message that is handled at that time. */
    public PayloadProtector.Builder protector(Instant now) {
        PayloadProtector.Layout nested = dialect.has(Dialect.Switch.MERGED_IE)
                ? PayloadProtector.Layout.MERGED_IE
                : PayloadProtector.Layout.NESTED_IE;
        return PayloadProtector.builder(self.toString())
                .clock(Clock.fixed(now, ZoneOffset.UTC))
                .layout(dialect.has(Dialect.Switch.WHOLE_MESSAGE) ? PayloadProtector.Layout.WHOLE_MESSAGE : nested)
                .zeroCiphertextIei(dialect.has(Dialect.Switch.ZERO_CIPHERTEXT_IEI))
                .ciphertextContentType(dialect.has(Dialect.Switch.CIPHERTEXT_CONTENT_TYPE))
                .signed(dialect.has(Dialect.Switch.SIGNED_PAYLOADS));
    }

    /** The content of the application/mikey part for an I_MESSAGE, in the client's dialect. */
    public Octets mikeyPart(byte[] iMessage) {
        return Octets.copyOf(
                dialect.has(Dialect.Switch.BASE64_MIKEY) ? Base64.getEncoder().encode(iMessage) : iMessage);
    }

    SecuritySettings withKeys(KeyMaterial other) {
        return new SecuritySettings(self, dialect, other, required, pckLifetime, timeout);
    }
}
