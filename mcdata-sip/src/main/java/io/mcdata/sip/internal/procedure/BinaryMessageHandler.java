package io.mcdata.sip.internal.procedure;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.carrier.InboundChannel;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipRequest;

/** Takes short data, file requests and notifications, which have binary parts, to the service rules (9.2.2, 10.2.4). */
public record BinaryMessageHandler(ProcedureContext context, EnvelopeDelivery delivery) implements MessageHandler {
    @Override
    public boolean takes(SipRequest request, RequestParts parts) {
        return parts.isMcData();
    }

    @Override
    public void receive(Incoming incoming, RequestParts parts) {
        McDataId sender = context.relayedSender(incoming.request()).orElse(null);
        delivery.deliver(() -> parts.toEnvelope(sender), InboundChannel.ALONE, incoming::respond);
    }
}
