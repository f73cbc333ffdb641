package io.mcdata.cli.internal.capture;

import java.time.Instant;

/** Where and when something was seen. {@code packet} counts from 1, as in Wireshark; a TTL of 0 is unknown. */
public record Place(long packet, Instant time, String transport, String source, String destination, int ttl) {
    String flow() {
        return source + ">" + destination;
    }

    boolean hasPort(int port) {
        return source.endsWith(":" + port) || destination.endsWith(":" + port);
    }
}
