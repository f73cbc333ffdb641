package io.mcdata.sip.internal.fd;

import io.mcdata.codec.FileMetadata;
import io.mcdata.core.Dialect;
import io.mcdata.core.FileData;
import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.Protection;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentFile;
import io.mcdata.core.internal.SdsService;
import io.mcdata.core.internal.secure.OutboundProtection;
import io.mcdata.core.internal.secure.OutboundProtection.FileKey;
import io.mcdata.core.internal.send.SentFileState;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataInfo;
import io.mcdata.security.FileProtector;
import io.mcdata.sip.internal.fd.FileSendRetries.Attempt;
import io.mcdata.sip.internal.files.ContentClient;
import io.mcdata.sip.internal.files.TransferFault;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.request.McDataService;
import java.io.IOException;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;

/** Sends a file through a content server (TS 24.282 10.2.2 and 10.2.4), or by INVITE and MSRP (10.2.5). */
public final class FileSender {

    private static final int MAX_WAITING = 256;

    private final ProcedureContext context;
    private final SdsService service;
    private final OutboundProtection protection;
    private final ContentServers servers;
    private final TransferQueue jobs;
    private final MsrpFileSender msrp;
    private final String algorithm;
    private final Semaphore room = new Semaphore(MAX_WAITING);
    private final Set<FileSendRetries> underWay = new LinkedHashSet<>();
    private boolean contentServerHasAnswered;

    public FileSender(
            ProcedureContext context,
            SdsService service,
            OutboundProtection protection,
            ContentServers servers,
            TransferQueue jobs) {
        this.context = context;
        this.service = service;
        this.protection = protection;
        this.servers = servers;
        this.jobs = jobs;
        msrp = new MsrpFileSender(context, this, servers, jobs);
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
        boolean secure = file.message().protection().isEndToEnd();
        Optional<SendResult> tooLarge = tooLargeForItsProtection(file);
        if (unreadable.isPresent()) {
            file.fail(SendResult.notSent(SendResult.Obstacle.UNREADABLE, "cannot read " + unreadable.get()));
        } else if (tooLarge.isPresent()) {
            file.fail(tooLarge.get());
        } else if (secure && data.address().isToAlias()) {
            file.fail(SendResult.notSent(
                    SendResult.Obstacle.NO_KEY,
                    "the server chooses who holds an alias, so a file for one cannot be protected from it"));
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

    /** Says why a file of that size cannot be protected end to end. Returns empty if the file can be. */
    public static Optional<String> tooLargeToProtect(long size) {
        return tooLargeToProtect(size, FileProtector.MAX_SIZE);
    }

    private static Optional<String> tooLargeToProtect(long size, long limit) {
        return size > limit
                ? Optional.of("the file has " + size + " octets, and a protected file holds at most " + limit)
                : Optional.empty();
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
        FileSendRetries retries = newRetries(
                file,
                file.data.address().expiry().orElse(context.settings().sds().expiry()));
        retries.run(() -> context.policy().whenCurrent().thenCompose(current -> prepare(file, metadata, retries)))
                .thenAccept(result -> {
                    if (!result.isAccepted()) {
                        file.fail(result);
                    }
                });
    }

    /**
     * Makes one try at the upload, or at preparing the transfer by MSRP. A client with an operator waits until it is
     * online, because only the documents say whether the file may leave, and whether it may leave in the clear.
     */
    private CompletableFuture<Attempt> prepare(
            SentFileState file, FileMetadata.Builder metadata, FileSendRetries retries) {
        if (context.policy().awaitsDocuments()) {
            SendResult offline = SendResult.notSent(
                    SendResult.Obstacle.OFFLINE, servers.whyOffline().orElseThrow());
            return CompletableFuture.completedFuture(new Attempt(offline, true));
        }
        return file.applyRules()
                .or(() -> tooLargeForItsProtection(file))
                .map(refusal -> new Attempt(refusal, false))
                .or(() -> file.unknownProtection().map(held -> new Attempt(held, true)))
                .map(CompletableFuture::completedFuture)
                .orElseGet(() -> file.data.isOverMsrp()
                        ? msrp.prepare(file, metadata, retries)
                        : upload(file, metadata, retries));
    }

    private Optional<SendResult> tooLargeForItsProtection(SentFileState file) {
        return tooLargeToProtect(file.size().orElse(0), protection.maxFileSize())
                .filter(cause -> file.message().protection().isEndToEnd())
                .map(cause -> SendResult.notSent(SendResult.Obstacle.TOO_LARGE, cause));
    }

    FileSendRetries newRetries(SentFileState file, Duration expiry) {
        FileSendRetries retries = new FileSendRetries(
                context.loop(),
                file.progress,
                expiry,
                result -> context.listeners()
                        .report(
                                Problem.Kind.TRANSFER_FAILED,
                                "file " + file.message().messageId() + " is tried again until its expiry; it was "
                                        + result));
        underWay.add(retries);
        file.result().thenRun(() -> context.loop().offer(() -> underWay.remove(retries)));
        return retries;
    }

    /** Gets the key if the file is to be protected. Each call gives a new encryption, with new IVs. */
    CompletableFuture<OutgoingFileContent> content(SentFileState file) {
        Protection.Scheme scheme = file.message().protection().scheme();
        long size = file.size().orElseThrow();
        CompletableFuture<Optional<FileKey>> key = new CompletableFuture<>();
        if (scheme == Protection.Scheme.NONE) {
            key.complete(Optional.empty());
        } else {
            TransferFault.Kind kind =
                    protection.expectsKey(scheme) ? TransferFault.Kind.PASSING : TransferFault.Kind.PERMANENT;
            protection.keyForFile(
                    file.data.address().target(),
                    scheme,
                    size,
                    found -> key.complete(Optional.of(found)),
                    missing -> key.completeExceptionally(new TransferFault(kind, missing.toString(), missing)));
        }
        return key.thenApply(found -> new OutgoingFileContent(file.data.path(), size, algorithm, found));
    }

    /**
     * Turns a failure into the result of a try. An unknown host name is final if we are online and no content server
     * has ever answered, since the URL is then probably wrong.
     */
    Attempt failure(SentFileState file, Throwable thrown) {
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
        return content(file)
                .thenCompose(content -> upload(file, content, metadata, retries))
                .exceptionally(thrown -> failure(file, thrown));
    }

    private CompletableFuture<Attempt> upload(
            SentFileState file, OutgoingFileContent content, FileMetadata.Builder metadata, FileSendRetries retries) {
        Optional<McDataId> group = file.message().group().map(context.composer().regroups()::addressed);
        Body info = McDataInfo.builder()
                .requestType(McDataService.FD.requestType(group.isPresent()))
                .requestUri(group.map(McDataId::toString).orElse(null))
                .callingUserId(file.message().from().map(McDataId::toString).orElse(null))
                .build()
                .toBody();
        long size = file.size().orElseThrow();
        boolean repeating = retries.isRepeating();
        ContentClient.Content reading = () -> {
            // The hash covers only what is read now, so the recipient could not tell that a changed file was cut short.
            if (repeating && Files.size(file.data.path()) != size) {
                throw TransferFault.ofDisk(new IOException("the file's size changed while it waited to be sent"));
            }
            return content.openHashing(file.progress::set);
        };
        return servers.find(group)
                .thenCompose(server -> jobs.run(
                                file.progress,
                                true,
                                http -> http.upload(server, info, file.data.name(), content.size(), reading))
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
                    file.uploaded(content.describe(metadata), url.toString(), content.key, retries.expiryLeft());
                    return new Attempt(SendResult.accepted(), false);
                });
    }
}
