package io.mcdata.sip;

import static io.mcdata.core.internal.util.Checks.check;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.sip.internal.jain.JainSyntax;
import java.net.InetSocketAddress;
import java.security.NoSuchAlgorithmException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Reads and checks the builder's arguments. */
final class BuilderChecks {
    private static final Pattern HOST = Pattern.compile("[\\w.-]{1,253}|[0-9A-Fa-f:.]{2,45}(%[\\w.-]{1,32})?");

    private static final Pattern DOMAIN = Pattern.compile("[\\w-]{1,63}+(\\.[\\w-]{1,63}+)*+");

    /** The start of a SIP URI, also when a display name, a bracket or a quote was pasted with it. */
    private static final Pattern SIP_SCHEME = Pattern.compile("(?i)[^:]*?\\bsips?:");

    private BuilderChecks() {}

    static InetSocketAddress address(String host, int port) {
        String bare = host.strip().replaceFirst("^\\[(.*)]$", "$1");
        check(
                HOST.matcher(bare).matches(),
                "'" + Printable.line(withoutPassword(host)) + "' is not a host name or an IP address");
        check(port >= 1 && port <= 0xFFFF, "the server's port must be 1 to 65535, not " + port);
        return InetSocketAddress.createUnresolved(bare, port);
    }

    /** Returns the domain in lower case, without a final dot. */
    static String domainName(String text) {
        String name = text.strip().replaceFirst("\\.$", "").toLowerCase(Locale.ROOT);
        check(
                name.length() <= 253 && DOMAIN.matcher(name).matches() && !name.matches("[0-9.]++"),
                "'" + Printable.line(withoutPassword(text)) + "' is not a domain name like example.org");
        return name;
    }

    /** Returns the user part, or for AKA the private identity that TS 23.003 13.3 pairs with this public identity. */
    static String defaultAuthUser(McDataId user, ImsOptions ims) {
        JainSyntax.UriParts parts = JainSyntax.sipUri(user.toString()).orElseThrow();
        return ims.aka().isPresent() ? parts.user() + "@" + ims.homeDomain().orElse(parts.host()) : parts.user();
    }

    static McDataId sipUri(String text) {
        // A text that is too long is refused below, and is not quoted.
        if (text.length() <= McDataId.MAX_LENGTH) {
            Matcher scheme = SIP_SCHEME.matcher(text);
            boolean sip = scheme.lookingAt();
            String rest = sip ? text.substring(scheme.end()) : text;
            check(
                    !mayHoldPassword(rest),
                    sip
                            ? "a SIP URI must not hold a password, because every request shows the URI"
                            : "'" + Printable.line(withoutPassword(text))
                                    + "' is not a SIP URI like sip:ann@example.org");
        }
        McDataId uri = McDataId.of(text);
        check(
                uri.toString().chars().allMatch(c -> c < 0x7F)
                        && JainSyntax.sipUri(uri.toString()).isPresent(),
                "'" + uri + "' is not a SIP URI like sip:ann@example.org");
        return uri;
    }

    /** Hides what lies between the first colon and the last at sign, where a password would be (RFC 3261 19.1.1). */
    private static String withoutPassword(String text) {
        return mayHoldPassword(text)
                ? text.substring(0, text.indexOf(':') + 1) + "***" + text.substring(text.lastIndexOf('@'))
                : text;
    }

    private static boolean mayHoldPassword(String text) {
        return text.contains(":") && text.indexOf(':') < text.lastIndexOf('@');
    }

    static String digestName(String name) {
        check(
                !name.isBlank()
                        && name.length() <= McDataId.MAX_LENGTH
                        && name.chars().noneMatch(Printable::isUnsafe),
                "the digest user name must be 1 to " + McDataId.MAX_LENGTH + " printable characters");
        return name.strip();
    }

    static void leftToTheHost(boolean isSet, String setting) {
        if (isSet) {
            throw new IllegalStateException("an attached client cannot have " + setting
                    + ", because the host owns the connection and REGISTER");
        }
    }

    static boolean hasSips(McDataId... uris) {
        return Stream.of(uris).anyMatch(uri -> uri.toString().regionMatches(true, 0, "sips:", 0, 5));
    }

    /** The context to connect with, or null for a transport in the clear. */
    static @Nullable SSLContext tlsFor(Transport transport, @Nullable SSLContext tls, McDataId... uris) {
        if (transport != Transport.TLS) {
            boolean sips = hasSips(uris);
            if (sips || tls != null) {
                throw new IllegalStateException((sips ? "a sips URI" : "an SSLContext") + " needs the transport TLS");
            }
            return null;
        }
        try {
            return tls == null ? SSLContext.getDefault() : tls;
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("the JVM's default TLS settings cannot be loaded", e);
        }
    }
}
