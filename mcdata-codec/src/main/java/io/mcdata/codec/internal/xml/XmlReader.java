package io.mcdata.codec.internal.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.codec.Octets;
import io.mcdata.codec.internal.SavedText;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * Reads untrusted XML into a tree, through StAX. DTDs are refused, and size and depth are limited. Each method returns
 * a nameless element whose one child is the document's root.
 */
public final class XmlReader {
    public static final int MAX_PART_SIZE = 256 * 1024;
    public static final int MAX_FILE_SIZE = 1024 * 1024;
    public static final int MAX_DEPTH = 32;

    private static final Pattern DECLARED_ENCODING =
            Pattern.compile("^\\s*+<\\?xml[^>]*?encoding\\s*+=\\s*+[\"']([\\w.:-]++)[\"']");

    /** Making the JDK's reader costs three times as much as reading a document, so each thread keeps one. */
    private static final ThreadLocal<Parser> PARSER = ThreadLocal.withInitial(Parser::new);

    /** The factory reuses a reader only after the reader was closed. A reader that has failed is never closed. */
    private static final class Parser {
        final XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        int characters;

        Parser() {
            factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
            factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
            if (factory.isPropertySupported("reuse-instance")) {
                factory.setProperty("reuse-instance", true);
            }
        }
    }

    private XmlReader() {}

    /** Reads a document that a peer sent in a SIP body, in the encoding that the document marks or declares. */
    public static XmlElement readPart(Octets content) throws MalformedXmlException {
        return read(content, MAX_PART_SIZE);
    }

    /** Reads a document of at most that many octets from a server, in the encoding that it marks or declares. */
    public static XmlElement read(Octets content, int limit) throws MalformedXmlException {
        checkSize(content.length(), limit);
        return parse(decodePart(content.toByteArray()));
    }

    /** Reads a document that a person may have saved. Editors change the encoding and leave the declaration. */
    public static XmlElement readFile(byte[] bytes) throws MalformedXmlException {
        checkSize(bytes.length, MAX_FILE_SIZE);
        return parse(decodeFile(bytes));
    }

    /** Returns the characters that {@link #readFile} parses. */
    public static String decodeFile(byte[] bytes) {
        return SavedText.strip(SavedText.unicode(bytes).orElseGet(() -> new String(bytes, ISO_8859_1)));
    }

    private static void checkSize(int size, int limit) throws MalformedXmlException {
        if (size > limit) {
            throw new MalformedXmlException("larger than the limit of " + limit + " octets");
        }
    }

    private static XmlElement parse(String xml) throws MalformedXmlException {
        if (xml.contains("<!DOCTYPE")) {
            // Checked here because the JDK's scanner, even with DTDs off, prints to stderr when a DTD is malformed.
            throw new MalformedXmlException("a DTD is not allowed");
        }
        try {
            Parser parser = PARSER.get();
            XMLStreamReader reader = parser.factory.createXMLStreamReader(new StringReader(xml));
            parser.characters += xml.length();
            // The reader's table of names only grows, and an XML 1.1 document changes the reader for good.
            if (parser.characters > MAX_PART_SIZE || "1.1".equals(reader.getVersion())) {
                PARSER.remove();
            }
            XmlElement document = readTree(reader);
            reader.close();
            return document;
        } catch (XMLStreamException e) {
            String place = e.getLocation() == null
                    ? ""
                    : " at line " + e.getLocation().getLineNumber() + ", column "
                            + e.getLocation().getColumnNumber();
            throw new MalformedXmlException("not well-formed XML" + place);
        }
    }

    private static XmlElement readTree(XMLStreamReader reader) throws XMLStreamException, MalformedXmlException {
        Deque<XmlElement> open = new ArrayDeque<>(List.of(new XmlElement("", "", "", List.of())));
        while (reader.hasNext()) {
            int event = reader.next();
            if (event == XMLStreamConstants.START_ELEMENT) {
                if (open.size() > MAX_DEPTH) {
                    throw new MalformedXmlException("nested deeper than the limit of " + MAX_DEPTH + " levels");
                }
                XmlElement element = startElement(reader);
                open.getFirst().addChild(element);
                open.push(element);
            } else if (event == XMLStreamConstants.END_ELEMENT) {
                open.pop();
            } else if (event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA) {
                open.getFirst().addText(reader.getText());
            }
        }
        return open.getFirst();
    }

    private static XmlElement startElement(XMLStreamReader reader) {
        List<XmlElement.Attribute> attributes = new ArrayList<>();
        for (int i = 0; i < reader.getAttributeCount(); i++) {
            attributes.add(new XmlElement.Attribute(
                    requireNonNullElse(reader.getAttributeNamespace(i), ""),
                    reader.getAttributeLocalName(i),
                    reader.getAttributeValue(i)));
        }
        return new XmlElement(
                requireNonNullElse(reader.getNamespaceURI(), ""),
                requireNonNullElse(reader.getPrefix(), ""),
                reader.getLocalName(),
                attributes);
    }

    /**
     * Returns the characters that {@link #readPart} parses, decoded as XML 1.0 appendix F says. The JDK's parser would
     * print to stderr when it met a bad byte.
     */
    public static String decodePart(byte[] bytes) throws MalformedXmlException {
        String start = new String(bytes, 0, Math.min(bytes.length, 200), ISO_8859_1);
        Matcher declared = DECLARED_ENCODING.matcher(start);
        try {
            Charset charset = UTF_8;
            if (start.startsWith("\u00FE\u00FF") || start.startsWith("\0<")) {
                charset = UTF_16BE;
            } else if (start.startsWith("\u00FF\u00FE") || start.startsWith("<\0")) {
                charset = UTF_16LE;
            } else if (declared.find() && !declared.group(1).regionMatches(true, 0, "UTF", 0, 3)) {
                charset = Charset.forName(declared.group(1));
            }
            String xml = charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
            // trim() also drops the NUL that C peers leave at the end.
            return (xml.startsWith("\uFEFF") ? xml.substring(1) : xml).trim();
        } catch (CharacterCodingException | IllegalArgumentException e) {
            throw new MalformedXmlException("the text is not in a known encoding");
        }
    }
}
