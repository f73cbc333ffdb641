package io.mcdata.core.internal.emergency;

import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Matches the server's receipts to our requests. A receipt names only the group and the indicator, so it counts for the
 * oldest request that has both. Use it only on the event loop.
 */
public final class AlertReceipts {
    private record Expected(@Nullable McDataId group, boolean raise, SentAlertState request) {}

    private final Scheduler loop;
    private final Duration timeout;
    private final List<Expected> expected = new ArrayList<>();

    public AlertReceipts(Scheduler loop, Duration timeout) {
        this.loop = loop;
        this.timeout = timeout;
    }

    /** Call this before each try, because a receipt may overtake the answer. */
    void expect(@Nullable McDataId group, boolean raise, SentAlertState request) {
        expected.removeIf(each -> !each.request.awaitsReceipt() || each.request.equals(request));
        expected.add(new Expected(group, raise, request));
    }

    /** Starts the wait that follows the server's acceptance. */
    void accepted(SentAlertState request) {
        loop.schedule(timeout, () -> request.settleReceipt(false));
    }

    /** Takes a receipt. A value that the receipt lacks matches any request. */
    public void received(@Nullable McDataId group, @Nullable Boolean raise) {
        expected.stream()
                .filter(each -> each.request.awaitsReceipt()
                        && (group == null || each.group == null || group.equals(each.group))
                        && (raise == null || raise == each.raise))
                .findFirst()
                .ifPresent(each -> each.request.settleReceipt(true));
    }

    void close() {
        expected.forEach(each -> each.request.settleReceipt(false));
    }
}
