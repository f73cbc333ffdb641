package io.mcdata.sip.internal.identity;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the text claims of a signed JSON Web Token (RFC 7519, RFC 8259). The signature is not checked, because the
 * token is the client's own and the server checks it.
 */
final class JwtClaims {
    private static final int MAX_DEPTH = 16;
    private static final Pattern LITERAL =
            Pattern.compile("true|false|null|-?(?:0|[1-9][0-9]*+)(?:\\.[0-9]++)?(?:[eE][+-]?[0-9]++)?");

    private final String json;
    private final Map<String, String> claims = new HashMap<>();
    private int position;

    private JwtClaims(String json) {
        this.json = json;
    }

    /** Returns a top-level text claim. Empty if the token is not a readable JWT, or has no such claim. */
    static Optional<String> text(String token, String name) {
        String[] parts = token.split("\\.", -1);
        if (parts.length != 3) {
            return Optional.empty();
        }
        try {
            JwtClaims reader = new JwtClaims(new String(Base64.getUrlDecoder().decode(parts[1]), UTF_8));
            reader.expect('{');
            reader.readMembers(1);
            reader.skipWhiteSpace();
            return Optional.ofNullable(reader.position == reader.json.length() ? reader.claims.get(name) : null);
        } catch (IllegalArgumentException notBase64OrJson) {
            return Optional.empty();
        }
    }

    /** Reads an object's members. If two members have the same name, the last counts (RFC 7519 clause 4). */
    private void readMembers(int depth) {
        if (take('}')) {
            return;
        }
        do {
            expect('"');
            String name = readString();
            expect(':');
            Optional<String> value = readValue(depth);
            if (depth == 1) {
                claims.compute(name, (key, earlier) -> value.orElse(null));
            }
        } while (take(','));
        expect('}');
    }

    /** Reads any value, and returns it if it is a string. */
    private Optional<String> readValue(int depth) {
        require(depth <= MAX_DEPTH);
        if (take('"')) {
            return Optional.of(readString());
        } else if (take('{')) {
            readMembers(depth + 1);
        } else if (take('[')) {
            readElements(depth + 1);
        } else {
            Matcher literal = LITERAL.matcher(json).region(position, json.length());
            require(literal.lookingAt());
            position = literal.end();
        }
        return Optional.empty();
    }

    private void readElements(int depth) {
        if (!take(']')) {
            do {
                readValue(depth);
            } while (take(','));
            expect(']');
        }
    }

    private String readString() {
        StringBuilder text = new StringBuilder();
        for (char c = nextCharacter(); c != '"'; c = nextCharacter()) {
            require(c >= ' ');
            text.append(c == '\\' ? readEscape() : c);
        }
        return text.toString();
    }

    private char readEscape() {
        char c = nextCharacter();
        if (c == 'u') {
            require(position + 4 <= json.length());
            position += 4;
            return (char) HexFormat.fromHexDigits(json, position - 4, position);
        }
        int index = "\"\\/bfnrt".indexOf(c);
        require(index >= 0);
        return "\"\\/\b\f\n\r\t".charAt(index);
    }

    private char nextCharacter() {
        require(position < json.length());
        position++;
        return json.charAt(position - 1);
    }

    private void skipWhiteSpace() {
        while (position < json.length() && " \t\r\n".indexOf(json.charAt(position)) >= 0) {
            position++;
        }
    }

    private boolean take(char wanted) {
        skipWhiteSpace();
        boolean found = position < json.length() && json.charAt(position) == wanted;
        position += found ? 1 : 0;
        return found;
    }

    private void expect(char wanted) {
        require(take(wanted));
    }

    private static void require(boolean wellFormed) {
        if (!wellFormed) {
            throw new IllegalArgumentException("the claims are not JSON");
        }
    }
}
