package io.mcdata.cli.internal.findings;

import io.mcdata.cli.internal.procedure.LocationNumber;
import io.mcdata.cli.internal.procedure.XmlPart;
import io.mcdata.codec.internal.xml.XmlElement;
import java.util.List;
import java.util.stream.Stream;

/** The rules for a location document (TS 24.282 Annex D.4). */
final class LocationRules {
    private static final List<String> TRIGGERS = List.of(
            "PeriodicReport",
            "TravelledDistance",
            "InitialLogOn",
            "LocationConfigurationReceived",
            "GroupCallNonEmergency",
            "PrivateCallNonEmergency");

    private LocationRules() {}

    static void check(XmlElement root, String place, Findings findings) {
        findings.addIf(
                Stream.of("Configuration", "Request", "Report")
                        .allMatch(name -> root.find(name).isEmpty()),
                Rule.LOCATION_CONTENT,
                place,
                "the document has no Configuration, Request or Report");
        root.findAll("Request").forEach(request -> requireAttribute(request, "RequestId", place, findings));
        root.findAll("Report").forEach(report -> report(report, place, findings));
        root.find("Configuration")
                .ifPresent(configuration -> TRIGGERS.stream()
                        .flatMap(name -> configuration.findAll(name).stream())
                        .forEach(trigger -> requireAttribute(trigger, "TriggerId", place, findings)));
        for (LocationNumber number : LocationNumber.values()) {
            findings.addIf(
                    root.findAll(number.xmlName).stream()
                            .anyMatch(element -> !XmlPart.isEncrypted(element)
                                    && number.read(element).isEmpty()),
                    Rule.COORDINATE,
                    place,
                    number.xmlName + " must be a whole number from " + number.min + " to " + number.max);
        }
    }

    private static void requireAttribute(XmlElement element, String name, String place, Findings findings) {
        findings.addIf(
                element.attributes().stream().noneMatch(each -> each.name().equals(name)),
                Rule.LOCATION_CONTENT,
                place,
                element.name() + " needs the attribute " + name + ", in this spelling");
    }

    private static void report(XmlElement report, String place, Findings findings) {
        findings.addIf(
                !report.attribute("ReportType").orElse("").matches("Emergency|NonEmergency"),
                Rule.REPORT_TYPE,
                place,
                "a Report needs a ReportType of Emergency or NonEmergency");
        findings.addIf(
                report.find("CurrentLocation").isEmpty(),
                Rule.LOCATION_CONTENT,
                place,
                "a Report needs a CurrentLocation, which may be empty");
        for (XmlElement point : report.findAll("CurrentCoordinate")) {
            List<String> names = point.children().stream()
                    .map(XmlElement::name)
                    .filter(name -> name.equals("longitude") || name.equals("latitude"))
                    .toList();
            findings.addIf(
                    names.size() < 2 && !XmlPart.isEncrypted(point),
                    Rule.COORDINATE,
                    place,
                    "CurrentCoordinate needs both longitude and latitude");
            findings.addIf(
                    names.equals(List.of("latitude", "longitude")),
                    Rule.XML_ORDER,
                    place,
                    "longitude must come before latitude");
        }
    }
}
