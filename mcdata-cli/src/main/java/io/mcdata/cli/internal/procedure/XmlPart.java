package io.mcdata.cli.internal.procedure;

import io.mcdata.codec.internal.xml.MalformedXmlException;
import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.codec.internal.xml.XmlReader;
import io.mcdata.mime.Body;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The kinds of MCData document that {@code decode} lists element by element (TS 24.282 Annex D). */
public enum XmlPart {
    INFO("mcdatainfo", "urn:3gpp:ns:mcdataInfo:1.0", Body.MCDATA_INFO),
    LOCATION(
            "location-info",
            "urn:3gpp:ns:mcdataLocationInfo:1.0",
            Body.LOCATION,
            "application/vnd.3gpp.location-info+xml"),
    REGROUP("mcdataregroup", "urn:3gpp:ns:preconfiguredRegroup:1.0", Body.REGROUP),
    AFFILIATION_COMMAND("command-list", "urn:3gpp:ns:affiliationCommand:1.0", Body.AFFILIATION_COMMAND);

    public final String rootName;
    public final String namespace;

    @SuppressWarnings("ImmutableEnumChecker")
    private final List<String> mediaTypes;

    XmlPart(String rootName, String namespace, String... mediaTypes) {
        this.rootName = rootName;
        this.namespace = namespace;
        this.mediaTypes = List.of(mediaTypes);
    }

    public static Optional<XmlPart> of(Body part) {
        return Stream.of(values())
                .filter(kind -> kind.mediaTypes.contains(part.mediaType()))
                .findFirst();
    }

    /** Returns the root of a part. The result is empty if the part is not well-formed XML. */
    public static Optional<XmlElement> root(Body part) {
        try {
            return XmlReader.readPart(part.content()).children().stream().findFirst();
        } catch (MalformedXmlException reportedAsFinding) {
            return Optional.empty();
        }
    }

    /** Returns the root of the first part of this kind. */
    public Optional<XmlElement> in(List<Body> parts) {
        return parts.stream()
                .filter(part -> mediaTypes.contains(part.mediaType()))
                .findFirst()
                .flatMap(XmlPart::root);
    }

    /** Whether XML protection hides the element's value (TS 24.282 6.6). */
    public static boolean isEncrypted(XmlElement element) {
        return element.anyMatch(each -> each.name().equalsIgnoreCase("EncryptedData")
                || each.attribute("type").orElse("").equalsIgnoreCase("Encrypted"));
    }
}
