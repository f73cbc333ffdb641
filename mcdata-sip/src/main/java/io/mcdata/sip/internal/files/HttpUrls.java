package io.mcdata.sip.internal.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.net.URI;
import java.net.URISyntaxException;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and checks the URLs of content servers and of files. */
public final class HttpUrls {
    private static final int MAX_LENGTH = 4_096;
    private static final Pattern SCHEME_AND_AUTHORITY = Pattern.compile("(?:[A-Za-z]++:)?//[^/?#]*+");

    /** What a path or a query cannot hold (RFC 3986 3.3 and 3.4), and a percent sign that begins no escape. */
    private static final Pattern UNFIT = Pattern.compile("[^\\w\\-.~!$&'()*+,;=:@/?%]++|%(?!\\p{XDigit}{2})");

    private static final Pattern LOOPBACK =
            Pattern.compile("(?i)localhost|127(\\.\\d{1,3}){3}|\\[(0{0,4}:){2,7}0{0,3}1]");

    private HttpUrls() {}

    /** Says why the URL cannot be used, in words that can follow a colon. Returns empty for a usable URL. */
    public static Optional<String> objection(URI url) {
        String authority = requireNonNullElse(url.getRawAuthority(), "");
        if (!requireNonNullElse(url.getScheme(), "").matches("(?i)https?")) {
            return Optional.of("its scheme is not http or https");
        }
        if (authority.contains("@")) {
            return Optional.of("it has a user name");
        }
        if (authority.contains("_")) {
            return Optional.of("its host has an underscore, which Java's HTTP client refuses;"
                    + " use the host's address, or a name without one");
        }
        return url.getHost() == null || url.getPort() > 0xFFFF
                ? Optional.of("its host or port is missing or malformed")
                : Optional.empty();
    }

    /** The scheme, host and port of a URL that has no {@link #objection}. */
    public static String origin(URI url) {
        return (url.getScheme() + "://" + url.getHost() + ":" + port(url)).toLowerCase(Locale.ROOT);
    }

    static boolean isSecure(URI url) {
        return url.getScheme().equalsIgnoreCase("https");
    }

    static int port(URI url) {
        return url.getPort() >= 0 ? url.getPort() : isSecure(url) ? 443 : 80;
    }

    /** Whether what is sent to the URL leaves this machine without TLS. No name is looked up. */
    static boolean isExposed(URI url) {
        return !isSecure(url) && !LOOPBACK.matcher(url.getHost()).matches();
    }

    /** Reads a peer's text, and percent-encodes what a URL cannot hold. {@code fault} begins the text of a failure. */
    public static URI read(String text, String fault) throws TransferFault {
        return checked(parse(text, UTF_8, fault), fault);
    }

    /** Reads a Location header, whose characters each stand for one octet. */
    static URI location(URI base, HttpAnswer answer, String fault) throws TransferFault {
        String value = answer.header("Location")
                .orElseThrow(() -> TransferFault.permanent(fault + ": there is no Location header"));
        // URI.resolve loses the slash after a base that has no path.
        URI whole = base.getRawPath().isEmpty() ? base.resolve("/") : base;
        return checked(whole.resolve(parse(value, ISO_8859_1, fault)), fault);
    }

    private static URI parse(String text, Charset charset, String fault) throws TransferFault {
        String[] urlAndFragment = text.strip().split("#", 2);
        String url = urlAndFragment[0];
        Matcher authority = SCHEME_AND_AUTHORITY.matcher(url);
        int pathStart = authority.lookingAt() ? authority.end() : 0;
        try {
            return new URI(url.substring(0, pathStart)
                    + encode(url.substring(pathStart), charset)
                    + (urlAndFragment.length > 1 ? "#" + encode(urlAndFragment[1], charset) : ""));
        } catch (URISyntaxException e) {
            throw TransferFault.permanent(fault + ": " + e.getReason().toLowerCase(Locale.ROOT));
        }
    }

    private static String encode(String text, Charset charset) {
        HexFormat escapes = HexFormat.of().withPrefix("%").withUpperCase();
        return UNFIT.matcher(text)
                .replaceAll(unfit -> escapes.formatHex(unfit.group().getBytes(charset)));
    }

    private static URI checked(URI url, String fault) throws TransferFault {
        Optional<String> objection = url.toString().length() > MAX_LENGTH
                ? Optional.of("it has more than " + MAX_LENGTH + " characters")
                : objection(url);
        if (objection.isPresent()) {
            throw TransferFault.permanent(fault + ": " + objection.get());
        }
        return url;
    }
}
