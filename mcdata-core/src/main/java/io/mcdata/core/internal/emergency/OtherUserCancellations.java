package io.mcdata.core.internal.emergency;

import io.mcdata.core.Alert;
import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import io.mcdata.core.SendResult.Obstacle;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Cancels other users' alerts (TS 24.282 16.2.1.2). Such a request is not repeated after an outage, because by then it
 * could end a new alert of that user. Use it only on the event loop.
 */
final class OtherUserCancellations {
    private static final int MAX_PENDING = 256;

    private final McDataId self;
    private final AlertCarrier carrier;
    private final AlertTable table;
    private final AlertReceipts receipts;
    private final List<CompletableFuture<Void>> unanswered = new ArrayList<>();

    OtherUserCancellations(McDataId self, AlertCarrier carrier, AlertTable table, AlertReceipts receipts) {
        this.self = self;
        this.carrier = carrier;
        this.table = table;
        this.receipts = receipts;
    }

    void cancel(Alert alert, SentAlertState request) {
        unanswered.removeIf(CompletableFuture::isDone);
        if (!carrier.isReady()) {
            request.settle(SendResult.notSent(Obstacle.OFFLINE, "the client is not signed on"));
        } else if (unanswered.size() >= MAX_PENDING) {
            request.settle(SendResult.notSent(Obstacle.QUEUE_FULL, MAX_PENDING + " cancellations wait for the server"));
        } else {
            AlertKey key = AlertKey.of(alert);
            long before = table.arrivals(key);
            receipts.expect(key.group(), false, request);
            unanswered.add(carrier.send(alert, false, () -> true).thenAccept(answer -> {
                if (answer.result().isAccepted()) {
                    receipts.accepted(request);
                    if (table.arrivals(key) <= before) {
                        table.cancelled(alert, self, self);
                    } else {
                        // The alert came again meanwhile, and the server may have got it after the cancellation.
                        table.doubt(standing -> AlertKey.of(standing).equals(key));
                    }
                }
                request.settle(answer.result());
            }));
        }
    }

    List<CompletableFuture<Void>> unanswered() {
        return unanswered;
    }
}
