package io.mcdata.sip.internal.jain;

import static java.util.Objects.requireNonNullElse;

import gov.nist.javax.sip.address.SipUri;
import gov.nist.javax.sip.parser.URLParser;
import java.text.ParseException;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses SIP URIs, with the only parser of JAIN-SIP's that is given a peer's text. */
public final class JainSyntax {
    /** The parts of a SIP URI. An IPv6 host has brackets; an absent user is empty, and an absent port -1. */
    public record UriParts(String scheme, String user, String host, int port) {}

    private static final Pattern URI_CHARACTERS = Pattern.compile("[\\w!$%&'()*+,./:;=?@\\[\\]~-]{1,1024}+");

    static {
        JainLogger.install();
    }

    private JainSyntax() {}

    /** Empty unless the whole text is a sip or sips URI. */
    public static Optional<UriParts> sipUri(String text) {
        return Optional.ofNullable(parse(text))
                .map(uri -> new UriParts(
                        uri.getScheme(), requireNonNullElse(uri.getUser(), ""), uri.getHost(), uri.getPort()));
    }

    static @Nullable SipUri parse(String text) {
        if (!URI_CHARACTERS.matcher(text).matches()) {
            return null;
        }
        try {
            var parser = new URLParser(text + "\n") {
                boolean isAtEnd() {
                    return lexer.getRest().equals("\n");
                }
            };
            return parser.uriReference(true) instanceof SipUri uri && parser.isAtEnd() ? uri : null;
        } catch (ParseException | RuntimeException e) {
            return null;
        }
    }
}
