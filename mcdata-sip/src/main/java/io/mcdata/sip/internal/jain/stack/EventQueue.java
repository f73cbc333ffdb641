package io.mcdata.sip.internal.jain.stack;

import gov.nist.javax.sip.DialogTimeoutEvent;
import gov.nist.javax.sip.SipListenerExt;
import io.mcdata.sip.internal.jain.JainEvents;
import java.util.ArrayDeque;
import java.util.Queue;
import javax.sip.DialogTerminatedEvent;
import javax.sip.IOExceptionEvent;
import javax.sip.RequestEvent;
import javax.sip.ResponseEvent;
import javax.sip.ServerTransaction;
import javax.sip.SipException;
import javax.sip.SipProvider;
import javax.sip.TimeoutEvent;
import javax.sip.TransactionTerminatedEvent;

/**
 * The listener of our own provider. It holds each event until the stack's call has returned, because JAIN-SIP swallows
 * what a listener throws, and goes on changing the transaction afterwards. Loop only.
 */
final class EventQueue implements SipListenerExt {
    private final JainEvents events;
    private final Queue<Runnable> waiting = new ArrayDeque<>();

    EventQueue(JainEvents events) {
        this.events = events;
    }

    void deliver() {
        for (Runnable next = waiting.poll(); next != null; next = waiting.poll()) {
            next.run();
        }
    }

    @Override
    public void processRequest(RequestEvent event) {
        ReceivedRequest request = (ReceivedRequest) event.getRequest();
        if (request.getMethod().equals("ACK")) {
            waiting.add(() -> events.request(request, null, request.source()));
            return;
        }
        try {
            ServerTransaction transaction = event.getServerTransaction() == null
                    ? ((SipProvider) event.getSource()).getNewServerTransaction(request)
                    : event.getServerTransaction();
            ((FlowServerTransaction) transaction).charge(0);
            waiting.add(() -> events.request(request, transaction, request.source()));
        } catch (SipException | RuntimeException e) {
            waiting.add(() -> {
                throw new IllegalStateException("JAIN-SIP made no transaction for a request", e);
            });
        }
    }

    @Override
    public void processResponse(ResponseEvent event) {
        waiting.add(() -> events.response(event));
    }

    @Override
    public void processTimeout(TimeoutEvent event) {
        waiting.add(() -> events.timeout(event));
    }

    // The user agent has its own deadlines, ends its own dialogs, and hears of a lost flow from the network.
    @Override
    public void processDialogTimeout(DialogTimeoutEvent event) {}

    @Override
    public void processIOException(IOExceptionEvent event) {}

    @Override
    public void processTransactionTerminated(TransactionTerminatedEvent event) {}

    @Override
    public void processDialogTerminated(DialogTerminatedEvent event) {}
}
