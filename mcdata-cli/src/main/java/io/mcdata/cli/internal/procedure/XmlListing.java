package io.mcdata.cli.internal.procedure;

import io.mcdata.cli.internal.io.Json;
import io.mcdata.codec.internal.xml.XmlElement;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Lists every element and attribute of a document, known or not, as indented lines and as JSON. */
public final class XmlListing {
    private static final String MASK = "***";

    /** The elements that only wrap their parent's value (TS 24.282 Annexes D.1 and D.4), in lower case. */
    private static final Set<String> WRAPPERS =
            Set.of("mcdatauri", "mcdatastring", "mcdataboolean", "threebytes", "twobytes", "onebyteunsignedhalfrange");

    private XmlListing() {}

    /** Returns a line for each element. A wrapper shares the line of its parent. */
    public static List<String> lines(XmlElement root, String indent) {
        List<String> lines = new ArrayList<>();
        addLines(root, indent, false, lines);
        return lines;
    }

    private static void addLines(XmlElement element, String indent, boolean insideSecret, List<String> lines) {
        boolean secret = insideSecret || isSecret(element.name());
        boolean wrapped = isWrapped(element);
        String value = text(wrapped ? element.children().get(0) : element, secret);
        lines.add(indent
                + element.name()
                + (value.isEmpty() ? "" : ": " + value)
                + meaning(element, secret).map(words -> " (" + words + ")").orElse("")
                + (element.attributes().isEmpty()
                        ? ""
                        : element.attributes().stream()
                                .map(each -> each.name() + "=" + value(each, secret))
                                .collect(Collectors.joining(", ", " [", "]"))));
        if (!wrapped) {
            element.children().forEach(child -> addLines(child, indent + "  ", secret, lines));
        }
    }

    private static boolean isWrapped(XmlElement element) {
        if (element.children().size() != 1 || !element.text().isBlank()) {
            return false;
        }
        XmlElement child = element.children().get(0);
        return WRAPPERS.contains(child.name().toLowerCase(Locale.ROOT))
                && child.children().isEmpty()
                && child.attributes().isEmpty();
    }

    /** Returns the element and all that is below the element, wrappers included. */
    public static Json json(XmlElement root) {
        return json(root, false);
    }

    private static Json json(XmlElement element, boolean insideSecret) {
        boolean secret = insideSecret || isSecret(element.name());
        Json attributes = new Json();
        element.attributes().forEach(each -> attributes.put(each.name(), value(each, secret)));
        String text = text(element, secret);
        return new Json()
                .put("name", element.name())
                .put("attributes", attributes)
                .put("text", text.isEmpty() ? null : text)
                .put("meaning", meaning(element, secret))
                .put(
                        "children",
                        element.children().stream()
                                .map(child -> json(child, secret))
                                .toList());
    }

    /** Whether an element or attribute of this name may hold a credential. */
    public static boolean isSecret(String name) {
        return name.toLowerCase(Locale.ROOT).contains("token");
    }

    private static String text(XmlElement element, boolean secret) {
        String text = element.text().strip();
        return secret && !text.isEmpty() ? MASK : text;
    }

    private static String value(XmlElement.Attribute attribute, boolean insideSecret) {
        boolean secret = insideSecret ? !attribute.name().equalsIgnoreCase("type") : isSecret(attribute.name());
        return secret ? MASK : attribute.value();
    }

    private static Optional<String> meaning(XmlElement element, boolean secret) {
        return secret ? Optional.empty() : LocationNumber.named(element.name()).flatMap(kind -> kind.words(element));
    }
}
