package io.mcdata.cli.internal.settings;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.Inputs;
import io.mcdata.codec.internal.SavedText;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads a profile: a properties file as people really write it.
 *
 * <p>{@link Properties} alone keeps a comment as part of the value before it, drops a backslash that starts no escape,
 * and knows no line numbers. So each line is checked here first. No error quotes a value, which may be a secret.
 */
public final class ProfileFile {
    /** A setting's text, and the number of the line on which it starts. */
    public record Entry(String text, int line) {}

    private static final Pattern KEY_AND_VALUE = Pattern.compile("(?s)([^=:\\h\\f]*+)[\\h\\f]*+[=:]?[\\h\\f]*+(.*)");
    private static final Pattern BACKSLASH = Pattern.compile("(?s)\\\\(u\\p{XDigit}{4}|.)");
    private static final String OPENING_QUOTE = "[\"'\u2018\u201c\u201e]";
    private static final String CLOSING_QUOTE = "[\"'\u2019\u201c\u201d]";
    private static final Pattern QUOTED = Pattern.compile(OPENING_QUOTE + "(.*?)" + CLOSING_QUOTE + "(?:\\h*+#.*+)?");

    /** Matches the start of a comment: a mark after a space, or a mark in place of a value with a space after it. */
    private static final Pattern COMMENT = Pattern.compile("(?<!\\\\)\\h(?:#|;|//)|^(?:#|;|//)(?:\\h|$)");

    /** Switches that turn a protection off. A blank value turns other switches on, but is an error for these. */
    private static final Set<String> WEAKENING_SWITCHES = Set.of("clear-signalling", "trust-discovery");

    private final Path file;
    private final Set<String> known;
    private final Map<String, Entry> entries = new HashMap<>();
    private int lineNumber;

    private ProfileFile(Path file, Set<String> known) {
        this.file = file;
        this.known = known;
    }

    /** The settings by key. The values of a repeatable key are joined, one a line. */
    public static Map<String, Entry> read(Path file, Set<String> known) {
        ProfileFile profile = new ProfileFile(file, known);
        profile.readLines(Inputs.text(file).lines().map(SavedText::strip).toList());
        return profile.entries;
    }

    private void readLines(List<String> lines) {
        int next = 0;
        while (next < lines.size()) {
            String line = lines.get(next++);
            lineNumber = next;
            if (line.isEmpty() || line.startsWith("#") || line.startsWith("!") || line.startsWith(";")) {
                continue;
            }
            String key = checkedKey(line);
            StringBuilder whole = new StringBuilder(line);
            while (isContinued(line)) {
                line = next < lines.size() ? lines.get(next++) : "";
                checkContinuation(key, line);
                whole.deleteCharAt(whole.length() - 1).append(line);
            }
            Matcher parts = split(whole.toString());
            String value = value(key, parts.group(2));
            if (value.isEmpty()
                    && WEAKENING_SWITCHES.contains(key)
                    && whole.substring(parts.end(1), parts.start(2)).matches(".*[=:].*")) {
                throw fault(key + " has no value", "Write true or false. True turns a protection off.");
            }
            add(key, value);
        }
    }

    private static Matcher split(String line) {
        Matcher parts = KEY_AND_VALUE.matcher(line);
        if (!parts.matches()) {
            throw new IllegalStateException("the pattern matches every line");
        }
        return parts;
    }

    /** The option's name, from any of its spellings: as a flag, as a variable, or with dots. */
    private static String key(String line) {
        return SavedText.strip(split(line).group(1))
                .toLowerCase(Locale.ROOT)
                .replaceAll("[_.\\p{Pd}]", "-")
                .replaceFirst("^(--?|mcdata-)", "");
    }

    private boolean isSetting(String key) {
        return LayeredSettings.SECRETS.contains(key) || (known.contains(key) && !key.equals("profile"));
    }

    private String checkedKey(String line) {
        String key = key(line);
        if (isSetting(key)) {
            return key;
        }
        if (line.startsWith("[")) {
            throw fault("a profile has no [sections]", "Delete that line, and keep each section in a file of its own.");
        }
        // A line that is only one word may be a secret that has slipped off its line. So may one like "c2VjcmV0==".
        boolean named = !split(line).group(2).matches("=*+") && key.matches("[a-z-]{1,40}");
        throw fault(
                named ? "'" + key + "' is not a setting" : "a line has no value, or does not start with a setting",
                "The settings are: password, token, kms-token, "
                        + String.join(", ", new TreeSet<>(known)).replace(" profile,", ""));
    }

    private static boolean isContinued(String line) {
        int backslashes = 0;
        while (backslashes < line.length() && line.charAt(line.length() - 1 - backslashes) == '\\') {
            backslashes++;
        }
        return backslashes % 2 == 1;
    }

    /**
     * Refuses a line continuation that looks unintended. A folder or a password that ends in a backslash would
     * otherwise lose the backslash, and swallow the next setting.
     */
    private void checkContinuation(String key, String nextLine) {
        boolean ends = nextLine.isEmpty() || nextLine.startsWith("#");
        if (isSetting(key(nextLine)) || (ends && (isPath(key) || LayeredSettings.SECRETS.contains(key)))) {
            throw fault(
                    key + " ends in a backslash, which would join the next line to it",
                    "Write two backslashes for one, or leave it out.");
        }
    }

    private String value(String key, String written) {
        String bare = withoutQuotesAndComment(key, written);
        Matcher backslash = BACKSLASH.matcher(bare);
        while (backslash.find()) {
            if (!isEscape(key, backslash.group(1))) {
                throw fault(
                        key + " has a single backslash, which would be lost",
                        "Write two backslashes for one" + (isPath(key) ? ", or use / in a path." : "."));
            }
        }
        return SavedText.strip(unescape(bare));
    }

    /** Strips a value's quotes and trailing comment. A password may hold any character, so all of its line counts. */
    private String withoutQuotesAndComment(String key, String written) {
        if (key.endsWith("password")) {
            return written;
        }
        Matcher quoted = QUOTED.matcher(written);
        if (quoted.matches()) {
            return quoted.group(1);
        }
        Matcher comment = COMMENT.matcher(written);
        while (comment.find()) {
            // In a list, a semicolon may be meant to separate two values, and the second must not vanish.
            boolean separator = comment.group().contains(";") && LayeredSettings.REPEATABLE.contains(key);
            if (!separator && !(isPath(key) && isPartOfPath(written, comment.end()))) {
                String before = SavedText.strip(written.substring(0, comment.start()));
                return quoted.reset(before).matches() ? quoted.group(1) : before;
            }
        }
        return written;
    }

    /** Whether a comment mark belongs to a file's name: before a digit, as in "Unit #2.db", or if that file exists. */
    private boolean isPartOfPath(String written, int afterMark) {
        if (afterMark < written.length() && Character.isDigit(written.charAt(afterMark))) {
            return true;
        }
        String toEndOfName =
                written.substring(0, afterMark) + written.substring(afterMark).split("[/\\\\]", 2)[0];
        try {
            return Files.exists(file.resolveSibling(toEndOfName.replace("\\\\", "\\")));
        } catch (InvalidPathException e) {
            return false;
        }
    }

    /**
     * Whether a backslash starts an intended escape. In a path or a secret, only the escapes that a properties writer
     * makes count, and not \t, \n, \r or \f, which hide in C:\temp\new. In other values a backslash before punctuation
     * counts too, and a list may be split by \n.
     */
    private static boolean isEscape(String key, String escaped) {
        if (escaped.matches("u.{4}|[\\\\:=#! ]")) {
            return true;
        }
        return !isPath(key)
                && !LayeredSettings.SECRETS.contains(key)
                && (escaped.matches("\\p{Punct}")
                        || (LayeredSettings.REPEATABLE.contains(key) && escaped.matches("[tn]")));
    }

    private static boolean isPath(String key) {
        return key.matches(".*-file|.*-dir|.*tls-cert|.*tls-key|store|pcap");
    }

    private static String unescape(String text) {
        Properties properties = new Properties();
        try {
            properties.load(new StringReader("value=" + text));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return properties.getProperty("value", "");
    }

    private void add(String key, String value) {
        Entry earlier = entries.putIfAbsent(key, new Entry(value, lineNumber));
        if (earlier != null && LayeredSettings.REPEATABLE.contains(key)) {
            entries.put(key, new Entry(earlier.text() + "\n" + value, earlier.line()));
        } else if (earlier != null && !earlier.text().equals(value)) {
            throw fault(key + " is set twice, differently", "Keep either that line or line " + earlier.line() + ".");
        }
    }

    private CommandFailure fault(String cause, String nextStep) {
        return new CommandFailure(
                CommandFailure.Exit.BAD_INPUT, file + ", line " + lineNumber + ": " + cause, nextStep);
    }
}
