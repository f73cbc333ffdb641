package io.mcdata.mime.internal;

import io.mcdata.codec.internal.xml.XmlElement;
import java.util.List;
import javax.xml.XMLConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** An XML element that we do not interpret, kept so that it can be written again with the same meaning. */
record KeptElement(
        String namespace, String name, List<XmlElement.Attribute> attributes, String text, List<KeptElement> children) {

    /** Copies an element. Whatever is in the namespace that the peer gave its document moves to our namespace. */
    static KeptElement of(XmlElement element, String peersNamespace, String ourNamespace) {
        return new KeptElement(
                element.namespace().equals(peersNamespace) ? ourNamespace : element.namespace(),
                element.name(),
                element.attributes(),
                element.children().isEmpty() ? element.text() : element.text().strip(),
                element.children().stream()
                        .map(child -> of(child, peersNamespace, ourNamespace))
                        .toList());
    }

    /** The element's own text, or else that of its first child, which is how Annex D.1 wraps values. */
    String value() {
        return text.isEmpty() && !children.isEmpty() ? children.get(0).value() : text.strip();
    }

    /** Declarations are written as plain attributes, so that the writer keeps no table of prefixes. */
    void write(XMLStreamWriter xml, String parentsNamespace) throws XMLStreamException {
        xml.writeStartElement(name);
        if (!namespace.equals(parentsNamespace)) {
            xml.writeAttribute("xmlns", XmlWriter.writable(namespace));
        }
        for (int i = 0; i < attributes.size(); i++) {
            XmlElement.Attribute attribute = attributes.get(i);
            String prefix = "";
            if (attribute.namespace().equals(XMLConstants.XMLNS_ATTRIBUTE_NS_URI)) {
                // The JDK's reader lists the declarations of an XML 1.1 document among the attributes.
                continue;
            } else if (attribute.namespace().equals(XMLConstants.XML_NS_URI)) {
                prefix = "xml:";
            } else if (!attribute.namespace().isEmpty()) {
                prefix = "n" + i + ":";
                xml.writeAttribute("xmlns:n" + i, XmlWriter.writable(attribute.namespace()));
            }
            xml.writeAttribute(prefix + attribute.name(), XmlWriter.writable(attribute.value()));
        }
        xml.writeCharacters(XmlWriter.writable(text));
        for (KeptElement child : children) {
            child.write(xml, namespace);
        }
        xml.writeEndElement();
    }
}
