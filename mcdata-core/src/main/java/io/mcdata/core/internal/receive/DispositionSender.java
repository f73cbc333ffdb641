package io.mcdata.core.internal.receive;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.core.Disposition;
import io.mcdata.core.Message;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.config.SdsSettings;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.history.GroupCommit;
import io.mcdata.core.internal.history.GuardedStore;
import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.core.internal.send.MessageComposer;
import io.mcdata.core.internal.send.SdsSender;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Decides which disposition notifications to send for a received message, and when (TS 24.282 9.2.1.3). */
public final class DispositionSender {
    /** A running TDU1 timer, which delays DELIVERED, with the tasks to run when that timer ends. */
    private record Tdu1(Scheduler.Timer timer, List<Runnable> after) {}

    private final SdsSettings settings;
    private final GroupCommit commits;
    private final EventLoop loop;
    private final SdsSender sender;
    private final MessageComposer composer;
    private final GuardedStore store;

    /** The messages whose TDU1 is running. Each leaves the map when its timer ends, and is also in the store. */
    private final Map<Message, Tdu1> running = new LinkedHashMap<>();

    public DispositionSender(
            SdsSettings settings,
            EventLoop loop,
            SdsSender sender,
            MessageComposer composer,
            EventDispatcher dispatcher,
            GroupCommit commits) {
        this.commits = commits;
        this.settings = settings;
        this.loop = loop;
        this.sender = sender;
        this.composer = composer;
        this.store = new GuardedStore(settings.store(), dispatcher);
    }

    /** Sends DELIVERED, or starts TDU1, for a message that has just been stored, as its sender asked. */
    void stored(Message message) {
        DispositionRequest request = message.dispositionRequest().orElse(null);
        if (request == DispositionRequest.DELIVERY) {
            notifyOnce(message, DispositionType.DELIVERED);
        } else if (request == DispositionRequest.DELIVERY_AND_READ) {
            running.put(
                    message,
                    new Tdu1(
                            loop.schedule(settings.tdu1(), () -> stop(message, DispositionType.DELIVERED)),
                            new ArrayList<>()));
        }
    }

    /** Runs the task once no DELIVERED is being held back for the message. */
    void whenNotified(Message message, Runnable task) {
        Tdu1 tdu1 = running.get(message);
        if (tdu1 == null) {
            task.run();
        } else {
            tdu1.after.add(task);
        }
    }

    public void displayed(Message message) {
        if (!stop(message, DispositionType.DELIVERED_AND_READ)
                && message.dispositionRequest()
                        .filter(DispositionRequest::includesRead)
                        .isPresent()
                && history(message).stream().noneMatch(earlier -> earlier.type().isRead())) {
            notifyOnce(message, DispositionType.READ);
        }
    }

    /** Repeats the latest notification for a duplicate message, since its sender has probably missed that. */
    void repeated(Message message) {
        List<Disposition> history = history(message);
        if (!history.isEmpty()) {
            sender.sendNotification(message, history.get(history.size() - 1), false);
        }
    }

    /** Sends UNDELIVERED without recording it, because the server's redelivery has to count as a new message. */
    void undeliverable(Message message) {
        sender.sendNotification(message, composer.notification(message, DispositionType.UNDELIVERED), false);
    }

    public void flush() {
        List.copyOf(running.keySet()).forEach(message -> stop(message, DispositionType.DELIVERED));
    }

    /** Stops the message's TDU1 and sends the notification. Does nothing and returns false if TDU1 was not running. */
    private boolean stop(Message message, DispositionType type) {
        Tdu1 tdu1 = running.remove(message);
        if (tdu1 != null) {
            tdu1.timer.cancel();
            notifyOnce(message, type);
            tdu1.after.forEach(Runnable::run);
        }
        return tdu1 != null;
    }

    private List<Disposition> history(Message message) {
        commits.flush();
        return store.get("look up", message, messageStore -> messageStore.dispositions(message))
                .orElse(List.of());
    }

    void notifyOnce(Message message, DispositionType type) {
        sender.sendNotification(message, composer.notification(message, type), true);
    }
}
