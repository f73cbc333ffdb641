package io.mcdata.store.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mcdata.core.StoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteJDBCLoader;

/** SQLite's native library, which the driver unpacks into a temporary folder under a new name in each process. */
final class NativeLibrary {
    private static final Path MEMORY_MAP = Path.of("/proc/self/maps");
    private static final Pattern UNPACKED_COPY =
            Pattern.compile("(?m)/(sqlite-[0-9.]+-[-0-9a-f]{36}-libsqlitejdbc\\.so)$");

    private NativeLibrary() {}

    static void load() throws StoreException {
        String folder = System.getProperty("org.sqlite.tmpdir", System.getProperty("java.io.tmpdir"));
        try {
            SQLiteJDBCLoader.initialize();
        } catch (Exception | UnsatisfiedLinkError e) {
            throw new StoreException(
                    StoreException.Reason.NO_DRIVER,
                    "cannot load SQLite's library, which is unpacked into " + folder + ": that folder must exist, have"
                            + " 2 MB free and not be mounted noexec; name another with the Java option"
                            + " -Dorg.sqlite.tmpdir=FOLDER",
                    e);
        }
        deleteOwnCopy(Path.of(folder));
    }

    /**
     * The driver deletes its copy only at an orderly exit, so each kill would leave a copy behind. Linux tells us which
     * copy this process has loaded, and keeps that copy in memory once it is deleted.
     */
    private static void deleteOwnCopy(Path folder) {
        try {
            Matcher copy =
                    UNPACKED_COPY.matcher(Files.exists(MEMORY_MAP) ? Files.readString(MEMORY_MAP, ISO_8859_1) : "");
            if (copy.find() && Files.deleteIfExists(folder.resolve(copy.group(1) + ".lck"))) {
                Files.deleteIfExists(folder.resolve(copy.group(1)));
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(NativeLibrary.class).debug("Cannot delete the unpacked SQLite library", e);
        }
    }
}
