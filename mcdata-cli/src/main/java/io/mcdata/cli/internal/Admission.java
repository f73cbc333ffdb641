package io.mcdata.cli.internal;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.codec.ApplicationId;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/**
 * Lets a set number of messages through a store, new ones or those that an earlier run left, so that one more is never
 * reported delivered and then left unprinted.
 */
final class Admission {
    private final boolean downloads;
    private final List<UUID> uncommitted = new ArrayList<>();
    private long room;
    private long taken;
    private boolean committing;

    Admission(long room, boolean downloads) {
        this.downloads = downloads;
        this.room = room;
    }

    /** Takes no more. Returns how many it took. */
    synchronized long shut() {
        room = 0;
        return taken;
    }

    /** {@code known} are the applications that have a listener. */
    MessageStore guard(MessageStore store, Set<ApplicationId> known) {
        return (MessageStore) Proxy.newProxyInstance(
                MessageStore.class.getClassLoader(),
                new Class<?>[] {MessageStore.class},
                (proxy, method, arguments) -> {
                    if (method.getName().equals("add")) {
                        return add(store, (Message) arguments[0], (Instant) arguments[1]);
                    }
                    if (method.getName().equals("inOneCommit")) {
                        inOneCommit(store, (Runnable) arguments[0]);
                        return null;
                    }
                    if (method.getName().equals("history")
                            && arguments[0] instanceof HistoryQuery query
                            && !query.isNewestFirst()) {
                        return leftOver(store, query, known);
                    }
                    try {
                        return method.invoke(store, arguments);
                    } catch (InvocationTargetException e) {
                        throw requireNonNullElse(e.getCause(), e);
                    }
                });
    }

    private synchronized boolean add(MessageStore store, Message message, Instant now) throws StoreException {
        if (room == 0
                && !uncommitted.contains(message.messageId())
                && store.dispositions(message).isEmpty()) {
            throw new StoreException("listen is stopping");
        }
        if (room == 0 || !store.add(message, now)) {
            return false;
        }
        if (committing) {
            uncommitted.add(message.messageId());
        }
        return take();
    }

    /** Messages whose commit fails will never be printed, so they give their places back. */
    private synchronized void inOneCommit(MessageStore store, Runnable writes) throws StoreException {
        committing = true;
        try {
            store.inOneCommit(writes);
        } catch (StoreException | RuntimeException e) {
            room += uncommitted.size();
            taken -= uncommitted.size();
            throw e;
        } finally {
            committing = false;
            uncommitted.clear();
        }
    }

    /** A page of those that will be printed. Files wait for a run that can download them. */
    private synchronized List<StoredMessage> leftOver(MessageStore store, HistoryQuery query, Set<ApplicationId> known)
            throws StoreException {
        List<StoredMessage> admitted = new ArrayList<>();
        for (List<StoredMessage> page = store.history(query);
                !page.isEmpty() && room > 0 && admitted.size() < query.limit();
                page = store.history(query.toBuilder()
                        .after(page.get(page.size() - 1).sequence())
                        .build())) {
            page.stream()
                    .filter(left -> isCutOff(left.message())
                            || (left.message()
                                            .application()
                                            .map(known::contains)
                                            .orElse(true)
                                    && (downloads || left.message().file().isEmpty())
                                    && take()))
                    .forEach(admitted::add);
        }
        return admitted;
    }

    /** A file that came by MSRP cannot be offered again. */
    private static boolean isCutOff(Message left) {
        return left.file().isPresent() && left.payloads().isEmpty();
    }

    private boolean take() {
        if (room == 0) {
            return false;
        }
        room--;
        taken++;
        return true;
    }
}
