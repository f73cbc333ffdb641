package io.mcdata.security.internal.keys;

import io.mcdata.codec.internal.SavedText;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.bytes.Uris;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Pre-shared keys, one a line: the key ID, the key, and optionally whom it is for. No error quotes the file. */
public final class KeyFileParser {
    private static final Pattern ID = Pattern.compile("(?i)(?:0x)?(\\p{XDigit}{8})");
    private static final Pattern KEY = Pattern.compile("(?i)(?:0x)?(\\p{XDigit}{32}|\\p{XDigit}{64})");
    private static final int MAX_KEYS = 10_000;

    private KeyFileParser() {}

    public static List<SharedKey> parse(String text) throws SecurityFault {
        Map<List<Object>, SharedKey> keys = new LinkedHashMap<>();
        List<String> lines = text.lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            String line = SavedText.strip(lines.get(i).replaceFirst("(^|\\h)#.*", ""));
            if (line.isEmpty()) {
                continue;
            }
            SharedKey key = parseLine(line.split("\\h++"), "line " + (i + 1));
            SharedKey earlier = keys.put(List.of(key.key().id(), Optional.ofNullable(key.party())), key);
            if (earlier != null && !earlier.equals(key)) {
                throw new SecurityFault("line " + (i + 1) + ": an earlier line has another key under this ID");
            }
            if (keys.size() > MAX_KEYS) {
                throw new SecurityFault("more than the limit of " + MAX_KEYS + " keys");
            }
        }
        if (keys.isEmpty()) {
            throw new SecurityFault("it holds no key");
        }
        return List.copyOf(keys.values());
    }

    private static SharedKey parseLine(String[] words, String place) throws SecurityFault {
        Matcher id = ID.matcher(words[0]);
        Matcher key = KEY.matcher(words.length < 2 ? "" : words[1]);
        if (!id.matches()) {
            throw new SecurityFault(place + ": it must start with a key ID of 8 hex digits, then a space");
        }
        if (!key.matches()) {
            throw new SecurityFault(place + ": the key must be 32 or 64 hex digits");
        }
        if (words.length > 3 || (words.length == 3 && !Uris.isUri(words[2]))) {
            throw new SecurityFault(place + ": only a URI such as sip:bob@example.org may follow the key");
        }
        return new SharedKey(
                new Dppk(
                        new KeyId(HexFormat.fromHexDigits(id.group(1))),
                        HexFormat.of().parseHex(key.group(1))),
                words.length == 3 ? words[2] : null);
    }
}
