package io.mcdata.sip.internal.jain.stack;

import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.stack.SIPServerTransactionImpl;
import io.mcdata.sip.internal.jain.JainMessages;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * A server transaction that answers on its own flow, and keeps no more than it needs once it has answered. JAIN-SIP's
 * sends to whatever host the Via names, and holds the whole request for 32 s.
 */
final class FlowServerTransaction extends SIPServerTransactionImpl {
    private static final long serialVersionUID = 1;

    /** In octets, as measured, and without the key and the messages. */
    private static final int BASE_COST = 4_500;

    private final transient JainStack stack;
    private final transient JainChannel channel;
    private byte @Nullable [] response;
    private boolean endsAtOnce;
    private int cost;

    FlowServerTransaction(JainStack stack, JainChannel channel) {
        super(stack, channel);
        this.stack = stack;
        this.channel = channel;
    }

    /** The transaction's ID holds all that RFC 3261 17.2.3 compares. A response here is one that we are sending. */
    @Override
    public boolean isMessagePartOfTransaction(SIPMessage message) {
        return !(message instanceof SIPRequest) || getTransactionId().equals(message.getTransactionId());
    }

    /** {@link AnsweredRequests} stands in for Timer J, so the stack is told that none is needed. */
    @Override
    public void sendMessage(SIPMessage message) throws IOException {
        endsAtOnce |= !isInviteTransaction() && ((SIPResponse) message).isFinalResponse();
        super.sendMessage(message);
    }

    @Override
    public boolean isReliable() {
        return endsAtOnce || super.isReliable();
    }

    @Override
    protected void sendResponse(SIPResponse message) {
        byte[] bytes = JainMessages.encode(message);
        response = bytes;
        lastResponse = null;
        int status = message.getStatusCode();
        if (!isInviteTransaction()) {
            if (status >= 200) {
                // A subscription's dialog holds this transaction for as long as the dialog lives.
                originalRequest = null;
                if (!channel.isReliable()) {
                    stack.answered.keep(getTransactionId(), channel.flow(), bytes);
                }
            }
        } else if (status / 100 == 2) {
            // The library forgets an accepted INVITE at once, and would take a repeat for a new one (RFC 6026).
            stack.answered.remember(getTransactionId());
        } else if (status >= 300 && originalRequest != null) {
            // Only a dialog still holds the request after this.
            int held = getDialog() == null ? 0 : 2 * originalRequest.getSize();
            mergeId = originalRequest.getMergeId();
            originalRequest = null;
            charge(bytes.length + held);
        }
        resendLastResponseAsBytes();
    }

    @Override
    public void resendLastResponseAsBytes() {
        if (response != null) {
            stack.sendIfPossible(channel.flow(), response);
        }
    }

    /** Timer G. The library's version looks for a copy of the response that this class does not give it. */
    @Override
    public void fireRetransmissionTimer() {
        if (isInviteTransaction()) {
            resendLastResponseAsBytes();
        }
    }

    /** Counts the transaction against the limit for as long as the stack holds it. */
    void charge(int messages) {
        if (stack.holds(this)) {
            setCost(BASE_COST + getTransactionId().length() + messages);
        }
    }

    void setCost(int octets) {
        stack.answered.charge(octets - cost);
        cost = octets;
    }
}
