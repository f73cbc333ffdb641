package io.mcdata.sip.internal.jain.stack;

import gov.nist.javax.sip.ReleaseReferencesStrategy;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.SIPClientTransactionImpl;
import io.mcdata.sip.internal.jain.JainDialogs;
import java.util.HashSet;
import java.util.Set;

/** A client transaction that frees its request as soon as it has its final response. */
final class FlowClientTransaction extends SIPClientTransactionImpl {
    private static final long serialVersionUID = 1;

    private final transient Set<String> earlyTags = new HashSet<>();
    private boolean endsAtOnce;

    FlowClientTransaction(JainStack stack, MessageChannel channel, SIPRequest request) {
        super(stack, channel);
        setOriginalRequest(request);
        if (request.getMethod().equals("MESSAGE")) {
            // The transaction's timer would otherwise hold the body until its next tick.
            setReleaseReferencesStrategy(ReleaseReferencesStrategy.Aggressive);
        }
    }

    /** Skips Timer K, which would only absorb repeats: a response to nothing is dropped anyway. */
    @Override
    public void processResponse(SIPResponse response, MessageChannel channel) {
        if (!response.isFinalResponse() && response.hasToTag() && !hasRoomFor(response.getToTag())) {
            return;
        }
        endsAtOnce = response.isFinalResponse() && !isInviteTransaction();
        super.processResponse(response, channel);
    }

    /** The library keeps the ID of every early dialog for as long as the transaction lives. */
    private boolean hasRoomFor(String tag) {
        return earlyTags.contains(tag) || (earlyTags.size() < JainDialogs.MAX_FORKS && earlyTags.add(tag));
    }

    @Override
    public boolean isReliable() {
        return endsAtOnce || super.isReliable();
    }
}
