package io.mcdata.cli.internal.operator;

import io.mcdata.cli.internal.io.Json;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.cli.internal.settings.UriPasswords;
import io.mcdata.sip.Setting;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Collects each setting in force, with its origin and without any secret. The first value of a setting stands. */
public final class SettingsInForce {
    private static final String HIDDEN = "****";

    /** The defaults that the help names, for the options that have a value when nobody gives one. */
    private static final Map<String, String> DEFAULTS = Map.of(
            "transport", "tcp",
            "udp-limit", "1300",
            "keep-alive", "30",
            "timeout", "32",
            "dialect", "standard",
            "authorisation", "publish",
            "user-profile-index", "0",
            "xml-protection", "none",
            "max-payload", "1000",
            "max-download", "1G");

    /**
     * One setting.
     *
     * @param source flag, environment, profile, document, login or default
     * @param origin the flag, the variable, the profile's line, or the document and its element
     */
    public record Row(String name, Optional<String> group, String value, String source, Optional<String> origin) {
        public Json toJson() {
            return new Json()
                    .put("event", "setting")
                    .put("name", name)
                    .put("group", group)
                    .put("value", value)
                    .put("source", source)
                    .put("origin", origin);
        }

        @Override
        public String toString() {
            return String.format(
                    Locale.ROOT,
                    "%-24s %s  (%s%s)",
                    name + group.map(id -> " of " + id).orElse(""),
                    value,
                    source,
                    origin.map(place -> ": " + place).orElse(""));
        }
    }

    /** The rows by group and then by name, so that a group's settings follow the client's. */
    private final Map<String, Row> rows = new TreeMap<>();

    private void add(Row row) {
        rows.putIfAbsent(row.group().orElse("") + " " + row.name(), row);
    }

    public void add(String name, String value, String source, Optional<String> origin) {
        add(new Row(name, Optional.empty(), value, source, origin));
    }

    /** Adds the secrets, and those of the named settings that a flag, a variable or the profile gives. */
    public void addGiven(LayeredSettings given, Set<String> names) {
        for (String secret : LayeredSettings.SECRETS) {
            given.get(secret).ifPresent(value -> add(secret, HIDDEN, value));
        }
        names.stream().filter(given::isByHand).forEach(name -> addFrom(given, name));
    }

    /** Adds those of the named settings that the UE initial configuration gives, and so reads that document. */
    public void addInitialConfiguration(LayeredSettings given, Set<String> names) {
        names.forEach(name -> addFrom(given, name));
    }

    private void addFrom(LayeredSettings given, String name) {
        given.get(name).ifPresent(value -> add(name, value.as(text -> shown(name, text)), value));
    }

    private void add(String name, String shown, LayeredSettings.Value value) {
        add(name, shown, value.source().name().toLowerCase(Locale.ROOT), Optional.of(value.origin()));
    }

    /** Hides what may be a credential: the value of a header, and the password or the query of a URL. */
    private static String shown(String name, String text) {
        return String.join(
                ", ",
                text.lines()
                        .map(line -> name.equals("header")
                                ? line.replaceFirst("^([\\w-]*+:)?.*", "$1 " + HIDDEN)
                                : UriPasswords.masked(line.replaceAll("(://[^?\\s]*+\\?)\\S++", "$1" + HIDDEN)))
                        .toList());
    }

    /** Adds the values that a client takes from the other documents, and that client's defaults. */
    public void addClient(List<Setting> settings) {
        for (Setting setting : settings) {
            if (setting.source() != Setting.Source.GIVEN) {
                add(new Row(
                        setting.name(),
                        setting.group().map(Object::toString),
                        setting.value(),
                        setting.source().name().toLowerCase(Locale.ROOT),
                        setting.document()
                                .map(document -> document
                                        + setting.element()
                                                .map(element -> ", " + element)
                                                .orElse(""))));
            }
        }
    }

    public void addDefaults(LayeredSettings given) {
        if (given.isByHand("domain")) {
            add("transport", "as NAPTR says", "default", Optional.empty());
        }
        given.get("user").ifPresent(user -> add("id", user.as(text -> text), "default", Optional.empty()));
        DEFAULTS.forEach((name, value) -> add(name, value, "default", Optional.empty()));
    }

    public List<Row> rows() {
        return List.copyOf(rows.values());
    }
}
