package io.mcdata.sip.internal.xcap;

import io.mcdata.codec.Octets;
import io.mcdata.codec.internal.SavedText;
import io.mcdata.codec.internal.xml.MalformedXmlException;
import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.codec.internal.xml.XmlReader;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.sip.NamedId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;

/**
 * The elements at one path in a document, of which there may be none or several. Names are compared without namespace
 * or letter case. An empty element counts as absent, and where an element repeats, the first value counts.
 */
record Selection(List<XmlElement> elements) {
    /** Reads a server's document, and selects the root, which must have one of the given names. */
    static Selection root(Octets content, int limit, String... names) throws MalformedDocumentException {
        try {
            return root(XmlReader.read(content, limit), names);
        } catch (MalformedXmlException e) {
            throw new MalformedDocumentException(e.getMessage());
        }
    }

    static Selection root(XmlElement document, String... names) throws MalformedDocumentException {
        XmlElement root = document.children().get(0);
        if (Stream.of(names).noneMatch(root.name()::equalsIgnoreCase)) {
            throw new MalformedDocumentException(
                    "its root element is " + Printable.line(root.name()) + ", not " + names[0]);
        }
        return new Selection(List.of(root));
    }

    /** Follows child names that are separated by slashes. */
    Selection at(String path) {
        Stream<XmlElement> found = elements.stream();
        for (String name : path.split("/", -1)) {
            found = found.flatMap(element -> element.children().stream())
                    .filter(child -> child.name().equalsIgnoreCase(name));
        }
        return new Selection(found.toList());
    }

    /** Selects the elements of that name at any depth, for an element whose parent differs between releases. */
    Selection anywhere(String name) {
        return new Selection(elements.stream()
                .flatMap(element -> element.findAll(name).stream())
                .toList());
    }

    List<Selection> each() {
        return elements.stream().map(element -> new Selection(List.of(element))).toList();
    }

    boolean isPresent() {
        return !elements.isEmpty();
    }

    Optional<String> text() {
        return firstText(elements.stream().map(XmlElement::text));
    }

    Optional<String> attribute(String name) {
        return firstText(elements.stream().flatMap(element -> element.attribute(name).stream()));
    }

    private static Optional<String> firstText(Stream<String> texts) {
        return texts.map(SavedText::strip).filter(text -> !text.isEmpty()).findFirst();
    }

    Optional<Boolean> flag() throws MalformedDocumentException {
        return switch (text().orElse("").toLowerCase(Locale.ROOT)) {
            case "" -> Optional.empty();
            case "true", "1" -> Optional.of(true);
            case "false", "0" -> Optional.of(false);
            default -> throw fault("is neither true nor false");
        };
    }

    OptionalLong number() throws MalformedDocumentException {
        Optional<String> text = text();
        if (text.isEmpty()) {
            return OptionalLong.empty();
        }
        if (!text.get().matches("\\+?[0-9]{1,18}")) {
            throw fault("is not a whole number of at most 18 digits");
        }
        return OptionalLong.of(Long.parseLong(text.get()));
    }

    /** Reads elements that hold uri-entry and display-name. An entry that has no URI, or repeats one, is left out. */
    List<NamedId> entries() {
        Map<McDataId, NamedId> entries = new LinkedHashMap<>();
        for (Selection entry : each()) {
            entry.at("uri-entry")
                    .text()
                    .flatMap(PeerIds::read)
                    .ifPresent(id -> entries.putIfAbsent(
                            id, new NamedId(id, entry.at("display-name").text())));
        }
        return List.copyOf(entries.values());
    }

    List<McDataId> entryIds() {
        return entries().stream().map(NamedId::id).toList();
    }

    /** Makes an error about the first selected element. */
    MalformedDocumentException fault(String problem) {
        return new MalformedDocumentException(Printable.line(elements.get(0).name()) + " " + problem);
    }
}
