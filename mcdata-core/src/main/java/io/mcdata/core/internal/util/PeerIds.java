package io.mcdata.core.internal.util;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.core.McDataId;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads the identities that peers write, leniently, so that an odd identity does not lose the message. */
public final class PeerIds {
    private static final Pattern SCHEME = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*+:.+", Pattern.DOTALL);

    private PeerIds() {}

    /** Drops angle brackets, supplies a missing scheme and percent-encodes what a URI cannot hold. */
    public static Optional<McDataId> read(String text) {
        String uri = text.strip();
        if (uri.startsWith("<") && uri.endsWith(">")) {
            uri = uri.substring(1, uri.length() - 1);
        }
        String whole = SCHEME.matcher(uri).matches() ? uri : "sip:" + uri;
        return parse(whole).or(() -> parse(percentEncoded(whole)));
    }

    private static Optional<McDataId> parse(String uri) {
        try {
            return Optional.of(McDataId.of(uri));
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    private static String percentEncoded(String uri) {
        StringBuilder out = new StringBuilder();
        for (byte octet : uri.getBytes(UTF_8)) {
            boolean plain = octet > ' ' && octet < 0x7F && "<>\"".indexOf(octet) < 0;
            out.append(
                    plain
                            ? String.valueOf((char) octet)
                            : "%" + HexFormat.of().withUpperCase().toHexDigits(octet));
        }
        return out.toString();
    }
}
