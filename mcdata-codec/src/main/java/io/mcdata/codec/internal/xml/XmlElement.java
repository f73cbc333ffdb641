package io.mcdata.codec.internal.xml;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * An element that {@link XmlReader} has read. Searches match names without namespace or letter case, because peers
 * differ in both. A namespace or prefix that is absent is the empty string.
 */
public final class XmlElement {
    /** An attribute as the document spells it. */
    public record Attribute(String namespace, String name, String value) {}

    private final String namespace;
    private final String prefix;
    private final String name;
    private final List<Attribute> attributes;
    private final List<XmlElement> children = new ArrayList<>();
    private final StringBuilder text = new StringBuilder();

    XmlElement(String namespace, String prefix, String name, List<Attribute> attributes) {
        this.namespace = namespace;
        this.prefix = prefix;
        this.name = name;
        this.attributes = attributes;
    }

    void addChild(XmlElement child) {
        children.add(child);
    }

    void addText(String more) {
        text.append(more);
    }

    /** Every element of that name below this one, in document order. */
    public List<XmlElement> findAll(String wanted) {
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

    public Optional<XmlElement> find(String wanted) {
        for (XmlElement child : children) {
            Optional<XmlElement> found = child.name.equalsIgnoreCase(wanted) ? Optional.of(child) : child.find(wanted);
            if (found.isPresent()) {
                return found;
            }
        }
        return Optional.empty();
    }

    /** Whether the test holds for this element or for any element below it. */
    public boolean anyMatch(Predicate<XmlElement> test) {
        return test.test(this) || children.stream().anyMatch(child -> child.anyMatch(test));
    }

    public String namespace() {
        return namespace;
    }

    public String prefix() {
        return prefix;
    }

    /** The local name, without the prefix. */
    public String name() {
        return name;
    }

    public List<XmlElement> children() {
        return Collections.unmodifiableList(children);
    }

    public List<Attribute> attributes() {
        return Collections.unmodifiableList(attributes);
    }

    public List<String> attributeValues() {
        return attributes.stream().map(Attribute::value).toList();
    }

    /** The value of the last attribute of that name, without the white space around the value. */
    public Optional<String> attribute(String wanted) {
        for (int i = attributes.size() - 1; i >= 0; i--) {
            if (attributes.get(i).name().equalsIgnoreCase(wanted)) {
                return Optional.of(attributes.get(i).value().strip());
            }
        }
        return Optional.empty();
    }

    /** The text directly inside this element, with its white space. */
    public String text() {
        return text.toString();
    }

    /** The element's own text, or else that of its first child, which is how TS 24.282 Annex D.1 wraps values. */
    public String value() {
        String own = text().strip();
        return own.isEmpty() && !children.isEmpty() ? children.get(0).value() : own;
    }
}
