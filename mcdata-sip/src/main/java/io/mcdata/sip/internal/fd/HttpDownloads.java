package io.mcdata.sip.internal.fd;

import io.mcdata.codec.FileMetadata;
import io.mcdata.core.Message;
import io.mcdata.core.internal.carrier.FileSource;
import io.mcdata.core.internal.events.TransferProgress;
import io.mcdata.core.internal.util.SafeFileNames;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.internal.files.HttpUrls;
import io.mcdata.sip.internal.files.PartFile;
import io.mcdata.sip.internal.files.ResumableDownload;
import io.mcdata.sip.internal.files.TransferFault;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import java.net.URI;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Fetches offered files from our content servers, and from no other host (TS 24.282 10.2.3). */
public final class HttpDownloads implements FileSource {
    /** Each partial file holds a file handle and a buffer. Any further download starts again from its first octet. */
    private static final int MAX_PARTIAL_FILES = 32;

    /** Each try asks the application for the access token again, in case the token was being renewed. */
    private static final int MAX_UNAUTHORISED_TRIES = 3;

    private final ProcedureContext context;
    private final ContentServers servers;
    private final TransferQueue jobs;
    private final Set<HttpFetch> holdingPartialFiles = new HashSet<>();

    public HttpDownloads(ProcedureContext context, ContentServers servers, TransferQueue jobs) {
        this.context = context;
        this.servers = servers;
        this.jobs = jobs;
        context.settings().files().downloadFolder().ifPresent(PartFile::sweep);
    }

    /** Says why an offered file must be refused, by HTTP and by MSRP alike. Returns empty if the file may be taken. */
    static Optional<String> objection(FileOptions options, FileMetadata file) {
        if (options.downloadFolder().isEmpty()) {
            return Optional.of("there is no download folder");
        }
        return file.size().orElse(0) > options.maxDownloadSize()
                ? Optional.of(
                        "it has " + file.size().orElse(0) + " octets, and the limit is " + options.maxDownloadSize())
                : Optional.empty();
    }

    @Override
    public Fetch fetch(Message offer, Opener opener, TransferProgress progress, Runnable starting) {
        FileOptions options = context.settings().files();
        FileMetadata file = offer.file().orElseThrow();
        Optional<String> objection = objection(options, file);
        if (objection.isPresent()) {
            return refusing(objection.get());
        }
        try {
            return new HttpFetch(
                    offer,
                    opener,
                    HttpUrls.read(offer.payloads().get(0).data().toUtf8(), "its URL is not one for HTTP"),
                    new ResumableDownload(
                            options.downloadFolder().orElseThrow(), file, options.maxDownloadSize(), progress::set),
                    progress,
                    starting);
        } catch (TransferFault e) {
            return refusing(TransferFault.describe(e));
        }
    }

    private static Fetch refusing(String cause) {
        return () -> CompletableFuture.completedFuture(new Failed(cause, false));
    }

    /** Makes the tries for one offer, and keeps the partial file between them. */
    private final class HttpFetch implements Fetch {
        private final Message offer;
        private final Opener opener;
        private final URI url;
        private final ResumableDownload download;
        private final TransferProgress progress;
        private final Runnable starting;
        private long furthest;
        private int unauthorisedTries;

        HttpFetch(
                Message offer,
                Opener opener,
                URI url,
                ResumableDownload download,
                TransferProgress progress,
                Runnable starting) {
            this.offer = offer;
            this.opener = opener;
            this.url = url;
            this.download = download;
            this.progress = progress;
            this.starting = starting;
        }

        @Override
        public CompletableFuture<Attempt> attempt() {
            return servers.checkTrusted(HttpUrls.origin(url), offer.group())
                    .thenCompose(trusted -> {
                        starting.run();
                        return jobs.<Attempt>run(
                                progress, true, http -> http.download(url, download, SafeFileNames.of(offer), opener));
                    })
                    .exceptionally(thrown -> failed(TransferFault.of(thrown)));
        }

        private Attempt failed(TransferFault fault) {
            String cause = TransferFault.describe(fault);
            unauthorisedTries = fault.isUnauthorised() ? unauthorisedTries + 1 : 0;
            boolean tokenMayChange = fault.isUnauthorised()
                    && unauthorisedTries < MAX_UNAUTHORISED_TRIES
                    && context.settings().signOn().token() != null;
            if (fault.kind != TransferFault.Kind.PASSING && !tokenMayChange) {
                return new Failed(cause, fault.kind == TransferFault.Kind.CURABLE);
            }
            holdingPartialFiles.remove(this);
            if (download.resumableSize() > 0 && holdingPartialFiles.size() < MAX_PARTIAL_FILES) {
                holdingPartialFiles.add(this);
            } else {
                download.close();
            }
            boolean advanced = download.resumableSize() > furthest;
            furthest = Math.max(furthest, download.resumableSize());
            return new Interrupted(cause, fault.retryAfter(), advanced);
        }

        @Override
        public void close() {
            holdingPartialFiles.remove(this);
            download.close();
        }
    }
}
