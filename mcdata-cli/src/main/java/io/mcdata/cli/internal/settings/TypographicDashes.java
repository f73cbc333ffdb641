package io.mcdata.cli.internal.settings;

import io.mcdata.codec.internal.SavedText;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds an option whose hyphens a word processor has turned into a dash. The parser would take such an option for a
 * text or a file's name, so that a pasted "--secure" would go out as a message, and in the clear.
 */
public final class TypographicDashes {
    /** Every kind of dash and hyphen, the minus sign and the soft hyphen. */
    private static final String DASH = "[\\p{Pd}\u2212\u00ad]";

    /** A value may follow after an equals sign, or after a no-break space, at which the shell does not split. */
    private static final Pattern OPTION =
            Pattern.compile("(?s)(" + DASH + "{1,3}+)([^=\u00a0\u202f]{1,40}+)(?:[=\u00a0\u202f].*+)?");

    private TypographicDashes() {}

    /**
     * The name of the first option that is written so. What follows "--" is text, as the user has said.
     *
     * @param names the options, each with its hyphens
     */
    public static Optional<String> firstIn(String[] arguments, Set<String> names) {
        return Stream.of(arguments)
                .takeWhile(argument -> !argument.equals("--"))
                .map(argument -> OPTION.matcher(SavedText.strip(argument)))
                .filter(Matcher::matches)
                .filter(option -> !option.group(1).matches("-++"))
                .map(option -> option.group(2).replaceAll(DASH, "-"))
                .flatMap(name -> Stream.of("--" + name.toLowerCase(Locale.ROOT), "-" + name))
                .filter(names::contains)
                .findFirst();
    }
}
