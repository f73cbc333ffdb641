package io.mcdata.core.internal.util;

import java.util.HexFormat;

/** Makes other people's text safe to put in a log or on a terminal. */
public final class Printable {
    private Printable() {}

    /** Escapes what could move the cursor, start a new line or reverse the text. Joiners, which scripts need, stay. */
    public static String line(String text) {
        if (text.chars().noneMatch(Printable::isUnsafe)) {
            return text;
        }
        StringBuilder out = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            switch (c) {
                case '\n' -> out.append("\\n");
                case '\r' -> out.append("\\r");
                case '\t' -> out.append("\\t");
                default -> out.append(isUnsafe(c) ? "\\u" + HexFormat.of().toHexDigits(c) : String.valueOf(c));
            }
        }
        return out.toString();
    }

    /** Whether the character is C0, DEL, C1, a line or paragraph separator, or a bidirectional override or isolate. */
    public static boolean isUnsafe(int c) {
        return Character.isISOControl(c) || (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
    }
}
