package io.mcdata.testkit.internal.kms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.security.internal.kms.KeyPeriods;
import io.mcdata.security.internal.kms.KmsClient;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.time.Instant;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;

/**
 * Serves the KMS requests of TS 33.180 D.2, without the signed extension. Like real KMSs, it refuses a request with a
 * body.
 */
public final class KmsServer {
    private static final Pattern PATH = Pattern.compile(
            Pattern.quote(KmsClient.BASE_PATH) + "/(init|certcache|keyprov)(?:/([^/]++))?(?:/(\\p{XDigit}{16}))?/?");

    /** What is read of a body before it is refused, so that the client gets the answer and not a reset. */
    private static final int MAX_BODY_READ = 16 * 1024;

    private record Answer(int status, String body) {
        static Answer of(int status) {
            return new Answer(status, "");
        }
    }

    private final ClientThreads threads = new ClientThreads("mcdata-lab");
    private final ExecutorService workers = Executors.newFixedThreadPool(4, threads.factory("kms"));
    private final KeyAuthority authority;
    private final Predicate<String> tokens;
    private final Supplier<Instant> clock;
    private final boolean futureKeys;
    private final HttpsServer server;

    public KmsServer(
            KeyAuthority authority,
            InetSocketAddress address,
            SSLContext tls,
            Predicate<String> tokens,
            Supplier<Instant> clock,
            boolean futureKeys) {
        this.futureKeys = futureKeys;
        this.authority = authority;
        this.tokens = tokens;
        this.clock = clock;
        try {
            server = HttpsServer.create(address, 64);
        } catch (IOException e) {
            throw new UncheckedIOException(
                    "cannot listen on " + HeaderSyntax.hostPort(address) + ": " + e.getMessage(), e);
        }
        server.setHttpsConfigurator(new HttpsConfigurator(tls));
        server.setExecutor(workers);
        server.createContext("/", this::handle);
        server.start();
    }

    public InetSocketAddress address() {
        return server.getAddress();
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            Answer answer = answer(exchange);
            if (answer.body.isEmpty()) {
                exchange.sendResponseHeaders(answer.status, -1);
                return;
            }
            byte[] body = answer.body.getBytes(UTF_8);
            exchange.getResponseHeaders().set("Content-Type", "application/xml");
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
        }
    }

    private boolean isLetIn(HttpExchange exchange) {
        String given = requireNonNullElse(exchange.getRequestHeaders().getFirst("Authorization"), "");
        return given.matches("(?i)Bearer \\S+") && tokens.test(given.substring(7));
    }

    private Answer answer(HttpExchange exchange) throws IOException {
        boolean hasBody = exchange.getRequestBody().readNBytes(MAX_BODY_READ).length > 0;
        Matcher path = PATH.matcher(exchange.getRequestURI().getRawPath());
        if (!path.matches()) {
            return Answer.of(404);
        } else if (!exchange.getRequestMethod().equals("POST")) {
            return Answer.of(405);
        } else if (!isLetIn(exchange)) {
            return Answer.of(401);
        } else if (hasBody) {
            return Answer.of(400);
        } else if (path.group(1).equals("keyprov")) {
            return keySet(path);
        }
        String content = path.group(1).equals("init") ? authority.certificate() : "<KmsCertCache Version=\"1.0.0\"/>\n";
        return new Answer(200, authority.response("", clock.get(), path.group(), content));
    }

    /** Answers a request for a key set. The path must name the user, because the lab's token does not. */
    private Answer keySet(Matcher path) {
        String user;
        try {
            String encoded = requireNonNullElse(path.group(2), "").replace("+", "%2B");
            user = McDataId.of(URLDecoder.decode(encoded, UTF_8)).toString();
        } catch (IllegalArgumentException e) {
            return Answer.of(400);
        }
        Instant now = clock.get();
        Instant time = path.group(3) == null
                ? now
                : KeyPeriods.nearest(Long.parseLong(path.group(3).substring(0, 8), 16), now);
        return time.isAfter(now) && !futureKeys
                ? Answer.of(403)
                : new Answer(200, authority.response(user, now, path.group(), authority.keySet(user, time)));
    }

    public void close() {
        server.stop(0);
        workers.shutdownNow();
        try {
            threads.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
