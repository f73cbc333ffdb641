package io.mcdata.mime.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.mime.Body;
import java.io.StringWriter;
import java.util.regex.Pattern;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Writes a document through StAX in one default namespace, since some servers find elements by string search. */
public final class XmlWriter {
    /** Writes what lies inside the root element. */
    public interface Content {
        void write(XMLStreamWriter xml) throws XMLStreamException;
    }

    private static final Pattern FORBIDDEN_CONTROL = Pattern.compile("[\\x00-\\x08\\x0B\\x0C\\x0E-\\x1F]");

    private XmlWriter() {}

    public static Body document(String contentType, String root, String namespace, Content content) {
        StringWriter out = new StringWriter(400);
        try {
            XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(out);
            xml.writeStartDocument("UTF-8", "1.0");
            xml.writeStartElement(root);
            xml.writeDefaultNamespace(namespace);
            content.write(xml);
            xml.writeEndDocument();
            xml.close();
        } catch (XMLStreamException e) {
            throw new IllegalStateException("writing to memory failed", e);
        }
        return Body.of(contentType, out.toString().getBytes(UTF_8));
    }

    /** Replaces the control characters that a received XML 1.1 document may hold, and XML 1.0 may not. */
    public static String writable(String text) {
        return FORBIDDEN_CONTROL.matcher(text).replaceAll("\uFFFD");
    }

    /** Refuses text that XML 1.0 forbids or would change, because StAX escapes only markup. */
    public static String checked(String what, String text) {
        if (text.codePoints().anyMatch(c -> c < 0x20 || (c >= 0xD800 && c <= 0xDFFF) || c == 0xFFFE || c == 0xFFFF)) {
            throw new IllegalArgumentException(what + " holds a character that XML cannot carry");
        }
        return text;
    }
}
