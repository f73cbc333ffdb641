package io.mcdata.sip.internal.jain;

import gov.nist.javax.sip.EventScanner;
import gov.nist.javax.sip.EventWrapper;
import gov.nist.javax.sip.SipStackImpl;
import gov.nist.javax.sip.stack.SIPTransaction;
import io.mcdata.core.Scheduler;
import java.util.EventObject;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A JAIN-SIP stack with no thread and no socket. It reads no system property, and needs no stopping. */
final class JainStack extends SipStackImpl {
    private final Map<String, SIPTransaction> table = new HashMap<>();
    private final Consumer<SIPTransaction> removed;

    private JainStack(Scheduler loop, Consumer<SIPTransaction> removed) {
        this.removed = removed;
        setTimer(new JainTimer(loop));
    }

    static JainStack create(Scheduler loop, Consumer<SIPTransaction> removed) {
        JainLogger.install();
        JainStack stack = new JainStack(loop, removed);
        endThreadOf(stack.getEventScanner());
        return stack;
    }

    /** The constructor starts a thread that is no daemon and outlives stop(). It ends on the first event. */
    private static void endThreadOf(EventScanner scanner) {
        CompletableFuture<Thread> thread = new CompletableFuture<>();
        scanner.addEvent(new EventWrapper(
                new EventObject(scanner) {
                    private static final long serialVersionUID = 1;

                    @Override
                    public Object getSource() {
                        scanner.forceStop();
                        thread.complete(Thread.currentThread());
                        throw new CancellationException("the scanner catches this, and sees that it is stopped");
                    }
                },
                null));
        try {
            thread.join().join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    void add(String key, SIPTransaction transaction) {
        transaction.setApplicationData(key);
        table.put(key, transaction);
    }

    @Nullable
    SIPTransaction find(String key) {
        return table.get(key);
    }

    int size() {
        return table.size();
    }

    /** JAIN-SIP's own tables go by the branch alone, and are searched end to end for every stray message. */
    @Override
    public void removeTransaction(SIPTransaction transaction) {
        if (table.remove(transaction.getApplicationData(), transaction)) {
            removed.accept(transaction);
        }
    }

    /**
     * JAIN-SIP's sleeps for a second, in the thread that finalises for the whole JVM. An empty one is never run.
     */
    @Override
    @SuppressWarnings({"deprecation", "removal", "Finalize"})
    protected void finalize() {}

    /** Makes each transaction's lock reentrant, which suits a single thread. */
    @Override
    public boolean isReEntrantListener() {
        return true;
    }

    @Override
    public int getConnectionLingerTimer() {
        return 0;
    }
}
