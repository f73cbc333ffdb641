package io.mcdata.sip.internal;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.Envelope;
import io.mcdata.core.internal.Origin;
import io.mcdata.core.internal.SdsService;
import io.mcdata.core.internal.Verdict;
import io.mcdata.mime.internal.Body;
import io.mcdata.mime.internal.MalformedBodyException;
import io.mcdata.sip.internal.media.LargeMessages;
import io.mcdata.sip.internal.media.Ringing;
import io.mcdata.sip.internal.media.Side;
import io.mcdata.sip.internal.request.RecipientCheck;
import io.mcdata.sip.internal.request.XmlProtection;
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
record Arrivals(
        Context context,
        SdsService service,
        LargeMessages large,
        Sessions sessions,
        ContentServers contentServers,
        RecipientCheck recipients) {
    static final String ACCEPT =
            String.join(", ", "multipart/mixed", Body.MCDATA_INFO, Body.SIGNALLING, Body.PAYLOAD, Body.MIKEY);

    private static final Origin ALONE = new Origin() {};

    /** Reads parts into what the service takes. */
    interface Reading {
        Envelope read() throws MalformedBodyException;
    }

    Arrivals(Context context, SdsService service, LargeMessages large, Sessions sessions, ContentServers servers) {
        this(context, service, large, sessions, servers, recipientCheck(context));
    }

    private static RecipientCheck recipientCheck(Context context) {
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
            Parts parts = Parts.of(bodies);
            Optional<McDataId> recipient = parts.recipient();
            if (recipient.isPresent() && recipients.refuses(incoming, recipient.get())) {
                return;
            }
            McDataId sender = Parts.relayedSender(request)
                    .filter(id -> !id.equals(context.settings().psi()))
                    .orElse(null);
            if (request.method().equals("INVITE")) {
                Side side = context.uplink().side(parts.requestType().contains("-fd") ? Service.FD : Service.SDS);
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

    private void invited(Ringing invite, List<Body> bodies, Parts parts, @Nullable McDataId sender) {
        switch (invite.purpose) {
            case MESSAGE -> large.accept(invite, bodies, (all, then) -> deliverLarge(all, sender, then));
            case SESSION -> sessions.invited(invite, parts, sender);
            case FILE -> {
                MsrpDownload download = new MsrpDownload(context, invite);
                deliver(() -> parts.withKey(invite.mikey()).toEnvelope(sender), download, download::judged);
            }
        }
    }

    /** The parts are the INVITE's and those that came by MSRP, which may include XML. */
    private void deliverLarge(List<Body> parts, @Nullable McDataId sender, Consumer<SipResponse> then) {
        try {
            if (!XmlProtection.refuses("a message by MSRP", parts, then, context.listeners()::report)) {
                deliver(() -> Parts.of(parts).toEnvelope(sender), ALONE, then);
            }
        } catch (MalformedBodyException e) {
            malformed(e, then);
        }
    }

    void deliver(Reading reading, Origin origin, Consumer<SipResponse> then) {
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

    private static SipResponse response(Verdict verdict) {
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
