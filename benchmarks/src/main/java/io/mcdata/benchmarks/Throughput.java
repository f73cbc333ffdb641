package io.mcdata.benchmarks;

import io.mcdata.core.MessageStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Whole messages a second over TCP, with 32 under way, on our own provider and attached to a stock stack. These and
 * bare JAIN-SIP take turns, and the median turn counts.
 */
public final class Throughput {
    static final String PROVIDER = "jakarta.mail.util.StreamProvider";

    private static final int WINDOW = 32;
    private static final int TURNS = 7;
    private static final int MAX_WARM_UP_ROUNDS = 10;

    private Throughput() {}

    public static void main(String[] args) throws Exception {
        int size = DirectLink.bodySize();
        List<Double> bareRates = new ArrayList<>();
        List<Double> ownRates = new ArrayList<>();
        List<Double> attachedRates = new ArrayList<>();
        try (Link bare = new BareSip(size);
                Link own = DirectLink.own(MessageStore.inMemory());
                Link attached = DirectLink.attached()) {
            Link.warmUp(List.of(bare, own, attached), WINDOW, MAX_WARM_UP_ROUNDS);
            for (int turn = 0; turn < TURNS; turn++) {
                bareRates.add(bare.rate(WINDOW, Duration.ofSeconds(1)));
                ownRates.add(own.rate(WINDOW, Duration.ofSeconds(1)));
                attachedRates.add(attached.rate(WINDOW, Duration.ofSeconds(1)));
            }
        }
        double baseline = Table.median(bareRates);
        double ours = Table.median(ownRates);
        if (System.getProperty(PROVIDER) == null) {
            Table.row("  own, without the Jakarta Mail property", ours, baseline, "/s", "");
        } else {
            Table.atLeast(0.6, "whole SDS over TCP, against bare JAIN-SIP", ours, baseline, "/s");
            Table.atLeast(0.35, "  attached to a stock JAIN-SIP stack", Table.median(attachedRates), baseline, "/s");
            Sipp.rate(size)
                    .ifPresentOrElse(
                            rate -> Table.row("  own, against SIPp", ours, rate, "/s", ""),
                            () -> System.out.println("  against SIPp: skipped, since sipp is not installed"));
        }
        System.exit(0);
    }
}
