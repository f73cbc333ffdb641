package io.mcdata.core.internal.util;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.core.SipHeader;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Decides which SIP headers an application may add, to a client or to one message. No error quotes a value. */
public final class ExtraHeaderRules {
    private static final int MAX_COUNT = 16;

    /** A client's and a message's headers together then fill at most half of the 16 KiB that our receiver takes. */
    private static final int MAX_OCTETS = 4_096;

    private static final int OCTETS_OF_COLON_SPACE_AND_LINE_END = 4;

    /** RFC 3261 25.1. */
    private static final Pattern TOKEN = Pattern.compile("[A-Za-z0-9.!%*_+`'~-]+");

    /**
     * The headers that route a request, frame its body, authenticate it, or hold the state of a registration, dialog or
     * publication. A second copy would break the request. Each compact form (RFC 3261 7.3.3) follows its full name.
     */
    private static final Set<String> OWNED_BY_THE_STACK = Set.of(("via v from f to t call-id i cseq contact m"
                    + " max-forwards route record-route content-length l content-type c content-encoding e"
                    + " content-transfer-encoding authorization proxy-authorization expires event o sip-if-match"
                    + " session-expires x min-se p-preferred-service")
            .split(" "));

    private ExtraHeaderRules() {}

    /** Throws {@link IllegalArgumentException} unless an application may add this header. */
    public static void check(String name, String value) {
        Checks.check(isOneLine(name), "a header's name cannot hold a line end or another control character");
        String token = name.strip();
        Checks.check(
                TOKEN.matcher(token).matches(),
                "a header's name must be one word of ASCII letters, digits and -.!%*_+`'~, without the colon");
        Checks.check(
                !OWNED_BY_THE_STACK.contains(token.toLowerCase(Locale.ROOT)),
                "the " + token + " header cannot be added, because the client writes that header itself");
        Checks.check(isOneLine(value), "the " + token + " header cannot hold a line end or another control character");
        Checks.check(UTF_8.newEncoder().canEncode(value), "the " + token + " header holds half of a surrogate pair");
    }

    /**
     * Returns an immutable copy of the headers, with one more at the end.
     *
     * @throws IllegalArgumentException if {@link SipHeader#of} refuses the header, or the list would pass a limit
     */
    public static List<SipHeader> appended(List<SipHeader> headers, String name, String value) {
        List<SipHeader> all = Stream.concat(headers.stream(), Stream.of(SipHeader.of(name, value)))
                .toList();
        Checks.check(all.size() <= MAX_COUNT, "at most " + MAX_COUNT + " headers can be added");
        int octets = octets(all);
        Checks.check(octets <= MAX_OCTETS, "added headers may take " + MAX_OCTETS + " octets in all, not " + octets);
        return all;
    }

    /** How many octets the headers add to a request. */
    public static int octets(List<SipHeader> headers) {
        int octets = 0;
        for (SipHeader header : headers) {
            octets += header.name().length() + header.value().getBytes(UTF_8).length;
        }
        return octets + headers.size() * OCTETS_OF_COLON_SPACE_AND_LINE_END;
    }

    private static boolean isOneLine(String text) {
        return text.chars().noneMatch(Printable::isUnsafe);
    }
}
