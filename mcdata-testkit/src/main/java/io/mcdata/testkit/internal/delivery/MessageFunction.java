package io.mcdata.testkit.internal.delivery;

import io.mcdata.core.McDataId;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.testkit.internal.access.Refusal;

/** The lab's function for one kind of SIP MESSAGE other than short data, file requests and their notifications. */
public interface MessageFunction {
    /** Whether the request is of this function's kind. The first function that says so gets the request. */
    boolean takes(RequestParts parts);

    /** Acts on a request from an authorised user, and answers it. */
    void receive(Incoming incoming, McDataId sender, RequestParts parts) throws Refusal, MalformedBodyException;
}
