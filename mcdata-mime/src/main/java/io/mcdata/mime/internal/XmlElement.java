package io.mcdata.mime.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * A small XML tree, read through StAX with DTDs off. Names are matched without namespace or letter case, because peers
 * differ in both.
 */
final class XmlElement {
    static final int MAX_SIZE = 256 * 1024;
    static final int MAX_DEPTH = 32;

    private static final Pattern DECLARED_ENCODING =
            Pattern.compile("^\\s*+<\\?xml[^>]*?encoding\\s*+=\\s*+[\"']([\\w.:-]++)[\"']");

    /** Making the JDK's reader costs three times as much as reading a document, so each thread keeps one. */
    private static final ThreadLocal<Parser> PARSER = ThreadLocal.withInitial(Parser::new);

    /** The factory uses a reader again only if that was closed, as one that has failed is not. */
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

    private final String name;
    private final Map<String, String> attributes = new HashMap<>();
    private final List<XmlElement> children = new ArrayList<>();
    private final StringBuilder text = new StringBuilder();

    private XmlElement(String name) {
        this.name = name;
    }

    /** Returns a nameless element whose one child is the document's root. */
    static XmlElement parse(Body body, String what) throws MalformedBodyException {
        if (body.content().length() > MAX_SIZE) {
            throw new MalformedBodyException(what + ": larger than the limit of " + MAX_SIZE + " octets");
        }

        String xml = decode(body.content().toByteArray(), what);
        if (xml.contains("<!DOCTYPE")) {
            // Checked here because the JDK's scanner, even with DTDs off, prints to stderr when one is malformed.
            throw new MalformedBodyException(what + ": a DTD is not allowed");
        }
        try {
            Parser parser = PARSER.get();
            XMLStreamReader reader = parser.factory.createXMLStreamReader(new StringReader(xml));
            parser.characters += xml.length();
            // Its table of names only grows, and XML 1.1 changes it for good.
            if (parser.characters > MAX_SIZE || "1.1".equals(reader.getVersion())) {
                PARSER.remove();
            }
            XmlElement document = read(reader, what);
            reader.close();
            return document;
        } catch (XMLStreamException e) {
            String place = e.getLocation() == null
                    ? ""
                    : " at line " + e.getLocation().getLineNumber() + ", column "
                            + e.getLocation().getColumnNumber();
            throw new MalformedBodyException(what + ": not well-formed XML" + place);
        }
    }

    private static XmlElement read(XMLStreamReader reader, String what)
            throws XMLStreamException, MalformedBodyException {
        Deque<XmlElement> open = new ArrayDeque<>(List.of(new XmlElement("")));
        while (reader.hasNext()) {
            int event = reader.next();
            if (event == XMLStreamConstants.START_ELEMENT) {
                if (open.size() > MAX_DEPTH) {
                    throw new MalformedBodyException(what + ": nested deeper than the limit of " + MAX_DEPTH);
                }
                XmlElement element = new XmlElement(reader.getLocalName());
                for (int i = 0; i < reader.getAttributeCount(); i++) {
                    element.attributes.put(
                            reader.getAttributeLocalName(i).toLowerCase(Locale.ROOT), reader.getAttributeValue(i));
                }
                open.getFirst().children.add(element);
                open.push(element);
            } else if (event == XMLStreamConstants.END_ELEMENT) {
                open.pop();
            } else if (event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA) {
                open.getFirst().text.append(reader.getText());
            }
        }
        return open.getFirst();
    }

    /** Done here (XML 1.0 appendix F) because the JDK's parser prints to stderr when it meets a bad byte. */
    private static String decode(byte[] bytes, String what) throws MalformedBodyException {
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
            throw new MalformedBodyException(what + ": the text is not in a known encoding");
        }
    }

    /** Every element of that name below this one, in document order. */
    List<XmlElement> findAll(String wanted) {
        List<XmlElement> found = new ArrayList<>();
        collect(wanted, found);
        return found;
    }

    private void collect(String wanted, List<XmlElement> found) {
        for (XmlElement child : children) {
            if (child.name.equalsIgnoreCase(wanted)) {
                found.add(child);
            }
            child.collect(wanted, found);
        }
    }

    Optional<XmlElement> find(String wanted) {
        for (XmlElement child : children) {
            Optional<XmlElement> found = child.name.equalsIgnoreCase(wanted) ? Optional.of(child) : child.find(wanted);
            if (found.isPresent()) {
                return found;
            }
        }
        return Optional.empty();
    }

    /** Whether the test holds for this element or for any element below it. */
    boolean anyMatch(Predicate<XmlElement> test) {
        return test.test(this) || children.stream().anyMatch(child -> child.anyMatch(test));
    }

    String name() {
        return name;
    }

    Collection<String> attributeValues() {
        return attributes.values();
    }

    Optional<String> attribute(String lowerCaseName) {
        return Optional.ofNullable(attributes.get(lowerCaseName)).map(String::strip);
    }

    /** The element's own text, or else that of its first child, which is how Annex D.1 wraps values. */
    String value() {
        String own = text.toString().strip();
        return own.isEmpty() && !children.isEmpty() ? children.get(0).value() : own;
    }
}
