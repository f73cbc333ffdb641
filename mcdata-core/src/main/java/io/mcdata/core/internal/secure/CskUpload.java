package io.mcdata.core.internal.secure;

import io.mcdata.codec.Octets;
import io.mcdata.core.Dialect;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsCertificate;
import io.mcdata.security.internal.mikey.KeyParameters;
import io.mcdata.security.internal.payload.Dppk;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Makes the CSK that goes with service authorisation (TS 33.180 5.4). Loop only. */
public final class CskUpload {
    /**
     * The I_MESSAGE for the server.
     *
     * @param accepted to be run when the server has taken it; only then is signalling sent under the key
     */
    public record Offer(Octets iMessage, Runnable accepted) {}

    private final SecuritySettings settings;
    private final KeyRing keys;
    private final Scheduler clock;
    private final CryptoWorker worker;
    private final SecureRandom random = new SecureRandom();

    CskUpload(SecuritySettings settings, KeyRing keys, Scheduler clock, CryptoWorker worker) {
        this.settings = settings;
        this.keys = keys;
        this.clock = clock;
        this.worker = worker;
    }

    /** Empty if the client has no KMS keys, or shares a CSK already. It fails with a SecurityFault. */
    public CompletableFuture<Optional<Offer>> offerTo(String server) {
        if (settings.dialect().has(Dialect.Switch.WITHHOLD_CSK)
                || settings.dialect().has(Dialect.Switch.CLEAR_SIGNALLING)
                || !keys.usesKms()
                || keys.hasSharedCsk()) {
            return CompletableFuture.completedFuture(Optional.empty());
        }
        CompletableFuture<Optional<Offer>> result = new CompletableFuture<>();
        Instant now = clock.now();
        Dppk csk = Dppk.newCsk(random);
        try {
            KeySet own = keys.signingKeys(now);
            KmsCertificate theirs = keys.issued(now).responsibleFor(server, own);
            worker.run(() -> settings.iMessage(csk, KeyParameters.NONE, own, server, theirs, now, random), made -> {
                try {
                    keys.offerCsk(csk);
                    result.complete(Optional.of(new Offer(made.get(), () -> keys.useCsk(csk))));
                } catch (SecurityFault e) {
                    result.completeExceptionally(e);
                }
            });
        } catch (SecurityFault e) {
            result.completeExceptionally(e);
        }
        return result;
    }
}
