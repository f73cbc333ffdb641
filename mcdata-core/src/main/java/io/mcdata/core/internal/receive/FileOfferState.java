package io.mcdata.core.internal.receive;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.codec.DispositionType;
import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.core.Download;
import io.mcdata.core.FileOffer;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.Protection;
import io.mcdata.core.ReleaseNotice;
import io.mcdata.core.Scheduler;
import io.mcdata.core.Subscription;
import io.mcdata.core.internal.carrier.FileSource;
import io.mcdata.core.internal.events.TransferProgress;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.RetryTimer;
import io.mcdata.core.internal.util.SafeFileNames;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The state behind a {@link FileOffer}. Any thread may call its public methods; the others are for the event loop. */
final class FileOfferState implements FileOffer {
    private static final Duration LIFETIME = Duration.ofDays(1);

    /** A wrong clock makes a stored offer look old, so an offer from an earlier run gets at least this long. */
    private static final Duration MIN_LIFETIME = Duration.ofHours(1);

    private static final String CANCELLED = "it was cancelled";
    private static final Download CLOSING = Download.failed("the client is closed", false);

    private final PendingFileOffers offers;

    /** The request as the store knows it. */
    final Message message;

    /** The request as the application sees it, which takes the file's protection once the file is saved. */
    private volatile Message described;

    private final FileSource source;
    private final TransferProgress progress;
    private final List<CompletableFuture<Download>> waiting = new ArrayList<>();
    private Scheduler.Timer lifetime = () -> {};
    private final RetryTimer retries;
    private Duration tdu2End = Duration.ZERO;
    private boolean accepted;

    /** The running download. It stays set between the tries. */
    private FileSource.@Nullable Fetch fetch;

    /** Why the latest try of this download failed. */
    private @Nullable String lastFault;

    /** Why the offer is to end once the running try has ended, or null if it stays open. */
    private @Nullable String withdrawalCause;

    /** Whether a download has stopped on a fault that somebody may cure. */
    private boolean paused;

    /** The offer's final result, or null while the offer is open. */
    private volatile @Nullable Download finalResult;

    /** A result that no caller of {@link #accept()} was waiting for, as when a mandatory download fails. */
    private @Nullable Download unclaimedResult;

    FileOfferState(PendingFileOffers offers, Message message, FileSource source) {
        this.offers = offers;
        this.message = message;
        described = message;
        this.source = source;
        retries = new RetryTimer(offers.loop);
        progress = new TransferProgress(
                message.conversationId(), message.file().orElseThrow().size(), offers.loop, offers.dispatcher);
    }

    /**
     * Starts the offer's timers, and the download if that is mandatory.
     *
     * @param age how long ago the request arrived; for an earlier run's request this rests on the date alone
     */
    void begin(Duration age) {
        Duration used = age.isNegative() ? Duration.ZERO : age;
        tdu2End = offers.loop.elapsed().plus(offers.settings.tdu2()).minus(used);
        lifetime = offers.loop.schedule(
                Collections.max(List.of(LIFETIME.minus(used), MIN_LIFETIME)),
                () -> withdraw("it was not taken within a day"));
        source.withdrawn().thenAccept(this::withdraw);
        if (isMandatory()) {
            download();
        }
    }

    @Override
    public Message message() {
        return described;
    }

    @Override
    public String name() {
        return SafeFileNames.of(message);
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
            Download known = finalResult != null ? finalResult : unclaimedResult;
            if (known != null) {
                completeWaiting(known);
            } else {
                download();
            }
        });
        return queued ? result : CompletableFuture.completedFuture(requireNonNullElse(finalResult, CLOSING));
    }

    /** Resumes a waiting or paused download when the sender repeats the request, since the server may be back. */
    void wake() {
        if (fetch != null || paused) {
            download();
        }
    }

    private void download() {
        if (fetch != null) {
            retries.wake();
        } else if (finalResult == null && offers.isStopped()) {
            completeWaiting(CLOSING);
        } else if (finalResult == null) {
            paused = false;
            unclaimedResult = null;
            progress.reset();
            retries.resetBackOff();
            fetch = source.fetch(
                    message, new ReceivedFileOpener(message, offers.protection, offers.loop), progress, this::starting);
            attempt();
        }
    }

    private void starting() {
        if (!accepted) {
            accepted = true;
            answer(DispositionType.FILE_ACCEPTED);
        }
    }

    private void attempt() {
        requireNonNull(fetch).attempt().thenAccept(this::attempted);
    }

    private void attempted(FileSource.Attempt attempt) {
        if (attempt instanceof FileSource.Saved saved) {
            Protection protection = saved.protection()
                    .withFileKeyMessage(message.protection().fileKeyMessage().orElse(null));
            described = message.toBuilder().protection(protection).build();
            offers.recordProtection(message, protection);
            finish(Download.saved(saved.file(), saved.protection()));
        } else if (attempt instanceof FileSource.Failed failed) {
            finish(Download.failed(failed.cause(), failed.curable() && withdrawalCause == null));
        } else {
            interrupted((FileSource.Interrupted) attempt);
        }
    }

    private void interrupted(FileSource.Interrupted fault) {
        boolean first = lastFault == null;
        lastFault = fault.cause();
        if (withdrawalCause != null) {
            giveUp(withdrawalCause, false);
        } else if (progress.isCancelled() || offers.isStopped()) {
            finish(Download.failed(progress.isCancelled() ? CANCELLED : fault.cause(), true));
        } else {
            if (fault.advanced()) {
                retries.resetBackOff();
            }
            retries.schedule(fault.retryAfter(), this::attempt);
            progress.onCancel(() -> {
                if (retries.isWaiting()) {
                    finish(Download.failed(CANCELLED, true));
                }
            });
            if (first) {
                offers.dispatcher.report(
                        Problem.Kind.TRANSFER_FAILED,
                        "the download of file " + message.messageId() + " is tried again: " + fault.cause());
            }
        }
    }

    private void giveUp(String cause, boolean staysOpen) {
        finish(Download.failed(cause + "; the last try failed: " + lastFault, staysOpen));
    }

    /** Ends the download. The offer ends too, unless the result says that the download can be tried again. */
    private void finish(Download result) {
        retries.cancel();
        requireNonNull(fetch).close();
        fetch = null;
        lastFault = null;
        if (result.file().isEmpty()) {
            offers.dispatcher.report(Problem.Kind.TRANSFER_FAILED, "file " + message.messageId() + " was " + result);
        } else if (((FdSignallingPayload) message.signalling()).requestsCompletion()) {
            offers.dispositionSender.notifyOnce(message, DispositionType.FILE_COMPLETED);
        }
        if (result.file().isEmpty() && progress.isCancelled()) {
            offers.cancelled(message);
        }
        if (result.canRetry()) {
            paused = !progress.isCancelled();
            completeWaiting(result);
            return;
        }
        if (!accepted) {
            answer(DispositionType.FILE_REJECTED);
        }
        settle(result);
    }

    /** Gives up a download that waits for its next try. The offer stays new in the store, for the next start. */
    void stop() {
        if (retries.isWaiting()) {
            giveUp("the client is closed", true);
        }
    }

    private void answer(DispositionType decision) {
        if (!source.answer(decision)) {
            offers.dispositionSender.notifyOnce(message, decision);
        }
    }

    private void settle(Download result) {
        finalResult = result;
        lifetime.cancel();
        offers.settled(this, result);
        completeWaiting(result);
    }

    private void completeWaiting(Download result) {
        unclaimedResult = waiting.isEmpty() ? result : null;
        waiting.forEach(each -> ClientThreads.complete(offers.futures, each, result));
        waiting.clear();
    }

    /** Ends the offer. A try that is running may finish first, but no further try follows. */
    void withdraw(String cause) {
        if (retries.isWaiting()) {
            giveUp(cause, false);
        } else if (fetch != null) {
            withdrawalCause = cause;
        } else if (finalResult == null) {
            settle(Download.failed(cause, false));
        }
    }

    private boolean isUndecided() {
        return finalResult == null && fetch == null && !isMandatory();
    }

    @Override
    public void reject() {
        offers.loop.offer(() -> {
            if (isUndecided()) {
                Download rejected = Download.failed("it was rejected", false);
                // The result is set first, so that nothing which the answer triggers can end the offer differently.
                finalResult = rejected;
                answer(DispositionType.FILE_REJECTED);
                settle(rejected);
            }
        });
    }

    @Override
    public void defer() {
        offers.loop.offer(() -> {
            if (isUndecided() && !accepted && offers.loop.elapsed().compareTo(tdu2End) < 0) {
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

    @Override
    public String toString() {
        return "the offer of file " + message.messageId();
    }
}
