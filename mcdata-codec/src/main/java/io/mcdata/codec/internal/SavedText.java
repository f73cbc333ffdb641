package io.mcdata.codec.internal;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.Optional;

/** Decodes text files in the encodings that editors commonly save. */
public final class SavedText {
    private SavedText() {}

    /** Decodes UTF-8, UTF-16 or UTF-32, and drops the byte order mark. Returns empty for any other encoding. */
    public static Optional<String> unicode(byte[] bytes) {
        try {
            String text =
                    charset(bytes).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
            return Optional.of(text.replaceFirst("^\uFEFF+", ""));
        } catch (CharacterCodingException e) {
            return Optional.empty();
        }
    }

    /** Finds the encoding. Without a byte order mark, UTF-16 is recognised by the NULs in its first two characters. */
    private static Charset charset(byte[] bytes) {
        String start = HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 4));
        if (start.equals("fffe0000") || start.equals("0000feff")) {
            return Charset.forName("UTF-32");
        }
        if (start.matches("fffe.*|((?!00)..00){2}")) {
            return UTF_16LE;
        }
        return start.matches("feff.*|(00(?!00)..){2}") ? UTF_16BE : UTF_8;
    }

    /** Strips white space, including the no-break and zero-width spaces that come with pasted text. */
    public static String strip(String text) {
        int start = 0;
        int end = text.length();
        while (start < end && isSpace(text.charAt(start))) {
            start++;
        }
        while (end > start && isSpace(text.charAt(end - 1))) {
            end--;
        }
        return text.substring(start, end);
    }

    public static boolean isSpace(int c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0x200B || c == 0xFEFF;
    }
}
