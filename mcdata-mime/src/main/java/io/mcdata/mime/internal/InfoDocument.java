package io.mcdata.mime.internal;

import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.jspecify.annotations.Nullable;

/** Reads, holds and writes the content of an mcdata-info document. It is mutable, and {@code McDataInfo} copies it. */
public final class InfoDocument {
    private static final String NAMESPACE = "urn:3gpp:ns:mcdataInfo:1.0";
    private static final String PART_NAME = "mcdata-info";

    /** Where an unknown element lies, in the order of writing. */
    private enum Parent {
        PARAMS,
        ANY_EXT,
        ROOT
    }

    private record Unknown(Parent parent, KeptElement element) {}

    private final Map<InfoElement, String> values = new EnumMap<>(InfoElement.class);
    private final Map<InfoElement, KeptElement> encrypted = new EnumMap<>(InfoElement.class);
    private final List<Unknown> unknown = new ArrayList<>();

    /** Reads elements in any order and namespace, wrapped or not. Of a repeated known element, the first counts. */
    public static InfoDocument parse(Body body) throws MalformedBodyException {
        XmlElement root = XmlBodies.parse(body, PART_NAME)
                .find("mcdatainfo")
                .orElseThrow(() -> new MalformedBodyException(PART_NAME, "no mcdatainfo element"));
        InfoDocument document = new InfoDocument();
        document.readChildren(root, Parent.ROOT, root.namespace(), EnumSet.noneOf(InfoElement.class));
        document.unknown.sort(Comparator.comparing(Unknown::parent));
        return document;
    }

    private void readChildren(XmlElement element, Parent parent, String peersNamespace, Set<InfoElement> seen) {
        for (XmlElement child : element.children()) {
            InfoElement known = InfoElement.named(child.name()).orElse(null);
            if (known != null) {
                if (seen.add(known)) {
                    readKnown(known, child, peersNamespace);
                }
            } else if (child.name().equalsIgnoreCase("mcdata-Params")) {
                readChildren(child, Parent.PARAMS, peersNamespace, seen);
            } else if (parent == Parent.PARAMS && child.name().equalsIgnoreCase("anyExt")) {
                readChildren(child, Parent.ANY_EXT, peersNamespace, seen);
            } else if (child.anyMatch(inner -> InfoElement.named(inner.name()).isPresent())) {
                // The peer has put known elements into a container of its own.
                readChildren(child, parent, peersNamespace, seen);
            } else {
                unknown.add(new Unknown(parent, KeptElement.of(child, peersNamespace, NAMESPACE)));
            }
        }
    }

    private void readKnown(InfoElement known, XmlElement element, String peersNamespace) {
        String value = element.value();
        if (element.attribute("type").orElse("").equalsIgnoreCase("Encrypted")) {
            encrypted.put(known, KeptElement.of(element, peersNamespace, NAMESPACE));
        } else if (!value.isEmpty()) {
            values.put(known, value);
        }
    }

    public InfoDocument copy() {
        InfoDocument copy = new InfoDocument();
        copy.values.putAll(values);
        copy.encrypted.putAll(encrypted);
        copy.unknown.addAll(unknown);
        return copy;
    }

    public Optional<String> get(InfoElement element) {
        return Optional.ofNullable(values.get(element));
    }

    /** Replaces an element, whether encrypted or not. Null removes the element. */
    public void set(InfoElement element, @Nullable String value) {
        if (value == null) {
            values.remove(element);
        } else {
            values.put(element, XmlWriter.checked(element.xmlName, value));
        }
        encrypted.remove(element);
    }

    /** The text of each clear element by its name: the known elements in the schema's order, and then the others. */
    public Map<String, String> textByName() {
        Map<String, String> texts = new LinkedHashMap<>();
        values.forEach((element, value) -> texts.put(element.xmlName, value));
        for (Unknown each : unknown) {
            if (!isEncrypted(each.element)) {
                texts.putIfAbsent(each.element.name(), each.element.value());
            }
        }
        return Collections.unmodifiableMap(texts);
    }

    private static boolean isEncrypted(KeptElement element) {
        return element.name().equalsIgnoreCase("EncryptedData")
                || element.attributes().stream()
                        .anyMatch(each -> each.name().equalsIgnoreCase("type")
                                && each.value().strip().equalsIgnoreCase("Encrypted"));
    }

    public Body toBody() {
        return XmlWriter.document(Body.MCDATA_INFO, "mcdatainfo", NAMESPACE, xml -> {
            xml.writeStartElement("mcdata-Params");
            writeKnown(xml, false);
            writeUnknown(xml, Parent.PARAMS);
            if (needsAnyExt()) {
                xml.writeStartElement("anyExt");
                writeKnown(xml, true);
                writeUnknown(xml, Parent.ANY_EXT);
                xml.writeEndElement();
            }
            xml.writeEndElement();
            writeUnknown(xml, Parent.ROOT);
        });
    }

    private boolean needsAnyExt() {
        return values.keySet().stream().anyMatch(InfoElement::isInAnyExt)
                || encrypted.keySet().stream().anyMatch(InfoElement::isInAnyExt)
                || unknown.stream().anyMatch(each -> each.parent == Parent.ANY_EXT);
    }

    private void writeKnown(XMLStreamWriter xml, boolean inAnyExt) throws XMLStreamException {
        for (InfoElement element : InfoElement.values()) {
            if (element.isInAnyExt() != inAnyExt) {
                continue;
            }
            String value = values.get(element);
            KeptElement ciphertext = encrypted.get(element);
            if (value != null) {
                writeValue(xml, element, XmlWriter.writable(value));
            } else if (ciphertext != null) {
                ciphertext.write(xml, NAMESPACE);
            }
        }
    }

    private static void writeValue(XMLStreamWriter xml, InfoElement element, String value) throws XMLStreamException {
        xml.writeStartElement(element.xmlName);
        if (element.wrapper.isEmpty()) {
            xml.writeCharacters(value);
        } else {
            xml.writeAttribute("type", "Normal");
            xml.writeStartElement(element.wrapper);
            xml.writeCharacters(value);
            xml.writeEndElement();
        }
        xml.writeEndElement();
    }

    private void writeUnknown(XMLStreamWriter xml, Parent parent) throws XMLStreamException {
        for (Unknown each : unknown) {
            if (each.parent == parent) {
                each.element.write(xml, NAMESPACE);
            }
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof InfoDocument that
                && values.equals(that.values)
                && encrypted.equals(that.encrypted)
                && unknown.equals(that.unknown);
    }

    @Override
    public int hashCode() {
        return Objects.hash(values, encrypted, unknown);
    }
}
