package io.mcdata.sip.internal.location;

import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.Urgency;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.internal.location.LocationInfo;
import io.mcdata.mime.internal.location.Trigger;
import io.mcdata.sip.SessionRequest;
import io.mcdata.sip.internal.procedure.MessageHandler;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.request.LocationParts;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Joins the location procedures of one client, and takes each location MESSAGE to its procedure. A SIP core lets any
 * user send us a MESSAGE, so only a MESSAGE from our server counts. Methods run on the event loop unless they say
 * otherwise.
 */
public final class LocationService implements MessageHandler {
    private final ProcedureContext context;
    private final OwnPosition position;
    private final LocationReporter reporter;
    private final LocationQuestions questions;
    private volatile McDataId secondServerIdentity;

    public LocationService(ProcedureContext context) {
        this.context = context;
        secondServerIdentity = context.settings().psi();
        position = new OwnPosition(context, this::positionChanged);
        reporter = new LocationReporter(context, position);
        questions = new LocationQuestions(context);
        context.signOn().stateHolder.observe(reporter::stateChanged);
    }

    private void positionChanged() {
        reporter.positionChanged();
    }

    public OwnPosition position() {
        return position;
    }

    public LocationQuestions questions() {
        return questions;
    }

    /** Returns the last position that the application gave, without waiting. Any thread may call this method. */
    public Optional<Location> latest() {
        return position.latest();
    }

    /** Says whether an alert of our own stands, which puts the configuration's emergency criteria in force. */
    public void setEmergency(boolean emergency) {
        reporter.setEmergency(emergency);
    }

    /** Fires the trigger for a non-emergency call, whose place a session takes. Any thread may call this method. */
    public void sessionOpened(SessionRequest request) {
        if (request.urgency().level() == Urgency.Level.NORMAL) {
            Trigger.Event event = request.isGroup() ? Trigger.Event.GROUP_CALL : Trigger.Event.PRIVATE_CALL;
            context.loop().offer(() -> reporter.signal(event));
        }
    }

    /** Any thread may call this method. */
    public void trustServer(McDataId identity) {
        secondServerIdentity = identity;
    }

    @Override
    public boolean takes(SipRequest request, RequestParts parts) {
        return LocationParts.isLocationMessage(parts);
    }

    @Override
    public void receive(Incoming incoming, RequestParts parts) throws MalformedBodyException {
        McDataId server = sendingServer(incoming.request());
        if (server == null) {
            incoming.respond(SipResponse.of(403));
            String sender = RequestParts.sipSender(incoming.request())
                    .map(McDataId::toString)
                    .orElse("an unnamed sender");
            context.listeners()
                    .report(
                            Problem.Kind.SECURITY,
                            "a location message from " + sender + " is refused with 403: our server is "
                                    + context.settings().psi());
            return;
        }
        LocationInfo info =
                LocationInfo.parse(LocationInfo.find(parts.content()).orElseThrow());
        if (info instanceof LocationInfo.Configuration configuration) {
            reporter.configure(configuration, server);
            incoming.respond(SipResponse.of(200));
        } else if (info instanceof LocationInfo.Request request) {
            reporter.requested(incoming, request);
        } else if (info instanceof LocationInfo.Report report) {
            questions.reported(incoming, parts, report);
        }
    }

    /** Returns the identity of our server that the SIP core asserts, or that From claims if the core asserts none. */
    private @Nullable McDataId sendingServer(SipRequest request) {
        List<String> asserted = request.values("P-Asserted-Identity");
        List<McDataId> senders = (asserted.isEmpty() ? request.header("From").stream() : asserted.stream())
                .flatMap(value -> PeerIds.read(HeaderSyntax.uri(value)).stream())
                .toList();
        McDataId psi = context.settings().psi();
        McDataId second = secondServerIdentity;
        return senders.contains(psi) ? psi : senders.contains(second) ? second : null;
    }

    public void close() {
        reporter.close();
        position.close();
        questions.close();
    }
}
