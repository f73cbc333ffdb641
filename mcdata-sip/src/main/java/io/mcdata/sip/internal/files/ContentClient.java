package io.mcdata.sip.internal.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.internal.carrier.FileSource;
import io.mcdata.core.internal.util.SafeFileNames;
import io.mcdata.mime.Body;
import io.mcdata.security.internal.http.OwnHttpClient;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Runs one upload or download (TS 24.282 10.2.2 and 10.2.3). The methods block. Only {@link #stop} and {@link #steps}
 * may be called from another thread.
 */
public final class ContentClient implements AutoCloseable {
    private static final int MAX_REDIRECTS = 5;

    /** Opens an upload's content from its start. A redirect needs the content again. */
    public interface Content {
        InputStream open() throws IOException;
    }

    private final @Nullable SSLContext tls;
    private final @Nullable String token;
    private final Set<String> trusted;
    private final ThreadFactory threads;
    private final Consumer<String> tokenExposed;
    private final CompletableFuture<String> stopped = new CompletableFuture<>();
    private final AtomicLong steps = new AtomicLong();
    private @Nullable OwnHttpClient http;

    /**
     * Makes a client that connects only to the {@code trusted} origins. {@code tokenExposed} is told of each origin
     * outside this machine that gets the token without TLS.
     */
    public ContentClient(
            @Nullable SSLContext tls,
            @Nullable String token,
            Set<String> trusted,
            ThreadFactory threads,
            Consumer<String> tokenExposed) {
        this.tls = tls;
        this.token = token;
        this.trusted = trusted;
        this.threads = threads;
        this.tokenExposed = tokenExposed;
    }

    /** Uploads the content, and returns the URL that the server gives the file. */
    public URI upload(URI server, Body info, String name, long size, Content content) throws IOException {
        // The boundary is random, so that the content cannot contain it.
        String boundary = "mcdata-" + UUID.randomUUID();
        byte[] head = ("--" + boundary + "\r\nContent-Type: " + info.contentType() + "\r\n\r\n"
                        + info.content().toUtf8()
                        + "\r\n--" + boundary
                        + "\r\nContent-Type: application/octet-stream\r\nContent-Disposition: attachment; filename=\""
                        + SafeFileNames.safe(name).replaceAll("[^ -~]", "_") + "\"\r\nContent-Length: " + size
                        + "\r\n\r\n")
                .getBytes(UTF_8);
        byte[] tail = ("\r\n--" + boundary + "--\r\n").getBytes(UTF_8);
        List<String> headers = new ArrayList<>();
        if (token != null) {
            headers.add("Authorization: Bearer " + token);
        }
        headers.add("Content-Type: multipart/mixed;boundary=" + boundary);
        Reached last = follow(server, Set.of(307, 308), url -> {
            try (InputStream file = content.open();
                    HttpUpload upload = new HttpUpload(url, tls, threads)) {
                stopped.thenRun(upload::close);
                return upload.post(
                        headers,
                        head.length + size + tail.length,
                        new SequenceInputStream(Collections.enumeration(
                                List.of(new ByteArrayInputStream(head), file, new ByteArrayInputStream(tail)))));
            } catch (IOException e) {
                checkStopped();
                throw e;
            }
        });
        if (last.answer.status() / 100 != 2) {
            throw TransferFault.answered("the content server", last.answer);
        }
        return HttpUrls.location(last.url, last.answer, "the content server took the file, and gave no URL for it");
    }

    /** Makes one try, and returns the saved file. */
    public FileSource.Saved download(URI url, ResumableDownload download, String safeName, FileSource.Opener opener)
            throws IOException {
        follow(url, Set.of(301, 302, 303, 307, 308), hop -> get(hop, download));
        return download.publish(safeName, opener);
    }

    private interface Step {
        HttpAnswer send(URI url) throws IOException;
    }

    private record Reached(URI url, HttpAnswer answer) {}

    private Reached follow(URI first, Set<Integer> redirects, Step step) throws IOException {
        URI url = first;
        for (int hop = 0; hop <= MAX_REDIRECTS; hop++) {
            checkStopped();
            String origin = HttpUrls.origin(url);
            if (!trusted.contains(origin)) {
                throw TransferFault.permanent(origin + " is not one of our content servers");
            }
            if (token != null && HttpUrls.isExposed(url)) {
                tokenExposed.accept(origin);
            }
            HttpAnswer answer = step.send(url);
            if (!redirects.contains(answer.status())) {
                return new Reached(url, answer);
            }
            url = HttpUrls.location(url, answer, "the content server redirects to no usable URL");
        }
        throw TransferFault.permanent("the content server redirects more than " + MAX_REDIRECTS + " times");
    }

    private HttpAnswer get(URI url, ResumableDownload download) throws IOException {
        HttpRequest.Builder request = HttpRequest.newBuilder(url);
        if (token != null) {
            request.header("Authorization", "Bearer " + token);
        }
        if (http == null) {
            http = new OwnHttpClient(tls);
            stopped.thenAccept(http::abort);
        }
        try {
            HttpResponse<Boolean> response = http.send(
                    download.request(request),
                    head -> download.saverFor(new HttpAnswer(head.statusCode(), head.headers())));
            return new HttpAnswer(response.statusCode(), response.headers());
        } catch (IOException e) {
            checkStopped();
            // The JDK's client wraps each failure in a new exception.
            throw e instanceof TransferFault known ? known : TransferFault.of(requireNonNullElse(e.getCause(), e));
        }
    }

    /**
     * Fails if the transfer has been stopped. Each call counts as progress, so long local work is not taken for a
     * stall.
     */
    public void checkStopped() throws IOException {
        steps.incrementAndGet();
        if (stopped.isDone()) {
            throw new IOException(stopped.join());
        }
    }

    /** Returns the number of calls to {@link #checkStopped}. */
    public long steps() {
        return steps.get();
    }

    /** Makes the transfer fail with the given cause. */
    public void stop(String cause) {
        stopped.complete(cause);
    }

    @Override
    public void close() {
        if (http != null) {
            http.close();
        }
    }
}
