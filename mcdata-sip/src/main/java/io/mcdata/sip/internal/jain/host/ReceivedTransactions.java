package io.mcdata.sip.internal.jain.host;

import gov.nist.javax.sip.header.HeaderFactoryImpl;
import gov.nist.javax.sip.message.MessageExt;
import gov.nist.javax.sip.message.MessageFactoryImpl;
import io.mcdata.sip.internal.jain.JainTransactions;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import java.text.ParseException;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import javax.sip.InvalidArgumentException;
import javax.sip.RequestEvent;
import javax.sip.ServerTransaction;
import javax.sip.SipException;
import javax.sip.SipProvider;
import javax.sip.TransactionState;
import javax.sip.header.MaxForwardsHeader;
import javax.sip.header.ToHeader;
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The server transactions that an attachment has taken from the host's stack. The stack keeps an unanswered transaction
 * for ever, so each must be answered or ended before its client or the attachment is gone. Thread-safe.
 */
public final class ReceivedTransactions {
    private static final int RETRY_AFTER_SECONDS = 5;
    private static final int MAX_FORWARDS = 70;
    private static final Logger LOG = LoggerFactory.getLogger(ReceivedTransactions.class);

    /** The references are weak, so that a transaction leaves this set when the stack has let go of the transaction. */
    private final Set<ServerTransaction> taken = Collections.newSetFromMap(new WeakHashMap<>());

    private final SipProvider provider;

    public ReceivedTransactions(SipProvider provider) {
        this.provider = provider;
    }

    /**
     * Gives the request's transaction. The stack makes a transaction only during its callback.
     *
     * @throws SipException for a repeated request, a request that lacks a mandatory header, or a stopped stack
     */
    public ServerTransaction take(RequestEvent event) throws SipException {
        ServerTransaction transaction = event.getServerTransaction();
        if (transaction == null) {
            supplyMaxForwards(event.getRequest());
            transaction = provider.getNewServerTransaction(event.getRequest());
        }
        synchronized (taken) {
            // An ended transaction with the same branch is equal to this transaction.
            taken.remove(transaction);
            taken.add(transaction);
        }
        return transaction;
    }

    /** The stack gives no transaction for a request without Max-Forwards, a header that only proxies need. */
    private static void supplyMaxForwards(Request request) throws SipException {
        try {
            if (request.getHeader(MaxForwardsHeader.NAME) == null) {
                request.setHeader(new HeaderFactoryImpl().createMaxForwardsHeader(MAX_FORWARDS));
            }
        } catch (InvalidArgumentException e) {
            throw new SipException("JAIN-SIP refuses a Max-Forwards header", e);
        }
    }

    public List<ServerTransaction> unanswered() {
        synchronized (taken) {
            return taken.stream().filter(ReceivedTransactions::isUnanswered).toList();
        }
    }

    private static boolean isUnanswered(ServerTransaction transaction) {
        TransactionState state = transaction.getState();
        return state == null || TransactionState.TRYING.equals(state) || TransactionState.PROCEEDING.equals(state);
    }

    /** Sends a final response, which may block. Ends the transaction if the response cannot be sent. */
    public static void refuse(ServerTransaction transaction, int status) {
        if (!isUnanswered(transaction)) {
            return;
        }
        try {
            Response response = new MessageFactoryImpl().createResponse(status, transaction.getRequest());
            ToHeader to = (ToHeader) ((MessageExt) response).getToHeader().clone();
            if (to.getTag() == null) {
                String early = transaction.getDialog() == null
                        ? null
                        : transaction.getDialog().getLocalTag();
                to.setTag(early == null ? HeaderSyntax.token() : early);
                response.setHeader(to);
            }
            if (status == Response.SERVICE_UNAVAILABLE) {
                response.setHeader(new HeaderFactoryImpl().createRetryAfterHeader(RETRY_AFTER_SECONDS));
            }
            transaction.sendResponse(response);
        } catch (SipException | ParseException | InvalidArgumentException e) {
            LOG.debug(
                    "A {} response could not be sent: {}", status, e.getClass().getSimpleName());
            JainTransactions.terminate(transaction);
        }
    }
}
