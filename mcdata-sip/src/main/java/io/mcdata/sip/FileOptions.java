package io.mcdata.sip;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.internal.util.Checks;
import io.mcdata.sip.internal.files.HttpUrls;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** How a client sends and takes files. It is immutable: each {@code with} returns a changed copy. */
public final class FileOptions {
    private static final int MAX_SERVERS = 16;

    private @Nullable Path folder;
    private List<URI> servers = List.of();
    private long maxDownloadSize = 1L << 30;
    private Duration tdu2 = Duration.ofSeconds(60);
    private @Nullable SSLContext tls;
    private boolean trustsDiscovery;

    private FileOptions() {}

    /** Returns options with which the content server is discovered, and nothing can be downloaded. */
    public static FileOptions defaults() {
        return new FileOptions();
    }

    private FileOptions with(Consumer<FileOptions> change) {
        FileOptions copy = new FileOptions();
        copy.folder = folder;
        copy.servers = servers;
        copy.maxDownloadSize = maxDownloadSize;
        copy.tdu2 = tdu2;
        copy.tls = tls;
        copy.trustsDiscovery = trustsDiscovery;
        change.accept(copy);
        return copy;
    }

    /** Sets the folder for downloads. The folder is created when the first download starts. */
    public FileOptions withDownloadFolder(Path folder) {
        return with(copy -> copy.folder = folder.toAbsolutePath());
    }

    /**
     * Adds a content server. Uploads go to the first content server, at exactly its URL. Downloads may come from the
     * scheme, host and port of any content server. If none is added, the client asks the MCData server for one.
     */
    public FileOptions withContentServer(URI url) {
        HttpUrls.objection(url).ifPresent(cause -> {
            throw new IllegalArgumentException(
                    "a content server's URL is like https://files.example.org/upload, but " + cause);
        });
        Checks.check(servers.size() < MAX_SERVERS, "a client has at most " + MAX_SERVERS + " content servers");
        return with(copy ->
                copy.servers = Stream.concat(servers.stream(), Stream.of(url)).toList());
    }

    /**
     * Sets whether to believe a content server's address from a request that has the configured PSI in From and no
     * P-Asserted-Identity. The default is false, because the access token goes to that address. Turn this on only if no
     * user can forge From in your network.
     */
    public FileOptions withTrustedDiscovery(boolean trusted) {
        return with(copy -> copy.trustsDiscovery = trusted);
    }

    /** Sets the size of the largest file to download; a larger file is rejected. The default is 1 GiB. */
    public FileOptions withMaxDownloadSize(long octets) {
        Checks.check(octets >= 0, "the download limit cannot be negative");
        return with(copy -> copy.maxDownloadSize = octets);
    }

    /**
     * Sets timer TDU2: how long the user has to defer a file, or to answer an INVITE for a file or a session. The
     * default is 60 s.
     */
    public FileOptions withTdu2(Duration duration) {
        return with(copy -> copy.tdu2 = Checks.checked("TDU2", duration));
    }

    /** Sets the TLS context for HTTPS. The default is the client's context for TLS, or else the JVM's. */
    public FileOptions withSslContext(SSLContext context) {
        return with(copy -> copy.tls = requireNonNull(context, "context"));
    }

    public Optional<Path> downloadFolder() {
        return Optional.ofNullable(folder);
    }

    public List<URI> contentServers() {
        return servers;
    }

    /** See {@link #withTrustedDiscovery}. */
    public boolean trustsDiscovery() {
        return trustsDiscovery;
    }

    public long maxDownloadSize() {
        return maxDownloadSize;
    }

    public Duration tdu2() {
        return tdu2;
    }

    public Optional<SSLContext> sslContext() {
        return Optional.ofNullable(tls);
    }
}
