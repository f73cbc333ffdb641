package io.mcdata.cli.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.core.internal.util.Printable;
import io.mcdata.sip.internal.files.TransferFault;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.jspecify.annotations.Nullable;

/** Writes the commands' output files. They hold messages, so only the owner may read a newly created file. */
public final class Outputs {
    private Outputs() {}

    /** Checks that the file can be written and is not the input. Call this first, so that a mistake wastes no work. */
    public static void check(Path file, @Nullable String input) {
        Path folder = file.toAbsolutePath().getParent();
        if (Files.isDirectory(file)
                || folder == null
                || !Files.isDirectory(folder)
                || !Files.isWritable(Files.exists(file) ? file : folder)) {
            throw CommandFailure.badInput(
                    "cannot write " + file + ": it must be a file in a folder that exists and can be written to");
        }
        try {
            if (input != null
                    && Files.exists(file)
                    && new File(input).exists()
                    && Files.isSameFile(file, Path.of(input))) {
                throw CommandFailure.usage(file + " is the input too");
            }
        } catch (IOException e) {
            throw failure(file, e);
        }
    }

    public static OutputStream open(Path file) throws IOException {
        boolean posix = file.getFileSystem().supportedFileAttributeViews().contains("posix");
        if (posix && !Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
            Files.createFile(file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        }
        return Files.newOutputStream(file);
    }

    public static void write(Path file, String text) {
        try (OutputStream out = open(file)) {
            out.write(text.getBytes(UTF_8));
        } catch (IOException e) {
            throw failure(file, e);
        }
    }

    public static CommandFailure failure(Path file, IOException cause) {
        return CommandFailure.badInput("cannot write " + file + ": " + TransferFault.describe(cause));
    }

    /** Escapes text for HTML or XML, as content or in a quoted attribute. */
    public static String escaped(String text) {
        return Printable.line(text)
                .replaceAll("[\uFFFE\uFFFF]", "\uFFFD")
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }
}
