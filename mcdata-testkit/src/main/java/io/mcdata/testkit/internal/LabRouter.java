package io.mcdata.testkit.internal;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.media.LargeMessages;
import io.mcdata.sip.internal.media.LocalMediaSettings;
import io.mcdata.sip.internal.media.MediaPlane;
import io.mcdata.sip.internal.media.MediaPurpose;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.ua.UserAgent;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabFault;
import io.mcdata.testkit.internal.access.AuthorisationFunction;
import io.mcdata.testkit.internal.access.DigestAuthenticator;
import io.mcdata.testkit.internal.access.EntityTags;
import io.mcdata.testkit.internal.access.LabXmlProtection;
import io.mcdata.testkit.internal.access.Refusal;
import io.mcdata.testkit.internal.access.Registrar;
import io.mcdata.testkit.internal.config.LabSettings;
import io.mcdata.testkit.internal.delivery.Downlink;
import io.mcdata.testkit.internal.delivery.MessageFunction;
import io.mcdata.testkit.internal.documents.XcapDiffNotifier;
import io.mcdata.testkit.internal.function.DataFunction;
import io.mcdata.testkit.internal.function.LocationFunction;
import io.mcdata.testkit.internal.function.PresenceFunction;
import io.mcdata.testkit.internal.group.AdHocGroups;
import java.util.List;

/** Routes each request that the lab receives to its function, and logs the answer. It runs on the event loop. */
record LabRouter(
        LabSettings settings,
        DigestAuthenticator authenticator,
        Registrar registrar,
        AuthorisationFunction authorisation,
        LabXmlProtection xml,
        PresenceFunction presence,
        XcapDiffNotifier documents,
        DataFunction data,
        LocationFunction location,
        List<MessageFunction> messageFunctions,
        MultipartCodec multipart,
        LargeMessages large,
        MediaPlane media,
        Downlink downlink)
        implements UserAgent.Handler {
    private static final String ALLOW =
            "REGISTER, MESSAGE, PUBLISH, SUBSCRIBE, OPTIONS, INVITE, ACK, CANCEL, BYE, UPDATE, INFO";

    @Override
    public void request(Incoming received) {
        SipRequest request = received.request();
        Incoming incoming = new Incoming(request, received.flow(), response -> {
            boolean bare = settings.faults().contains(LabFault.OMIT_WARNINGS)
                    && response.header("Warning").isPresent();
            received.respond(bare ? SipResponse.of(response.status()) : response);
            log(request, response);
        });
        Refusal.answering(incoming::respond, () -> {
            switch (request.method()) {
                case "REGISTER", "MESSAGE", "PUBLISH", "SUBSCRIBE", "INVITE", "BYE", "UPDATE", "INFO" ->
                    admit(incoming);
                case "CANCEL" -> media.inDialog(incoming);
                case "OPTIONS" -> incoming.respond(SipResponse.of(200).with("Allow", ALLOW));
                default -> incoming.respond(SipResponse.of(405).with("Allow", ALLOW));
            }
        });
    }

    /** Checks the request's credentials and opens its XML. The XML of every later answer is protected. */
    private void admit(Incoming incoming) throws Refusal, MalformedBodyException {
        authenticator.check(incoming.request());
        Incoming clear = xml.open(incoming);
        Refusal.answering(
                clear::respond,
                clear.request().method().equals("REGISTER") ? () -> register(clear) : () -> serve(clear));
    }

    private void invited(Incoming invite, McDataId user, List<Body> given) throws Refusal, MalformedBodyException {
        RequestParts parts = data.checkInvite(user, RequestParts.of(given));
        List<Body> bodies = parts.content().bodies();
        if (large.isBacklogged()) {
            throw new Refusal(SipResponse.of(486).with("Retry-After", "1"));
        }
        LocalMediaSettings side = downlink.side(
                invite.flow(),
                invite.flow().transport() == Transport.TLS,
                parts.requestType().endsWith("-fd") ? McDataService.FD : McDataService.SDS);
        media.offered(side, invite, bodies, parts.requestType()).ifPresent(caller -> {
            AdHocGroups.answerPart(parts).ifPresent(caller::answerWith);
            if (caller.purpose == MediaPurpose.MESSAGE) {
                large.accept(
                        caller,
                        bodies,
                        (all, then) -> Refusal.answering(
                                then,
                                () -> data.receive(
                                        new Incoming(invite.request(), invite.flow(), then),
                                        user,
                                        RequestParts.of(all))));
            } else {
                Refusal.answering(
                        refusal -> caller.decline(refusal, "refused"),
                        () -> data.invited(caller, invite.flow(), user, parts));
            }
        });
    }

    private List<Body> bodies(SipRequest request) throws MalformedBodyException {
        return request.body().isPresent() ? multipart.unpack(request.body().get()) : List.of();
    }

    private void register(Incoming incoming) throws Refusal, MalformedBodyException {
        SipRequest request = incoming.request();
        RequestParts parts = RequestParts.of(bodies(request));
        if (parts.info().accessToken().isPresent()) {
            authorisation.authorise(Registrar.user(request), parts, incoming.flow(), Lab.PSI);
        }
        incoming.respond(registrar.register(request, incoming.flow()));
        configureLocation(Registrar.user(request));
    }

    private void configureLocation(McDataId user) {
        if (authorisation.allows(user) && !registrar.bindings(user).isEmpty()) {
            location.configure(user);
        }
    }

    private void serve(Incoming incoming) throws Refusal, MalformedBodyException {
        SipRequest request = incoming.request();
        if (MediaPlane.isInDialog(request)) {
            media.inDialog(incoming);
            return;
        }
        McDataId user = RequestParts.sipSender(request).orElseThrow(() -> Refusal.of(400, "From is not a URI"));
        List<Body> bodies = bodies(request);
        String event =
                request.header("Event").orElse("").replaceFirst(";.*", "").strip();
        if (request.method().equals("PUBLISH") && event.equals("poc-settings")) {
            incoming.respond(authorisation.publish(request, user, RequestParts.of(bodies), incoming.flow()));
            if (!EntityTags.removes(request)) {
                configureLocation(user);
            }
            return;
        }
        authorisation.require(user);
        if (request.method().equals("MESSAGE")) {
            message(incoming, user, RequestParts.of(bodies));
        } else if (request.method().equals("INVITE")) {
            invited(incoming, user, bodies);
        } else if (event.equals("xcap-diff") && request.method().equals("SUBSCRIBE")) {
            documents.subscribe(incoming, user, bodies);
        } else if (!event.equals("presence")) {
            incoming.respond(SipResponse.of(489));
        } else if (request.method().equals("PUBLISH")) {
            presence.publish(incoming, user, bodies);
        } else {
            presence.subscribe(incoming, user, RequestParts.of(bodies));
        }
    }

    private void message(Incoming incoming, McDataId user, RequestParts parts) throws Refusal, MalformedBodyException {
        for (MessageFunction function : messageFunctions) {
            if (function.takes(parts)) {
                function.receive(incoming, user, parts);
                return;
            }
        }
        data.receive(incoming, user, parts);
    }

    private void log(SipRequest request, SipResponse response) {
        String who = request.header(request.method().equals("REGISTER") ? "To" : "From")
                .map(HeaderSyntax::uri)
                .orElse("");
        String leaving = request.header("Expires")
                .filter("0"::equals)
                .map(zero -> " (leaving)")
                .orElse("");
        settings.log()
                .accept(Printable.line(
                        request.method() + " " + who + leaving + ": " + response.status() + " " + response.reason()
                                + response.header("Warning")
                                        .map(warning -> ", " + warning)
                                        .orElse("")));
    }

    @Override
    public void problem(Problem.Kind kind, String detail) {
        settings.log().accept(Problem.of(kind, detail).toString());
    }

    /** Does nothing, because a binding lapses by itself once its flow is closed. */
    @Override
    public void closed(Flow flow, String cause) {}
}
