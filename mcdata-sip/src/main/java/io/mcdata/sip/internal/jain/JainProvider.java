package io.mcdata.sip.internal.jain;

import io.mcdata.sip.internal.net.Flow;
import java.util.function.Consumer;
import javax.sip.ClientTransaction;
import javax.sip.Dialog;
import javax.sip.SipException;
import javax.sip.SipProvider;
import javax.sip.message.Request;

/**
 * What differs between our own JAIN-SIP provider and a host's. The provider's events come back through {@link
 * JainEvents}. The user agent leaves the application data of transactions and dialogs to the implementation.
 */
public interface JainProvider {
    /** Calls to the provider that may block on a host's stack. */
    interface Step {
        void run() throws SipException;
    }

    SipProvider sipProvider();

    /**
     * Runs the steps in the order in which the loop gives them, at once or on another thread.
     *
     * @param flow the way by which the step's message is to leave
     * @param failed is called on the loop with what the step threw, or with {@link Flow.Congested} if the step is
     *     refused
     */
    void run(Flow flow, Step step, Consumer<Exception> failed);

    /** May name the next hop in a request. Is called inside a step, for every request except CANCEL. */
    default void prepare(Request request, Flow flow) throws SipException {}

    /** Is called on any thread, before the transaction's request is sent. */
    default void created(ClientTransaction transaction) {}

    /** Is called on any thread, before the user agent sends anything in the dialog. */
    default void created(Dialog dialog) {}
}
