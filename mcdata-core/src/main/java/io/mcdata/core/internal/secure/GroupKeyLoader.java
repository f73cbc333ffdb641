package io.mcdata.core.internal.secure;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.Problem;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.keys.GroupKeyFile;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsCertificate;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.security.internal.mikey.KeyParameters;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;

/**
 * Opens the GMKs in the user's files when the client starts. A document may hold keys of periods that are long past, so
 * a file needs only one usable key, and each other key is reported. Loop only.
 */
record GroupKeyLoader(
        SecuritySettings settings, KeyRing keys, CryptoWorker worker, BiConsumer<Problem.Kind, String> problems) {
    private record Opened(IMessage.Delivered gmk, Instant sentAt) {}

    /** The keys of one file that opened, and why each key that cannot be used is unusable. */
    private record Loaded(List<Opened> opened, List<String> faults) {}

    /** Completes the result, with a SecurityFault if a file has no usable key. */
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
        worker.run(() -> openAll(file, issued, now), job -> {
            try {
                Loaded loaded = job.get();
                if (loaded.faults.size() == file.entries().size()) {
                    throw new SecurityFault(loaded.faults.get(0));
                }
                loaded.opened.forEach(each -> keys.addGmk(each.gmk, each.sentAt));
                loaded.faults.forEach(fault -> problems.accept(Problem.Kind.KEYS, fault));
                load(files, result);
            } catch (SecurityFault e) {
                result.completeExceptionally(e);
            }
        });
    }

    private Loaded openAll(GroupKeyFile file, KmsKeys issued, Instant now) {
        Loaded loaded = new Loaded(new ArrayList<>(), new ArrayList<>());
        for (GroupKeyFile.Entry entry : file.entries()) {
            try {
                IMessage.Delivered gmk = withActivation(open(entry.message(), issued, now), entry);
                // The ring learns of a revoked key too, so that an older I_MESSAGE cannot bring the key back.
                loaded.opened.add(new Opened(gmk, entry.message().time(now)));
                if (gmk.parameters().revoked()) {
                    throw new SecurityFault("its key is revoked");
                }
            } catch (SecurityFault e) {
                loaded.faults.add("cannot use the " + entry.message() + " in " + file.name() + ": " + e.getMessage());
            }
        }
        return loaded;
    }

    private IMessage.Delivered open(IMessage message, KmsKeys issued, Instant now) throws SecurityFault {
        KeySet own = message.recipientAmong(issued, now)
                .orElseThrow(() -> new SecurityFault("it is for another user or key period"));
        KmsCertificate kms = issued.certificate(
                        requireNonNullElse(message.initiator().kmsUri(), ""))
                .orElse(own.kms());
        List<String> signers = settings.keys().groupKeyServers();
        if (!signers.isEmpty()
                && signers.stream().noneMatch(signer -> {
                    KmsCertificate responsible = issued.responsibleFor(signer, own);
                    return responsible.uri().equals(kms.uri()) && message.isFrom(signer, responsible, now);
                })) {
            throw new SecurityFault("it is not from the group management server");
        }
        return message.verify(kms, now).open(own);
    }

    /** The document's activation time is not signed, so it counts only where the key parameters state none. */
    private static IMessage.Delivered withActivation(IMessage.Delivered gmk, GroupKeyFile.Entry entry) {
        KeyParameters signed = gmk.parameters();
        if (signed.activation() != 0 || entry.activation().isEmpty()) {
            return gmk;
        }
        long activation = entry.activation().get().getEpochSecond();
        return new IMessage.Delivered(
                gmk.key(), new KeyParameters(signed.revoked(), activation, signed.expiry(), signed.groups()));
    }
}
