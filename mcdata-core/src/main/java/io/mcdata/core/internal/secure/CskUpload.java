package io.mcdata.core.internal.secure;

import io.mcdata.codec.Octets;
import io.mcdata.core.Dialect;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.security.KeyExchange;
import io.mcdata.security.MessageKey;
import io.mcdata.security.MessageKey.Purpose;
import io.mcdata.security.ProtectionException;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Makes the CSK that goes with service authorisation (TS 33.180 5.4). Use it only on the event loop. */
public final class CskUpload {
    /**
     * The I_MESSAGE for the server.
     *
     * @param accepted to be run when the server has taken the key; only then is signalling sent under the key
     */
    public record Offer(Octets iMessage, Runnable accepted) {}

    private final SecuritySettings settings;
    private final KeyRing keys;
    private final Scheduler clock;
    private final CryptoWorker worker;

    CskUpload(SecuritySettings settings, KeyRing keys, Scheduler clock, CryptoWorker worker) {
        this.settings = settings;
        this.keys = keys;
        this.clock = clock;
        this.worker = worker;
    }

    /** Gives no offer if the client has no KMS keys or shares a CSK already. A failure is a ProtectionException. */
    public CompletableFuture<Optional<Offer>> offerTo(String server) {
        if (settings.dialect().has(Dialect.Switch.WITHHOLD_CSK)
                || settings.dialect().has(Dialect.Switch.CLEAR_SIGNALLING)
                || !keys.usesKms()
                || keys.hasSharedCsk()) {
            return CompletableFuture.completedFuture(Optional.empty());
        }
        CompletableFuture<Optional<Offer>> result = new CompletableFuture<>();
        Instant now = clock.now();
        MessageKey csk = MessageKey.random(Purpose.CSK);
        try {
            keys.requireSigningKeys(now);
            KeyExchange exchange = settings.keyExchange(keys.kmsKeys(), now);
            worker.run(() -> settings.mikeyPart(exchange.wrap(csk, server)), made -> {
                try {
                    keys.offerCsk(csk);
                    result.complete(Optional.of(new Offer(made.get(), () -> keys.useCsk(csk))));
                } catch (ProtectionException e) {
                    result.completeExceptionally(e);
                }
            });
        } catch (ProtectionException e) {
            result.completeExceptionally(e);
        }
        return result;
    }
}
