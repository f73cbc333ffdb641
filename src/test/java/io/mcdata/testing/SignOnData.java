package io.mcdata.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** The vectors, documents and set-ups in src/test/resources/sign-on, which the README.md there describes. */
public final class SignOnData {
    private SignOnData() {}

    /** The file or folder with a name such as {@code xml/info.xml}. */
    public static Path path(String name) {
        return Prerequisites.ROOT.resolve("src/test/resources/sign-on").resolve(name);
    }

    public static byte[] bytes(String name) {
        try {
            return Files.readAllBytes(path(name));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static String text(String name) {
        return new String(bytes(name), StandardCharsets.UTF_8);
    }
}
