package io.mcdata.core.internal.events;

import io.mcdata.core.Metrics;
import io.mcdata.core.SendResult;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;

/** The counters behind {@link Metrics}. The event loop writes them, and any thread may read them. */
public final class MetricsCounters {
    private record Snapshot(
            long accepted,
            long refused,
            long failed,
            long received,
            long duplicates,
            int outboxDepth,
            int callbackDepth,
            long reconnects)
            implements Metrics {}

    final LongAdder sent = new LongAdder();
    final LongAdder refused = new LongAdder();
    final LongAdder failed = new LongAdder();
    public final LongAdder received = new LongAdder();
    public final LongAdder duplicates = new LongAdder();
    public final LongAdder reconnects = new LongAdder();
    public final AtomicInteger outboxDepth = new AtomicInteger();

    public void count(SendResult result) {
        if (!(result instanceof SendResult.Queued)) {
            (result.isAccepted() ? sent : result instanceof SendResult.Refused ? refused : failed).increment();
        }
    }

    public Metrics snapshot(int callbackDepth) {
        return new Snapshot(
                sent.sum(),
                refused.sum(),
                failed.sum(),
                received.sum(),
                duplicates.sum(),
                outboxDepth.get(),
                callbackDepth,
                reconnects.sum());
    }
}
