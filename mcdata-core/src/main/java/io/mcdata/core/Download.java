package io.mcdata.core;

import io.mcdata.core.internal.util.Printable;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What came of accepting a file. {@code toString()} is a sentence for people. */
public final class Download {
    private final @Nullable Path file;
    private final boolean canRetry;
    private final String description;

    private Download(@Nullable Path file, boolean canRetry, String description) {
        this.file = file;
        this.canRetry = canRetry;
        this.description = Printable.line(description);
    }

    /** Creates the result of a saved file. This is for tests. */
    public static Download saved(Path file) {
        return new Download(file, false, "saved as " + file);
    }

    /** Creates the result of a failed download. This is for tests. */
    public static Download failed(String cause, boolean canRetry) {
        return new Download(null, canRetry, "not saved: " + cause);
    }

    /** The whole file, whose size and hash are as the sender said. Empty after a failure. */
    public Optional<Path> file() {
        return Optional.ofNullable(file);
    }

    /**
     * Whether the download failed and the offer is still open. The download was then cancelled, or met a fault that a
     * person must cure, such as a refused token or certificate or a full disk. Passing faults do not end a download.
     */
    public boolean canRetry() {
        return canRetry;
    }

    @Override
    public String toString() {
        return description;
    }
}
