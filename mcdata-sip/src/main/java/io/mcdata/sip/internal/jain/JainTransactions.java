package io.mcdata.sip.internal.jain;

import gov.nist.javax.sip.DialogExt;
import gov.nist.javax.sip.stack.SIPTransaction;
import javax.sip.ClientTransaction;
import javax.sip.Dialog;
import javax.sip.ObjectInUseException;
import javax.sip.Transaction;

/** What the user agent needs of a transaction or a dialog, and the standard API does not offer. */
public final class JainTransactions {
    private JainTransactions() {}

    /** Stops the repeats and Timer B of an INVITE, while the transaction goes on taking responses. */
    public static void silence(ClientTransaction invite) {
        SIPTransaction transaction = (SIPTransaction) invite;
        transaction.disableRetransmissionTimer();
        transaction.disableTimeoutTimer();
    }

    /** Ending a transaction twice would make a host's count of active transactions wrong. */
    public static void terminate(Transaction transaction) {
        try {
            if (!((SIPTransaction) transaction).isTerminated()) {
                transaction.terminate();
            }
        } catch (ObjectInUseException e) {
            throw new IllegalStateException("JAIN-SIP declares this exception, and never throws it here", e);
        }
    }

    /** For a subscription, since a server that keeps no dialogs numbers each NOTIFY afresh. */
    public static void acceptAnySequence(Dialog dialog) {
        ((DialogExt) dialog).disableSequenceNumberValidation();
    }
}
