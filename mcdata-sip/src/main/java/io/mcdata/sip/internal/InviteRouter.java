package io.mcdata.sip.internal;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.InboundChannel;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.sip.internal.fd.MsrpDownload;
import io.mcdata.sip.internal.media.IncomingInvite;
import io.mcdata.sip.internal.media.LargeMessages;
import io.mcdata.sip.internal.media.LocalMediaSettings;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.request.RequestOrigin;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.session.InviteIndications;
import io.mcdata.sip.internal.session.SdsSessions;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Takes each new INVITE to the procedure for what it offers: one large message, a session or a file. */
record InviteRouter(
        ProcedureContext context,
        ServiceDelivery delivery,
        LargeMessages large,
        SdsSessions sessions,
        InviteIndications indications) {
    void receive(Incoming incoming, RequestParts parts) throws MalformedBodyException {
        McDataId sender = context.relayedSender(incoming.request()).orElse(null);
        RequestOrigin origin = context.originOf(incoming.request());
        indications.invited(parts, sender, origin);
        LocalMediaSettings side =
                context.composer().side(parts.requestType().contains("-fd") ? McDataService.FD : McDataService.SDS);
        context.media()
                .offered(side, incoming, parts.content().bodies(), parts.requestType())
                .ifPresent(invite -> invited(invite, parts, sender, origin));
    }

    private void invited(IncomingInvite invite, RequestParts parts, @Nullable McDataId sender, RequestOrigin origin) {
        switch (invite.purpose) {
            case MESSAGE ->
                large.accept(invite, parts.content().bodies(), (all, then) -> deliverLarge(all, sender, then));
            case SESSION -> sessions.invited(invite, parts, sender, origin);
            case FILE -> {
                MsrpDownload download = new MsrpDownload(context, invite);
                delivery.deliver(() -> withKeyFromSdp(parts.toEnvelope(sender), invite), download, download::judged);
            }
        }
    }

    private static Envelope withKeyFromSdp(Envelope envelope, IncomingInvite invite) {
        return invite.mikey()
                .map(key -> envelope.withData(envelope.data(), key.content()))
                .orElse(envelope);
    }

    /** Delivers the INVITE's parts with those that came by MSRP. */
    private void deliverLarge(List<Body> parts, @Nullable McDataId sender, Consumer<SipResponse> then) {
        delivery.deliver(() -> RequestParts.of(parts).toEnvelope(sender), InboundChannel.ALONE, then);
    }
}
