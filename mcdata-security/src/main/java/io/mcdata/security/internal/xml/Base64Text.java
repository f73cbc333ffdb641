package io.mcdata.security.internal.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.security.internal.bytes.SecurityFault;
import java.net.URLDecoder;
import java.util.Base64;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads base64 as peers write it in XML and in URIs: in either alphabet, padded or not, and with white space. */
final class Base64Text {
    private static final Pattern WHITE_SPACE = Pattern.compile("\\s++");

    private Base64Text() {}

    /** Returns the octets, or empty if the text is not base64. The JDK's MIME decoder would skip a bad character. */
    static Optional<byte[]> decode(String text) {
        try {
            return Optional.of(Base64.getDecoder()
                    .decode(WHITE_SPACE
                            .matcher(text)
                            .replaceAll("")
                            .replace('-', '+')
                            .replace('_', '/')));
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    static byte[] require(String text, String what) throws SecurityFault {
        return decode(text).orElseThrow(() -> new SecurityFault(what + " is not base64"));
    }

    /** Undoes percent-encoding, in which a plus sign is itself. Text with a broken escape is returned as it is. */
    static String percentDecoded(String text) {
        try {
            return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException e) {
            return text;
        }
    }
}
