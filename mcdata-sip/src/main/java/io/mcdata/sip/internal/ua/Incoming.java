package io.mcdata.sip.internal.ua;

import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.function.Consumer;

/** A request that is waiting for its one final response. Provisional ones may go first. */
public record Incoming(SipRequest request, Flow flow, Consumer<SipResponse> responder) {
    public void respond(SipResponse response) {
        responder.accept(response);
    }
}
