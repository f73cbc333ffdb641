package io.mcdata.security.internal.kms;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mcdata.codec.internal.SavedText;
import io.mcdata.security.internal.bytes.SecurityFault;
import java.io.IOException;
import java.io.StringReader;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** An element of a KMS or GKTP document, read with DTDs off. Names match in any namespace and letter case. */
public final class KmsXml {
    public static final String NAMESPACE = "urn:3gpp:ns:mcsecKMSInterface:1.0";
    public static final int MAX_SIZE = 1 << 20;
    private static final int MAX_DEPTH = 32;

    /** The code with which the JDK's parser starts its message about that depth. */
    private static final String TOO_DEEP = "JAXP00010006";

    private final Element element;

    private KmsXml(Element element) {
        this.element = element;
    }

    /** The parser's own words are left out of errors, because they can quote a key. */
    public static KmsXml parse(byte[] bytes) throws SecurityFault {
        if (bytes.length > MAX_SIZE) {
            throw new SecurityFault("larger than the limit of " + MAX_SIZE + " octets");
        }
        // Editors change the encoding and leave the declaration, so the bytes decide.
        String text = SavedText.strip(SavedText.unicode(bytes).orElseGet(() -> new String(bytes, ISO_8859_1)));
        try {
            DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            factory.setAttribute("jdk.xml.maxElementDepth", Integer.toString(MAX_DEPTH));
            DocumentBuilder builder = factory.newDocumentBuilder();
            builder.setErrorHandler(new DefaultHandler());
            return new KmsXml(
                    builder.parse(new InputSource(new StringReader(text))).getDocumentElement());
        } catch (SAXParseException e) {
            throw new SecurityFault((String.valueOf(e.getMessage()).startsWith(TOO_DEEP)
                            ? "nested deeper than the limit of " + MAX_DEPTH + " levels"
                            : "not well-formed XML without a DTD")
                    + ", at line " + e.getLineNumber());
        } catch (SAXException | IOException | ParserConfigurationException e) {
            throw new SecurityFault("not well-formed XML");
        }
    }

    /** Every element of that name, from this one down. */
    public List<KmsXml> all(String name) {
        NodeList nodes = element.getElementsByTagNameNS("*", "*");
        return Stream.concat(
                        Stream.of(element),
                        IntStream.range(0, nodes.getLength()).mapToObj(i -> (Element) nodes.item(i)))
                .filter(each -> name.equalsIgnoreCase(each.getLocalName()))
                .map(KmsXml::new)
                .toList();
    }

    /** The elements of that name directly below this one. */
    public List<KmsXml> children(String name) {
        return all(name).stream()
                .filter(each -> element.equals(each.element.getParentNode()))
                .toList();
    }

    public String text() {
        return SavedText.strip(element.getTextContent());
    }

    public Optional<String> text(String name) {
        return all(name).stream().findFirst().map(KmsXml::text).filter(text -> !text.isEmpty());
    }

    String attribute(String name) {
        return element.getAttribute(name).strip();
    }

    String required(String name) throws SecurityFault {
        return text(name).orElseThrow(() -> fault(name, "is missing"));
    }

    boolean isTrue(String name) {
        return text(name).filter(text -> text.matches("(?i)true|1")).isPresent();
    }

    long number(String name) throws SecurityFault {
        String digits = required(name);
        if (!digits.matches("\\d{1,10}")) {
            throw fault(name, "is not a number");
        }
        return Long.parseLong(digits);
    }

    byte[] hex(String name) throws SecurityFault {
        if (all(name).stream().anyMatch(key -> !key.all("CipherValue").isEmpty())) {
            throw fault(name, "is encrypted under a transport key, which is not supported");
        }
        try {
            return HexFormat.of().parseHex(required(name).replaceAll("[\\s\\h]", ""));
        } catch (IllegalArgumentException e) {
            throw fault(name, "is not hex");
        }
    }

    Validity validity() throws SecurityFault {
        return new Validity(time("ValidFrom", Instant.MIN), time("ValidTo", Instant.MAX));
    }

    private Instant time(String name, Instant absent) throws SecurityFault {
        return time(name, text(name)).orElse(absent);
    }

    /** The time in an attribute, if the element has that attribute. */
    public Optional<Instant> timeAttribute(String name) throws SecurityFault {
        return time(name, Optional.of(attribute(name)).filter(text -> !text.isEmpty()));
    }

    /** A time is in UTC unless it says otherwise. */
    private Optional<Instant> time(String name, Optional<String> value) throws SecurityFault {
        try {
            return value.map(text -> Instant.from(
                    DateTimeFormatter.ISO_DATE_TIME.withZone(ZoneOffset.UTC).parse(text)));
        } catch (DateTimeException e) {
            throw fault(name, "is not a time such as 2026-01-31T00:00:00Z");
        }
    }

    SecurityFault fault(String name, String why) {
        return new SecurityFault(element.getLocalName() + ": " + name + " " + why);
    }

    /** For the documents that we write. */
    public static String element(String name, Object value) {
        return "<" + name + ">"
                + value.toString().replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;") + "</" + name + ">";
    }
}
