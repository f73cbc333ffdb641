package io.mcdata.core;

import io.mcdata.core.internal.util.Printable;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What came of accepting a file. {@code toString()} is a sentence for people. */
public final class Download {
    private final @Nullable Path file;
    private final Protection protection;
    private final boolean canRetry;
    private final String description;

    private Download(@Nullable Path file, Protection protection, boolean canRetry, String description) {
        this.protection = protection;
        this.file = file;
        this.canRetry = canRetry;
        this.description = Printable.line(description);
    }

    /** Creates the result of a saved file. This is for tests. */
    public static Download saved(Path file) {
        return saved(file, Protection.none());
    }

    /** Creates the result of a saved file that had that protection. This is for tests. */
    public static Download saved(Path file, Protection protection) {
        return new Download(
                file, protection, false, "saved as " + file + (protection.isEndToEnd() ? ", " + protection : ""));
    }

    /** Creates the result of a failed download. This is for tests. */
    public static Download failed(String cause, boolean canRetry) {
        return new Download(null, Protection.none(), canRetry, "not saved: " + cause);
    }

    /**
     * How the saved file's content was protected on its way. Only the download can tell, because the request has no
     * such flag. The name, the type and the description are never protected end to end. After a failure this is {@link
     * Protection#none()}.
     */
    public Protection protection() {
        return protection;
    }

    /** The whole file, checked against the sender's size and hash, and opened if protected. Empty after a failure. */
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
