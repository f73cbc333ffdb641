package io.mcdata.core.internal.send;

import io.mcdata.codec.FileMetadata;
import io.mcdata.core.FileData;
import io.mcdata.core.Message;
import io.mcdata.core.Protection;
import io.mcdata.core.ReleaseNotice;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentFile;
import io.mcdata.core.Subscription;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.events.TransferProgress;
import io.mcdata.core.internal.secure.OutboundProtection.FileKey;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The state behind a {@link SentFile}. The carrier moves the bytes, and ends with one of the three methods
 * here.
 */
public final class SentFileState extends SentMessageState implements SentFile {
    /** Makes the file's request. The URL is known only after an upload. */
    public interface Request {
        Message compose(FileMetadata metadata, @Nullable String url, Protection protection);
    }

    /** Makes one try or several, and gives the last result. */
    public interface Tries {
        CompletableFuture<SendResult> run(Supplier<CompletableFuture<SendResult>> oneTry);
    }

    public final FileData data;
    public final TransferProgress progress;

    private final Request request;
    private final SdsSender sender;

    public SentFileState(
            FileData data,
            FileMetadata metadata,
            Protection protection,
            Request request,
            SdsSender sender,
            TransferProgress progress,
            Executor futures) {
        super(request.compose(metadata, null, protection), futures);
        this.data = data;
        this.request = request;
        this.sender = sender;
        this.progress = progress;
    }

    /**
     * Applies the operator's rules as they are now, before the file is read: the file gets the protection that its
     * group demands. Returns the result if the file must not leave. Call this method on the event loop.
     */
    public Optional<SendResult> applyRules() {
        Message planned = message();
        Protection.Scheme scheme = sender.schemeNow(planned);
        if (scheme != planned.protection().scheme()) {
            revise(planned.toBuilder()
                    .protection(Protection.of(
                            scheme, null, null, planned.protection().isSignallingProtected()))
                    .build());
        }
        return sender.refusal(message(), false);
    }

    /** Returns the result of a try while it is not known whether the file may leave in the clear. */
    public Optional<SendResult> unknownProtection() {
        return sender.unknownProtection(message());
    }

    /** Ends the send with a failure, from any thread. */
    public void fail(SendResult result) {
        sender.refuse(this, result);
    }

    /** Queues the request, with what is left of the file's expiry. */
    public void uploaded(FileMetadata metadata, String url, Optional<FileKey> key, Duration expiry) {
        revise(request.compose(metadata, url, protectionWith(key)));
        sender.send(this, data.address().headers(), expiry, null);
    }

    /** Records the file once, and sends it on the media plane as often as {@code tries} asks. */
    public void sendBy(Carrier mediaPlane, FileMetadata metadata, Optional<FileKey> key, Tries tries) {
        revise(request.compose(metadata, null, protectionWith(key)));
        sender.sendNow(this, data.address().headers(), mediaPlane, tries);
    }

    private Protection protectionWith(Optional<FileKey> key) {
        Protection planned = message().protection();
        return key.map(used -> used.addTo(planned)).orElse(planned);
    }

    @Override
    public OptionalLong size() {
        return progress.size();
    }

    @Override
    public long transferred() {
        return progress.transferred();
    }

    @Override
    public CompletableFuture<ReleaseNotice> releaseAnnounced() {
        return progress.releaseAnnounced();
    }

    @Override
    public Subscription onProgress(LongConsumer listener) {
        return progress.onProgress(listener);
    }

    @Override
    public void cancel() {
        progress.cancel();
    }
}
