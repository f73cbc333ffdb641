package io.mcdata.sip.internal.procedure;

import io.mcdata.mime.MalformedBodyException;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipRequest;

/** The procedure for one kind of received SIP MESSAGE. It runs on the event loop. */
public interface MessageHandler {
    /** Whether the request is of this handler's kind. The first handler that says so gets the request. */
    boolean takes(SipRequest request, RequestParts parts);

    /**
     * Acts on the request and answers it, at once or later.
     *
     * @throws MalformedBodyException before any answer, so that the caller answers 400
     */
    void receive(Incoming incoming, RequestParts parts) throws MalformedBodyException;
}
