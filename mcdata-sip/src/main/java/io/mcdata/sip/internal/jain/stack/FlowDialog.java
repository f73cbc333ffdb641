package io.mcdata.sip.internal.jain.stack;

import gov.nist.javax.sip.SipProviderImpl;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.stack.AckSendingStrategy;
import gov.nist.javax.sip.stack.SIPClientTransaction;
import gov.nist.javax.sip.stack.SIPDialog;
import gov.nist.javax.sip.stack.SIPTransaction;
import io.mcdata.sip.internal.jain.JainMessages;
import javax.sip.DialogState;
import javax.sip.address.Hop;
import org.jspecify.annotations.Nullable;

/** A dialog that sends its ACK on our flow, and that a refused request can neither move nor end. */
final class FlowDialog extends SIPDialog {
    private static final long serialVersionUID = 1;

    private transient @Nullable Runnable repeatAck;

    FlowDialog(JainStack stack, SIPTransaction transaction) {
        super(transaction);
        setAckSendingStrategy(new AckSender(stack));
    }

    /** For a second device's response, while the INVITE's transaction lives. */
    FlowDialog(JainStack stack, SIPClientTransaction transaction, SIPResponse response) {
        super(transaction, response);
        setAckSendingStrategy(new AckSender(stack));
    }

    /** For a second device's 2xx, after the INVITE's transaction has ended. */
    FlowDialog(JainStack stack, SipProviderImpl provider, SIPResponse response) {
        super(provider, response);
        setAckSendingStrategy(new AckSender(stack));
    }

    /** A lower CSeq gets 500 (RFC 3261 12.2.2). The library also drops an equal one, and in silence. */
    @Override
    public synchronized boolean isRequestConsumable(SIPRequest request) {
        return !isSequenceNumberValidation() || request.getCSeq().getSeqNumber() >= getRemoteSeqNumber();
    }

    /** The library would take a request's Contact as the target before we have accepted the request. */
    @Override
    public synchronized void addRoute(SIPRequest request) {
        if (getState() == null) {
            super.addRoute(request);
        }
    }

    /** The library would end a ringing dialog when any request in it is refused. */
    @Override
    public void setLastResponse(@Nullable SIPTransaction transaction, SIPResponse response) {
        boolean aside = transaction != null
                && transaction.isServerTransaction()
                && DialogState.EARLY.equals(getState())
                && !transaction.equals(firstTransaction);
        if (!aside) {
            super.setLastResponse(transaction, response);
        }
    }

    /** The library would give the ACK's text, which holds the peer's, to its own parser. */
    @Override
    public void resendAck() {
        if (repeatAck != null) {
            repeatAck.run();
        }
    }

    private final class AckSender implements AckSendingStrategy {
        private final JainStack stack;
        private @Nullable Hop hop;

        AckSender(JainStack stack) {
            this.stack = stack;
        }

        @Override
        public void send(SIPRequest ack) {
            JainStack.FlowHop next = stack.getNextHop(ack);
            byte[] bytes = JainMessages.encode(ack);
            hop = next;
            repeatAck = () -> stack.sendIfPossible(next.flow(), bytes);
            resendAck();
        }

        @Override
        public @Nullable Hop getLastHop() {
            return hop;
        }
    }
}
