package io.mcdata.sip.internal;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.carrier.InboundChannel;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.procedure.MessageHandler;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.request.RecipientCheck;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.List;
import java.util.Optional;

/**
 * Checks each MESSAGE and new INVITE, and takes it to its procedure. It goes by the body, since not every server sends
 * the service headers.
 */
final class InboundRouter {
    static final String ACCEPT = String.join(
            ", ",
            "multipart/mixed",
            Body.MCDATA_INFO,
            Body.SIGNALLING,
            Body.PAYLOAD,
            Body.MIKEY,
            Body.LOCATION,
            Body.REGROUP,
            Body.AFFILIATION_COMMAND);

    private final ProcedureContext context;
    private final ServiceDelivery delivery;
    private final InviteRouter invites;
    private final List<MessageHandler> handlers;
    private final RecipientCheck recipients;

    /** The handlers are asked in their order whether they take a MESSAGE. */
    InboundRouter(
            ProcedureContext context, ServiceDelivery delivery, InviteRouter invites, List<MessageHandler> handlers) {
        this.context = context;
        this.delivery = delivery;
        this.invites = invites;
        this.handlers = handlers;
        ClientSettings settings = context.settings();
        recipients = new RecipientCheck(
                settings.sds().self(),
                settings.user(),
                settings.psi(),
                context.signOn().steps.ids::claimedUser,
                context.signOn().steps.registration::isAssociated,
                context.signOn().stateHolder::state,
                context.listeners()::report);
    }

    void receive(Incoming incoming) {
        SipRequest request = incoming.request();
        try {
            Body body = request.body().orElseThrow(() -> new MalformedBodyException("the request has no body"));
            List<Body> bodies = context.signOn().steps.requests.unpack(body);
            boolean invite = request.method().equals("INVITE");
            RequestParts parts = RequestParts.of(bodies);
            Optional<McDataId> recipient = parts.recipient();
            if (recipient.isPresent() && recipients.refuses(incoming, recipient.get())) {
                return;
            }
            if (invite) {
                invites.receive(incoming, parts);
            } else {
                route(incoming, parts, body);
            }
        } catch (MalformedBodyException e) {
            delivery.malformed(e, incoming::respond);
        }
    }

    private void route(Incoming incoming, RequestParts parts, Body body) throws MalformedBodyException {
        SipRequest request = incoming.request();
        for (MessageHandler handler : handlers) {
            if (handler.takes(request, parts)) {
                handler.receive(incoming, parts);
                return;
            }
        }
        if (body.mediaType().startsWith("multipart/")
                && request.lines("Accept-Contact").stream().anyMatch(line -> line.contains("mcdata.sds"))) {
            // The request says that it is short data, so the service rules name the part that it lacks.
            delivery.deliver(() -> parts.toEnvelope(null), InboundChannel.ALONE, incoming::respond);
        } else {
            incoming.respond(SipResponse.of(415).with("Accept", ACCEPT));
            context.listeners().report(Problem.Kind.UNSUPPORTED, "a MESSAGE without MCData parts: " + body.mediaType());
        }
    }
}
