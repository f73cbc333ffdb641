package io.mcdata.core.internal.secure;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.csk.CskDownload;
import io.mcdata.core.internal.csk.CskRenewal;
import io.mcdata.core.internal.csk.CskRing;
import io.mcdata.core.internal.csk.CskUpload;
import io.mcdata.core.internal.csk.IdentityKeys;
import io.mcdata.core.internal.gmk.GroupKeyDeliveries;
import io.mcdata.core.internal.gmk.GroupKeyWaits;
import io.mcdata.core.internal.keyring.CryptoWorker;
import io.mcdata.core.internal.keyring.GroupKeyLoader;
import io.mcdata.core.internal.keyring.KeyRenewal;
import io.mcdata.core.internal.keyring.KeyRing;
import io.mcdata.core.internal.keyring.VaultKeys;
import io.mcdata.core.internal.keyring.WorkerIdentityKeys;
import io.mcdata.core.internal.loop.EventLoop;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * One client's protection, in both directions. Slow work runs on threads of its own: one for each direction, one for
 * the KMS and one for the application's vault. None of them can hold up another, or the event loop.
 */
public final class ClientSecurity {
    public final OutboundProtection outbound;
    public final InboundProtection inbound;
    public final CskRing csks;
    public final GroupKeyWaits groupKeyWaits;
    public final GroupKeyDeliveries groupKeys;
    public final CskUpload cskUpload;
    public final CskDownload cskDownload;
    public final CskRenewal cskRenewal;

    private final KeyRing keys;
    private final KeyRenewal renewal;
    private final Optional<VaultKeys> vault;

    public ClientSecurity(
            SecuritySettings settings,
            EventLoop loop,
            Function<String, Executor> workers,
            BiConsumer<Problem.Kind, String> problems) {
        csks = new CskRing(settings, loop);
        keys = new KeyRing(settings, csks);
        ReplayFilter replays = new ReplayFilter(loop);
        vault = settings.keys().lookups().stream()
                .findFirst()
                .map(lookup -> new VaultKeys(lookup, new CryptoWorker(workers.apply("vault"), loop), problems));
        KeyExchangeQueue exchanges =
                new KeyExchangeQueue(settings, keys, loop, new CryptoWorker(workers.apply("open"), loop));
        CryptoWorker wrapping = new CryptoWorker(workers.apply("seal"), loop);
        groupKeyWaits = new GroupKeyWaits(loop);
        groupKeys = new GroupKeyDeliveries(
                new GroupKeyLoader(settings, keys, new CryptoWorker(workers.apply("group-keys"), loop), problems),
                groupKeyWaits,
                fault -> problems.accept(Problem.Kind.KEYS, fault));
        outbound = new OutboundProtection(settings, keys, vault, groupKeyWaits, replays, wrapping);
        IdentityKeys identity = new WorkerIdentityKeys(settings, keys, wrapping);
        cskRenewal = new CskRenewal(loop);
        cskUpload = new CskUpload(settings, csks, identity, cskRenewal);
        cskDownload = new CskDownload(csks, identity, cskRenewal, loop);
        inbound = new InboundProtection(settings, keys, vault, groupKeyWaits, exchanges, replays, loop);
        renewal = new KeyRenewal(settings, keys, loop, new CryptoWorker(workers.apply("kms"), loop), problems);
        keys.renewWith(renewal::renewNow);
    }

    /** Fetches the KMS's keys and opens the GMK files. A failure is an IOException or a ProtectionException. */
    public CompletableFuture<Void> start() {
        return renewal.start();
    }

    /** Sets the function that gives, for any group, the group whose GMK is used. A regroup borrows another's GMK. */
    public void borrowGroupKeys(UnaryOperator<McDataId> keyGroups) {
        keys.keyGroups = keyGroups;
    }

    public void close() {
        renewal.close();
        cskRenewal.cancel();
        outbound.close();
        vault.ifPresent(VaultKeys::close);
    }
}
