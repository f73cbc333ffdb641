package io.mcdata.testkit.internal.kms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.kms.KeyPeriods;
import io.mcdata.security.internal.kms.KmsClient;
import io.mcdata.security.internal.transport.SignedKmsResponse;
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
import org.jspecify.annotations.Nullable;

/**
 * Serves the KMS requests of TS 33.180 D.2. With transport keys it takes only signed requests. Without them it refuses
 * a request with a body, as real KMSs do.
 */
public final class KmsServer {
    private static final Pattern PATH = Pattern.compile(
            Pattern.quote(KmsClient.BASE_PATH) + "/(init|certcache|keyprov)(?:/([^/]++))?(?:/(\\p{XDigit}{16}))?/?");

    /** What is read of a body, even of a refused body, so that the client gets the answer and not a reset. */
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
    private final @Nullable KmsProtection protection;
    private final HttpsServer server;

    public KmsServer(
            KeyAuthority authority,
            InetSocketAddress address,
            SSLContext tls,
            Predicate<String> tokens,
            Supplier<Instant> clock,
            boolean futureKeys,
            @Nullable KmsProtection protection) {
        this.protection = protection;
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
        byte[] body = exchange.getRequestBody().readNBytes(MAX_BODY_READ);
        Matcher path = PATH.matcher(exchange.getRequestURI().getRawPath());
        if (!path.matches()) {
            return Answer.of(404);
        } else if (!exchange.getRequestMethod().equals("POST")) {
            return Answer.of(405);
        } else if (!isLetIn(exchange)) {
            return Answer.of(401);
        } else if (protection != null) {
            return signedAnswer(path, body, protection);
        }
        return body.length > 0 ? Answer.of(400) : answer(path, "", path.group());
    }

    private Answer answer(Matcher path, String user, String url) {
        if (path.group(1).equals("keyprov")) {
            return keySet(path, user, url);
        }
        String content = path.group(1).equals("init") ? authority.certificate() : "<KmsCertCache Version=\"1.0.0\"/>\n";
        return new Answer(200, authority.response(user, clock.get(), url, content));
    }

    private Answer signedAnswer(Matcher path, byte[] body, KmsProtection keys) {
        KmsProtection.Request request;
        try {
            request = keys.verify(body);
        } catch (ProtectionException e) {
            return Answer.of(403);
        }
        if (!request.url().endsWith(path.group())) {
            return Answer.of(400);
        }
        // A request that is out of time gets a signed response without keys, which shows the client this KMS's clock.
        Answer clear = SignedKmsResponse.isOutOfTime(request.time(), clock.get())
                ? new Answer(
                        200, authority.error(request.user(), clock.get(), request.url(), "the request is out of time"))
                : answer(path, request.user(), request.url());
        return clear.body.isEmpty() ? clear : new Answer(200, keys.protect(clear.body, request.user(), request.keys()));
    }

    /** Answers a request for a key set. The path must name the user, because the lab's token does not. */
    private Answer keySet(Matcher path, String signer, String url) {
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
        return (time.isAfter(now) && !futureKeys) || (protection != null && !signer.equals(user))
                ? Answer.of(403)
                : new Answer(200, authority.response(user, now, url, authority.keySet(user, time)));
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
