package io.mcdata.core.internal.secure;

import io.mcdata.core.Problem;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.ProtectionException.Reason;
import io.mcdata.security.internal.keys.GroupKeyFile;
import io.mcdata.security.internal.kms.KmsKeys;
import java.time.Instant;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;

/**
 * Opens the GMKs in the user's files when the client starts. A document may hold keys of periods that are long past, so
 * a file needs only one usable key, and each other key is reported. Use it only on the event loop.
 */
record GroupKeyLoader(
        SecuritySettings settings, KeyRing keys, CryptoWorker worker, BiConsumer<Problem.Kind, String> problems) {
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
        Instant now = worker.loop().now();
        KmsKeys issued = keys.issuedAtAnyTime();
        worker.run(() -> file.open(issued, settings.keys().groupKeyServers(), now), job -> {
            try {
                GroupKeyFile.Loaded loaded = job.get();
                if (loaded.faults().size() == file.entries().size()) {
                    throw new ProtectionException(Reason.NO_KEY, loaded.faults().get(0));
                }
                loaded.opened().forEach(each -> keys.addGmk(each.key(), each.groups(), each.revoked(), each.sentAt()));
                loaded.faults().forEach(fault -> problems.accept(Problem.Kind.KEYS, fault));
                load(files, result);
            } catch (ProtectionException e) {
                result.completeExceptionally(e);
            }
        });
    }
}
