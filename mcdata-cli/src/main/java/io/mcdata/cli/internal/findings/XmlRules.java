package io.mcdata.cli.internal.findings;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.mime.Body;
import java.io.StringReader;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** The rules for the XML parts, which our own reader is too lenient to notice. */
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

    private final XMLInputFactory factory = XMLInputFactory.newDefaultFactory();

    public XmlRules() {
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_COALESCING, true);
    }

    /** For a part that has been read without a fault. */
    public void check(Body part, String place, Findings findings) {
        String xml = part.content().toUtf8().replace("\uFEFF", "").trim();
        if (!xml.startsWith("<") || xml.contains("\0") || xml.contains("<!DOCTYPE")) {
            return;
        }
        findings.addIf(!xml.startsWith("<?xml"), Rule.XML_DECLARATION, place, "it has no XML declaration");
        try {
            XMLStreamReader reader = factory.createXMLStreamReader(new StringReader(xml));
            while (!reader.isStartElement()) {
                reader.next();
            }
            switch (part.mediaType()) {
                case Body.MCDATA_INFO -> {
                    root(reader, "mcdatainfo", "urn:3gpp:ns:mcdataInfo:1.0", place, findings);
                    info(reader, place, findings);
                }
                case Body.RESOURCE_LISTS -> {
                    root(reader, "resource-lists", "urn:ietf:params:xml:ns:resource-lists", place, findings);
                    findings.addIf(
                            xml.contains("copyControl"),
                            Rule.COPY_CONTROL,
                            place,
                            "an entry has copyControl, which MCData does not use");
                }
                default ->
                    findings.addIf(
                            xml.indexOf("p-id") >= 0 && xml.indexOf("p-id") < xml.indexOf("<tuple"),
                            Rule.PIDF_ORDER,
                            place,
                            "the correlator stands before the tuple");
            }
        } catch (XMLStreamException e) {
            findings.add(Rule.MALFORMED_BODY, place, "it is not well-formed XML");
        }
    }

    private static void root(XMLStreamReader reader, String name, String namespace, String place, Findings findings) {
        findings.addIf(
                !reader.getLocalName().equals(name),
                Rule.XML_ROOT,
                place,
                "the root must be " + name + ", not " + reader.getLocalName());
        findings.addIf(
                !namespace.equals(reader.getNamespaceURI()),
                Rule.XML_NAMESPACE,
                place,
                "the namespace must be " + namespace + ", not " + requireNonNullElse(reader.getNamespaceURI(), "none"));
        findings.addIf(
                !requireNonNullElse(reader.getPrefix(), "").isEmpty(),
                Rule.XML_PREFIX,
                place,
                "the elements have a prefix, and some servers search for them as text");
    }

    /** Only the order of the first nine is known from the schema itself. */
    private static void info(XMLStreamReader reader, String place, Findings findings) throws XMLStreamException {
        Deque<String> open = new ArrayDeque<>(List.of(""));
        String latest = SEQUENCE.get(0);
        while (!open.isEmpty()) {
            int event = reader.next();
            if (event == XMLStreamConstants.START_ELEMENT) {
                String name = reader.getLocalName();
                if (open.size() == 2 && SEQUENCE.contains(name)) {
                    findings.addIf(
                            SEQUENCE.indexOf(name) < SEQUENCE.indexOf(latest),
                            Rule.XML_ORDER,
                            place,
                            name + " must come before " + latest);
                    latest = name;
                }
                open.push(name);
            } else if (event == XMLStreamConstants.END_ELEMENT) {
                open.pop();
            } else if (event == XMLStreamConstants.CHARACTERS && !reader.isWhiteSpace()) {
                String name = open.element();
                findings.addIf(
                        SEQUENCE.contains(name) && !name.equals("request-type"),
                        Rule.XML_WRAPPER,
                        place,
                        "the value of " + name + " must be inside mcdataURI, mcdataString or mcdataBoolean");
            }
        }
    }
}
