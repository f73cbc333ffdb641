package io.mcdata.sip.internal.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.internal.FileNames;
import io.mcdata.mime.internal.Body;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicLong;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * One upload or download (TS 24.282 10.2.2 and 10.2.3). Its methods wait, and only {@link #stop} is for other
 * threads.
 */
public final class ContentClient implements AutoCloseable {
    private static final int MAX_REDIRECTS = 5;
    private static final int MAX_URL = 4_096;

    /** Makes an upload's content afresh, since a redirect needs it again. */
    public interface Content {
        InputStream open() throws IOException;
    }

    private final @Nullable SSLContext tls;
    private final @Nullable String token;
    private final Set<String> trusted;
    private final CompletableFuture<String> stopped = new CompletableFuture<>();
    private final AtomicLong steps = new AtomicLong();
    private @Nullable OwnHttpClient http;

    /** It connects only to the {@code trusted} origins. */
    public ContentClient(@Nullable SSLContext tls, @Nullable String token, Set<String> trusted) {
        this.tls = tls;
        this.token = token;
        this.trusted = trusted;
    }

    /** The scheme, host and port of a URL. Empty unless it is one for HTTP, without a user. */
    public static Optional<String> origin(URI url) {
        String scheme = requireNonNullElse(url.getScheme(), "").toLowerCase(Locale.ROOT);
        if (!scheme.matches("https?")
                || url.getHost() == null
                || url.getRawUserInfo() != null
                || url.getPort() > 0xFFFF) {
            return Optional.empty();
        }
        return Optional.of(scheme + "://" + url.getHost().toLowerCase(Locale.ROOT) + ":"
                + (url.getPort() >= 0 ? url.getPort() : scheme.equals("https") ? 443 : 80));
    }

    /** Empty for a peer's text that is no such URL. */
    public static Optional<URI> url(String text) {
        try {
            return Optional.of(text.strip().replace(" ", "%20"))
                    .filter(url -> url.length() <= MAX_URL)
                    .map(URI::create)
                    .filter(url -> origin(url).isPresent());
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    /** Returns the file's URL. */
    public URI upload(URI server, Body info, String name, long size, Content content) throws IOException {
        // Random, so that no content holds it.
        String boundary = "mcdata-" + UUID.randomUUID();
        byte[] head = ("--" + boundary + "\r\nContent-Type: " + info.contentType() + "\r\n\r\n"
                        + info.content().toUtf8()
                        + "\r\n--" + boundary
                        + "\r\nContent-Type: application/octet-stream\r\nContent-Disposition: attachment; filename=\""
                        + FileNames.safe(name).replaceAll("[^ -~]", "_") + "\"\r\nContent-Length: " + size + "\r\n\r\n")
                .getBytes(UTF_8);
        byte[] tail = ("\r\n--" + boundary + "--\r\n").getBytes(UTF_8);
        HttpResponse<?> response = follow(server, Set.of(307, 308), request -> {
            try (InputStream file = content.open()) {
                InputStream body = new SequenceInputStream(Collections.enumeration(
                        List.of(new ByteArrayInputStream(head), file, new ByteArrayInputStream(tail))));
                return exchange(
                        request.header("Content-Type", "multipart/mixed;boundary=" + boundary)
                                .POST(HttpRequest.BodyPublishers.fromPublisher(
                                        new Pieces(body), head.length + size + tail.length)),
                        null);
            }
        });
        if (response.statusCode() / 100 != 2) {
            throw refusal(response);
        }
        return location(response)
                .orElseThrow(() -> new TransferFault("the content server took the file, and gave no URL for it"));
    }

    public void download(URI url, PartFile file) throws IOException {
        HttpResponse<?> response =
                follow(url, Set.of(301, 302, 303, 307, 308), request -> exchange(request.GET(), file));
        if (response.statusCode() != 200) {
            throw refusal(response);
        }
    }

    private static TransferFault refusal(HttpResponse<?> response) {
        return new TransferFault(response.statusCode(), "the content server answered " + response.statusCode());
    }

    private interface Step {
        HttpResponse<?> send(HttpRequest.Builder request) throws IOException;
    }

    private HttpResponse<?> follow(URI first, Set<Integer> redirects, Step step) throws IOException {
        URI url = first;
        for (int hop = 0; hop <= MAX_REDIRECTS; hop++) {
            String origin = origin(url).orElseThrow();
            if (!trusted.contains(origin)) {
                throw new TransferFault(origin + " is not one of our content servers");
            }
            HttpRequest.Builder request = HttpRequest.newBuilder(url);
            HttpResponse<?> response =
                    step.send(token == null ? request : request.header("Authorization", "Bearer " + token));
            if (!redirects.contains(response.statusCode())) {
                return response;
            }
            url = location(response)
                    .orElseThrow(() -> new TransferFault("the content server redirects to no usable URL"));
        }
        throw new TransferFault("the content server redirects more than " + MAX_REDIRECTS + " times");
    }

    private static Optional<URI> location(HttpResponse<?> response) {
        try {
            return response.headers()
                    .firstValue("Location")
                    .flatMap(value -> url(
                            response.uri().resolve(value.replace(" ", "%20")).toString()));
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    private HttpResponse<?> exchange(HttpRequest.Builder request, @Nullable PartFile file) throws IOException {
        checkStopped();
        http = http == null ? new OwnHttpClient(tls) : http;
        CompletableFuture<? extends HttpResponse<?>> response =
                http.client.sendAsync(request.build(), head -> new Saver(head.statusCode() == 200 ? file : null));
        try {
            CompletableFuture.anyOf(response, stopped).join();
            if (!response.isDone()) {
                response.cancel(true);
                throw new IOException(stopped.join());
            }
            return response.join();
        } catch (CompletionException e) {
            for (Throwable cause = e; cause != null; cause = cause.getCause()) {
                if (cause instanceof TransferFault fault) {
                    throw fault;
                }
            }
            throw new IOException(TransferFault.describe(requireNonNullElse(e.getCause(), e)), e);
        }
    }

    /** For a job's long work of its own, which counts as progress. */
    public void checkStopped() throws IOException {
        steps.incrementAndGet();
        if (stopped.isDone()) {
            throw new IOException(stopped.join());
        }
    }

    /** How often that was called. */
    public long steps() {
        return steps.get();
    }

    /** The transfer then fails, with that cause. */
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
