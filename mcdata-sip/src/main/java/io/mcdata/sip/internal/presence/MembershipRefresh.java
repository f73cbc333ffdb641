package io.mcdata.sip.internal.presence;

import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.util.BackOff;
import io.mcdata.mime.internal.Pidf;
import io.mcdata.sip.internal.link.RequestSender;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Decides when an unchanged set of groups or aliases is published again. */
final class MembershipRefresh {
    private final Scheduler loop;
    private final Duration checkInterval;
    private final Runnable publish;
    private Scheduler.Timer renewal = () -> {};
    private Scheduler.Timer expiry = () -> {};

    MembershipRefresh(Scheduler loop, Duration checkInterval, Runnable publish) {
        this.loop = loop;
        this.checkInterval = checkInterval;
        this.publish = publish;
    }

    /**
     * Schedules the renewal of a granted PUBLISH. Without NOTIFYs the client would never learn that the server has lost
     * the set, so the client then publishes at the check interval, unless that interval is zero or longer.
     */
    void afterGrant(Duration refreshDelay, boolean withoutReports) {
        boolean checking = withoutReports && !checkInterval.isZero() && checkInterval.compareTo(refreshDelay) < 0;
        renewal = loop.schedule(checking ? checkInterval : refreshDelay, publish);
    }

    /** Schedules another try, with back-off, after a PUBLISH has met a passing fault. */
    void afterFailure(int earlierFailures, Optional<Duration> retryAfter) {
        renewal = loop.schedule(BackOff.after(earlierFailures, retryAfter), publish);
    }

    /**
     * Schedules a PUBLISH before the first item expires (TS 24.282 22.2.1.2). The server gives the expiry as a date, so
     * this wait has to be worked out from the client's date.
     */
    void beforeExpiry(List<Pidf.Item> items) {
        expiry.cancel();
        items.stream()
                .flatMap(item -> item.expires().stream())
                .min(Comparator.naturalOrder())
                .ifPresent(first -> {
                    long seconds = Math.min(Duration.between(loop.now(), first).toSeconds(), RequestSender.FOR_EVER);
                    expiry = loop.schedule(RequestSender.refreshDelay(Math.max(seconds, 20)), publish);
                });
    }

    /** Cancels what {@link #afterGrant} or {@link #afterFailure} has scheduled. */
    void cancelRenewal() {
        renewal.cancel();
    }

    void cancelAll() {
        renewal.cancel();
        expiry.cancel();
    }
}
