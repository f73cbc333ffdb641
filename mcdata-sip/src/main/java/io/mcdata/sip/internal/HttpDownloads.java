package io.mcdata.sip.internal;

import io.mcdata.codec.FileMetadata;
import io.mcdata.core.Download;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.internal.FileNames;
import io.mcdata.core.internal.FileSource;
import io.mcdata.core.internal.Progress;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.internal.files.ContentClient;
import io.mcdata.sip.internal.files.PartFile;
import io.mcdata.sip.internal.files.TransferFault;
import java.net.URI;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Fetches offered files from our content servers, and from no other host (10.2.3). */
record HttpDownloads(Context context, ContentServers servers, FileJobs jobs) implements FileSource {
    /** Why the file is not to be taken, whichever way it comes. */
    static Optional<Download> objection(FileOptions options, FileMetadata file) {
        if (options.downloadFolder().isEmpty()) {
            return Optional.of(Download.failed("there is no download folder", false));
        }
        return file.size().orElse(0) > options.maxDownloadSize()
                ? Optional.of(Download.failed(
                        "it has " + file.size().orElse(0) + " octets, and the limit is " + options.maxDownloadSize(),
                        false))
                : Optional.empty();
    }

    @Override
    public CompletableFuture<Download> fetch(Message offer, Progress progress, Runnable starting) {
        FileOptions options = context.settings().files();
        FileMetadata file = offer.file().orElseThrow();
        URI url = ContentClient.url(offer.payloads().get(0).data().toUtf8()).orElse(null);
        Optional<Download> objection = objection(options, file);
        if (url == null || objection.isPresent()) {
            return CompletableFuture.completedFuture(
                    objection.orElse(Download.failed("its URL is not one for HTTP", false)));
        }
        String origin = ContentClient.origin(url).orElseThrow();
        CompletableFuture<URI> known =
                servers.trusted().contains(origin) ? CompletableFuture.completedFuture(url) : rediscover(offer.group());
        return known.thenCompose(any -> {
                    if (!servers.trusted().contains(origin)) {
                        return CompletableFuture.failedFuture(
                                new TransferFault(origin + " is not one of our content servers"));
                    }
                    starting.run();
                    return jobs.run(progress, true, http -> {
                        try (PartFile part = new PartFile(
                                options.downloadFolder().orElseThrow(),
                                file,
                                options.maxDownloadSize(),
                                progress::set)) {
                            http.download(url, part);
                            return Download.saved(part.publish(FileNames.of(offer)));
                        }
                    });
                })
                .exceptionally(thrown -> failed(FileJobs.cause(thrown)));
    }

    private CompletableFuture<URI> rediscover(Optional<McDataId> group) {
        servers.forget(group);
        return servers.find(group);
    }

    /** A token may be renewed, and a server may recover. */
    private static Download failed(Throwable cause) {
        boolean passing = !(cause instanceof TransferFault fault)
                || fault.status >= 500
                || Set.of(401, 408, 429, 480).contains(fault.status);
        return Download.failed(TransferFault.describe(cause), passing);
    }
}
