package io.mcdata.core.internal.secure;

import io.mcdata.core.Problem;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.loop.EventLoop;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * One client's protection, in both directions. Public-key work runs on threads of its own, one for each direction and
 * one for the KMS, so that none can hold up another or the loop.
 */
public final class ClientSecurity {
    public final OutboundProtection sealer;
    public final InboundProtection opener;
    public final CskUpload cskUpload;

    private final KeyRenewal renewal;

    public ClientSecurity(
            SecuritySettings settings,
            EventLoop loop,
            Function<String, Executor> workers,
            BiConsumer<Problem.Kind, String> problems) {
        KeyRing keys = new KeyRing(settings);
        ReplayFilter replays = new ReplayFilter(loop);
        KeyExchangeQueue exchanges =
                new KeyExchangeQueue(settings, keys, loop, new CryptoWorker(workers.apply("open"), loop));
        CryptoWorker sealing = new CryptoWorker(workers.apply("seal"), loop);
        sealer = new OutboundProtection(settings, keys, replays, loop, sealing);
        cskUpload = new CskUpload(settings, keys, loop, sealing);
        opener = new InboundProtection(settings, keys, exchanges, replays, loop);
        renewal = new KeyRenewal(settings, keys, loop, new CryptoWorker(workers.apply("kms"), loop), problems);
        keys.renewWith(renewal::renewNow);
    }

    /** Gets the keys that are not at hand. It fails with an IOException or a SecurityFault. */
    public CompletableFuture<Void> start() {
        return renewal.start();
    }

    public void close() {
        renewal.close();
        sealer.close();
    }
}
