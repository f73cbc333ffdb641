package io.mcdata.core.internal.keyring;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.gmk.GroupKeyDeliveries;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.ProtectionException.Reason;
import io.mcdata.security.internal.keys.GroupKeyFile;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsKeys;
import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Opens GMKs and adds them to the key ring: those in the user's files when the client starts, and later those that the
 * server sends. A file may hold keys of periods that are long past, so a file needs only one usable key, and each other
 * key is reported. Use it only on the event loop.
 */
public record GroupKeyLoader(
        SecuritySettings settings, KeyRing keys, CryptoWorker worker, BiConsumer<Problem.Kind, String> problems)
        implements GroupKeyDeliveries.Keys {
    /** Completes the result, with a ProtectionException if a file has no usable key. */
    void load(CompletableFuture<Void> result) {
        load(settings.keys().groupKeys().iterator(), result);
    }

    private void load(Iterator<GroupKeyFile> files, CompletableFuture<Void> result) {
        if (!files.hasNext()) {
            result.complete(null);
            return;
        }
        GroupKeyFile file = files.next();
        open(file, job -> {
            try {
                GroupKeyFile.Loaded loaded = job.get();
                if (loaded.faults().size() == file.entries().size()) {
                    throw new ProtectionException(Reason.NO_KEY, loaded.faults().get(0));
                }
                loaded.opened().forEach(this::install);
                loaded.faults().forEach(fault -> problems.accept(Problem.Kind.KEYS, fault));
                load(files, result);
            } catch (ProtectionException e) {
                result.completeExceptionally(e);
            }
        });
    }

    private void open(GroupKeyFile file, Consumer<CryptoWorker.Job<GroupKeyFile.Loaded>> then) {
        Instant now = worker.loop().now();
        KmsKeys issued = keys.issuedAtAnyTime();
        worker.run(() -> file.open(issued, settings.keys().groupKeyServers(), now), then);
    }

    @Override
    public void openFromServer(GroupKeyFile file, Consumer<GroupKeyFile.Loaded> then) {
        // A file that the user chose may have any signer. A key from the network may not.
        if (settings.keys().groupKeyServers().isEmpty() && !file.entries().isEmpty()) {
            then.accept(unusable(file, "the group management server's URI is not known"));
            return;
        }
        open(file, job -> {
            try {
                then.accept(job.get());
            } catch (ProtectionException e) {
                then.accept(unusable(file, e.getMessage()));
            }
        });
    }

    private static GroupKeyFile.Loaded unusable(GroupKeyFile file, String cause) {
        return new GroupKeyFile.Loaded(List.of(), List.of("cannot use " + file.name() + ": " + cause));
    }

    @Override
    public List<KeySet> identityKeys() {
        return keys.issuedAtAnyTime().keySets();
    }

    @Override
    public void install(GroupKeyFile.Opened key) {
        keys.addGmk(key.key(), key.groups(), key.revoked(), key.sentAt());
    }

    @Override
    public boolean knows(String keyId) {
        return keys.cameByIMessage(keyId);
    }

    @Override
    public void setWithdrawn(McDataId group, String keyId, boolean withdrawn) {
        keys.setWithdrawn(group, keyId, withdrawn);
    }
}
