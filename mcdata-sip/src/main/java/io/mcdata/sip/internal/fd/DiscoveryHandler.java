package io.mcdata.sip.internal.fd;

import io.mcdata.sip.internal.procedure.MessageHandler;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;

/** Takes the MESSAGE in which the server names its content server. */
public record DiscoveryHandler(ContentServers servers) implements MessageHandler {
    @Override
    public boolean takes(SipRequest request, RequestParts parts) {
        return parts.requestType().equals("msf-disc-res");
    }

    @Override
    public void receive(Incoming incoming, RequestParts parts) {
        incoming.respond(SipResponse.of(servers.answered(parts, incoming.request()) ? 200 : 403));
    }
}
