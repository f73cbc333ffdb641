package io.mcdata.offnet.internal;

import io.mcdata.core.McDataId;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The settings that the builder collected. {@code barred} holds the groups whose AllowedSDS is false. */
public record OffNetworkSettings(
        InetSocketAddress local,
        Map<McDataId, InetSocketAddress> peers,
        Set<McDataId> barred,
        Repeats messages,
        Repeats notifications,
        boolean sendsQueuedDirect) {
    /** A retransmission timer, and the limit of its counter (TS 24.282 F.3.1 and G.3.1). */
    public record Repeats(Duration gap, int copies) {
        public static final Repeats USUAL = new Repeats(Duration.ofMillis(40), 5);
    }

    public List<InetSocketAddress> groupAddresses() {
        return peers.values().stream()
                .filter(address -> address.getAddress().isMulticastAddress())
                .distinct()
                .toList();
    }
}
