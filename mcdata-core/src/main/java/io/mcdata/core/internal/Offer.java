package io.mcdata.core.internal;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.codec.DispositionType;
import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.core.Download;
import io.mcdata.core.FileOffer;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.Subscription;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The state behind a {@link FileOffer}. Its public methods are for any thread, and the rest for the loop. */
final class Offer implements FileOffer {
    private static final Duration LIFETIME = Duration.ofDays(1);
    private static final Download CLOSING = Download.failed("the client is closed", false);

    private final Offers offers;
    private final Message message;
    private final FileSource source;
    private final Progress progress;
    private final List<CompletableFuture<Download>> waiting = new ArrayList<>();
    private Scheduler.Timer lifetime = () -> {};
    private Instant tdu2End = Instant.MIN;
    private boolean downloading;
    private boolean accepted;

    /** How it ended for good. */
    private volatile @Nullable Download end;

    /** How a mandatory download failed, until the application has heard. */
    private @Nullable Download unheard;

    Offer(Offers offers, Message message, FileSource source) {
        this.offers = offers;
        this.message = message;
        this.source = source;
        progress = new Progress(
                message.conversationId(), message.file().orElseThrow().size(), offers.loop, offers.listeners);
    }

    void begin(Instant since) {
        tdu2End = since.plus(offers.settings.tdu2());
        lifetime = offers.loop.schedule(
                Duration.between(offers.loop.now(), since.plus(LIFETIME)),
                () -> withdraw("it was not taken within a day"));
        source.withdrawn().thenAccept(this::withdraw);
        if (isMandatory()) {
            download();
        }
    }

    @Override
    public Message message() {
        return message;
    }

    @Override
    public String name() {
        return FileNames.of(message);
    }

    @Override
    public boolean isMandatory() {
        return ((FdSignallingPayload) message.signalling()).isMandatoryDownload();
    }

    @Override
    public CompletableFuture<Download> accept() {
        CompletableFuture<Download> result = new CompletableFuture<>();
        boolean queued = offers.loop.offer(() -> {
            waiting.add(result);
            Download known = end != null ? end : unheard;
            if (known != null) {
                tell(known);
            } else {
                download();
            }
        });
        return queued ? result : CompletableFuture.completedFuture(requireNonNullElse(end, CLOSING));
    }

    private void download() {
        if (downloading || end != null) {
            return;
        }
        if (offers.isStopped()) {
            tell(CLOSING);
            return;
        }
        downloading = true;
        progress.reset();
        source.fetch(message, progress, () -> {
                    accepted = true;
                    answer(DispositionType.FILE_ACCEPTED);
                })
                .thenAccept(this::fetched);
    }

    private void fetched(Download result) {
        downloading = false;
        if (result.file().isEmpty()) {
            offers.listeners.report(Problem.Kind.TRANSFER_FAILED, "file " + message.messageId() + " was " + result);
        } else if (((FdSignallingPayload) message.signalling()).requestsCompletion()) {
            offers.notifier.notifyOnce(message, DispositionType.FILE_COMPLETED);
        }
        if (result.canRetry()) {
            tell(result);
            return;
        }
        if (!accepted) {
            answer(DispositionType.FILE_REJECTED);
        }
        settle(result);
    }

    private void answer(DispositionType decision) {
        if (!source.answer(decision)) {
            offers.notifier.notifyOnce(message, decision);
        }
    }

    private void settle(Download how) {
        end = how;
        lifetime.cancel();
        offers.settled(this, how);
        tell(how);
    }

    private void tell(Download result) {
        unheard = waiting.isEmpty() ? result : null;
        waiting.forEach(each -> Threads.complete(offers.futures, each, result));
        waiting.clear();
    }

    /** A download that is under way comes to its own end. */
    void withdraw(String cause) {
        if (downloading) {
            lifetime.cancel();
            lifetime = offers.loop.schedule(LIFETIME, () -> withdraw(cause));
        } else if (end == null) {
            settle(Download.failed(cause, false));
        }
    }

    private boolean isUndecided() {
        return end == null && !downloading && !isMandatory();
    }

    @Override
    public void reject() {
        offers.loop.offer(() -> {
            if (isUndecided()) {
                Download rejected = Download.failed("it was rejected", false);
                // Set first, so that nothing that the answer sets off settles it otherwise.
                end = rejected;
                answer(DispositionType.FILE_REJECTED);
                settle(rejected);
            }
        });
    }

    @Override
    public void defer() {
        offers.loop.offer(() -> {
            if (isUndecided() && !accepted && offers.loop.now().isBefore(tdu2End)) {
                answer(DispositionType.FILE_DEFERRED);
            }
        });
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

    @Override
    public String toString() {
        return "the offer of file " + message.messageId();
    }
}
