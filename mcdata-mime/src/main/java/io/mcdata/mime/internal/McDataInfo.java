package io.mcdata.mime.internal;

import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.jspecify.annotations.Nullable;

/** The mcdata-info document (Annex D.1): who a request is from and for. Immutable; {@link #with} makes a copy. */
public final class McDataInfo {
    /** The elements that we read and write, in the order of the schema. */
    public enum Element {
        ACCESS_TOKEN("mcdata-access-token", "mcdataString"),
        REQUEST_TYPE("request-type", ""),
        REQUEST_URI("mcdata-request-uri", "mcdataURI"),
        CALLING_USER_ID("mcdata-calling-user-id", "mcdataURI"),
        CALLED_PARTY_ID("mcdata-called-party-id", "mcdataURI"),
        CALLING_GROUP_ID("mcdata-calling-group-id", "mcdataURI"),
        CLIENT_ID("mcdata-client-id", "mcdataString"),
        CONTROLLER_PSI("mcdata-controller-psi", "mcdataURI"),
        // These are inside anyExt.
        FUNCTIONAL_ALIAS("functional-alias-URI", "mcdataURI"),
        CALLED_FUNCTIONAL_ALIAS("called-functional-alias-URI", "mcdataURI"),
        CALL_TO_FUNCTIONAL_ALIAS("call-to-functional-alias-ind", ""),
        USER_REQUESTED_PRIORITY("user-requested-priority", "");

        private final String xmlName;
        private final String wrapper;

        Element(String xmlName, String wrapper) {
            this.xmlName = xmlName;
            this.wrapper = wrapper;
        }

        public String xmlName() {
            return xmlName;
        }
    }

    private static final String NAMESPACE = "urn:3gpp:ns:mcdataInfo:1.0";
    private static final McDataInfo EMPTY = new McDataInfo(new EnumMap<>(Element.class));

    private final EnumMap<Element, String> values;

    private McDataInfo(EnumMap<Element, String> values) {
        this.values = values;
    }

    public static McDataInfo empty() {
        return EMPTY;
    }

    /** Reads elements in any order and namespace, wrapped or not. Unknown, empty and encrypted ones are left out. */
    public static McDataInfo parse(Body body) throws MalformedBodyException {
        XmlElement root = XmlBodies.parse(body, "mcdata-info")
                .find("mcdatainfo")
                .orElseThrow(() -> new MalformedBodyException("mcdata-info: no mcdatainfo element"));
        EnumMap<Element, String> values = new EnumMap<>(Element.class);
        for (Element element : Element.values()) {
            root.find(element.xmlName)
                    .filter(found -> !found.attribute("type").orElse("").equalsIgnoreCase("Encrypted"))
                    .map(XmlElement::value)
                    .filter(value -> !value.isEmpty())
                    .ifPresent(value -> values.put(element, value));
        }
        return new McDataInfo(values);
    }

    public Optional<String> get(Element element) {
        return Optional.ofNullable(values.get(element));
    }

    public McDataInfo with(Element element, String value) {
        EnumMap<Element, String> copy = new EnumMap<>(values);
        copy.put(element, XmlWriter.checked(element.xmlName, value));
        return new McDataInfo(copy);
    }

    /** Unchanged if there is no value. */
    public McDataInfo with(Element element, Optional<?> value) {
        return value.map(present -> with(element, present.toString())).orElse(this);
    }

    public Body toBody() {
        return XmlWriter.document(Body.MCDATA_INFO, "mcdatainfo", NAMESPACE, xml -> {
            xml.writeStartElement("mcdata-Params");
            boolean inExtension = false;
            for (Map.Entry<Element, String> entry : values.entrySet()) {
                if (!inExtension && entry.getKey().compareTo(Element.FUNCTIONAL_ALIAS) >= 0) {
                    inExtension = true;
                    xml.writeStartElement("anyExt");
                }
                write(xml, entry.getKey(), entry.getValue());
            }
        });
    }

    private static void write(XMLStreamWriter xml, Element element, String value) throws XMLStreamException {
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

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof McDataInfo info && values.equals(info.values);
    }

    @Override
    public int hashCode() {
        return values.hashCode();
    }

    /** Names the elements without their values, one of which may be a token. */
    @Override
    public String toString() {
        return "McDataInfo" + values.keySet();
    }
}
