package io.mcdata.sip.internal.fd;

import io.mcdata.codec.FileMetadata;
import io.mcdata.core.Protection;
import io.mcdata.core.SendResult;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.secure.OutboundProtection;
import io.mcdata.core.internal.secure.OutboundProtection.FileKey;
import io.mcdata.core.internal.send.SentFileState;
import io.mcdata.core.internal.util.RetryPolicy;
import io.mcdata.mime.Body;
import io.mcdata.sip.internal.fd.FileSendRetries.Attempt;
import io.mcdata.sip.internal.files.FileReading;
import io.mcdata.sip.internal.files.TransferFault;
import io.mcdata.sip.internal.media.MediaPlane;
import io.mcdata.sip.internal.media.MediaPurpose;
import io.mcdata.sip.internal.media.MsrpDialog;
import io.mcdata.sip.internal.media.OutgoingInvite;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.ua.Outcome;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Sends a file by INVITE and MSRP (TS 24.282 10.2.5). Used only on the event loop. */
record MsrpFileSender(ProcedureContext context, FileSender files, ContentServers servers, TransferQueue jobs) {
    /** Makes one try at getting the key for a transfer by MSRP. After a success, the transfer has its own tries. */
    CompletableFuture<Attempt> prepare(SentFileState file, FileMetadata.Builder metadata, FileSendRetries retries) {
        return files.content(file)
                .thenApply(content -> {
                    invite(file, content, metadata, files.newRetries(file, retries.expiryLeft()));
                    return new Attempt(SendResult.accepted(), false);
                })
                .exceptionally(thrown -> files.failure(file, thrown));
    }

    /** Sends the file by MSRP. The INVITE must hold the hash, so the file is read twice. */
    private void invite(
            SentFileState file, OutgoingFileContent content, FileMetadata.Builder metadata, FileSendRetries retries) {
        jobs.run(file.progress, false, job -> {
                    try (InputStream in = content.openHashing(read -> {})) {
                        byte[] buffer = new byte[1 << 16];
                        while (in.read(buffer) >= 0) {
                            job.checkStopped();
                        }
                    }
                    return content.describe(metadata);
                })
                .thenAccept(selector -> file.sendBy(
                        envelope -> checkGroupKey(file, content)
                                .thenCompose(unchanged -> context.composer()
                                        .send(
                                                envelope,
                                                (parts, then) -> transfer(
                                                        file,
                                                        content,
                                                        context.composer()
                                                                .dialling(
                                                                        MediaPurpose.FILE,
                                                                        parts,
                                                                        selector,
                                                                        envelope.headers()),
                                                        then))),
                        selector,
                        content.key,
                        send -> retries.run(
                                () -> tryByMsrp(file, send).exceptionally(thrown -> files.failure(file, thrown)))))
                .exceptionally(thrown -> {
                    file.fail(files.failure(file, thrown).result());
                    return null;
                });
    }

    /** Fails if the group's key has changed since the file was protected. A regroup can do that within one try. */
    private CompletableFuture<Void> checkGroupKey(SentFileState file, OutgoingFileContent content) {
        if (file.message().protection().scheme() != Protection.Scheme.GROUP_KEY) {
            return CompletableFuture.completedFuture(null);
        }
        return files.content(file).thenAccept(current -> {
            if (!current.key.map(FileKey::keyId).equals(content.key.map(FileKey::keyId))) {
                throw new CompletionException(new TransferFault(
                        TransferFault.Kind.PERMANENT, SendResult.Obstacle.NO_KEY, OutboundProtection.FILE_KEY_CHANGED));
            }
        });
    }

    /**
     * Makes one try by MSRP. There is no further try once the last octet has left, because the recipient could then
     * save two copies.
     */
    private CompletableFuture<Attempt> tryByMsrp(SentFileState file, Supplier<CompletableFuture<SendResult>> send) {
        Optional<String> offline = servers.whyOffline();
        if (offline.isPresent()) {
            return CompletableFuture.completedFuture(
                    new Attempt(SendResult.notSent(SendResult.Obstacle.OFFLINE, offline.get()), true));
        }
        file.progress.set(0);
        return send.get().thenApply(result -> {
            boolean maySaveTwice = result instanceof SendResult.Unconfirmed
                    && file.progress.transferred() == file.size().orElseThrow();
            return new Attempt(result, RetryPolicy.isPassing(result) && !maySaveTwice);
        });
    }

    private void transfer(
            SentFileState file, OutgoingFileContent content, OutgoingInvite dialling, Consumer<Outcome> then) {
        try {
            FileReading reading = content.open(file.progress::set);
            try {
                MsrpDialog transfer = context.media().dial(dialling, MediaPlane.NOTHING);
                transfer.signalling.onRelease(
                        notice -> ClientThreads.complete(context.futures(), file.progress.release, notice),
                        () -> file.size().orElseThrow() - file.progress.transferred());
                transfer.send(Body.FILE, content.size(), reading).thenAccept(outcome -> {
                    transfer.end(outcome.isSuccess() ? "" : "it was not taken");
                    reading.close();
                    then.accept(outcome);
                });
                file.progress.onCancel(transfer::cancel);
            } catch (MediaPlane.Unavailable e) {
                reading.close();
                then.accept(e.outcome);
            }
        } catch (IOException e) {
            then.accept(new Outcome.Unsent(SendResult.Obstacle.UNREADABLE, "cannot read " + TransferFault.describe(e)));
        }
    }
}
