package io.mcdata.sip.internal.link;

import io.mcdata.sip.internal.wire.HeaderSyntax;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Compares SIP URIs as RFC 3261 19.1.4 does. */
public final class SipUris {
    private static final Pattern URI = Pattern.compile("(?i)(sips?):(?:([^@]*+)@)?([^;?]++)([^?]*+)\\??(.*)");
    private static final Pattern ESCAPE = Pattern.compile("%(\\p{XDigit}{2})");
    private static final String RESERVED = ";/?:@&=+$,%";

    /** The parameters that must be in both URIs or in neither. Any other is ignored if only one URI has it. */
    private static final Set<String> NEEDED_IN_BOTH = Set.of("user", "ttl", "method", "maddr", "transport");

    private SipUris() {}

    static boolean areEquivalent(String first, String second) {
        Matcher a = URI.matcher(unescaped(first));
        Matcher b = URI.matcher(unescaped(second));
        return a.matches()
                && b.matches()
                && a.group(1).equalsIgnoreCase(b.group(1))
                && Objects.equals(a.group(2), b.group(2))
                && a.group(3).equalsIgnoreCase(b.group(3))
                && parametersAgree(pairs(a.group(4), ';'), pairs(b.group(4), ';'))
                && pairs(a.group(5), '&').equals(pairs(b.group(5), '&'));
    }

    /** Whether both URIs have the same user, host and port, whatever their parameters and letter case. */
    static boolean nameSameUser(String first, String second) {
        return userOrNumber(first).equals(userOrNumber(second))
                && hostAndPort(first).equals(hostAndPort(second));
    }

    private static String hostAndPort(String uri) {
        Matcher parts = URI.matcher(uri);
        return parts.matches() ? parts.group(3).toLowerCase(Locale.ROOT).replaceFirst(":5060$", "") : "";
    }

    /** The user part of a SIP URI or the number of a tel URI, without parameters, escapes and visual separators. */
    static String userOrNumber(String uri) {
        String name = unescaped(uri.substring(uri.indexOf(':') + 1).replaceFirst("(?s)[@;].*", ""))
                .replace("%2B", "+")
                .toLowerCase(Locale.ROOT);
        return name.matches("\\+?[0-9().-]++") ? name.replaceAll("[().-]", "") : name;
    }

    private static Map<String, String> pairs(String text, char separator) {
        return HeaderSyntax.pairs(text.toLowerCase(Locale.ROOT), separator);
    }

    private static boolean parametersAgree(Map<String, String> a, Map<String, String> b) {
        return Stream.concat(NEEDED_IN_BOTH.stream(), a.keySet().stream().filter(b::containsKey))
                .allMatch(name -> Objects.equals(a.get(name), b.get(name)));
    }

    /** Replaces each escape with its character, unless the character is reserved. */
    public static String unescaped(String uri) {
        return ESCAPE.matcher(uri).replaceAll(escape -> {
            char c = (char) Integer.parseInt(escape.group(1), 16);
            return Matcher.quoteReplacement(
                    RESERVED.indexOf(c) < 0 ? String.valueOf(c) : escape.group().toUpperCase(Locale.ROOT));
        });
    }
}
