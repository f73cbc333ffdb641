package io.mcdata.core.internal.secure;

import io.mcdata.core.Problem;
import io.mcdata.core.internal.Loop;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * One client's protection, in both directions. Public-key work runs on threads of its own, one for each direction and
 * one for the KMS, so that none can hold up another or the loop.
 */
public final class Security {
    public final Sealer sealer;
    public final Opener opener;
    public final CskUpload cskUpload;

    private final KeyRenewal renewal;

    public Security(
            SecuritySettings settings,
            Loop loop,
            Function<String, Executor> workers,
            BiConsumer<Problem.Kind, String> problems) {
        KeyRing keys = new KeyRing(settings);
        ReplayFilter replays = new ReplayFilter(loop);
        Exchanges exchanges = new Exchanges(settings, keys, loop, new Worker(workers.apply("open"), loop));
        Worker sealing = new Worker(workers.apply("seal"), loop);
        sealer = new Sealer(settings, keys, replays, loop, sealing);
        cskUpload = new CskUpload(settings, keys, loop, sealing);
        opener = new Opener(settings, keys, exchanges, replays, loop);
        renewal = new KeyRenewal(settings, keys, loop, new Worker(workers.apply("kms"), loop), problems);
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
