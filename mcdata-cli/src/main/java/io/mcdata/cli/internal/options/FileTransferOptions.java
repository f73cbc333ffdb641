package io.mcdata.cli.internal.options;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.sip.FileOptions;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;

/** Turns the options into the settings for uploads and downloads. */
public final class FileTransferOptions {
    private FileTransferOptions() {}

    public static Optional<Path> downloadFolder(LayeredSettings given) {
        Optional<Path> folder = given.get("download-dir").map(LayeredSettings.Value::path);
        if (folder.filter(path -> Files.exists(path) && !(Files.isDirectory(path) && Files.isWritable(path)))
                .isPresent()) {
            throw CommandFailure.badInput(folder.get() + " is not a folder that can be written to");
        }
        return folder;
    }

    public static FileOptions of(LayeredSettings given) {
        FileOptions files = downloadFolder(given)
                .map(FileOptions.defaults()::withDownloadFolder)
                .orElse(FileOptions.defaults())
                .withTrustedDiscovery(given.isOn("trust-discovery"));
        for (LayeredSettings.Value server : given.each("content-server")) {
            files = server.as(((Function<String, URI>) OptionParsers::url).andThen(files::withContentServer));
        }
        files = given.get("max-download")
                .map(value -> value.as(OptionParsers::size))
                .map(files::withMaxDownloadSize)
                .orElse(files);
        return TlsOptions.context(given).map(files::withSslContext).orElse(files);
    }
}
