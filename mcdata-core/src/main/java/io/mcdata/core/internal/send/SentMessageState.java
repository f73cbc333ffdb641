package io.mcdata.core.internal.send;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.codec.FdNetworkNotification;
import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.core.Disposition;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.internal.history.DispositionLog;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.util.StoreRules;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** The state behind a {@link SentMessage}. */
public class SentMessageState implements SentMessage {
    private volatile Message message;
    private final Executor futures;
    private final CompletableFuture<SendResult> result = new CompletableFuture<>();
    private final CompletableFuture<Boolean> delivered = new CompletableFuture<>();
    private final CompletableFuture<Boolean> read = new CompletableFuture<>();
    private final CompletableFuture<Boolean> stored = new CompletableFuture<>();
    private final DispositionLog log = new DispositionLog();
    /** About how many octets this message's notifications take. Loop only. */
    long notifiedSize;

    private boolean deliveredDecided;
    private boolean readDecided;

    SentMessageState(Message message, Executor futures) {
        this.message = message;
        this.futures = futures;
        if (message.dispositionRequest()
                .filter(DispositionRequest::includesRead)
                .isEmpty()) {
            readDecided = read.complete(false);
        }
        if (!(message.signalling() instanceof FdSignallingPayload fd
                ? fd.requestsCompletion()
                : message.dispositionRequest().isPresent())) {
            deliveredDecided = delivered.complete(false);
        }
    }

    @Override
    public Message message() {
        return message;
    }

    /** Replaces the message. The request for a file is complete only once the file has been read. */
    void revise(Message complete) {
        message = complete;
    }

    // Returns a copy of the future, so that one caller's cancel or timeout does not reach another caller.

    @Override
    public CompletableFuture<SendResult> result() {
        return copy(result);
    }

    @Override
    public CompletableFuture<Boolean> stored() {
        return copy(stored);
    }

    void stored(boolean kept) {
        complete(stored, kept);
    }

    @Override
    public CompletableFuture<Boolean> delivered() {
        return copy(delivered);
    }

    @Override
    public CompletableFuture<Boolean> read() {
        return copy(read);
    }

    @Override
    public synchronized Map<McDataId, DispositionType> recipients() {
        Map<McDataId, DispositionType> furthest = new LinkedHashMap<>();
        for (Disposition disposition : log.list()) {
            disposition.from().ifPresent(from -> furthest.merge(from, disposition.type(), SentMessageState::further));
        }
        return Collections.unmodifiableMap(furthest);
    }

    /** Notifications can overtake each other, and a late DELIVERED must not undo a READ. */
    private static DispositionType further(DispositionType known, DispositionType next) {
        return known.isRead()
                        || (known != DispositionType.FILE_DEFERRED && next == DispositionType.FILE_DEFERRED)
                        || (known.isDelivered() && !next.isDelivered())
                ? known
                : next;
    }

    @Override
    public synchronized List<Disposition> dispositions() {
        return log.list();
    }

    void answer(SendResult answer) {
        learnAdHocGroup(answer);
        complete(result, answer);
        if (answer instanceof SendResult.Refused
                || answer instanceof SendResult.NotSent
                || answer instanceof SendResult.Queued) {
            giveUp();
        }
    }

    private synchronized void learnAdHocGroup(SendResult answer) {
        message = StoreRules.withAnsweredGroup(message, answer);
    }

    /** Returns false for a repeat. */
    synchronized boolean add(Disposition disposition) {
        if (!log.add(disposition)) {
            return false;
        }
        message = StoreRules.withAdHocGroup(message, disposition.group());
        if (disposition.type().isDelivered()) {
            decide(true, disposition.type().isRead());
        } else if (disposition.notification() instanceof FdNetworkNotification
                || (message.group().isEmpty()
                        && !message.isAdHoc()
                        && disposition.type() != DispositionType.FILE_ACCEPTED
                        && disposition.type() != DispositionType.FILE_DEFERRED)) {
            giveUp();
        }
        return true;
    }

    synchronized void giveUp() {
        decide(false, true);
    }

    private void decide(boolean outcome, boolean readToo) {
        if (!deliveredDecided) {
            deliveredDecided = true;
            complete(delivered, outcome);
        }
        if (readToo && !readDecided) {
            readDecided = true;
            complete(read, outcome);
        }
    }

    private synchronized <T> CompletableFuture<T> copy(CompletableFuture<T> future) {
        return future.copy();
    }

    /** A future that nobody has asked for has no stages, so no other thread need be woken for it. */
    private <T> void complete(CompletableFuture<T> future, T value) {
        synchronized (this) {
            if (future.getNumberOfDependents() == 0) {
                future.complete(value);
                return;
            }
        }
        ClientThreads.complete(futures, future, value);
    }

    @Override
    public String toString() {
        return "sent " + message;
    }
}
