package io.mcdata.sip.internal.attach;

import gov.nist.javax.sip.DialogTimeoutEvent;
import gov.nist.javax.sip.SipListenerExt;
import java.util.EventObject;
import java.util.function.Consumer;
import java.util.function.Predicate;
import javax.sip.DialogTerminatedEvent;
import javax.sip.IOExceptionEvent;
import javax.sip.RequestEvent;
import javax.sip.ResponseEvent;
import javax.sip.SipListener;
import javax.sip.TimeoutEvent;
import javax.sip.TransactionTerminatedEvent;

/** The stack's one listener. It offers each event to the attachment, and passes the rest to the host's listener. */
final class HostListener implements SipListenerExt {
    private final Predicate<EventObject> attachment;
    private final SipListener host;

    HostListener(Predicate<EventObject> attachment, SipListener host) {
        this.attachment = attachment;
        this.host = host;
    }

    private <E extends EventObject> void dispatch(E event, Consumer<E> toHost) {
        if (!attachment.test(event)) {
            toHost.accept(event);
        }
    }

    @Override
    public void processRequest(RequestEvent event) {
        dispatch(event, host::processRequest);
    }

    @Override
    public void processResponse(ResponseEvent event) {
        dispatch(event, host::processResponse);
    }

    @Override
    public void processTimeout(TimeoutEvent event) {
        dispatch(event, host::processTimeout);
    }

    @Override
    public void processIOException(IOExceptionEvent event) {
        dispatch(event, host::processIOException);
    }

    @Override
    public void processTransactionTerminated(TransactionTerminatedEvent event) {
        dispatch(event, host::processTransactionTerminated);
    }

    @Override
    public void processDialogTerminated(DialogTerminatedEvent event) {
        dispatch(event, host::processDialogTerminated);
    }

    /** The stack ends a timed-out dialog itself only if its listener is no {@link SipListenerExt}, as this one is. */
    @Override
    public void processDialogTimeout(DialogTimeoutEvent event) {
        dispatch(event, timeout -> {
            if (host instanceof SipListenerExt extended) {
                extended.processDialogTimeout(timeout);
            } else {
                timeout.getDialog().delete();
            }
        });
    }
}
