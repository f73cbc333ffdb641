package io.mcdata.cli.internal;

import io.mcdata.codec.internal.SavedText;
import java.io.File;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The common options, wherever they were given: a flag beats the environment, which beats the profile. */
public final class Settings {
    /** The settings that have no flag. */
    private static final Set<String> SECRETS =
            Set.of("password", "token", "kms-token", "second-password", "second-token", "second-kms-token");

    /** What the second user of a check does not share with the first. */
    private static final Set<String> PERSONAL = Set.of("user", "id", "auth-user", "client-id", "instance-id", "bind");

    /** A flag or a profile line may give these again. Their values are kept one a line. */
    static final Set<String> REPEATABLE = Set.of(
            "kms-file",
            "gmk-file",
            "fallback-server",
            "content-server",
            "peer",
            "no-sds",
            "affiliate",
            "alias",
            "realm");

    private enum Source {
        FLAG,
        ENVIRONMENT,
        PROFILE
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
                throw switch (source) {
                    case FLAG -> Failure.usage("--" + key + ": " + e.getMessage());
                    case ENVIRONMENT -> Failure.usage(variable(key) + ": " + e.getMessage());
                    case PROFILE -> Failure.badInput(profileFile + ": " + key + ": " + e.getMessage());
                };
            }
        }

        /** In a profile, a relative path starts from the profile's folder. */
        public Path path() {
            return as(name -> source == Source.PROFILE ? profileFile.resolveSibling(name) : Path.of(name));
        }
    }

    private final Map<String, String> flags;
    private final Map<String, String> environment;
    private final Map<String, String> profile = new HashMap<>();
    private final Path profileFile;
    private boolean second;

    /** The keys are flag names without their dashes. */
    Settings(Map<String, String> flags, Map<String, String> environment, Set<String> known) {
        this.flags = flags;
        this.environment = environment;
        String name = flags.getOrDefault("profile", environment.getOrDefault(variable("profile"), ""));
        profileFile = Values.of("--profile", name, Path::of);
        if (!name.isEmpty()) {
            readProfile(known);
        }
    }

    private Settings(Settings first, Map<String, String> defaults, UnaryOperator<String> change) {
        flags = new HashMap<>(first.flags);
        environment = new HashMap<>(first.environment);
        profileFile = first.profileFile;
        profile.putAll(defaults);
        profile.putAll(first.profile);
        List.of(flags, environment, profile).forEach(values -> values.replaceAll((key, text) -> change.apply(text)));
    }

    /** The second user's view. Their password and token are the first user's, unless they have their own. */
    Settings second() {
        Settings view = new Settings(this, Map.of(), text -> text);
        view.second = true;
        return view;
    }

    /** The view of the client with that number. */
    Settings numbered(int n, Map<String, String> defaults) {
        return new Settings(this, defaults, text -> text.replace("{n}", Integer.toString(n)));
    }

    private void readProfile(Set<String> known) {
        Properties reader = new Properties() {
            private static final long serialVersionUID = 1;

            @Override
            public synchronized @Nullable Object put(Object key, Object value) {
                take(key.toString(), value.toString(), known);
                return null;
            }
        };
        try {
            String text = Inputs.text(profileFile).lines().map(SavedText::strip).collect(Collectors.joining("\n"));
            reader.load(new StringReader(text));
        } catch (IOException | IllegalArgumentException e) {
            throw Failure.badInput(profileFile + ": a backslash must be doubled, or start a \\uXXXX escape");
        }
    }

    private void take(String written, String raw, Set<String> known) {
        String key = SavedText.strip(written)
                .toLowerCase(Locale.ROOT)
                .replaceFirst("^(--|mcdata[_.-])", "")
                .replaceAll("[_.]", "-");
        if (!SECRETS.contains(key) && (!known.contains(key) || key.equals("profile"))) {
            // A line that is only one word may be a secret that has slipped off its line.
            String what = raw.isEmpty()
                    ? "a line has no value"
                    : "'" + key.substring(0, Math.min(key.length(), 40)) + "' is not a setting";
            throw new Failure(
                    Failure.Exit.BAD_INPUT,
                    profileFile + ": " + what,
                    "The settings are: password, token,  "
                            + String.join(", ", new TreeSet<>(known)).replace(" profile,", ""));
        }
        String value = SECRETS.contains(key)
                ? SavedText.strip(raw)
                : SavedText.strip(raw).replaceFirst("^([\"'])(.*)\\1$", "$2");
        if (REPEATABLE.contains(key)) {
            profile.merge(key, value, (first, next) -> first + "\n" + next);
            return;
        }
        String earlier = profile.put(key, value);
        if (earlier != null && !earlier.equals(value)) {
            throw Failure.badInput(profileFile + ": " + key + " is set twice, differently");
        }
    }

    private static String variable(String key) {
        return "MCDATA_" + key.toUpperCase(Locale.ROOT).replace('-', '_');
    }

    public Optional<Value> get(String name) {
        String key = second && PERSONAL.contains(name) ? "second-" + name : name;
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
        return get(key).orElseThrow(
                        () -> Failure.usage("give --" + key + ", or set " + variable(key) + ", or use a --profile"));
    }

    /** Hands the setting's text to the setter, if the setting is given. */
    public void ifGiven(String key, Function<String, ?> setter) {
        get(key).ifPresent(value -> value.as(setter));
    }

    /** Whether this is the view of a check's second user, who has the setting in its "second-" form. */
    public boolean hasOwn(String key) {
        return second && get("second-" + key).isPresent();
    }

    /** In a profile, the bare name is enough. */
    public boolean isOn(String key) {
        return get(key).map(value -> value.as(Values::bool)).orElse("".equals(profile.get(key)));
    }

    boolean isFlag(String key) {
        return flags.containsKey(key);
    }

    /** In a variable, several are joined as in PATH. */
    List<Path> paths(String key) {
        return split(key, "\n", File.pathSeparator).stream().map(Value::path).toList();
    }

    /** In a variable or on one line, several are separated by commas or spaces. */
    public List<Value> each(String key) {
        return split(key, "[,\\s]+", "[,\\s]+");
    }

    /** For values that may hold spaces. In a variable, several are separated by commas. */
    public List<Value> names(String key) {
        return split(key, "\n", ",");
    }

    private List<Value> split(String key, String separator, String separatorInVariable) {
        return get(key).stream()
                .flatMap(all -> Stream.of(
                                all.text.split(all.source == Source.ENVIRONMENT ? separatorInVariable : separator))
                        .filter(text -> !text.isBlank())
                        .map(text -> new Value(key, text, all.source)))
                .toList();
    }

    /** Given itself, or by the file of that name. */
    public Optional<String> secret(String key) {
        return (second ? ownSecret("second-" + key) : Optional.<String>empty()).or(() -> ownSecret(key));
    }

    private Optional<String> ownSecret(String key) {
        Optional<Value> given = get(key);
        return get(key + "-file")
                .filter(file -> given.isEmpty() || file.source.compareTo(given.get().source) < 0)
                .map(file -> Inputs.secret(file.path()))
                .or(() -> given.map(value -> value.text));
    }
}
