package io.mcdata.sip.internal;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.SdsService;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.InboundChannel;
import io.mcdata.core.internal.carrier.ReceiveVerdict;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.fd.ContentServers;
import io.mcdata.sip.internal.fd.MsrpDownload;
import io.mcdata.sip.internal.media.IncomingInvite;
import io.mcdata.sip.internal.media.LargeMessages;
import io.mcdata.sip.internal.media.LocalMediaSettings;
import io.mcdata.sip.internal.procedure.EnvelopeDelivery;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.request.RecipientCheck;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.request.XmlProtection;
import io.mcdata.sip.internal.session.SdsSessions;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes each MESSAGE and INVITE to its procedure. It goes by the body, since not every server sends the service
 * headers.
 */
public record InboundRouter(
        ProcedureContext context,
        SdsService service,
        LargeMessages large,
        SdsSessions sessions,
        ContentServers contentServers,
        RecipientCheck recipients)
        implements EnvelopeDelivery {
    static final String ACCEPT =
            String.join(", ", "multipart/mixed", Body.MCDATA_INFO, Body.SIGNALLING, Body.PAYLOAD, Body.MIKEY);

    private static final InboundChannel ALONE = new InboundChannel() {};

    public InboundRouter(
            ProcedureContext context,
            SdsService service,
            LargeMessages large,
            SdsSessions sessions,
            ContentServers servers) {
        this(context, service, large, sessions, servers, recipientCheck(context));
    }

    private static RecipientCheck recipientCheck(ProcedureContext context) {
        ClientSettings settings = context.settings();
        return new RecipientCheck(
                settings.sds().self(),
                settings.user(),
                settings.psi(),
                context.signOn().steps.ids::claimedUser,
                context.signOn().board::state,
                context.listeners()::report);
    }

    void receive(Incoming incoming) {
        SipRequest request = incoming.request();
        try {
            Body body = request.body().orElseThrow(() -> new MalformedBodyException("the request has no body"));
            List<Body> bodies = context.signOn().steps.requests.unpack(body);
            String what = request.method().equals("INVITE") ? "an INVITE" : "a MESSAGE";
            if (XmlProtection.refuses(what, bodies, incoming::respond, context.listeners()::report)) {
                return;
            }
            RequestParts parts = RequestParts.of(bodies);
            Optional<McDataId> recipient = parts.recipient();
            if (recipient.isPresent() && recipients.refuses(incoming, recipient.get())) {
                return;
            }
            McDataId sender = RequestParts.relayedSender(request)
                    .filter(id -> !id.equals(context.settings().psi()))
                    .orElse(null);
            if (request.method().equals("INVITE")) {
                LocalMediaSettings side = context.uplink()
                        .side(parts.requestType().contains("-fd") ? McDataService.FD : McDataService.SDS);
                context.media()
                        .offered(side, incoming, bodies, parts.requestType())
                        .ifPresent(invite -> invited(invite, bodies, parts, sender));
            } else if (parts.requestType().equals("msf-disc-res")) {
                incoming.respond(SipResponse.of(contentServers.answered(parts, request) ? 200 : 403));
            } else if (parts.isMcData() || isMarkedSds(request)) {
                deliver(() -> parts.toEnvelope(sender), ALONE, incoming::respond);
            } else {
                incoming.respond(SipResponse.of(415).with("Accept", ACCEPT));
                context.listeners()
                        .report(Problem.Kind.UNSUPPORTED, "a MESSAGE without MCData parts: " + body.mediaType());
            }
        } catch (MalformedBodyException e) {
            malformed(e, incoming::respond);
        }
    }

    private void invited(IncomingInvite invite, List<Body> bodies, RequestParts parts, @Nullable McDataId sender) {
        switch (invite.purpose) {
            case MESSAGE -> large.accept(invite, bodies, (all, then) -> deliverLarge(all, sender, then));
            case SESSION -> sessions.invited(invite, parts, sender);
            case FILE -> {
                MsrpDownload download = new MsrpDownload(context, invite);
                deliver(() -> withKeyFromSdp(parts.toEnvelope(sender), invite), download, download::judged);
            }
        }
    }

    private static Envelope withKeyFromSdp(Envelope envelope, IncomingInvite invite) {
        return invite.mikey()
                .map(key -> envelope.withData(envelope.data(), key.content()))
                .orElse(envelope);
    }

    /** Delivers the INVITE's parts with those that came by MSRP. The latter may include XML too. */
    private void deliverLarge(List<Body> parts, @Nullable McDataId sender, Consumer<SipResponse> then) {
        try {
            if (!XmlProtection.refuses("a message by MSRP", parts, then, context.listeners()::report)) {
                deliver(() -> RequestParts.of(parts).toEnvelope(sender), ALONE, then);
            }
        } catch (MalformedBodyException e) {
            malformed(e, then);
        }
    }

    @Override
    public void deliver(Reading reading, InboundChannel origin, Consumer<SipResponse> then) {
        try {
            service.receive(reading.read(), origin, verdict -> then.accept(response(verdict)));
        } catch (MalformedBodyException e) {
            malformed(e, then);
        }
    }

    private void malformed(MalformedBodyException fault, Consumer<SipResponse> then) {
        String detail = String.valueOf(fault.getMessage());
        then.accept(SipResponse.of(400).withWarning("mcdata", detail));
        context.listeners().report(Problem.Kind.MALFORMED, detail);
    }

    private static boolean isMarkedSds(SipRequest request) {
        return request.body()
                        .filter(body -> body.mediaType().startsWith("multipart/"))
                        .isPresent()
                && request.lines("Accept-Contact").stream().anyMatch(line -> line.contains("mcdata.sds"));
    }

    private static SipResponse response(ReceiveVerdict verdict) {
        return switch (verdict) {
            case ACCEPTED -> SipResponse.of(200);
            case MALFORMED -> SipResponse.of(400);
            case UNSUPPORTED -> SipResponse.of(488);
            case UNAVAILABLE -> SipResponse.of(480);
            // One answer for every cause, so that it tells a forger nothing.
            case UNOPENED -> SipResponse.of(606).withWarning("mcdata", "136 the protected message is refused");
            case UNPROTECTED -> SipResponse.of(403).withWarning("mcdata", "only protected messages are taken");
        };
    }
}
