package io.mcdata.benchmarks;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;

/**
 * One exchange at a time, about 200 a second: ours to DELIVERED through the lab, which is four MESSAGEs,
 * against one.
 */
public final class Latency {
    private static final int TURNS = 10;
    private static final int EACH_TURN = 400;

    private Latency() {}

    public static void main(String[] args) throws Exception {
        Histogram ours = new Histogram(3);
        Histogram theirs = new Histogram(3);
        try (Link bare = new BareSip(DirectLink.bodySize());
                Link lab = new LabLink()) {
            bare.warmUp(4);
            lab.warmUp(4);
            for (int turn = -2; turn < TURNS; turn++) {
                measure(bare, turn < 0 ? new Histogram(3) : theirs);
                measure(lab, turn < 0 ? new Histogram(3) : ours);
            }
        }
        Table.atMost(
                8,
                "send to DELIVERED through the lab, p99",
                ours.getValueAtPercentile(99) / 1e3,
                theirs.getValueAtPercentile(99) / 1e3,
                " us");
        Table.row("  median", ours.getValueAtPercentile(50) / 1e3, theirs.getValueAtPercentile(50) / 1e3, " us", "");
        System.exit(0);
    }

    private static void measure(Link link, Histogram times) throws Exception {
        for (int i = 0; i < EACH_TURN; i++) {
            CompletableFuture<Long> end = new CompletableFuture<>();
            link.onDone(() -> end.complete(System.nanoTime()));
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(4));
            long start = System.nanoTime();
            link.send();
            times.recordValue(end.get(10, TimeUnit.SECONDS) - start);
        }
    }
}
