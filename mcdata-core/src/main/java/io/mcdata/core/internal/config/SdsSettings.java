package io.mcdata.core.internal.config;

import io.mcdata.codec.StatusCoding;
import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.core.MessageStore;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the short data rules are told once. {@code statuses} holds the enhanced status ids of the groups we know. */
public record SdsSettings(
        McDataId self,
        Dialect dialect,
        MessageStore store,
        Duration tdu1,
        Duration tdu2,
        int maxPayloadSize,
        Map<McDataId, Set<Integer>> statuses,
        Duration expiry,
        @Nullable Duration retention) {
    /** The most octets in all payloads of one message. */
    public static final int MAX_MESSAGE_SIZE = 1 << 20;

    public static final Duration MAX_EXPIRY = Duration.ofDays(30);

    public static Duration checkedExpiry(Duration expiry) {
        if (expiry.isNegative() || expiry.compareTo(MAX_EXPIRY) > 0) {
            throw new IllegalArgumentException("an expiry must be zero to 30 days");
        }
        return expiry;
    }

    public StatusCoding statusCoding() {
        return dialect.has(Dialect.Switch.TEXT_STATUS) ? StatusCoding.TEXT : StatusCoding.BINARY;
    }
}
