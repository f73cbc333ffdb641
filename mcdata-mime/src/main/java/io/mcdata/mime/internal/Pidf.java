package io.mcdata.mime.internal;

import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.jspecify.annotations.Nullable;

/** The presence document (RFC 3863) for group affiliation (8.4) or for functional aliases (22.3). */
public final class Pidf {
    /** What the document is about. */
    public enum Kind {
        AFFILIATION("urn:3gpp:ns:mcdataPresInfo:1.0", "affiliation", "group", "p-id"),
        FUNCTIONAL_ALIAS("urn:3gpp:ns:mcdataPresInfoFA:1.0", "functionalAlias", "functionalAliasID", "p-id-fa");

        private final String namespace;
        private final String element;
        private final String attribute;
        private final String correlator;

        Kind(String namespace, String element, String attribute, String correlator) {
            this.namespace = namespace;
            this.element = element;
            this.attribute = attribute;
            this.correlator = correlator;
        }
    }

    /** One client's group or alias. */
    public static final class Item {
        private final String clientId;
        private final String uri;
        private final String status;
        private final @Nullable Instant expires;

        private Item(String clientId, String uri, String status, @Nullable Instant expires) {
            this.clientId = clientId;
            this.uri = uri;
            this.status = status;
            this.expires = expires;
        }

        /** Only a server gives a status and an expiry; a client's status is empty. */
        public static Item of(String clientId, String uri, String status, @Nullable Instant expires) {
            return new Item(clientId, uri, status, expires);
        }

        public String clientId() {
            return clientId;
        }

        public String uri() {
            return uri;
        }

        /** The status in lower case, such as {@code affiliated}. */
        public String status() {
            return status;
        }

        public Optional<Instant> expires() {
            return Optional.ofNullable(expires);
        }
    }

    private static final String PREFIX = "mc";

    private final Kind kind;
    private final String entity;
    private final List<String> clientIds;
    private final List<Item> items;
    private final @Nullable String correlator;
    private final boolean takeOver;

    private Pidf(
            Kind kind,
            String entity,
            List<String> clientIds,
            List<Item> items,
            @Nullable String correlator,
            boolean takeOver) {
        this.kind = kind;
        this.entity = entity;
        this.clientIds = Stream.concat(clientIds.stream(), items.stream().map(Item::clientId))
                .distinct()
                .toList();
        this.items = List.copyOf(items);
        this.correlator = correlator;
        this.takeOver = takeOver;
    }

    /** Makes a document with a tuple for each of {@code clientIds}, even for a client that has no items. */
    public static Pidf of(
            Kind kind,
            String entity,
            List<String> clientIds,
            List<Item> items,
            @Nullable String correlator,
            boolean takeOver) {
        return new Pidf(kind, entity, clientIds, items, correlator, takeOver);
    }

    /** Reads the elements in any order. An expiry that is not a time is left out. */
    public static Pidf parse(Body body) throws MalformedBodyException {
        return parse(body, Kind.FUNCTIONAL_ALIAS, Kind.AFFILIATION);
    }

    /** Reads a document as the expected kind, unless the document has only elements of the other kind. */
    public static Pidf parse(Body body, Kind expected) throws MalformedBodyException {
        return parse(body, expected, expected);
    }

    private static Pidf parse(Body body, Kind preferred, Kind ifEmpty) throws MalformedBodyException {
        XmlElement root = XmlBodies.parse(body, "pidf")
                .find("presence")
                .orElseThrow(() -> new MalformedBodyException("pidf", "no presence element"));
        Kind kind = Stream.concat(Stream.of(preferred), Stream.of(Kind.values()))
                .filter(each -> root.find(each.element).isPresent()
                        || root.find(each.correlator).isPresent())
                .findFirst()
                .orElse(ifEmpty);
        List<String> clientIds = new ArrayList<>();
        List<Item> items = new ArrayList<>();
        for (XmlElement tuple : root.findAll("tuple")) {
            String clientId = tuple.attribute("id").orElse("");
            clientIds.add(clientId);
            for (XmlElement item : tuple.findAll(kind.element)) {
                item.attribute(kind.attribute.toLowerCase(Locale.ROOT))
                        .ifPresent(uri -> items.add(new Item(
                                clientId,
                                uri,
                                item.attribute("status").orElse("").toLowerCase(Locale.ROOT),
                                item.attribute("expires").flatMap(Pidf::time).orElse(null))));
            }
        }
        return new Pidf(
                kind,
                root.attribute("entity").orElse(""),
                clientIds,
                items,
                root.find(kind.correlator).map(XmlElement::value).orElse(null),
                root.find("take-over")
                        .filter(flag -> flag.value().matches("true|1"))
                        .isPresent());
    }

    private static Optional<Instant> time(String text) {
        try {
            return Optional.of(Instant.from(
                    DateTimeFormatter.ISO_DATE_TIME.withZone(ZoneOffset.UTC).parse(text)));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    public Kind kind() {
        return kind;
    }

    /** The user's MCData ID. */
    public String entity() {
        return entity;
    }

    public List<String> clientIds() {
        return clientIds;
    }

    public List<Item> items() {
        return items;
    }

    /** The correlator of a PUBLISH, which a server echoes in the NOTIFY that the PUBLISH causes. */
    public Optional<String> correlator() {
        return Optional.ofNullable(correlator);
    }

    public boolean isTakeOver() {
        return takeOver;
    }

    public Body toBody() {
        return XmlWriter.document(Body.PIDF, "presence", "urn:ietf:params:xml:ns:pidf", xml -> {
            xml.writeNamespace(PREFIX, kind.namespace);
            xml.writeAttribute("entity", XmlWriter.checked("the entity", entity));
            for (String clientId : clientIds) {
                writeTuple(xml, clientId);
            }
            if (correlator != null) {
                xml.writeStartElement(PREFIX, kind.correlator, kind.namespace);
                xml.writeCharacters(XmlWriter.checked("the correlator", correlator));
            }
        });
    }

    private void writeTuple(XMLStreamWriter xml, String clientId) throws XMLStreamException {
        xml.writeStartElement("tuple");
        xml.writeAttribute("id", XmlWriter.checked("the client ID", clientId));
        xml.writeStartElement("status");
        for (Item item : items) {
            if (item.clientId.equals(clientId)) {
                if (kind == Kind.AFFILIATION) {
                    // The element has no prefix, because VectorCore searches for the text "<affiliation".
                    xml.writeEmptyElement(kind.element);
                    xml.writeDefaultNamespace(kind.namespace);
                } else {
                    xml.writeEmptyElement(PREFIX, kind.element, kind.namespace);
                }
                xml.writeAttribute(kind.attribute, XmlWriter.checked("a URI", item.uri));
                if (!item.status.isEmpty()) {
                    xml.writeAttribute("status", XmlWriter.checked("a status", item.status));
                }
                if (item.expires != null) {
                    xml.writeAttribute("expires", item.expires.toString());
                }
            }
        }
        if (takeOver) {
            xml.writeStartElement(PREFIX, "take-over", kind.namespace);
            xml.writeCharacters("true");
            xml.writeEndElement();
        }
        xml.writeEndElement();
        xml.writeEndElement();
    }
}
