package io.mcdata.sip.internal.fd;

import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.core.SendResult.Obstacle;
import io.mcdata.core.internal.events.TransferProgress;
import io.mcdata.core.internal.loop.RetryTimer;
import io.mcdata.core.internal.util.RetryPolicy;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Repeats the upload or the MSRP transfer of one file after each passing fault, until the file's expiry. Used only on
 * the event loop.
 */
public final class FileSendRetries {
    /** The result of one try, and whether its fault may pass. */
    public record Attempt(SendResult result, boolean passing) {}

    private final Scheduler loop;
    private final TransferProgress progress;
    private final Consumer<SendResult> firstFailure;
    private final RetryTimer timer;
    private final Duration deadline;
    private final CompletableFuture<SendResult> result = new CompletableFuture<>();
    private Scheduler.Timer expiry = () -> {};
    private Duration graceEnd;
    private Duration expiryLeft;
    private boolean failedBefore;
    private boolean closed;

    /** Starts the expiry now. {@code firstFailure} gets the result of the first try that has to be repeated. */
    public FileSendRetries(
            Scheduler loop, TransferProgress progress, Duration expiry, Consumer<SendResult> firstFailure) {
        this.loop = loop;
        this.progress = progress;
        this.firstFailure = firstFailure;
        timer = new RetryTimer(loop);
        graceEnd = loop.elapsed();
        deadline = graceEnd.plus(expiry);
        expiryLeft = expiry;
    }

    /** Makes at least one try, and completes with the result of the last. The futures of the tries must not fail. */
    public CompletableFuture<SendResult> run(Supplier<CompletableFuture<Attempt>> tries) {
        expiry.cancel();
        if (failedBefore) {
            expiryLeft = timeLeft();
        }
        tries.get().thenAccept(attempt -> ended(attempt, tries));
        return result;
    }

    private void ended(Attempt attempt, Supplier<CompletableFuture<Attempt>> tries) {
        SendResult last = attempt.result();
        Optional<Duration> retryAfter =
                last instanceof SendResult.Refused refused ? refused.retryAfter() : Optional.empty();
        if (showsOutage(last)) {
            graceEnd = loop.elapsed().plus(RetryPolicy.RESTART_GRACE);
        }
        boolean signingOnAgain = RetryPolicy.isNotThere(last) && loop.elapsed().compareTo(graceEnd) < 0;
        if (!(attempt.passing() || signingOnAgain)
                || closed
                || timeLeft().compareTo(retryAfter.orElse(Duration.ZERO)) <= 0) {
            result.complete(last);
            return;
        }
        if (!failedBefore && !progress.isCancelled()) {
            firstFailure.accept(last);
        }
        failedBefore = true;
        timer.schedule(retryAfter, () -> run(tries));
        expiry = loop.schedule(timeLeft(), () -> stopWaiting(last));
        progress.onCancel(() -> stopWaiting(SendResult.notSent(Obstacle.CANCELLED, "it was cancelled")));
    }

    private static boolean showsOutage(SendResult result) {
        return RetryPolicy.isServerAway(result)
                || (result instanceof SendResult.NotSent notSent && notSent.obstacle() == Obstacle.OFFLINE);
    }

    private Duration timeLeft() {
        Duration left = deadline.minus(loop.elapsed());
        return left.isNegative() ? Duration.ZERO : left;
    }

    private void stopWaiting(SendResult last) {
        if (timer.isWaiting()) {
            timer.cancel();
            expiry.cancel();
            result.complete(last);
        }
    }

    /**
     * Returns what was left of the expiry when the latest try began, so that a slow upload does not use up the time of
     * the SIP request that follows.
     */
    public Duration expiryLeft() {
        return expiryLeft;
    }

    /** Whether an earlier try has failed. */
    public boolean isRepeating() {
        return failedBefore;
    }

    /** Tries at once if the file is waiting. */
    public void wake() {
        timer.wake();
    }

    /** Ends the waiting. A try that is running goes on, but no further try follows. */
    public void close() {
        closed = true;
        stopWaiting(SendResult.notSent(Obstacle.CLOSED, "the client is closed"));
    }
}
