package io.mcdata.sip.internal.wire;

import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;

/** The parts of the header grammar (RFC 3261 25.1) that many headers share. It never fails. */
public final class HeaderSyntax {
    /** The characters in a {@link #token}. */
    public static final int TOKEN_LENGTH = 32;

    private static final long MAX_SECONDS = 0xFFFF_FFFFL;

    private static final Pattern SECONDS = Pattern.compile("[0-9]{1,18}");

    private HeaderSyntax() {}

    /** Splits at each separator outside quotes and angle brackets. Empty pieces are left out. */
    public static List<String> split(String text, char separator) {
        List<String> pieces = new ArrayList<>();
        for (int start = 0; start < text.length(); ) {
            int end = find(text, separator, start);
            String piece = text.substring(start, end).strip();
            if (!piece.isEmpty()) {
                pieces.add(piece);
            }
            start = end + 1;
        }
        return pieces;
    }

    /** Returns the length of the text if there is none. */
    private static int find(String text, char wanted, int from) {
        char closer = 0;
        for (int i = from; i < text.length(); i++) {
            char c = text.charAt(i);
            if (closer == 0 && c == wanted) {
                return i;
            } else if (closer == 0 && (c == '"' || c == '<')) {
                closer = c == '"' ? '"' : '>';
            } else if (closer == '"' && c == '\\') {
                i++;
            } else if (c == closer) {
                closer = 0;
            }
        }
        return text.length();
    }

    /** The URI of a name-addr or addr-spec, without the header's parameters. */
    public static String uri(String address) {
        int open = find(address, '<', 0);
        int close = address.indexOf('>', open);
        return (close < 0 ? address.substring(0, find(address, ';', 0)) : address.substring(open + 1, close)).strip();
    }

    /** What comes before the angle bracket of a name-addr, with any quotes. Empty if there is nothing. */
    public static String displayName(String address) {
        int open = find(address, '<', 0);
        return address.indexOf('>', open) < 0 ? "" : address.substring(0, open).strip();
    }

    /** All that follows the first semicolon outside quotes and angle brackets. */
    public static String parameters(String value) {
        return value.substring(Math.min(find(value, ';', 0) + 1, value.length()));
    }

    /** A parameter that follows a semicolon, unquoted. One without a value gives the empty string. */
    public static Optional<String> parameter(String value, String name) {
        for (int start = find(value, ';', 0) + 1; start < value.length(); ) {
            int end = find(value, ';', start);
            String pair = value.substring(start, end);
            int equals = find(pair, '=', 0);
            if (pair.substring(0, equals).strip().equalsIgnoreCase(name)) {
                return Optional.of(unquote(
                        pair.substring(Math.min(equals + 1, pair.length())).strip()));
            }
            start = end + 1;
        }
        return Optional.empty();
    }

    /** A list of name=value, with the names in lower case. Of a repeated name the first counts. */
    public static Map<String, String> pairs(String text, char separator) {
        Map<String, String> pairs = new LinkedHashMap<>();
        for (String pair : split(text, separator)) {
            int equals = find(pair, '=', 0);
            pairs.putIfAbsent(
                    pair.substring(0, equals).strip().toLowerCase(Locale.ROOT),
                    unquote(pair.substring(Math.min(equals + 1, pair.length())).strip()));
        }
        return pairs;
    }

    public static String unquote(String text) {
        boolean quoted = text.length() >= 2 && text.startsWith("\"") && text.endsWith("\"");
        return quoted ? text.substring(1, text.length() - 1).replaceAll("\\\\(.)", "$1") : text;
    }

    public static String quote(String text) {
        return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }

    /** Delta-seconds, which RFC 3261 20.19 caps at 2^32 - 1. */
    public static Optional<Long> seconds(String text) {
        return SECONDS.matcher(text).matches()
                ? Optional.of(Math.min(Long.parseLong(text), MAX_SECONDS))
                : Optional.empty();
    }

    /** As a URI or a Via has it: IPv6 in brackets, and without its scope. */
    public static String hostPort(InetSocketAddress address) {
        return host(
                        address.isUnresolved()
                                ? address.getHostString()
                                : address.getAddress().getHostAddress()) + ":" + address.getPort();
    }

    public static String host(String host) {
        return host.contains(":") && !host.startsWith("[") ? "[" + host.replaceFirst("%.*", "") + "]" : host;
    }

    /** 128 random bits, for a tag, a branch, a Call-ID or a nonce. */
    public static String token() {
        return UUID.randomUUID().toString().replace("-", "");
    }
}
