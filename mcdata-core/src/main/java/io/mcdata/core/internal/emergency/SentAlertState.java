package io.mcdata.core.internal.emergency;

import io.mcdata.core.SendResult;
import io.mcdata.core.SentAlert;
import io.mcdata.core.internal.loop.ClientThreads;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** The futures of one request about an alert. The first result and the first word on the receipt count. */
public final class SentAlertState implements SentAlert {
    private final Executor futures;
    private final CompletableFuture<SendResult> result = new CompletableFuture<>();
    private final CompletableFuture<Boolean> receipt = new CompletableFuture<>();
    private boolean hasResult;
    private boolean hasReceipt;

    public SentAlertState(Executor futures) {
        this.futures = futures;
    }

    @Override
    public CompletableFuture<SendResult> result() {
        return result.copy();
    }

    @Override
    public CompletableFuture<Boolean> receipt() {
        return receipt.copy();
    }

    /** Completes the result. No receipt is awaited for a request that was not accepted. */
    public void settle(SendResult outcome) {
        if (!hasResult) {
            hasResult = true;
            ClientThreads.complete(futures, result, outcome);
            if (!outcome.isAccepted()) {
                settleReceipt(false);
            }
        }
    }

    void settleReceipt(boolean came) {
        if (!hasReceipt) {
            hasReceipt = true;
            ClientThreads.complete(futures, receipt, came);
        }
    }

    boolean awaitsReceipt() {
        return !hasReceipt;
    }

    /** Gives this request the outcome of another request that does the same. */
    void follow(SentAlertState other) {
        other.result.thenAccept(result::complete);
        other.receipt.thenAccept(receipt::complete);
    }
}
