package io.mcdata.cli.internal.io;

import io.mcdata.codec.internal.SavedText;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Reads files and stdin within a limit, and text as people really save it. */
public final class Inputs {
    public static final int MAX_SETTINGS_FILE = 1 << 20;

    private Inputs() {}

    public static byte[] read(Path file, int limit) {
        try (InputStream in = open(file)) {
            return read(in, file.toString(), limit);
        } catch (IOException e) {
            throw CommandFailure.badInput("cannot read " + file + ": " + e.getMessage());
        }
    }

    /**
     * Opens a file as a plain stream. A channel's stream would not do, since it cannot say how much a pipe has ready.
     */
    public static InputStream open(Path file) {
        try {
            return new FileInputStream(file.toFile());
        } catch (FileNotFoundException e) {
            throw CommandFailure.badInput("cannot read " + file + ": "
                    + (Files.isDirectory(file)
                            ? "it is a folder"
                            : Files.notExists(file) ? "there is no such file" : "permission denied"));
        }
    }

    public static byte[] read(InputStream in, String name, int limit) {
        try {
            byte[] bytes = in.readNBytes(limit + 1);
            if (bytes.length > limit) {
                throw CommandFailure.badInput(name + " is larger than the limit of " + limit + " octets");
            }
            return bytes;
        } catch (IOException e) {
            throw CommandFailure.badInput("cannot read " + name + ": " + e.getMessage());
        }
    }

    /** Reads a settings file. A file that is not Unicode is read as Windows-1252, as older editors save it. */
    public static String text(Path file) {
        byte[] bytes = read(file, MAX_SETTINGS_FILE);
        return SavedText.unicode(bytes).orElseGet(() -> new String(bytes, Charset.forName("windows-1252")));
    }

    /**
     * Reads a file that holds a secret. It must be UTF-8 or UTF-16, because a secret's encoding must not be guessed.
     */
    public static String secretText(Path file) {
        return SavedText.unicode(read(file, MAX_SETTINGS_FILE))
                .orElseThrow(() -> CommandFailure.badInput(file + " is not UTF-8 or UTF-16; save it as UTF-8"));
    }

    /** Reads a secret from a file that has just one line. */
    public static String secret(Path file) {
        return onlyLine(secretText(file), file.toString());
    }

    /** Returns the only line that is not blank, without the spaces around it, and fails if there are more or none. */
    public static String onlyLine(String secret, String origin) {
        List<String> lines = secret.lines()
                .map(SavedText::strip)
                .filter(line -> !line.isEmpty())
                .toList();
        if (lines.size() != 1) {
            throw CommandFailure.badInput(origin + " must hold the secret on one line, and has " + lines.size());
        }
        return lines.get(0);
    }
}
