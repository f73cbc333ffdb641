package io.mcdata.cli.internal.settings;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.Inputs;
import io.mcdata.codec.internal.SavedText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Extracts the access token from a saved or pasted text, so that nothing else goes to a server in its place. */
public final class AccessTokenText {
    private static final Pattern QUOTED = Pattern.compile("(?s)[\"'\u2018\u201c](.*)[\"'\u2019\u201d]");

    /** A token has no quotes (RFC 6750 2.1), so these show a piece of JSON, of a URL or of a shell script. */
    private static final Pattern MORE_THAN_A_TOKEN = Pattern.compile("(?i)[\"\u201c\u201d]|^'|'$|token[=:][^=]");

    private AccessTokenText() {}

    /**
     * Takes a bare token, one in quotes or after "Bearer", and a token response (RFC 6749 5.1).
     *
     * @param origin the file, variable or line that holds the text. An error names it, and never quotes the text.
     */
    public static String read(String saved, String origin) {
        String text = unquoted(SavedText.strip(saved));
        String token = text.startsWith("{")
                ? fromResponse(text, origin)
                : unquoted(Inputs.onlyLine(text, origin).replaceFirst("(?i)^(authorization:\\h*+)?bearer\\h++", ""));
        if (MORE_THAN_A_TOKEN.matcher(token).find()) {
            throw notAToken(origin + " holds more than a token, such as a name or a stray quote");
        }
        return token;
    }

    private static String unquoted(String text) {
        return SavedText.strip(QUOTED.matcher(text).matches() ? text.substring(1, text.length() - 1) : text);
    }

    private static String fromResponse(String json, String origin) {
        List<String> tokens = new ArrayList<>();
        try (JsonParser parser = new JsonFactory().createParser(json)) {
            for (JsonToken next = parser.nextToken(); next != null; next = parser.nextToken()) {
                if (next == JsonToken.VALUE_STRING
                        && parser.getParsingContext().getNestingDepth() == 1
                        && "access_token".equalsIgnoreCase(parser.currentName())) {
                    tokens.add(SavedText.strip(parser.getText()));
                }
            }
        } catch (IOException e) {
            // The parser's own message is left out, because it quotes the text.
            throw notAToken(origin + " starts like a token response, but is not whole JSON");
        }
        if (tokens.size() != 1 || tokens.get(0).isEmpty()) {
            throw notAToken(origin + " is JSON with " + (tokens.size() > 1 ? "more than one" : "no") + " access_token");
        }
        return tokens.get(0);
    }

    private static CommandFailure notAToken(String cause) {
        return new CommandFailure(
                CommandFailure.Exit.BAD_INPUT,
                cause,
                "Give the access token alone, or the identity server's whole response.");
    }
}
