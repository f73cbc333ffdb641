package io.mcdata.mime.internal;

import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.jspecify.annotations.Nullable;

/** The two documents with which a server changes a client's groups (TS 24.282 D.3 and D.6). */
public final class GroupDocuments {
    /** The most groups in one list. The size of an XML part bounds a list of users. */
    public static final int MAX_GROUPS = 1_024;

    private GroupDocuments() {}

    /** Creates or removes a temporary group that joins groups or users (D.6). */
    public record RegroupNotice(
            String temporaryGroup,
            @Nullable String preconfiguredGroup,
            List<String> groups,
            List<String> users,
            boolean removal) {
        private static final String PART = "mcdata-regroup";
        private static final String NAMESPACE = "urn:3gpp:ns:preconfiguredRegroup:1.0";

        public static RegroupNotice parse(Body body) throws MalformedBodyException {
            XmlElement root = root(body, PART, "mcdataregroup");
            String action = text(root, "regroup-action").orElse("").toLowerCase(Locale.ROOT);
            if (!action.equals("create") && !action.equals("remove")) {
                throw new MalformedBodyException(PART, "regroup-action is neither create nor remove");
            }
            return new RegroupNotice(
                    text(root, "mcdata-regroup-uri")
                            .orElseThrow(() -> new MalformedBodyException(PART, "no mcdata-regroup-uri element")),
                    text(root, "preconfigured-group").orElse(null),
                    groupsIn(root, PART, "groups-for-regroup"),
                    items(root, "users-for-regroup", "user"),
                    action.equals("remove"));
        }

        public Body toBody() {
            return XmlWriter.document(Body.REGROUP, "mcdataregroup", NAMESPACE, xml -> {
                xml.writeStartElement("mcdataregroup-Params");
                if (preconfiguredGroup != null) {
                    writeList(xml, "preconfig-group-id", "preconfigured-group", List.of(preconfiguredGroup));
                }
                writeList(xml, "mcdata-regroup-uri", "mcdata-regroup-uri", List.of(temporaryGroup));
                writeList(xml, "groups-for-regroup", "group", groups);
                writeList(xml, "users-for-regroup", "user", users);
                xml.writeStartElement("regroup-action");
                xml.writeCharacters(removal ? "remove" : "create");
            });
        }
    }

    /** Asks a client to affiliate to some groups and to leave others (D.3). */
    public record CommandList(List<String> affiliate, List<String> deaffiliate) {
        private static final String PART = "mcdata-affiliation-command";
        private static final String NAMESPACE = "urn:3gpp:ns:affiliationCommand:1.0";

        public static CommandList parse(Body body) throws MalformedBodyException {
            XmlElement root = root(body, PART, "command-list");
            return new CommandList(groupsIn(root, PART, "affiliate"), groupsIn(root, PART, "de-affiliate"));
        }

        public Body toBody() {
            return XmlWriter.document(Body.AFFILIATION_COMMAND, "command-list", NAMESPACE, xml -> {
                writeList(xml, "affiliate", "group", affiliate);
                writeList(xml, "de-affiliate", "group", deaffiliate);
            });
        }
    }

    private static XmlElement root(Body body, String part, String name) throws MalformedBodyException {
        return XmlBodies.parse(body, part)
                .find(name)
                .orElseThrow(() -> new MalformedBodyException(part, "no " + name + " element"));
    }

    /** Reads the text of an element that may be nested in another of the same name, as mcdata-regroup-uri is. */
    private static Optional<String> text(XmlElement root, String name) {
        return texts(root.findAll(name)).stream().findFirst();
    }

    private static List<String> groupsIn(XmlElement root, String part, String list) throws MalformedBodyException {
        List<String> groups = items(root, list, "group");
        if (groups.size() > MAX_GROUPS) {
            throw new MalformedBodyException(
                    part, list + " has " + groups.size() + " groups, and the limit is " + MAX_GROUPS);
        }
        return groups;
    }

    private static List<String> items(XmlElement root, String list, String item) {
        return texts(root.findAll(list).stream()
                .flatMap(element -> element.findAll(item).stream())
                .toList());
    }

    private static List<String> texts(List<XmlElement> elements) {
        return elements.stream()
                .map(element -> element.text().strip())
                .filter(text -> !text.isEmpty())
                .distinct()
                .toList();
    }

    private static void writeList(XMLStreamWriter xml, String list, String item, List<String> uris)
            throws XMLStreamException {
        if (uris.isEmpty()) {
            return;
        }
        xml.writeStartElement(list);
        for (String uri : uris) {
            xml.writeStartElement(item);
            xml.writeCharacters(XmlWriter.checked("a URI", uri));
            xml.writeEndElement();
        }
        xml.writeEndElement();
    }
}
