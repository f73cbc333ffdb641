package io.mcdata.core.internal.csk;

import io.mcdata.codec.Octets;
import io.mcdata.core.Dialect;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.security.MessageKey;
import io.mcdata.security.MessageKey.Purpose;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Makes the new CSK that goes with each service authorisation (TS 33.180 5.4). Use it only on the event loop. */
public final class CskUpload {
    /**
     * The I_MESSAGE for the server.
     *
     * @param accepted to be run when the server has taken the key; only then are other requests sent under the key
     */
    public record Offer(Octets iMessage, Runnable accepted) {}

    private record Wrapped(MessageKey key, Octets part) {}

    private final SecuritySettings settings;
    private final CskRing csks;
    private final IdentityKeys identity;
    private final CskRenewal renewal;

    public CskUpload(SecuritySettings settings, CskRing csks, IdentityKeys identity, CskRenewal renewal) {
        this.settings = settings;
        this.csks = csks;
        this.identity = identity;
        this.renewal = renewal;
    }

    /** Gives no offer if the client has no KMS keys or uses a pre-shared CSK. A failure is a ProtectionException. */
    public CompletableFuture<Optional<Offer>> offerTo(String server) {
        if (settings.dialect().has(Dialect.Switch.CLEAR_SIGNALLING)
                || !identity.areConfigured()
                || csks.usesPreShared()) {
            return CompletableFuture.completedFuture(Optional.empty());
        }
        return identity.run((exchange, now, endOfKeyPeriod) -> {
                    MessageKey key = MessageKey.random(Purpose.CSK);
                    if (settings.dialect().has(Dialect.Switch.EXPIRING_CSK)) {
                        key = key.withValidity(Instant.MIN, endOfKeyPeriod.plusNanos(999_999_999));
                    }
                    return new Wrapped(key, settings.mikeyPart(exchange.wrap(key, server)));
                })
                .thenApply(wrapped -> Optional.of(offer(wrapped)));
    }

    private Offer offer(Wrapped wrapped) {
        CskRing.Exchanged csk = new CskRing.Exchanged(wrapped.key, wrapped.part);
        csks.add(csk);
        Instant expiry = wrapped.key.validUntil();
        return new Offer(wrapped.part, () -> {
            if (csks.use(csk)) {
                // A key that is made any earlier would expire at the same moment, with its key period.
                renewal.planFor(expiry.equals(Instant.MAX) ? expiry : expiry.plusNanos(1));
            }
        });
    }
}
