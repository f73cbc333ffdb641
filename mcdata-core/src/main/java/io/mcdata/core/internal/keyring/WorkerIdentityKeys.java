package io.mcdata.core.internal.keyring;

import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.csk.IdentityKeys;
import io.mcdata.security.KeyExchange;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.kms.KeySet;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Lends the key ring's KMS keys to work that runs on a worker thread. */
public record WorkerIdentityKeys(SecuritySettings settings, KeyRing keys, CryptoWorker worker) implements IdentityKeys {
    @Override
    public boolean areConfigured() {
        return keys.usesKms();
    }

    @Override
    public <T> CompletableFuture<T> run(Work<T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        Instant now = worker.loop().now();
        if (keys.issued(now).current(now).isPresent()) {
            start(work, result);
        } else {
            // A KMS that issues no keys early leaves the client without keys at the start of each period.
            keys.renew(() -> start(work, result));
        }
        return result;
    }

    private <T> void start(Work<T> work, CompletableFuture<T> result) {
        Instant now = worker.loop().now();
        Optional<KeySet> own = keys.issued(now).current(now);
        if (own.isEmpty()) {
            result.completeExceptionally(keys.noKeysAt(now));
            return;
        }
        Instant end = own.get().kms().periods().start(own.get().period() + 1).minusSeconds(1);
        KeyExchange exchange = settings.keyExchange(keys.kmsKeys(), now);
        worker.run(() -> work.run(exchange, now, end), finished -> {
            try {
                result.complete(finished.get());
            } catch (ProtectionException e) {
                result.completeExceptionally(e);
            }
        });
    }
}
