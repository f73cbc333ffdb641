package io.mcdata.sip.internal.policy;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.sip.Setting;
import java.util.Collection;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * A setting's value with its source. Each {@code or} method takes effect only while there is no value, so a chain of
 * them lists the sources from the strongest to the weakest.
 */
record SettingValue<T>(
        String name,
        Optional<McDataId> group,
        Optional<T> chosen,
        Source source,
        Optional<String> document,
        Optional<String> element)
        implements Setting {

    /** Starts with the value that the application gave, if it gave one. */
    static <T> SettingValue<T> given(String name, Optional<T> value) {
        Source source = value.isPresent() ? Source.GIVEN : Source.DEFAULT;
        return new SettingValue<>(name, Optional.empty(), value, source, Optional.empty(), Optional.empty());
    }

    /** Starts a setting that only a document can supply. */
    static <T> SettingValue<T> documented(String name, String document, String element, Optional<T> value) {
        return SettingValue.<T>given(name, Optional.empty()).orDocument(document, element, value);
    }

    SettingValue<T> orDocument(String documentName, String elementName, Optional<T> value) {
        return chosen.isPresent() || value.isEmpty()
                ? this
                : new SettingValue<>(
                        name, group, value, Source.DOCUMENT, Optional.of(documentName), Optional.of(elementName));
    }

    SettingValue<T> orDefault(T value) {
        return chosen.isPresent()
                ? this
                : new SettingValue<>(name, group, Optional.of(value), Source.DEFAULT, document, element);
    }

    SettingValue<T> ofGroup(McDataId id) {
        return new SettingValue<>(name, Optional.of(id), chosen, source, document, element);
    }

    @Override
    public String value() {
        return chosen.map(SettingValue::text).orElse("none");
    }

    private static String text(Object value) {
        if (value instanceof Enum<?> constant) {
            return constant.name().toLowerCase(Locale.ROOT);
        }
        return value instanceof Collection<?> items
                ? items.stream().map(SettingValue::text).collect(Collectors.joining(", "))
                : Printable.line(value.toString());
    }

    @Override
    public String toString() {
        String origin = switch (source) {
            case GIVEN -> "given by hand";
            case DOCUMENT -> document.orElseThrow() + ", " + element.orElseThrow();
            case DEFAULT -> "default";
        };
        return name + group.map(id -> " of " + id).orElse("") + " = " + value() + " (" + origin + ")";
    }
}
