package io.mcdata.testkit.internal.function;

import io.mcdata.codec.DispositionType;
import io.mcdata.codec.FdNetworkNotification;
import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.codec.Notification;
import io.mcdata.codec.SignallingPayload;
import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testkit.internal.access.Refusal;
import io.mcdata.testkit.internal.config.LabSettings;
import io.mcdata.testkit.internal.delivery.Downlink;
import io.mcdata.testkit.internal.delivery.RelayedMessage;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Takes notifications back to the sender: matches them, aggregates a group's, and redelivers on UNDELIVERED (12.2). */
public final class NotificationFunction {
    private static final int MAX_REMEMBERED = 10_000;
    private static final int MAX_REDELIVERIES = 3;

    /**
     * How many octets of messages are kept for redelivery. Beyond that the oldest are no longer redelivered, but their
     * notifications still pass.
     */
    private static final int MAX_KEPT = 32 << 20;

    /** Keeps an aggregate within what a proxy's default buffer holds. */
    private static final int MAX_AGGREGATED = 64;

    private record Key(UUID conversationId, UUID messageId) {}

    private final LabSettings settings;
    private final Scheduler loop;
    private final Downlink downlink;
    private final Map<Key, Awaited> awaited = new BoundedMap<>(MAX_REMEMBERED);
    private final Queue<Awaited> redeliverable = new ArrayDeque<>();
    private long kept;

    public NotificationFunction(LabSettings settings, Scheduler loop, Downlink downlink) {
        this.settings = settings;
        this.loop = loop;
        this.downlink = downlink;
    }

    /**
     * Remembers a message that expects notifications. The caller gives the returned consumer each recipient whom the
     * message did not reach.
     */
    Consumer<McDataId> expect(SignallingPayload sds, RelayedMessage message) {
        Awaited entry = new Awaited(message);
        awaited.put(new Key(sds.conversationId(), sds.messageId()), entry);
        redeliverable.add(entry);
        kept += RelayedMessage.size(message.parts());
        while (kept > MAX_KEPT || redeliverable.size() > MAX_REMEMBERED) {
            Awaited oldest = redeliverable.remove();
            kept -= RelayedMessage.size(oldest.message.parts());
            oldest.message = oldest.message.withoutParts();
        }
        return entry::heardFrom;
    }

    private Awaited find(McDataId notifier, Notification notification) throws Refusal {
        Awaited entry = awaited.get(new Key(notification.conversationId(), notification.messageId()));
        if (entry == null
                || !entry.message.recipients().contains(notifier)
                || notification instanceof FdNetworkNotification) {
            throw Refusal.of(403, 216);
        }
        return entry;
    }

    McDataId senderOf(McDataId notifier, Notification notification) throws Refusal {
        return find(notifier, notification).message.sender();
    }

    void receive(Consumer<SipResponse> answer, McDataId notifier, Notification notification, Body part) throws Refusal {
        Awaited entry = find(notifier, notification);
        answer.accept(SipResponse.of(202));
        entry.notified(notifier, notification, part);
    }

    /** Returns the recipients who have neither accepted nor rejected that file. */
    Set<McDataId> undecided(FdSignallingPayload fd) {
        Awaited entry = awaited.get(new Key(fd.conversationId(), fd.messageId()));
        return entry == null ? Set.of() : Set.copyOf(entry.undecided);
    }

    private final class Awaited {
        private RelayedMessage message;
        private final Set<McDataId> silent;
        private final Set<McDataId> undecided;
        private final List<Map.Entry<McDataId, Body>> collected = new ArrayList<>();
        private final Map<McDataId, Integer> redeliveries = new HashMap<>();
        private final Map<McDataId, Scheduler.Timer> tdp1 = new HashMap<>();
        private Scheduler.@Nullable Timer tdc1;
        private boolean collecting;

        Awaited(RelayedMessage message) {
            this.message = message;
            silent = new HashSet<>(message.recipients());
            undecided = new HashSet<>(silent);
            collecting = message.group() != null && !settings.tdc1().isZero();
        }

        void notified(McDataId notifier, Notification notification, Body part) {
            if (notification.disposition() != DispositionType.FILE_DEFERRED) {
                undecided.remove(notifier);
            }
            Optional.ofNullable(tdp1.remove(notifier)).ifPresent(Scheduler.Timer::cancel);
            if (notification.disposition() == DispositionType.UNDELIVERED
                    && redeliveries.merge(notifier, 1, Integer::sum) <= MAX_REDELIVERIES) {
                tdp1.put(notifier, loop.schedule(settings.tdp1(), () -> redeliver(notifier, part)));
            } else if (collecting && notification.sender().isPresent()) {
                // Only the Sender IE can say whose part of an aggregate is whose.
                collected.add(Map.entry(notifier, part));
                if (tdc1 == null) {
                    tdc1 = loop.schedule(settings.tdc1(), this::stopCollecting);
                }
            } else {
                forward(List.of(Map.entry(notifier, part)));
            }
            heardFrom(notifier);
        }

        private void redeliver(McDataId recipient, Body undelivered) {
            if (message.parts().isEmpty()) {
                forward(List.of(Map.entry(recipient, undelivered)));
            } else {
                downlink.send(recipient, message.info(), message.parts(), null, answer -> {});
            }
        }

        void heardFrom(McDataId recipient) {
            silent.remove(recipient);
            if (silent.isEmpty()) {
                stopCollecting();
            } else if (collected.size() >= MAX_AGGREGATED) {
                flush();
            }
        }

        private void stopCollecting() {
            collecting = false;
            if (tdc1 != null) {
                tdc1.cancel();
            }
            flush();
        }

        private void flush() {
            if (!collected.isEmpty()) {
                forward(List.copyOf(collected));
                collected.clear();
            }
        }

        private void forward(List<Map.Entry<McDataId, Body>> reports) {
            McDataInfo.Builder info = McDataInfo.builder();
            if (message.group() != null) {
                info.callingGroupId(message.group().toString());
            }
            if (reports.size() == 1) {
                info.callingUserId(reports.get(0).getKey().toString());
            }
            List<Body> parts = reports.stream().map(Map.Entry::getValue).toList();
            downlink.deliver(message.sender(), info.build(), parts, message.senderFlow(), answer -> {});
        }
    }
}
