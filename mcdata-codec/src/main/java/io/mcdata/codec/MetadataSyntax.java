package io.mcdata.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.DateTimeException;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads Metadata text as peers write it: attributes and selectors in any order, a space in place of CRLF, and no
 * "file-selector:" prefix.
 */
final class MetadataSyntax {
    static final String AVAILABILITY = "file-availability";
    static final String DESCRIPTION = "file-description";

    private static final Pattern PART = Pattern.compile("(?i)file-(?:selector|date):"
            + "|(file-availability):([^\r\n]{0,40}?[0-9]:[0-9:]{2,5} ?(?:[+-][0-9]{4}|[A-Z]{1,3}\\b)|[^\r\n]*+)"
            + "|(file-description):([^\r\n]*+)"
            + "|([a-z-]{1,20}+):(?:\"([^\"\r\n]*+)\"|(\\S*+))"
            + "|\\S++");

    /** Where a description ends when spaces separate the attributes. */
    private static final Pattern NEXT_ATTRIBUTE = Pattern.compile("(?i) file-(?:selector|date|availability):");

    private static final Pattern ESCAPES = Pattern.compile("(?:%\\p{XDigit}{2})++");

    private static final DateTimeFormatter DATE =
            DateTimeFormatter.ofPattern("EEE, dd MMM uuuu HH:mm:ss xx", Locale.US);

    private MetadataSyntax() {}

    /** Every value of one selector, date or attribute, without its quotes. */
    static List<String> values(String text, String key) {
        List<String> values = new ArrayList<>();
        boolean oneLine = text.indexOf('\n') < 0;
        Matcher part = PART.matcher(text);
        int at = 0;
        while (part.find(at)) {
            at = part.end();
            if (key.equalsIgnoreCase(part.group(1))) {
                values.add(part.group(2).strip());
            } else if (key.equalsIgnoreCase(part.group(5))) {
                values.add(part.group(6) != null ? part.group(6) : part.group(7));
            } else if (part.group(3) != null) {
                Matcher next = NEXT_ATTRIBUTE.matcher(text).region(part.start(4), at);
                at = oneLine && next.find() ? next.start() : at;
                if (key.equals(DESCRIPTION)) {
                    values.add(text.substring(part.start(4), at));
                }
            }
        }
        return values;
    }

    static Map<String, Octets> hashes(String text) {
        Map<String, Octets> hashes = new LinkedHashMap<>();
        for (String value : values(text, "hash")) {
            int colon = value.indexOf(':');
            String hex = value.substring(colon + 1).replace(":", "");
            if (colon > 0 && hex.length() % 2 == 0 && hex.matches("\\p{XDigit}++")) {
                hashes.putIfAbsent(
                        value.substring(0, colon).toLowerCase(Locale.ROOT),
                        new Octets(HexFormat.of().parseHex(hex)));
            }
        }
        return Collections.unmodifiableMap(hashes);
    }

    /** Escapes NUL, CR, LF, the quote and the percent sign in a file name (RFC 5547 clause 6). */
    static String escape(String name) {
        return name.replace("%", "%25")
                .replace("\"", "%22")
                .replace("\r", "%0D")
                .replace("\n", "%0A")
                .replace("\0", "%00");
    }

    static String unescape(String name) {
        return ESCAPES.matcher(name)
                .replaceAll(run -> Matcher.quoteReplacement(
                        new String(HexFormat.of().withPrefix("%").parseHex(run.group()), UTF_8)));
    }

    static String formatDate(OffsetDateTime time) {
        return DATE.format(time);
    }

    static Optional<OffsetDateTime> parseDate(String text) {
        // The name of the weekday is dropped, so that a wrong name does not make the date unreadable.
        String date = text.replace("\"", "").strip().replaceFirst("^[A-Za-z]{3}, ?", "");
        try {
            return Optional.of(
                    OffsetDateTime.parse(date.replaceFirst("UTC?$", "GMT"), DateTimeFormatter.RFC_1123_DATE_TIME));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }
}
