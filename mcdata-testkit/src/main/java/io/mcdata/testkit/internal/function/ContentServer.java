package io.mcdata.testkit.internal.function;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.testkit.LabFault;
import io.mcdata.testkit.internal.config.LabSettings;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The media storage function (10.2.2.2 and 10.2.3.2), over HTTPS if the lab has a certificate. It starts when first
 * needed.
 */
public final class ContentServer {
    private static final String PATH = "/mcdata/files";
    private static final int MAX_HEAD = 16_384;
    static final int MAX_FILES = 10_000;
    private static final int ROOM_IN_LARGEST_FILES = 4;
    private static final Duration MAX_AVAILABILITY = Duration.ofDays(30);
    private static final Pattern FILE_PART =
            Pattern.compile("(?is)mcdata-info.*\r\n--[^\r]++((?:\r\n[^\r]++)++)\r\n\r\n\\z");
    private static final Pattern LENGTH = Pattern.compile("(?i)\r\nContent-Length: *+(\\d{1,15})");

    private static final class Held {
        final Path path;
        final long size;
        Scheduler.Timer tdc2 = () -> {};

        Held(Path path, long size) {
            this.path = path;
            this.size = size;
        }
    }

    private final LabSettings settings;
    private final ThreadEventLoop loop;
    private final ExecutorService workers;
    private final Map<String, Held> files = new HashMap<>();
    private @Nullable HttpServer server;
    private @Nullable Path folder;
    private long used;
    private boolean closed;

    public ContentServer(LabSettings settings, ThreadEventLoop loop, ClientThreads threads) {
        this.settings = settings;
        this.loop = loop;
        workers = Executors.newFixedThreadPool(16, threads.factory("content"));
    }

    /** Returns the upload URL for a client that reaches the lab at that address. */
    public synchronized URI url(InetAddress host) {
        if (closed) {
            throw new IllegalStateException("the lab is closed");
        }
        InetSocketAddress address = new InetSocketAddress(
                settings.address().getAddress(), settings.files().port());
        try {
            server = server == null ? start(address) : server;
        } catch (IOException e) {
            throw new UncheckedIOException(
                    "cannot listen on " + HeaderSyntax.hostPort(address) + ": " + e.getMessage(), e);
        }
        return URI.create((settings.tls() == null ? "http://" : "https://")
                + HeaderSyntax.hostPort(new InetSocketAddress(
                        host.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : host,
                        server.getAddress().getPort()))
                + PATH);
    }

    private HttpServer start(InetSocketAddress address) throws IOException {
        HttpServer made = settings.tls() == null ? HttpServer.create(address, 64) : HttpsServer.create(address, 64);
        if (made instanceof HttpsServer secure) {
            secure.setHttpsConfigurator(new HttpsConfigurator(settings.tls()));
        }
        folder = Files.createTempDirectory("mcdata-lab-");
        made.setExecutor(workers);
        made.createContext(PATH, this::handle);
        made.start();
        return made;
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            String token = requireNonNullElse(exchange.getRequestHeaders().getFirst("Authorization"), "")
                    .replaceFirst("(?i)^Bearer ", "");
            boolean letIn = token.isEmpty()
                    ? !settings.policy().requireAuthorisation()
                    : settings.policy().tokens().test(token);
            int status = !letIn
                    ? 403
                    : switch (exchange.getRequestMethod()) {
                        case "POST" -> upload(exchange);
                        case "GET" -> download(exchange);
                        default -> 405;
                    };
            if (status != 200) {
                // A client that is still writing would not see the answer.
                discard(exchange.getRequestBody());
                exchange.sendResponseHeaders(status, -1);
            }
            loop.offer(
                    () -> settings.log().accept(Printable.line("HTTP " + exchange.getRequestMethod() + ": " + status)));
        }
    }

    private void discard(InputStream in) throws IOException {
        copy(in, OutputStream.nullOutputStream(), (4L << 30) + settings.files().maxSize());
    }

    private static long copy(InputStream in, OutputStream out, long limit) throws IOException {
        byte[] buffer = new byte[1 << 16];
        long done = 0;
        for (int count = 1; count > 0; done += count) {
            count = in.readNBytes(buffer, 0, (int) Math.min(buffer.length, limit - done));
            out.write(buffer, 0, count);
        }
        return done;
    }

    /** The file's part must have its own Content-Length, so that no boundary has to be searched for. */
    private int upload(HttpExchange exchange) throws IOException {
        InputStream in = exchange.getRequestBody();
        Matcher length = LENGTH.matcher(fileHeaders(in));
        if (!length.find()) {
            return 400;
        }
        String id = HeaderSyntax.token();
        Held held = reserve(id, Long.parseLong(length.group(1)));
        if (held == null) {
            return 413;
        }
        boolean whole = false;
        try (OutputStream out = Files.newOutputStream(held.path)) {
            whole = copy(in, out, held.size) == held.size && new String(in.readNBytes(4), US_ASCII).equals("\r\n--");
        } finally {
            keep(id, whole ? settings.files().availability() : Duration.ZERO, () -> {});
        }
        if (whole) {
            exchange.getResponseHeaders()
                    .set("Location", url(exchange.getLocalAddress().getAddress()) + "/" + id);
        }
        return whole ? 201 : 400;
    }

    private static String fileHeaders(InputStream in) throws IOException {
        StringBuilder head = new StringBuilder();
        for (int octet = in.read(); octet >= 0 && head.length() < MAX_HEAD; octet = in.read()) {
            Matcher part = head.append((char) octet).indexOf("\r\n\r\n", head.length() - 4) < 0
                    ? null
                    : FILE_PART.matcher(head);
            if (part != null && part.find()) {
                return part.group(1);
            }
        }
        return "";
    }

    private synchronized @Nullable Held reserve(String id, long size) {
        long max = settings.files().maxSize();
        if (size > max || files.size() >= MAX_FILES || used + size > ROOM_IN_LARGEST_FILES * Math.max(max, 1L << 30)) {
            return null;
        }
        used += size;
        files.put(id, new Held(requireNonNull(folder).resolve(id), size));
        return files.get(id);
    }

    private int download(HttpExchange exchange) throws IOException {
        Held held = find(exchange.getRequestURI().getRawPath());
        if (held == null) {
            return 404;
        }
        try (InputStream in = Files.newInputStream(held.path)) {
            exchange.getResponseHeaders().set("Content-Type", "application/octet-stream");
            exchange.sendResponseHeaders(200, held.size == 0 ? -1 : held.size);
            if (held.size > 0 && settings.faults().contains(LabFault.DAMAGE_FILES)) {
                exchange.getResponseBody().write(~in.read());
            }
            copy(in, exchange.getResponseBody(), held.size);
        }
        return 200;
    }

    private static String id(String url) {
        return url.substring(url.lastIndexOf('/') + 1);
    }

    private synchronized @Nullable Held find(String url) {
        return files.get(id(url));
    }

    boolean holds(String url) {
        return find(url) != null;
    }

    /** Starts TDC2 afresh. When it ends, the file is deleted and {@code expired} runs on the loop. */
    synchronized void keep(String url, Duration availability, Runnable expired) {
        Held held = find(url);
        if (held != null) {
            held.tdc2.cancel();
            held.tdc2 = loop.schedule(Collections.min(List.of(availability, MAX_AVAILABILITY)), () -> {
                delete(id(url));
                expired.run();
            });
        }
    }

    /** Deletes the file before its time, and stops TDC2. */
    synchronized void withdraw(String url) {
        Optional.ofNullable(find(url)).ifPresent(held -> held.tdc2.cancel());
        delete(id(url));
    }

    private synchronized void delete(String id) {
        Held held = files.remove(id);
        if (held != null) {
            used -= held.size;
            delete(held.path);
        }
    }

    private void delete(Path path) {
        try {
            Files.deleteIfExists(path);
        } catch (IOException e) {
            settings.log().accept("cannot delete " + path);
        }
    }

    public void close() {
        HttpServer started;
        synchronized (this) {
            closed = true;
            started = server;
        }
        if (started != null) {
            started.stop(0);
        }
        workers.shutdownNow();
        synchronized (this) {
            List.copyOf(files.keySet()).forEach(this::delete);
            Optional.ofNullable(folder).ifPresent(this::delete);
        }
    }
}
