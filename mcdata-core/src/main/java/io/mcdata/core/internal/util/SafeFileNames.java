package io.mcdata.core.internal.util;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.codec.FileMetadata;
import io.mcdata.core.Message;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.regex.Pattern;

/** Turns a peer's name for a file into a name that is harmless on any file system and in any shell. */
public final class SafeFileNames {
    /** The longest name, in octets of UTF-8. It leaves room for a number within the usual limit of 255. */
    private static final int MAX_OCTETS = 200;

    private static final int MAX_EXTENSION = 16;
    private static final Pattern UNSAFE =
            Pattern.compile("[\\p{Cc}\\p{Cs}\\p{Zl}\\p{Zp}<>:\"|?*\uFFFD]|[\\p{Cf}&&[^\u200C\u200D]]");
    private static final Pattern DEVICE =
            Pattern.compile("(?i)(?:CON|PRN|AUX|NUL|CON(?:IN|OUT)\\$|(?:COM|LPT)[0-9\u00B9\u00B2\u00B3]) *+(?:\\.|$)");

    private SafeFileNames() {}

    public static String of(Message offer) {
        return safe(offer.file().flatMap(FileMetadata::name).orElse(""));
    }

    /** Returns a name that has no folder, is not hidden, does not read as an option, and that Windows leaves alone. */
    public static String safe(String given) {
        String last = given.substring(Math.max(given.lastIndexOf('/'), given.lastIndexOf('\\')) + 1);
        String name = trimmed(UNSAFE.matcher(last).replaceAll("_"));
        String extension = extension(name);
        CharBuffer stem = CharBuffer.wrap(name, 0, name.length() - extension.length());
        UTF_8.newEncoder().encode(stem, ByteBuffer.allocate(MAX_OCTETS - extension.getBytes(UTF_8).length), true);
        name = trimmed(name.substring(0, stem.position()) + extension);
        return name.isEmpty() ? "file" : DEVICE.matcher(name).lookingAt() ? "_" + name : name;
    }

    private static String trimmed(String name) {
        int start = 0;
        int end = name.length();
        while (start < end && (".-~".indexOf(name.charAt(start)) >= 0 || Character.isSpaceChar(name.charAt(start)))) {
            start++;
        }
        while (end > start && (name.charAt(end - 1) == '.' || Character.isSpaceChar(name.charAt(end - 1)))) {
            end--;
        }
        return name.substring(start, end);
    }

    private static String extension(String name) {
        int dot = name.lastIndexOf('.');
        return dot > 0 && name.length() - dot <= MAX_EXTENSION ? name.substring(dot) : "";
    }

    /** Numbers a name to avoid a clash, as in {@code plan (2).pdf}. The number 1 leaves the name as it is. */
    public static String numbered(String name, int number) {
        String extension = extension(name);
        return number == 1
                ? name
                : name.substring(0, name.length() - extension.length()) + " (" + number + ")" + extension;
    }
}
