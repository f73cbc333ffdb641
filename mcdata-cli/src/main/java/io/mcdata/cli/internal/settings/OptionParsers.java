package io.mcdata.cli.internal.settings;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.codec.ApplicationId;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.Position;
import io.mcdata.codec.internal.SavedText;
import io.mcdata.core.SipHeader;
import io.mcdata.sip.Authorisation;
import io.mcdata.sip.Transport;
import io.mcdata.sip.XmlProtection;
import io.mcdata.testkit.LabFault;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads option values. Each method throws {@link IllegalArgumentException} with what it expected. */
public final class OptionParsers {
    private static final Pattern HOST_PORT = Pattern.compile("(\\[[^]]++]|[^:\\[\\]]++)(?::(\\d{1,5}))?");
    private static final String DECIMAL = "[+-]?(?:\\d++\\.?\\d*+|\\.\\d++)";
    private static final Pattern LAT_LON =
            Pattern.compile("(" + DECIMAL + ")(?:\\h*+[,;]\\h*+|\\h++)(" + DECIMAL + ")");

    /** A comma between digits, and a third number. */
    private static final Pattern DECIMAL_COMMA = Pattern.compile("(?=.*\\d,\\d)(?:[^\\d.]*+[\\d.]++){3}.*");

    private OptionParsers() {}

    /** Reads a flag's value, and turns a bad value into a usage error. */
    public static <T> T of(String flag, String text, Function<String, T> reader) {
        try {
            // A hyperlink is the user's content, and names nobody in the signalling.
            return reader.apply(SavedText.strip(flag.equals("--link") ? text : UriPasswords.checked(text)));
        } catch (IllegalArgumentException e) {
            throw CommandFailure.usage(flag + ": " + UriPasswords.masked(String.valueOf(e.getMessage())));
        }
    }

    public static void ifGiven(String flag, @Nullable String text, Function<String, ?> setter) {
        if (text != null) {
            of(flag, text, setter);
        }
    }

    /** Reads a time, which is in UTC unless it has an offset. A date alone means its midnight. */
    public static Instant time(String text) {
        try {
            String whole = text.toUpperCase(Locale.ROOT).replace(' ', 'T') + (text.length() == 10 ? "T00:00" : "");
            return Instant.from(
                    DateTimeFormatter.ISO_DATE_TIME.withZone(ZoneOffset.UTC).parse(whole));
        } catch (DateTimeException e) {
            throw new IllegalArgumentException(
                    "expected a time such as 2026-01-31 or 2026-01-31T06:00+01:00, not '" + text + "'", e);
        }
    }

    public static long sequence(String text) {
        expect(text.matches("\\d{1,18}"), "a sequence number", text);
        return Long.parseLong(text);
    }

    public static Authorisation authorisation(String text) {
        expect(text.matches("(?i)publish|register|none"), "publish, register or none", text);
        return Authorisation.valueOf(text.toUpperCase(Locale.ROOT));
    }

    /** Reads HOST:PORT without resolving the host. */
    public static InetSocketAddress hostPort(String text, int defaultPort) {
        Matcher parts = HOST_PORT.matcher(text);
        expect(parts.matches(), "HOST:PORT, with an IPv6 address in brackets", text);
        return InetSocketAddress.createUnresolved(
                parts.group(1), parts.group(2) == null ? defaultPort : number(parts.group(2), 0, 0xFFFF));
    }

    public static InetSocketAddress address(String text, int defaultPort) {
        InetSocketAddress named = hostPort(text, defaultPort);
        InetSocketAddress address = new InetSocketAddress(named.getHostString(), named.getPort());
        expect(!address.isUnresolved(), "a known host", text);
        return address;
    }

    public static int number(String text, int min, int max) {
        expect(
                text.matches("\\d{1,10}") && Long.parseLong(text) >= min && Long.parseLong(text) <= max,
                "a number from " + min + " to " + max,
                text);
        return Integer.parseInt(text);
    }

    /** Reads the size limit for UDP. The word "never" gives a limit that no request reaches. */
    public static int udpLimit(String text) {
        if (text.equalsIgnoreCase("never")) {
            return Integer.MAX_VALUE;
        }
        expect(text.matches("\\d{1,5}") && Integer.parseInt(text) <= 0xFFFF, "at most 65535 octets, or never", text);
        return Integer.parseInt(text);
    }

    /** Reads a size in octets, or with K, M or G for the powers of 1024. */
    public static long size(String text) {
        Matcher size = Pattern.compile("(?i)(\\d{1,18}) ?(?:([KMG])i?)?B?").matcher(text);
        expect(
                size.matches() && (size.group(2) == null || size.group(1).length() <= 9),
                "a size such as 65536, 500M or 2G",
                text);
        return Long.parseLong(size.group(1))
                << (size.group(2) == null
                        ? 0
                        : 10 * ("KMG".indexOf(size.group(2).toUpperCase(Locale.ROOT)) + 1));
    }

    public static Duration seconds(String text) {
        expect(
                text.matches(DECIMAL) && Double.parseDouble(text) >= 0 && Double.parseDouble(text) <= 86_400,
                "seconds, at most 86400",
                text);
        return Duration.ofMillis(Math.round(Double.parseDouble(text) * 1_000));
    }

    static boolean bool(String text) {
        expect(text.matches("(?i)true|yes|on|1|false|no|off|0"), "true or false", text);
        return text.matches("(?i)true|yes|on|1");
    }

    public static LabFault fault(String text) {
        List<String> names = Stream.of(LabFault.values())
                .map(fault -> fault.name().toLowerCase(Locale.ROOT).replace('_', '-'))
                .toList();
        int index = names.indexOf(text.toLowerCase(Locale.ROOT).replace('_', '-'));
        expect(index >= 0, "one of " + String.join(", ", names), text);
        return List.of(LabFault.values()).get(index);
    }

    public static XmlProtection xmlProtection(String text) {
        expect(text.matches("(?i)none|encrypt|sign|both"), "none, encrypt, sign or both", text);
        return XmlProtection.valueOf(text.toUpperCase(Locale.ROOT));
    }

    public static Transport transport(String text) {
        expect(text.matches("(?i)tcp|udp|tls"), "tcp, udp or tls", text);
        return Transport.valueOf(text.toUpperCase(Locale.ROOT));
    }

    public static DispositionRequest disposition(String text) {
        expect(text.matches("(?i)delivery|read|both"), "delivery, read or both", text);
        return text.equalsIgnoreCase("both")
                ? DispositionRequest.DELIVERY_AND_READ
                : DispositionRequest.valueOf(text.toUpperCase(Locale.ROOT));
    }

    /** Reads degrees, also as pasted from a map: in brackets, with degree signs or with a typographic minus. */
    public static Position position(String text) {
        String plain = text.replaceAll("[\u2212\u2013]", "-")
                .replaceAll("^\\(|\\)$|\u00B0", "")
                .strip();
        Matcher parts = LAT_LON.matcher(plain);
        expect(
                !DECIMAL_COMMA.matcher(plain).matches(),
                "LAT,LON with a decimal point and not a decimal comma, such as 51.5,-0.12",
                text);
        expect(parts.matches(), "LAT,LON in degrees, such as 51.5,-0.12", text);
        return Position.of(Double.parseDouble(parts.group(1)), Double.parseDouble(parts.group(2)));
    }

    /** Reads a UUID in its full form. {@link UUID#fromString} alone would accept 1-1-1-1-1. */
    public static UUID uuid(String text) {
        expect(text.matches("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}"), "a UUID", text);
        return UUID.fromString(text);
    }

    /** Reads a URL. The error does not quote the text, which may hold a password. */
    public static URI url(String text) {
        try {
            return new URI(text);
        } catch (URISyntaxException e) {
            throw new IllegalArgumentException("expected a URL such as https://kms.example.org", e);
        }
    }

    /** Reads "Name: value". No error quotes the text, which may hold a credential. */
    private static SipHeader header(String text) {
        int colon = text.indexOf(':');
        if (colon < 0) {
            throw new IllegalArgumentException("expected 'Name: value', with a colon and in quotes");
        }
        return SipHeader.of(SavedText.strip(text.substring(0, colon)), SavedText.strip(text.substring(colon + 1)));
    }

    /** Makes a setter that gives the name and value of "Name: value" to a builder. */
    public static <T> Function<String, T> headerFor(BiFunction<String, String, T> builder) {
        return text -> {
            SipHeader header = header(text);
            return builder.apply(header.name(), header.value());
        };
    }

    public static ApplicationId applicationNumber(String text) {
        return ApplicationId.number(number(text, 0, 255));
    }

    /** Reads an Extended application ID: a URI if the text has a scheme, and otherwise a name. */
    public static ApplicationId application(String text) {
        return text.matches("[A-Za-z][A-Za-z0-9+.-]*+:\\S++") ? ApplicationId.uri(text) : ApplicationId.text(text);
    }

    private static void expect(boolean met, String expected, String text) {
        if (!met) {
            throw new IllegalArgumentException("expected " + expected + ", not '" + text + "'");
        }
    }
}
