package io.mcdata.sip.internal.location;

import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.Urgency;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.internal.location.LocationInfo;
import io.mcdata.mime.internal.location.Trigger;
import io.mcdata.sip.SessionRequest;
import io.mcdata.sip.internal.procedure.MessageHandler;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.request.LocationParts;
import io.mcdata.sip.internal.request.RequestOrigin;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.Optional;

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

    public LocationService(ProcedureContext context) {
        this.context = context;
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

    @Override
    public boolean takes(SipRequest request, RequestParts parts) {
        return LocationParts.isLocationMessage(parts);
    }

    @Override
    public void receive(Incoming incoming, RequestParts parts) throws MalformedBodyException {
        RequestOrigin origin = context.originOf(incoming.request());
        McDataId server = origin.server().orElse(null);
        if (server == null) {
            origin.refuse(incoming, "a location message", context.listeners());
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

    public void close() {
        reporter.close();
        position.close();
        questions.close();
    }
}
