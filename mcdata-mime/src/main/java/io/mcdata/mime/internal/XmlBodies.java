package io.mcdata.mime.internal;

import io.mcdata.codec.internal.xml.MalformedXmlException;
import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.codec.internal.xml.XmlReader;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import java.util.Locale;
import java.util.Map;

/** Reads the XML in a body part. */
public final class XmlBodies {
    private static final Map<String, String> TYPES_BY_ROOT = Map.of(
            "mcdatainfo", Body.MCDATA_INFO,
            "resource-lists", Body.RESOURCE_LISTS,
            "presence", Body.PIDF,
            "poc-settings", Body.POC_SETTINGS,
            "location-info", Body.LOCATION,
            "mcdataregroup", Body.REGROUP,
            "command-list", Body.AFFILIATION_COMMAND);

    private XmlBodies() {}

    /** Whether the part holds a document that MCData uses, under a media type that is not that document's. */
    public static boolean isMislabelled(Body part) {
        try {
            String root = parse(part, "XML").children().get(0).name().toLowerCase(Locale.ROOT);
            // Some servers send a location under MCPTT's type, which the client reads too.
            return !TYPES_BY_ROOT
                    .getOrDefault(root, part.mediaType())
                    .equals(
                            root.equals("location-info")
                                    ? part.mediaType().replace("mcptt", "mcdata")
                                    : part.mediaType());
        } catch (MalformedBodyException e) {
            return false;
        }
    }

    /** Returns a nameless element whose one child is the document's root. An error starts with the part's name. */
    public static XmlElement parse(Body body, String partName) throws MalformedBodyException {
        try {
            return XmlReader.readPart(body.content());
        } catch (MalformedXmlException e) {
            throw new MalformedBodyException(partName, String.valueOf(e.getMessage()));
        }
    }
}
