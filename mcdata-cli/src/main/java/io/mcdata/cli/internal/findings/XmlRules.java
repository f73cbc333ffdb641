package io.mcdata.cli.internal.findings;

import io.mcdata.cli.internal.procedure.XmlPart;
import io.mcdata.codec.internal.xml.MalformedXmlException;
import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.codec.internal.xml.XmlReader;
import io.mcdata.mime.Body;
import java.util.List;

/** Finds the faults in XML parts that the client tolerates and other products may not. */
public final class XmlRules {
    private static final List<String> SEQUENCE = List.of(
            "mcdata-access-token",
            "request-type",
            "mcdata-request-uri",
            "mcdata-calling-user-id",
            "mcdata-called-party-id",
            "mcdata-calling-group-id",
            "alert-ind",
            "originated-by",
            "mcdata-client-id");

    /** Checks a part that the client can read. A part in UTF-16 is not checked. */
    public void check(Body part, String place, Findings findings) {
        String xml = part.content().toUtf8().replace("\uFEFF", "").trim();
        if (!xml.startsWith("<") || xml.contains("\0") || xml.contains("<!DOCTYPE")) {
            return;
        }
        findings.addIf(!xml.startsWith("<?xml"), Rule.XML_DECLARATION, place, "it has no XML declaration");
        try {
            XmlElement root = XmlReader.readPart(part.content()).children().get(0);
            XmlPart.of(part).ifPresent(kind -> checkDocument(kind, root, place, findings));
            switch (part.mediaType()) {
                case Body.RESOURCE_LISTS -> {
                    checkRoot(root, "resource-lists", "urn:ietf:params:xml:ns:resource-lists", place, findings);
                    findings.addIf(
                            xml.contains("copyControl"),
                            Rule.COPY_CONTROL,
                            place,
                            "an entry has copyControl, which MCData does not use");
                }
                case Body.PIDF ->
                    findings.addIf(
                            xml.indexOf("p-id") >= 0 && xml.indexOf("p-id") < xml.indexOf("<tuple"),
                            Rule.PIDF_ORDER,
                            place,
                            "the correlator stands before the tuple");
                default -> {}
            }
        } catch (MalformedXmlException e) {
            findings.add(Rule.MALFORMED_BODY, place, "it is not well-formed XML");
        }
    }

    private static void checkDocument(XmlPart kind, XmlElement root, String place, Findings findings) {
        checkRoot(root, kind.rootName, kind.namespace, place, findings);
        switch (kind) {
            case INFO -> {
                checkOrder(root, place, findings);
                checkWrappers(root, place, findings);
                ProcedureRules.indicatorValues(root, place, findings);
            }
            case LOCATION -> LocationRules.check(root, place, findings);
            case REGROUP -> ProcedureRules.regroup(root, place, findings);
            default -> {}
        }
    }

    private static void checkRoot(XmlElement root, String name, String namespace, String place, Findings findings) {
        findings.addIf(
                !root.name().equals(name), Rule.XML_ROOT, place, "the root must be " + name + ", not " + root.name());
        findings.addIf(
                !namespace.equals(root.namespace()),
                Rule.XML_NAMESPACE,
                place,
                "the namespace must be " + namespace + ", not "
                        + (root.namespace().isEmpty() ? "none" : root.namespace()));
        findings.addIf(
                !root.prefix().isEmpty(),
                Rule.XML_PREFIX,
                place,
                "the elements have a prefix, and some servers search for them as text");
    }

    /** Checks the children of mcdata-Params. Only the order of the first nine is known from the schema itself. */
    private static void checkOrder(XmlElement root, String place, Findings findings) {
        List<String> names = root.children().stream()
                .flatMap(parameters -> parameters.children().stream())
                .map(XmlElement::name)
                .filter(SEQUENCE::contains)
                .toList();
        for (int i = 1; i < names.size(); i++) {
            findings.addIf(
                    SEQUENCE.indexOf(names.get(i)) < SEQUENCE.indexOf(names.get(i - 1)),
                    Rule.XML_ORDER,
                    place,
                    names.get(i) + " must come before " + names.get(i - 1));
        }
    }

    private static void checkWrappers(XmlElement parent, String place, Findings findings) {
        for (XmlElement element : parent.children()) {
            String name = element.name();
            findings.addIf(
                    SEQUENCE.contains(name)
                            && !name.equals("request-type")
                            && !element.text().isBlank(),
                    Rule.XML_WRAPPER,
                    place,
                    "the value of " + name + " must be inside mcdataURI, mcdataString or mcdataBoolean");
            checkWrappers(element, place, findings);
        }
    }
}
