package io.mcdata.benchmarks;

import io.mcdata.core.MessageStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Whole messages a second over TCP, with 32 under way. The two sides take turns, and the median turn counts. */
public final class Throughput {
    static final String PROVIDER = "jakarta.mail.util.StreamProvider";

    private static final int WINDOW = 32;
    private static final int TURNS = 7;

    private Throughput() {}

    public static void main(String[] args) throws Exception {
        int size = DirectLink.bodySize();
        List<Double> ours = new ArrayList<>();
        List<Double> theirs = new ArrayList<>();
        try (Link bare = new BareSip(size);
                Link direct = new DirectLink(MessageStore.inMemory())) {
            // Twice, since they share classes, which the second one makes the JVM compile again.
            for (Link link : List.of(bare, direct, bare, direct)) {
                link.warmUp(WINDOW);
            }
            for (int turn = 0; turn < TURNS; turn++) {
                theirs.add(bare.rate(WINDOW, Duration.ofSeconds(1)));
                ours.add(direct.rate(WINDOW, Duration.ofSeconds(1)));
            }
        }
        if (System.getProperty(PROVIDER) == null) {
            Table.row("  without the Jakarta Mail property", Table.median(ours), Table.median(theirs), "/s", "");
        } else {
            Table.atLeast(
                    0.6, "whole SDS over TCP, against bare JAIN-SIP", Table.median(ours), Table.median(theirs), "/s");
            Sipp.rate(size)
                    .ifPresentOrElse(
                            rate -> Table.row("  against SIPp", Table.median(ours), rate, "/s", ""),
                            () -> System.out.println("  against SIPp: skipped, since sipp is not installed"));
        }
        System.exit(0);
    }
}
