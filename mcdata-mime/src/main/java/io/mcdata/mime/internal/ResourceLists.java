package io.mcdata.mime.internal;

import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import java.util.List;

/** The resource-lists document (RFC 4826), which names the target of a one-to-one request. */
public final class ResourceLists {
    private static final String NAMESPACE = "urn:ietf:params:xml:ns:resource-lists";

    private ResourceLists() {}

    public static Body toBody(List<String> uris) {
        return XmlWriter.document(Body.RESOURCE_LISTS, "resource-lists", NAMESPACE, xml -> {
            xml.writeStartElement("list");
            for (String uri : uris) {
                xml.writeEmptyElement("entry");
                xml.writeAttribute("uri", XmlWriter.checked("a URI", uri));
            }
        });
    }

    /** The URI of every entry, in every list. */
    public static List<String> parse(Body body) throws MalformedBodyException {
        XmlElement root = XmlBodies.parse(body, "resource-lists")
                .find("resource-lists")
                .orElseThrow(() -> new MalformedBodyException("resource-lists", "no resource-lists element"));
        return root.findAll("entry").stream()
                .flatMap(entry -> entry.attribute("uri").stream())
                .toList();
    }
}
