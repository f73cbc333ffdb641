package io.mcdata.cli.internal.settings;

import static java.util.Objects.requireNonNull;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.Inputs;
import io.mcdata.codec.internal.SavedText;
import java.io.File;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Looks up the common settings wherever they were given. A flag beats the environment, which beats the profile, which
 * beats the operator's UE initial configuration.
 */
public final class LayeredSettings {
    /** The settings that have no flag. */
    public static final Set<String> SECRETS = Set.of(
            "password",
            "token",
            "kms-token",
            "second-password",
            "second-token",
            "second-kms-token",
            "login-password",
            "second-login-password",
            "oauth-secret");

    /** What the second user of a check does not share with the first. */
    private static final Set<String> PERSONAL = Set.of(
            "user", "id", "auth-user", "client-id", "ue-id", "instance-id", "bind", "login-user", "transport-key-file");

    /** The settings that may be given more than once. Their values are joined with line ends. */
    public static final Set<String> REPEATABLE = Set.of(
            "kms-file",
            "gmk-file",
            "fallback-server",
            "server-identity",
            "content-server",
            "peer",
            "no-sds",
            "affiliate",
            "alias",
            "header",
            "realm");

    /** Where a setting can come from, with the strongest first. */
    public enum Source {
        FLAG,
        ENVIRONMENT,
        PROFILE,
        DOCUMENT
    }

    /** The settings that an operator's document supplies. The document is read only if a lookup gets this far. */
    public interface DocumentLayer {
        Optional<String> text(String key);

        /** The document and the element from which the setting comes. */
        String origin(String key);
    }

    /** A setting's text, and where it came from. */
    public final class Value {
        private final String key;
        private final String text;
        private final Source source;

        private Value(String key, String text, Source source) {
            this.key = key;
            this.text = text;
            this.source = source;
        }

        public <T> T as(Function<String, T> reader) {
            try {
                return reader.apply(SavedText.strip(text));
            } catch (IllegalArgumentException e) {
                String cause = origin() + ": " + UriPasswords.masked(String.valueOf(e.getMessage()));
                throw source == Source.PROFILE || source == Source.DOCUMENT
                        ? CommandFailure.badInput(cause)
                        : CommandFailure.usage(cause);
            }
        }

        public Source source() {
            return source;
        }

        /** The flag, the variable, the document's element, or the setting's first line in the profile. */
        public String origin() {
            return switch (source) {
                case FLAG -> "--" + key;
                case ENVIRONMENT -> variable(key);
                case PROFILE -> profileFile + (lines.containsKey(key) ? ", line " + lines.get(key) : "") + ": " + key;
                case DOCUMENT -> requireNonNull(document).origin(key);
            };
        }

        /** Whether this value comes from a source that beats the other value's source. */
        public boolean beats(Value other) {
            return source.compareTo(other.source) < 0;
        }

        private boolean isFile() {
            return key.endsWith("-file");
        }

        /** Reads the value as a path. In a profile, a relative path starts from the profile's folder. */
        public Path path() {
            return as(name -> source == Source.PROFILE ? profileFile.resolveSibling(name) : Path.of(name));
        }
    }

    private final Map<String, String> flags;
    private final Map<String, String> environment;
    private final Map<String, String> profile = new HashMap<>();
    private final Map<String, Integer> lines = new HashMap<>();
    private final Path profileFile;
    private boolean second;
    private @Nullable DocumentLayer document;

    /** Combines the flags and the environment with any profile. The keys are flag names without their dashes. */
    public LayeredSettings(Map<String, String> flags, Map<String, String> environment, Set<String> known) {
        this.flags = flags;
        this.environment = environment;
        String name = flags.getOrDefault("profile", environment.getOrDefault(variable("profile"), ""));
        profileFile = OptionParsers.of("--profile", name, Path::of);
        if (!name.isEmpty()) {
            ProfileFile.read(profileFile, known).forEach((key, entry) -> {
                profile.put(key, entry.text());
                lines.put(key, entry.line());
            });
        }
    }

    private LayeredSettings(LayeredSettings first, Map<String, String> defaults, UnaryOperator<String> change) {
        flags = new HashMap<>(first.flags);
        environment = new HashMap<>(first.environment);
        profileFile = first.profileFile;
        document = first.document;
        lines.putAll(first.lines);
        profile.putAll(defaults);
        profile.putAll(first.profile);
        List.of(flags, environment, profile).forEach(values -> values.replaceAll((key, text) -> change.apply(text)));
    }

    /** Adds the lowest layer. The views that are made afterwards share that layer. */
    public void fillFrom(DocumentLayer layer) {
        document = layer;
    }

    /** Returns the settings of a check's second user, who shares the first user's secrets unless given others. */
    public LayeredSettings second() {
        LayeredSettings view = new LayeredSettings(this, Map.of(), text -> text);
        view.second = true;
        return view;
    }

    /** Returns the settings of client number {@code n}, with that number in place of each "{n}". */
    public LayeredSettings numbered(int n, Map<String, String> defaults) {
        return new LayeredSettings(this, defaults, text -> text.replace("{n}", Integer.toString(n)));
    }

    private static String variable(String key) {
        return "MCDATA_" + key.toUpperCase(Locale.ROOT).replace('-', '_');
    }

    public Optional<Value> get(String name) {
        return byHand(name)
                .or(() -> Optional.ofNullable(document)
                        .flatMap(layer -> layer.text(name))
                        .map(text -> new Value(name, text, Source.DOCUMENT)));
    }

    /** Whether a flag, a variable or the profile gives the setting. Asking this never reads a document. */
    public boolean isByHand(String name) {
        return byHand(name).isPresent();
    }

    private Optional<Value> byHand(String name) {
        Optional<Value> value = find(second && PERSONAL.contains(name) ? "second-" + name : name);
        // The whole text is checked, since a list is split at commas, and a password may hold one.
        value.filter(given -> !SECRETS.contains(given.key)).ifPresent(given -> given.as(UriPasswords::checked));
        return value;
    }

    private Optional<Value> find(String key) {
        if (flags.containsKey(key)) {
            return Optional.of(new Value(key, flags.get(key), Source.FLAG));
        }
        String variable = environment.getOrDefault(variable(key), "");
        return variable.isEmpty()
                ? Optional.ofNullable(profile.get(key))
                        .filter(text -> !text.isEmpty())
                        .map(text -> new Value(key, text, Source.PROFILE))
                : Optional.of(new Value(key, variable, Source.ENVIRONMENT));
    }

    public Value required(String key) {
        return get(key).orElseThrow(() ->
                CommandFailure.usage("give --" + key + ", or set " + variable(key) + ", or use a --profile"));
    }

    /** Hands the setting's text to the setter, if the setting is given. */
    public void ifGiven(String key, Function<String, ?> setter) {
        get(key).ifPresent(value -> value.as(setter));
    }

    /** Whether this is the view of a check's second user, who has the setting in its "second-" form. */
    public boolean hasOwn(String key) {
        return second && get("second-" + key).isPresent();
    }

    /** Whether a switch is on. In a profile, the bare name is enough to turn it on. */
    public boolean isOn(String key) {
        return get(key).map(value -> value.as(OptionParsers::bool)).orElse("".equals(profile.get(key)));
    }

    public boolean isFlag(String key) {
        return flags.containsKey(key);
    }

    /** Returns a repeatable setting's paths. In a variable they are separated as in PATH. */
    public List<Path> paths(String key) {
        return split(key, "\n", File.pathSeparator).stream().map(Value::path).toList();
    }

    /** Returns a repeatable setting's values. In a variable or on one line, commas or spaces separate them. */
    public List<Value> each(String key) {
        return split(key, "[,\\s]+", "[,\\s]+");
    }

    /** Returns a repeatable setting's values, which may hold spaces. In a variable, commas separate them. */
    public List<Value> names(String key) {
        return split(key, "\n", ",");
    }

    /** Reads a repeatable setting whose values may hold commas and spaces. A variable holds only one value. */
    public List<Value> wholeLines(String key) {
        return split(key, "\n", "\\z");
    }

    private List<Value> split(String key, String separator, String separatorInVariable) {
        return get(key).stream()
                .flatMap(all -> Stream.of(
                                all.text.split(all.source == Source.ENVIRONMENT ? separatorInVariable : separator))
                        .filter(text -> !text.isBlank())
                        .map(text -> new Value(key, text, all.source)))
                .toList();
    }

    /** Returns a password, given directly or in the file that the setting's "-file" form names. */
    public Optional<String> secret(String key) {
        return secretValue(key).map(value -> value.isFile() ? Inputs.secret(value.path()) : value.text);
    }

    /** Returns an access token, given directly or in the file that the setting's "-file" form names. */
    public Optional<String> token(String key) {
        return secretValue(key)
                .map(value -> value.isFile()
                        ? AccessTokenText.read(
                                Inputs.secretText(value.path()), value.path().toString())
                        : AccessTokenText.read(value.text, value.origin()));
    }

    /** Where the secret is given, for advice that must not show the secret itself. */
    public Optional<String> originOfSecret(String key) {
        return secretValue(key).map(value -> value.isFile() ? value.path().toString() : value.origin());
    }

    private Optional<Value> secretValue(String key) {
        return (second ? ownSecretValue("second-" + key) : Optional.<Value>empty()).or(() -> ownSecretValue(key));
    }

    private Optional<Value> ownSecretValue(String key) {
        Optional<Value> given = get(key);
        return get(key + "-file")
                .filter(file -> given.isEmpty() || file.source.compareTo(given.get().source) < 0)
                .or(() -> given);
    }
}
