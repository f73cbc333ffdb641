package io.mcdata.mime.internal.location;

import io.mcdata.codec.Position;
import io.mcdata.mime.Body;
import io.mcdata.mime.internal.XmlWriter;
import io.mcdata.mime.internal.location.LocationInfo.Configuration;
import io.mcdata.mime.internal.location.LocationInfo.Fix;
import io.mcdata.mime.internal.location.LocationInfo.Report;
import io.mcdata.mime.internal.location.LocationInfo.Request;
import io.mcdata.mime.internal.location.LocationInfo.Requested;
import java.util.List;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.jspecify.annotations.Nullable;

/** Writes a location-info document, with its elements in the schema's order. */
final class LocationWriter {
    private static final String NAMESPACE = "urn:3gpp:ns:mcdataLocationInfo:1.0";

    private final XMLStreamWriter xml;

    private LocationWriter(XMLStreamWriter xml) {
        this.xml = xml;
    }

    static Body write(LocationInfo info) {
        return XmlWriter.document(Body.LOCATION, "location-info", NAMESPACE, xml -> {
            LocationWriter writer = new LocationWriter(xml);
            if (info instanceof Configuration configuration) {
                writer.configuration(configuration);
            } else if (info instanceof Request request) {
                writer.request(request);
            } else if (info instanceof Report report) {
                writer.report(report);
            }
        });
    }

    private void request(Request request) throws XMLStreamException {
        xml.writeEmptyElement("Request");
        xml.writeAttribute("RequestId", XmlWriter.checked("a RequestId", request.id()));
        if (request.refresh()) {
            xml.writeAttribute("refresh", "true");
        }
    }

    private void report(Report report) throws XMLStreamException {
        xml.writeStartElement("Report");
        if (report.requestId() != null) {
            xml.writeAttribute("ReportID", XmlWriter.writable(report.requestId()));
        }
        xml.writeAttribute("ReportType", report.emergency() ? "Emergency" : "NonEmergency");
        for (String id : report.triggerIds()) {
            text("TriggerId", id);
        }
        if (report.reportingUser() != null) {
            text("mcdata-reporting-uri", report.reportingUser());
        }
        xml.writeStartElement("CurrentLocation");
        if (report.fix() != null) {
            fix(report.fix());
        }
        end(2);
    }

    private void fix(Fix fix) throws XMLStreamException {
        xml.writeStartElement("CurrentCoordinate");
        coordinates(fix.position());
        if (fix.altitude() != null || fix.accuracy() != null) {
            xml.writeStartElement("anyExt");
            if (fix.altitude() != null) {
                wrapped("altitude", "twobytes", fix.altitude());
            }
            if (fix.accuracy() != null) {
                wrapped("horizontalaccuracy", "onebyteunsignedhalfrange", LocationCoding.accuracyCode(fix.accuracy()));
            }
            end(1);
        }
        end(1);
        if (fix.time() != null) {
            xml.writeStartElement("anyExt");
            text("locTimestamp", fix.time());
            end(1);
        }
    }

    private void configuration(Configuration configuration) throws XMLStreamException {
        xml.writeStartElement("Configuration");
        xml.writeAttribute("ConfigScope", configuration.update() ? "Update" : "Full");
        requested("NonEmergencyLocationInformation", configuration.routine().requested());
        requested("EmergencyLocationInformation", configuration.emergency().requested());
        triggers("TriggeringCriteria", configuration.routine().triggers());
        if (!configuration.emergency().triggers().isEmpty()) {
            xml.writeStartElement("anyExt");
            triggers("EmergencyTriggeringCriteria", configuration.emergency().triggers());
            end(1);
        }
        end(1);
    }

    private void requested(String name, @Nullable Requested requested) throws XMLStreamException {
        if (requested != null) {
            xml.writeStartElement(name);
            if (requested.coordinate()) {
                xml.writeEmptyElement("GeographicalCoordinate");
            }
            text("minimumIntervalLength", requested.minimumInterval().toSeconds());
            end(1);
        }
    }

    private void triggers(String name, List<Trigger> triggers) throws XMLStreamException {
        xml.writeStartElement(name);
        for (Trigger.Periodic periodic : only(Trigger.Periodic.class, triggers)) {
            trigger("PeriodicReport", periodic, String.valueOf(periodic.period().toSeconds()));
        }
        for (Trigger.Distance distance : only(Trigger.Distance.class, triggers)) {
            trigger("TravelledDistance", distance, String.valueOf(distance.metres()));
        }
        List<Trigger.Signalling> events = only(Trigger.Signalling.class, triggers);
        if (!events.isEmpty()) {
            xml.writeStartElement("McdataSignallingEvent");
            events(events, false);
            if (events.stream().anyMatch(trigger -> trigger.event().inAnyExt)) {
                xml.writeStartElement("anyExt");
                events(events, true);
                end(1);
            }
            end(1);
        }
        xml.writeStartElement("GeographicalAreaChange");
        for (Trigger any : only(Trigger.AnyAreaChange.class, triggers)) {
            trigger("AnyAreaChange", any, "");
        }
        crossings("EnterSpecificAreaType", true, triggers);
        crossings("ExitSpecificAreaType", false, triggers);
        end(2);
    }

    private void events(List<Trigger.Signalling> triggers, boolean inAnyExt) throws XMLStreamException {
        for (Trigger.Event event : Trigger.Event.values()) {
            for (Trigger.Signalling trigger : triggers) {
                if (trigger.event() == event && event.inAnyExt == inAnyExt) {
                    trigger(event.element, trigger, "");
                }
            }
        }
    }

    private void crossings(String name, boolean enter, List<Trigger> triggers) throws XMLStreamException {
        for (Trigger.AreaCrossing crossing : only(Trigger.AreaCrossing.class, triggers)) {
            if (crossing.enter() == enter) {
                startTrigger(name, crossing);
                xml.writeStartElement("GeographicalArea");
                area(crossing.area());
                end(2);
            }
        }
    }

    private void area(Area area) throws XMLStreamException {
        if (area instanceof Area.Polygon polygon) {
            xml.writeStartElement("PolygonArea");
            for (Position corner : polygon.corners()) {
                point("Corner", corner);
            }
        } else if (area instanceof Area.Arc arc) {
            xml.writeStartElement("EllipsoidArcArea");
            point("Center", arc.centre());
            text("Radius", arc.radiusMetres() / Area.Arc.RADIUS_STEP);
            text("OffsetAngle", arc.offsetDegrees() / Area.Arc.ANGLE_STEP);
            text("IncludedAngle", (arc.includedDegrees() - 1) / Area.Arc.ANGLE_STEP);
        }
        end(1);
    }

    private static <T extends Trigger> List<T> only(Class<T> kind, List<Trigger> triggers) {
        return triggers.stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    private void trigger(String name, Trigger trigger, String value) throws XMLStreamException {
        startTrigger(name, trigger);
        xml.writeCharacters(value);
        end(1);
    }

    private void startTrigger(String name, Trigger trigger) throws XMLStreamException {
        xml.writeStartElement(name);
        xml.writeAttribute("TriggerId", XmlWriter.checked("a TriggerId", trigger.id()));
    }

    private void point(String name, Position position) throws XMLStreamException {
        xml.writeStartElement(name);
        coordinates(position);
        end(1);
    }

    private void coordinates(Position position) throws XMLStreamException {
        wrapped("longitude", "threebytes", LocationCoding.longitude(position));
        wrapped("latitude", "threebytes", LocationCoding.latitude(position));
    }

    private void wrapped(String name, String wrapper, int value) throws XMLStreamException {
        xml.writeStartElement(name);
        xml.writeAttribute("type", "Normal");
        text(wrapper, value);
        end(1);
    }

    private void text(String name, Object value) throws XMLStreamException {
        xml.writeStartElement(name);
        xml.writeCharacters(XmlWriter.writable(value.toString()));
        end(1);
    }

    private void end(int elements) throws XMLStreamException {
        for (int i = 0; i < elements; i++) {
            xml.writeEndElement();
        }
    }
}
