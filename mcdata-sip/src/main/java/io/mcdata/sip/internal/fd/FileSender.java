package io.mcdata.sip.internal.fd;

import io.mcdata.codec.FileMetadata;
import io.mcdata.codec.Octets;
import io.mcdata.core.Dialect;
import io.mcdata.core.FileData;
import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentFile;
import io.mcdata.core.internal.SdsService;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.send.SentFileState;
import io.mcdata.core.internal.util.RetryPolicy;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.internal.fd.FileSendRetries.Attempt;
import io.mcdata.sip.internal.files.ContentClient;
import io.mcdata.sip.internal.files.FileReading;
import io.mcdata.sip.internal.files.Hashes;
import io.mcdata.sip.internal.files.TransferFault;
import io.mcdata.sip.internal.media.MediaPlane;
import io.mcdata.sip.internal.media.MediaPurpose;
import io.mcdata.sip.internal.media.MsrpDialog;
import io.mcdata.sip.internal.media.OutgoingInvite;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.ua.Outcome;
import java.io.IOException;
import java.io.InputStream;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.MessageDigest;
import java.time.ZoneOffset;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Sends a file through a content server (TS 24.282 10.2.2 and 10.2.4), or by INVITE and MSRP (10.2.5). */
public final class FileSender {
    public static final String UNPROTECTABLE =
            "a file cannot be protected end to end, since no source confirms how a protected file is framed";

    private static final int MAX_WAITING = 256;

    private final ProcedureContext context;
    private final SdsService service;
    private final ContentServers servers;
    private final TransferQueue jobs;
    private final String algorithm;
    private final Semaphore room = new Semaphore(MAX_WAITING);
    private final Set<FileSendRetries> underWay = new LinkedHashSet<>();
    private boolean contentServerHasAnswered;

    public FileSender(ProcedureContext context, SdsService service, ContentServers servers, TransferQueue jobs) {
        this.context = context;
        this.service = service;
        this.servers = servers;
        this.jobs = jobs;
        algorithm = context.settings().sds().dialect().has(Dialect.Switch.SHA256_FILE_HASH) ? "sha-256" : "sha-1";
        jobs.onClose(() -> List.copyOf(underWay).forEach(FileSendRetries::close));
    }

    /** Starts the next try of every waiting file now. Call this method on the event loop. */
    public void signedOn() {
        List.copyOf(underWay).forEach(FileSendRetries::wake);
    }

    /** Starts to send a file. Any thread may call this method, which reads only the file's attributes. */
    public SentFile send(FileData data) {
        FileMetadata.Builder metadata = FileMetadata.builder().name(data.name()).type(data.type());
        data.description().ifPresent(metadata::description);
        data.availability()
                .ifPresent(time ->
                        metadata.availableUntil(context.loop().now().plus(time).atOffset(ZoneOffset.UTC)));
        Optional<String> unreadable = describe(data.path(), metadata);
        SentFileState file = service.prepare(data, metadata.build());
        if (file.message().protection().isEndToEnd()) {
            file.fail(SendResult.notSent(SendResult.Obstacle.NO_KEY, UNPROTECTABLE));
        } else if (unreadable.isPresent()) {
            file.fail(SendResult.notSent(SendResult.Obstacle.UNREADABLE, "cannot read " + unreadable.get()));
        } else if (!room.tryAcquire()) {
            file.fail(SendResult.notSent(SendResult.Obstacle.QUEUE_FULL, MAX_WAITING + " files are on their way"));
        } else {
            file.result().thenRun(room::release);
            if (!context.loop().offer(() -> start(file, metadata))) {
                file.fail(SendResult.notSent(SendResult.Obstacle.CLOSED, "the client is closed"));
            }
        }
        return file;
    }

    /**
     * Adds the file's size and date to the metadata, or returns why the file cannot be sent. A pipe or a device has no
     * size to announce.
     */
    public static Optional<String> describe(Path path, FileMetadata.Builder metadata) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
            if (!attributes.isRegularFile() || !Files.isReadable(path)) {
                return Optional.of(
                        path + (attributes.isRegularFile() ? ": permission denied" : ": it is not a plain file"));
            }
            metadata.size(attributes.size())
                    .created(attributes.creationTime().toInstant().atOffset(ZoneOffset.UTC));
            return Optional.empty();
        } catch (IOException e) {
            return Optional.of(TransferFault.describe(e));
        }
    }

    private void start(SentFileState file, FileMetadata.Builder metadata) {
        FileSendRetries retries = new FileSendRetries(
                context.loop(),
                file.progress,
                file.data.address().expiry().orElse(context.settings().sds().expiry()),
                result -> context.listeners()
                        .report(
                                Problem.Kind.TRANSFER_FAILED,
                                "file " + file.message().messageId() + " is tried again until its expiry; it was "
                                        + result));
        underWay.add(retries);
        file.result().thenRun(() -> context.loop().offer(() -> underWay.remove(retries)));
        if (file.data.isOverMsrp()) {
            invite(file, metadata, retries);
        } else {
            retries.run(() -> upload(file, metadata, retries)).thenAccept(result -> {
                if (!result.isAccepted()) {
                    file.fail(result);
                }
            });
        }
    }

    /**
     * Turns a failure into the result of a try. An unknown host name is final if we are online and no content server
     * has ever answered, since the URL is then probably wrong.
     */
    private Attempt failure(SentFileState file, Throwable thrown) {
        if (file.progress.isCancelled()) {
            return new Attempt(SendResult.notSent(SendResult.Obstacle.CANCELLED, TransferQueue.CANCELLED), false);
        }
        if (jobs.isClosed()) {
            return new Attempt(SendResult.notSent(SendResult.Obstacle.CLOSED, "the client is closed"), false);
        }
        TransferFault fault = TransferFault.of(thrown);
        boolean wrongName = fault.getCause() instanceof UnknownHostException
                && !contentServerHasAnswered
                && servers.whyOffline().isEmpty();
        return new Attempt(fault.result, fault.kind == TransferFault.Kind.PASSING && !wrongName);
    }

    /** Makes one try at the upload. After a success, the request for the file is in the outbox. */
    private CompletableFuture<Attempt> upload(
            SentFileState file, FileMetadata.Builder metadata, FileSendRetries retries) {
        Optional<McDataId> group = file.message().group();
        Body info = McDataInfo.builder()
                .requestType(McDataService.FD.requestType(group.isPresent()))
                .requestUri(group.map(McDataId::toString).orElse(null))
                .callingUserId(file.message().from().map(McDataId::toString).orElse(null))
                .build()
                .toBody();
        long size = file.size().orElseThrow();
        MessageDigest digest = Hashes.digest(algorithm);
        boolean repeating = retries.isRepeating();
        ContentClient.Content content = () -> {
            // The hash covers only what is read now, so the recipient could not tell that a changed file was cut short.
            if (repeating && Files.size(file.data.path()) != size) {
                throw TransferFault.ofDisk(new IOException("the file's size changed while it waited to be sent"));
            }
            digest.reset();
            return new FileReading(file.data.path(), size, file.progress::set, digest);
        };
        return servers.find(group)
                .thenCompose(server -> jobs.run(
                                file.progress, true, http -> http.upload(server, info, file.data.name(), size, content))
                        .whenComplete((url, thrown) -> {
                            contentServerHasAnswered |=
                                    thrown == null || TransferFault.of(thrown).result instanceof SendResult.Refused;
                            if (thrown != null && !file.progress.isCancelled()) {
                                servers.forget(group);
                            }
                        }))
                .thenApply(url -> {
                    if (file.progress.isCancelled()) {
                        throw new CancellationException();
                    }
                    file.uploaded(
                            metadata.hash(algorithm, Octets.copyOf(digest.digest()))
                                    .build(),
                            url.toString(),
                            retries.expiryLeft());
                    return new Attempt(SendResult.accepted(), false);
                })
                .exceptionally(thrown -> failure(file, thrown));
    }

    /** Sends the file by MSRP. The INVITE must hold the hash, so the file is read twice. */
    private void invite(SentFileState file, FileMetadata.Builder metadata, FileSendRetries retries) {
        long size = file.size().orElseThrow();
        jobs.run(file.progress, false, job -> {
                    MessageDigest digest = Hashes.digest(algorithm);
                    try (InputStream in = new FileReading(file.data.path(), size, read -> {}, digest)) {
                        byte[] buffer = new byte[1 << 16];
                        while (in.read(buffer) >= 0) {
                            job.checkStopped();
                        }
                    }
                    return metadata.hash(algorithm, Octets.copyOf(digest.digest()))
                            .build();
                })
                .thenAccept(selector -> file.sendBy(
                        envelope -> context.composer()
                                .send(
                                        envelope,
                                        (parts, then) -> transfer(
                                                file,
                                                context.composer()
                                                        .dialling(
                                                                MediaPurpose.FILE, parts, selector, envelope.headers()),
                                                then)),
                        selector,
                        send -> retries.run(() -> tryByMsrp(file, send))))
                .exceptionally(thrown -> {
                    file.fail(failure(file, thrown).result());
                    return null;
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

    private void transfer(SentFileState file, OutgoingInvite dialling, Consumer<Outcome> then) {
        long size = file.size().orElseThrow();
        try {
            FileReading content = new FileReading(file.data.path(), size, file.progress::set, null);
            try {
                MsrpDialog transfer = context.media().dial(dialling, MediaPlane.NOTHING);
                transfer.signalling.onRelease(
                        notice -> ClientThreads.complete(context.futures(), file.progress.release, notice),
                        () -> size - file.progress.transferred());
                transfer.send(Body.FILE, size, content).thenAccept(outcome -> {
                    transfer.end(outcome.isSuccess() ? "" : "it was not taken");
                    content.close();
                    then.accept(outcome);
                });
                file.progress.onCancel(transfer::cancel);
            } catch (MediaPlane.Unavailable e) {
                content.close();
                then.accept(e.outcome);
            }
        } catch (IOException e) {
            then.accept(new Outcome.Unsent(SendResult.Obstacle.UNREADABLE, "cannot read " + TransferFault.describe(e)));
        }
    }
}
