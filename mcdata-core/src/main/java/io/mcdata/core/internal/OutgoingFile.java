package io.mcdata.core.internal;

import io.mcdata.codec.FileMetadata;
import io.mcdata.core.FileData;
import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentFile;
import io.mcdata.core.Subscription;
import java.util.OptionalLong;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The state behind a {@link SentFile}. The carrier moves the bytes, and ends with one of the three methods
 * here.
 */
public final class OutgoingFile extends Tracker implements SentFile {
    public final FileData data;
    public final Progress progress;

    private final BiFunction<FileMetadata, @Nullable String, Message> compose;
    private final Outbound outbound;

    OutgoingFile(
            FileData data,
            FileMetadata metadata,
            BiFunction<FileMetadata, @Nullable String, Message> compose,
            Outbound outbound,
            Progress progress,
            Executor futures) {
        super(compose.apply(metadata, null), futures);
        this.data = data;
        this.compose = compose;
        this.outbound = outbound;
        this.progress = progress;
    }

    /** From any thread. */
    public void fail(SendResult result) {
        outbound.refuse(this, result);
    }

    /** The request then goes through the outbox, as short data does. */
    public void uploaded(FileMetadata metadata, String url) {
        revise(compose.apply(metadata, url));
        outbound.send(this, data.address(), null);
    }

    public void sendBy(Carrier mediaPlane, FileMetadata metadata) {
        revise(compose.apply(metadata, null));
        outbound.sendNow(this, mediaPlane);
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
    public Subscription onProgress(LongConsumer listener) {
        return progress.onProgress(listener);
    }

    @Override
    public void cancel() {
        progress.cancel();
    }
}
