package io.mcdata.core;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.codec.FileMetadata;
import io.mcdata.core.internal.config.SdsSettings;
import java.net.URLConnection;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A file to send. It is immutable: each {@code with} returns a changed copy.
 *
 * <pre>{@code
 * ShortData.toGroup("sip:fire@example.org").file(Path.of("plan.pdf")).withDescription("Second floor")
 * }</pre>
 */
public final class FileData {
    private static final int MAX_TEXT = 1_000;

    private final ShortData address;
    private final Path path;
    private String name;
    private String type;
    private @Nullable String description;
    private @Nullable Duration availability;
    private boolean mandatory;
    private boolean overMsrp;

    FileData(ShortData address, Path path) {
        this.address = address;
        this.path = requireNonNull(path, "file");
        name = String.valueOf(requireNonNullElse(path.getFileName(), "file"));
        type = requireNonNullElse(
                URLConnection.guessContentTypeFromName("file" + name.replaceFirst("(?s).*(?=\\.\\w+$)", "")),
                "application/octet-stream");
    }

    private FileData with(Consumer<FileData> change) {
        FileData copy = new FileData(address, path);
        copy.name = name;
        copy.type = type;
        copy.description = description;
        copy.availability = availability;
        copy.mandatory = mandatory;
        copy.overMsrp = overMsrp;
        change.accept(copy);
        return copy;
    }

    /** Sets the file name that the recipient is told. The default is the file's name on the disk. */
    public FileData withName(String name) {
        return with(copy -> copy.name = oneLine("name", name));
    }

    /** Sets the media type, such as {@code image/png}. The default is a guess from the file's extension. */
    public FileData withType(String mediaType) {
        FileMetadata.builder().type(oneLine("type", mediaType));
        return with(copy -> copy.type = mediaType);
    }

    public FileData withDescription(String text) {
        return with(copy -> copy.description = oneLine("description", text));
    }

    /** Sets how long the content server should keep the file, up to 30 days. By default the server decides. */
    public FileData withAvailability(Duration duration) {
        return with(copy -> copy.availability = SdsSettings.checkedExpiry(duration));
    }

    /** Makes the recipients' clients download the file without asking their users. */
    public FileData withMandatoryDownload() {
        return with(copy -> copy.mandatory = true);
    }

    /**
     * Sends the file by INVITE and MSRP instead of through a content server. The file then reaches only recipients who
     * are online now, and its download is mandatory.
     */
    public FileData withMsrp() {
        return with(copy -> copy.overMsrp = true);
    }

    private static String oneLine(String what, String text) {
        if (text.isBlank() || text.length() > MAX_TEXT || text.chars().anyMatch(Character::isISOControl)) {
            throw new IllegalArgumentException("a file's " + what + " is one line of 1 to " + MAX_TEXT + " characters");
        }
        return text;
    }

    /** The target, the conversation and the other settings that a file shares with short data, with no payloads. */
    public ShortData address() {
        return address;
    }

    public Path path() {
        return path;
    }

    public String name() {
        return name;
    }

    public String type() {
        return type;
    }

    public Optional<String> description() {
        return Optional.ofNullable(description);
    }

    public Optional<Duration> availability() {
        return Optional.ofNullable(availability);
    }

    public boolean isMandatory() {
        return mandatory || overMsrp;
    }

    public boolean isOverMsrp() {
        return overMsrp;
    }

    @Override
    public String toString() {
        return "FileData[to " + address.target() + "]";
    }
}
