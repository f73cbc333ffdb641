package io.mcdata.cli.internal.messaging;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoreLease;
import io.mcdata.core.internal.history.StoredMessageKey;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Wraps a store so that it admits only a set number of messages, whether new or left by another run. Without the limit,
 * a further message could be reported delivered and never printed. The wrapper also tracks which admitted messages are
 * still to be printed.
 */
final class CountLimitedStore {
    private final boolean downloads;
    private final List<Message> uncommitted = new ArrayList<>();

    /** The messages that the commit under way marks as handed over. */
    private final List<StoredMessageKey> marked = new ArrayList<>();

    /** The admitted messages that are still new. The client may ask to hold such a message again. */
    private final Set<StoredMessageKey> admitted = new HashSet<>();

    /** The messages still to be printed. The map has its own monitor, so that printing never waits for the disk. */
    private final Map<StoredMessageKey, Message> unprinted = new LinkedHashMap<>();

    private final CompletableFuture<Void> allPrinted = new CompletableFuture<>();
    private long room;
    private volatile boolean shut;
    private boolean committing;

    CountLimitedStore(long room, boolean downloads) {
        this.downloads = downloads;
        this.room = room;
    }

    /** Stops admitting messages. The future completes when all admitted messages have been printed. */
    synchronized CompletableFuture<Void> shut() {
        shut = true;
        checkAllPrinted();
        return allPrinted;
    }

    void printed(Message message) {
        synchronized (unprinted) {
            unprinted.remove(StoredMessageKey.of(message));
        }
        checkAllPrinted();
    }

    /** Returns the messages that are still to be printed, oldest first. */
    List<Message> unprinted() {
        synchronized (unprinted) {
            return List.copyOf(unprinted.values());
        }
    }

    private void checkAllPrinted() {
        synchronized (unprinted) {
            if (shut && unprinted.isEmpty()) {
                allPrinted.complete(null);
            }
        }
    }

    MessageStore guard(MessageStore store) {
        return proxy(MessageStore.class, (proxy, method, arguments) -> switch (method.getName()) {
            case "add" -> add(store, (Message) arguments[0], (Instant) arguments[1]);
            case "markHandedOver" -> markHandedOver(store, (Message) arguments[0], (String) arguments[1]);
            case "inOneCommit" -> inOneCommit(store, (Runnable) arguments[0]);
            case "lease" -> store.lease().map(this::guard);
            default -> passOn(store, method, arguments);
        });
    }

    private StoreLease guard(StoreLease lease) {
        return proxy(
                StoreLease.class,
                (proxy, method, arguments) -> method.getName().equals("hold") && arguments[0] instanceof Message message
                        ? hold(lease, message)
                        : passOn(lease, method, arguments));
    }

    private static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }

    private static Object passOn(Object target, Method method, Object[] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw requireNonNullElse(e.getCause(), e);
        }
    }

    private synchronized boolean add(MessageStore store, Message message, Instant now) throws StoreException {
        if (!hasRoom()) {
            if (!admitted.contains(StoredMessageKey.of(message))
                    && store.dispositions(message).isEmpty()) {
                throw new StoreException("listen is stopping");
            }
            return false;
        }
        boolean isNew = store.add(message, now);
        if (isNew) {
            admit(message, true);
        }
        return isNew;
    }

    /** Files that another run left wait for a run that can download them. A file that MSRP cut off needs no place. */
    private synchronized boolean hold(StoreLease lease, Message message) throws StoreException {
        boolean isFile = message.file().isPresent();
        if (admitted.contains(StoredMessageKey.of(message))) {
            boolean held = lease.hold(message);
            if (!held) {
                giveBack(message);
            }
            return held;
        } else if (isFile && message.payloads().isEmpty()) {
            return lease.hold(message);
        } else if (!hasRoom() || (isFile && !downloads) || !lease.hold(message)) {
            return false;
        }
        // The client may put off such a file, which stays in the store, so stopping does not wait for it.
        admit(message, !isFile);
        return true;
    }

    private synchronized boolean markHandedOver(MessageStore store, Message message, String detail)
            throws StoreException {
        store.markHandedOver(message, detail);
        return committing ? marked.add(StoredMessageKey.of(message)) : admitted.remove(StoredMessageKey.of(message));
    }

    /**
     * Runs the writes in one commit. If the commit fails, its messages are never printed, so they stop counting towards
     * the limit.
     */
    private synchronized boolean inOneCommit(MessageStore store, Runnable writes) throws StoreException {
        committing = true;
        try {
            store.inOneCommit(writes);
            marked.forEach(admitted::remove);
            return true;
        } catch (StoreException | RuntimeException e) {
            uncommitted.forEach(this::giveBack);
            throw e;
        } finally {
            committing = false;
            uncommitted.clear();
            marked.clear();
        }
    }

    private boolean hasRoom() {
        return !shut && room > 0;
    }

    private void admit(Message message, boolean mustBePrinted) {
        room--;
        admitted.add(StoredMessageKey.of(message));
        if (committing) {
            uncommitted.add(message);
        }
        if (mustBePrinted) {
            synchronized (unprinted) {
                unprinted.put(StoredMessageKey.of(message), message);
            }
        }
    }

    /** Stops counting a message towards the limit, unless the message has been printed. */
    private void giveBack(Message message) {
        admitted.remove(StoredMessageKey.of(message));
        synchronized (unprinted) {
            room += unprinted.remove(StoredMessageKey.of(message)) == null ? 0 : 1;
        }
        checkAllPrinted();
    }
}
