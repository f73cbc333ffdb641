package io.mcdata.security.internal.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.codec.Octets;
import io.mcdata.codec.internal.xml.MalformedXmlException;
import io.mcdata.codec.internal.xml.XmlReader;
import io.mcdata.security.internal.bytes.SecurityFault;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Attr;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * Reads untrusted XML into a DOM, which signatures need, and writes a DOM out again. {@link XmlReader} sees each
 * document first, so its limits on size and depth and its refusal of DTDs hold here too.
 */
final class Dom {
    private static final DocumentBuilderFactory FACTORY = hardenedFactory();

    private Dom() {}

    private static DocumentBuilderFactory hardenedFactory() {
        DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
        try {
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            factory.setFeature("http://apache.org/xml/features/dom/defer-node-expansion", false);
        } catch (ParserConfigurationException e) {
            throw new IllegalStateException("this JVM's XML parser cannot be hardened", e);
        }
        return factory;
    }

    /** Reads a part of a SIP body. */
    static Document parsePart(byte[] bytes) throws SecurityFault {
        try {
            XmlReader.readPart(Octets.copyOf(bytes));
            return parse(XmlReader.decodePart(bytes));
        } catch (MalformedXmlException e) {
            throw new SecurityFault(String.valueOf(e.getMessage()));
        }
    }

    /** Reads a KMS message, which a person may have saved. */
    static Document parseFile(byte[] bytes) throws SecurityFault {
        try {
            XmlReader.readFile(bytes);
            return parse(XmlReader.decodeFile(bytes));
        } catch (MalformedXmlException e) {
            throw new SecurityFault(String.valueOf(e.getMessage()));
        }
    }

    private static Document parse(String xml) throws SecurityFault {
        try {
            return newBuilder().parse(new InputSource(new StringReader(xml)));
        } catch (SAXException | IOException e) {
            throw new SecurityFault("not well-formed XML");
        }
    }

    static DocumentBuilder newBuilder() {
        try {
            DocumentBuilder builder;
            synchronized (FACTORY) {
                builder = FACTORY.newDocumentBuilder();
            }
            // Without a handler the parser prints each error to stderr.
            builder.setErrorHandler(new DefaultHandler());
            return builder;
        } catch (ParserConfigurationException e) {
            throw new IllegalStateException("this JVM lacks an XML parser", e);
        }
    }

    /** Returns the element and every element below it, in document order. */
    static List<Element> elements(Element top) {
        List<Element> found = new ArrayList<>();
        collect(top, found);
        return found;
    }

    private static void collect(Element element, List<Element> found) {
        found.add(element);
        for (Node child = element.getFirstChild(); child != null; child = child.getNextSibling()) {
            if (child instanceof Element inner) {
                collect(inner, found);
            }
        }
    }

    /** Returns the elements of that name from the top down. Letter case and namespace do not count. */
    static List<Element> named(Element top, String name) {
        return elements(top).stream()
                .filter(element -> name.equalsIgnoreCase(element.getLocalName()))
                .toList();
    }

    /** Returns the text of the first element of that name, or the empty string. */
    static String text(Element top, String name) {
        return named(top, name).stream()
                .findFirst()
                .map(element -> element.getTextContent().strip())
                .orElse("");
    }

    static List<Attr> attributes(Element element) {
        NamedNodeMap map = element.getAttributes();
        return IntStream.range(0, map.getLength())
                .mapToObj(i -> (Attr) map.item(i))
                .toList();
    }

    /** Returns the namespace declarations that are in force at a node, by the name of the declaring attribute. */
    static Map<String, String> declarationsAt(Node node) {
        Map<String, String> declarations = new LinkedHashMap<>();
        for (Node at = node; at instanceof Element element; at = at.getParentNode()) {
            for (Attr attribute : attributes(element)) {
                if (XMLConstants.XMLNS_ATTRIBUTE_NS_URI.equals(attribute.getNamespaceURI())) {
                    declarations.putIfAbsent(attribute.getName(), attribute.getValue());
                }
            }
        }
        return declarations;
    }

    /** Writes an element as a document in UTF-8. */
    static byte[] toBytes(Element root) {
        StringBuilder out = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
        write(root, out);
        return out.toString().getBytes(UTF_8);
    }

    /**
     * Writes an element's content with only the namespace declarations that the content itself has, as the plaintext of
     * XML encryption needs. The JDK's serialisers would add the inherited declarations.
     */
    static StringBuilder writeContent(Element element, StringBuilder out) {
        for (Node child = element.getFirstChild(); child != null; child = child.getNextSibling()) {
            if (child instanceof Element inner) {
                write(inner, out);
            } else if (child instanceof org.w3c.dom.Text text) {
                escape(text.getData(), false, out);
            } else if (child.getNodeType() == Node.PROCESSING_INSTRUCTION_NODE) {
                out.append("<?")
                        .append(child.getNodeName())
                        .append(' ')
                        .append(child.getNodeValue())
                        .append("?>");
            }
        }
        return out;
    }

    private static void write(Element element, StringBuilder out) {
        out.append('<').append(element.getTagName());
        attributes(element).forEach(attribute -> writeAttribute(attribute.getName(), attribute.getValue(), out));
        if (element.hasChildNodes()) {
            writeContent(element, out.append('>'))
                    .append("</")
                    .append(element.getTagName())
                    .append('>');
        } else {
            out.append("/>");
        }
    }

    static void writeAttribute(String name, String value, StringBuilder out) {
        out.append(' ').append(name).append("=\"");
        escape(value, true, out);
        out.append('"');
    }

    private static void escape(String text, boolean inAttribute, StringBuilder out) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            switch (c) {
                case '&' -> out.append("&amp;");
                case '<' -> out.append("&lt;");
                case '>' -> out.append("&gt;");
                case '\r' -> out.append("&#13;");
                case '"' -> out.append(inAttribute ? "&quot;" : "\"");
                case '\n', '\t' -> out.append(inAttribute ? "&#" + (int) c + ";" : String.valueOf(c));
                default -> out.append(c);
            }
        }
    }
}
