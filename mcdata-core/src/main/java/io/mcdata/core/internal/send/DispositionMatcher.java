package io.mcdata.core.internal.send;

import io.mcdata.codec.FdNetworkNotification;
import io.mcdata.codec.Notification;
import io.mcdata.core.Disposition;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.history.GroupCommit;
import io.mcdata.core.internal.history.GuardedStore;
import io.mcdata.core.internal.util.QueueBudget;
import io.mcdata.core.internal.util.StoreRules;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Matches recipients' notifications with the messages that we sent. */
public final class DispositionMatcher {
    /** How many messages' futures wait for notifications. Older ones are still reported to the listeners. */
    static final int MAX_TRACKED = 10_000;

    private final GuardedStore store;
    private final GroupCommit commits;
    private final Consumer<Disposition> observer;
    private final Scheduler clock;
    private final EventDispatcher listeners;
    private final Map<UUID, SentMessageState> tracked = new LinkedHashMap<>();
    private long notifiedSize;

    DispositionMatcher(
            GuardedStore store,
            GroupCommit commits,
            Scheduler clock,
            EventDispatcher listeners,
            Consumer<Disposition> observer) {
        this.store = store;
        this.commits = commits;
        this.observer = observer;
        this.clock = clock;
        this.listeners = listeners;
    }

    void track(SentMessageState state) {
        tracked.put(state.message().messageId(), state);
        forgetOldest();
    }

    private void forgetOldest() {
        while (tracked.size() > MAX_TRACKED || notifiedSize > QueueBudget.MAX_SIZE) {
            Iterator<SentMessageState> oldest = tracked.values().iterator();
            SentMessageState state = oldest.next();
            oldest.remove();
            notifiedSize -= state.notifiedSize;
            state.giveUp();
        }
    }

    private Optional<SentMessageState> state(Notification notification) {
        return Optional.ofNullable(tracked.get(notification.messageId()))
                .filter(found -> found.message().conversationId().equals(notification.conversationId()));
    }

    /** A notification about a message that we no longer know, such as one from an earlier run, is still passed on. */
    public void notified(Notification notification, @Nullable McDataId notifier, @Nullable McDataId group) {
        Optional<Message> about = state(notification)
                .map(SentMessageState::message)
                .or(() -> store.get(
                                "look up",
                                notification,
                                same -> same.findSent(notification.conversationId(), notification.messageId()))
                        .flatMap(Function.identity()));
        // Only a user to whom the message went can know the ad hoc group that the server made for it.
        boolean namesGroup = about.map(sent -> StoreRules.awaitsAdHocGroup(sent)
                        && notifier != null
                        && sent.participants().contains(notifier))
                .orElse(true);
        Disposition disposition = Disposition.of(
                notification,
                notifier != null || notification instanceof FdNetworkNotification
                        ? notifier
                        : about.flatMap(Message::to).orElse(null),
                namesGroup ? group : about.flatMap(Message::group).orElse(null),
                clock.now());
        observer.accept(disposition);
        commits.write(
                "store",
                disposition,
                same -> about.isEmpty() || same.addDisposition(about.get(), disposition),
                isNew -> passOn(disposition, isNew.orElse(true)));
    }

    private void passOn(Disposition disposition, boolean newToStore) {
        Optional<SentMessageState> state = state(disposition.notification());
        if (state.isPresent() ? state.get().add(disposition) : newToStore) {
            listeners.deliver(disposition);
            int size = StoreRules.OVERHEAD + disposition.notification().encode().length;
            state.ifPresent(found -> {
                found.notifiedSize += size;
                notifiedSize += size;
            });
            forgetOldest();
        }
    }

    /** Ends every wait for a notification. */
    public void close() {
        tracked.values().forEach(SentMessageState::giveUp);
        tracked.clear();
    }
}
