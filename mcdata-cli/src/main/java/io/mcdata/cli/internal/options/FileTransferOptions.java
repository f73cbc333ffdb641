package io.mcdata.cli.internal.options;

import io.mcdata.cli.internal.Failure;
import io.mcdata.cli.internal.Settings;
import io.mcdata.cli.internal.Values;
import io.mcdata.sip.FileOptions;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;

/** Turns the options into the settings for uploads and downloads. */
public final class FileTransferOptions {
    private FileTransferOptions() {}

    public static Optional<Path> downloadFolder(Settings given) {
        Optional<Path> folder = given.get("download-dir").map(Settings.Value::path);
        if (folder.filter(path -> Files.exists(path) && !(Files.isDirectory(path) && Files.isWritable(path)))
                .isPresent()) {
            throw Failure.badInput(folder.get() + " is not a folder that can be written to");
        }
        return folder;
    }

    public static FileOptions of(Settings given) {
        FileOptions files = downloadFolder(given)
                .map(FileOptions.defaults()::withDownloadFolder)
                .orElse(FileOptions.defaults())
                .withTrustedDiscovery(given.isOn("trust-discovery"));
        for (Settings.Value server : given.each("content-server")) {
            files = server.as(((Function<String, URI>) Values::url).andThen(files::withContentServer));
        }
        files = given.get("max-download")
                .map(value -> value.as(Values::size))
                .map(files::withMaxDownloadSize)
                .orElse(files);
        return TlsOptions.context(given).map(files::withSslContext).orElse(files);
    }
}
