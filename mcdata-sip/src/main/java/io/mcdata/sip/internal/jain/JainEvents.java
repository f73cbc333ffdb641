package io.mcdata.sip.internal.jain;

import io.mcdata.sip.internal.net.Flow;
import javax.sip.ResponseEvent;
import javax.sip.ServerTransaction;
import javax.sip.TimeoutEvent;
import javax.sip.message.Request;
import org.jspecify.annotations.Nullable;

/** Takes a provider's events to the user agent. Each is called on the loop, after the stack's callback has returned. */
public interface JainEvents {
    /** The transaction was made inside the stack's callback. An ACK has none. */
    void request(Request request, @Nullable ServerTransaction transaction, Flow flow);

    /** A repeated or forked 2xx to an INVITE may come without a transaction. */
    void response(ResponseEvent event);

    void timeout(TimeoutEvent event);
}
