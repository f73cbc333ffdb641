package io.mcdata.mime.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.mime.Body;
import java.io.StringWriter;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Writes a document through StAX in one default namespace, since some servers find elements by string search. */
final class XmlWriter {
    /** Writes what lies inside the root element. */
    interface Content {
        void write(XMLStreamWriter xml) throws XMLStreamException;
    }

    private XmlWriter() {}

    static Body document(String contentType, String root, String namespace, Content content) {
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

    /** StAX escapes markup, but passes on characters that XML 1.0 forbids or would change. */
    static String checked(String what, String text) {
        if (text.codePoints().anyMatch(c -> c < 0x20 || (c >= 0xD800 && c <= 0xDFFF) || c == 0xFFFE || c == 0xFFFF)) {
            throw new IllegalArgumentException(what + " holds a character that XML cannot carry");
        }
        return text;
    }
}
