package io.mcdata.mime.internal.location;

import io.mcdata.codec.Position;
import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.internal.XmlBodies;
import io.mcdata.mime.internal.location.LocationInfo.Configuration;
import io.mcdata.mime.internal.location.LocationInfo.Criteria;
import io.mcdata.mime.internal.location.LocationInfo.Fix;
import io.mcdata.mime.internal.location.LocationInfo.Report;
import io.mcdata.mime.internal.location.LocationInfo.Request;
import io.mcdata.mime.internal.location.LocationInfo.Requested;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads a location-info document. Unknown elements are skipped. An altitude, accuracy or time that cannot be read is
 * left out, so that the position still arrives.
 */
final class LocationReader {
    private static final String PART = "location-info";
    private static final int MAX_RADIUS = 0xFFFF;
    private static final int MAX_ANGLE = 179;

    private LocationReader() {}

    static LocationInfo read(Body body) throws MalformedBodyException {
        for (XmlElement child : required(XmlBodies.parse(body, PART), PART).children()) {
            if (isNamed(child, "Configuration")) {
                return configuration(child);
            } else if (isNamed(child, "Request")) {
                String refresh = child.attribute("refresh").orElse("");
                return new Request(id(child, "RequestId"), refresh.equalsIgnoreCase("true") || refresh.equals("1"));
            } else if (isNamed(child, "Report")) {
                return report(child);
            }
        }
        throw new MalformedBodyException(PART, "no Configuration, Request or Report element");
    }

    private static Report report(XmlElement report) throws MalformedBodyException {
        Optional<XmlElement> coordinate = report.find("CurrentCoordinate")
                .filter(found -> !found.children().isEmpty());
        return new Report(
                report.attribute("ReportID").orElse(null),
                report.attribute("ReportType").orElse("").equalsIgnoreCase("Emergency"),
                report.findAll("TriggerId").stream().map(XmlElement::value).toList(),
                report.find("mcdata-reporting-uri").map(XmlElement::value).orElse(null),
                coordinate.isEmpty() ? null : fix(report, coordinate.get()));
    }

    private static Fix fix(XmlElement report, XmlElement coordinate) throws MalformedBodyException {
        return new Fix(
                point(coordinate),
                coordinate
                        .find("altitude")
                        .flatMap(altitude -> inRange(altitude, Short.MIN_VALUE, Short.MAX_VALUE))
                        .orElse(null),
                coordinate
                        .find("horizontalaccuracy")
                        .flatMap(accuracy -> inRange(accuracy, 0, LocationCoding.MAX_ACCURACY))
                        .map(LocationCoding::accuracyMetres)
                        .orElse(null),
                report.find("locTimestamp").flatMap(LocationReader::time).orElse(null));
    }

    /** Reads an xs:dateTime of the years 1970 to 9999. A time without a zone is taken as UTC. */
    private static Optional<Instant> time(XmlElement element) {
        try {
            Instant time = ZonedDateTime.parse(
                            element.value(), DateTimeFormatter.ISO_DATE_TIME.withZone(ZoneOffset.UTC))
                    .toInstant();
            int year = time.atOffset(ZoneOffset.UTC).getYear();
            return year >= 1970 && year <= 9999 ? Optional.of(time) : Optional.empty();
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    private static Configuration configuration(XmlElement element) throws MalformedBodyException {
        return new Configuration(
                element.attribute("ConfigScope").orElse("").equalsIgnoreCase("Update"),
                criteria(element, "NonEmergencyLocationInformation", "TriggeringCriteria"),
                criteria(element, "EmergencyLocationInformation", "EmergencyTriggeringCriteria"));
    }

    private static Criteria criteria(XmlElement configuration, String informationName, String triggersName)
            throws MalformedBodyException {
        List<Trigger> triggers = new ArrayList<>();
        for (XmlElement list : configuration.findAll(triggersName)) {
            collectTriggers(list, triggers);
        }
        return new Criteria(requested(configuration.find(informationName).orElse(null)), triggers);
    }

    private static @Nullable Requested requested(@Nullable XmlElement information) throws MalformedBodyException {
        if (information == null) {
            return null;
        }
        Optional<XmlElement> interval = information.find("minimumIntervalLength");
        return new Requested(
                information.find("GeographicalCoordinate").isPresent(),
                Duration.ofSeconds(interval.isEmpty() ? 0 : number(interval.get(), Integer.MAX_VALUE)));
    }

    private static void collectTriggers(XmlElement parent, List<Trigger> triggers) throws MalformedBodyException {
        for (XmlElement child : parent.children()) {
            switch (child.name().toLowerCase(Locale.ROOT)) {
                case "periodicreport" ->
                    triggers.add(new Trigger.Periodic(
                            id(child, "TriggerId"), Duration.ofSeconds(number(child, Integer.MAX_VALUE))));
                case "travelleddistance" ->
                    triggers.add(new Trigger.Distance(id(child, "TriggerId"), number(child, Integer.MAX_VALUE)));
                case "anyareachange" -> triggers.add(new Trigger.AnyAreaChange(id(child, "TriggerId")));
                case "enterspecificareatype", "enterspecificarea" ->
                    triggers.add(new Trigger.AreaCrossing(id(child, "TriggerId"), true, area(child)));
                case "exitspecificareatype", "exitspecificarea" ->
                    triggers.add(new Trigger.AreaCrossing(id(child, "TriggerId"), false, area(child)));
                case "mcdatasignallingevent", "geographicalareachange", "anyext" -> collectTriggers(child, triggers);
                default -> {
                    for (Trigger.Event event : Trigger.Event.values()) {
                        if (isNamed(child, event.element)) {
                            triggers.add(new Trigger.Signalling(id(child, "TriggerId"), event));
                        }
                    }
                }
            }
        }
    }

    private static Area area(XmlElement trigger) throws MalformedBodyException {
        Optional<XmlElement> polygon = trigger.find("PolygonArea");
        if (polygon.isEmpty()) {
            XmlElement arc = required(trigger, "EllipsoidArcArea");
            return new Area.Arc(
                    point(required(arc, "Center")),
                    Area.Arc.RADIUS_STEP * number(required(arc, "Radius"), MAX_RADIUS),
                    Area.Arc.ANGLE_STEP * number(required(arc, "OffsetAngle"), MAX_ANGLE),
                    Area.Arc.ANGLE_STEP * (number(required(arc, "IncludedAngle"), MAX_ANGLE) + 1));
        }
        List<Position> corners = new ArrayList<>();
        for (XmlElement corner : polygon.get().findAll("Corner")) {
            corners.add(point(corner));
        }
        if (corners.size() < Area.Polygon.MIN_CORNERS || corners.size() > Area.Polygon.MAX_CORNERS) {
            throw new MalformedBodyException(PART, "a PolygonArea has 3 to 15 corners, not " + corners.size());
        }
        return new Area.Polygon(corners);
    }

    private static Position point(XmlElement point) throws MalformedBodyException {
        return LocationCoding.position(
                number(required(point, "latitude"), LocationCoding.MAX_COORDINATE),
                number(required(point, "longitude"), LocationCoding.MAX_COORDINATE));
    }

    /** Reads an ID that a report must be able to repeat. */
    private static String id(XmlElement element, String attribute) throws MalformedBodyException {
        String id = element.attribute(attribute)
                .orElseThrow(() -> new MalformedBodyException(PART, element.name() + " has no " + attribute));
        if (id.length() > LocationInfo.MAX_ID_LENGTH || id.chars().anyMatch(Character::isISOControl)) {
            throw new MalformedBodyException(
                    PART,
                    "a " + attribute + " has at most " + LocationInfo.MAX_ID_LENGTH
                            + " characters, and no control character");
        }
        return id;
    }

    private static int number(XmlElement element, int max) throws MalformedBodyException {
        return inRange(element, 0, max)
                .orElseThrow(() ->
                        new MalformedBodyException(PART, element.name() + " is not a whole number from 0 to " + max));
    }

    private static Optional<Integer> inRange(XmlElement element, int min, int max) {
        try {
            return Optional.of(Integer.parseInt(element.value())).filter(value -> value >= min && value <= max);
        } catch (NumberFormatException e) {
            return Optional.empty();
        }
    }

    private static XmlElement required(XmlElement parent, String name) throws MalformedBodyException {
        return parent.find(name).orElseThrow(() -> new MalformedBodyException(PART, "no " + name + " element"));
    }

    private static boolean isNamed(XmlElement element, String name) {
        return element.name().equalsIgnoreCase(name);
    }
}
