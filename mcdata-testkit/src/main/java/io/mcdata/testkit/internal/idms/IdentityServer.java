package io.mcdata.testkit.internal.idms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.testkit.internal.idms.IdentityEndpoints.Answer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ssl.SSLContext;

/** Serves the identity server's endpoints by HTTPS. */
public final class IdentityServer {
    public static final String AUTHORISATION_PATH = "/authorize";
    public static final String TOKEN_PATH = "/token";

    private static final int MAX_PARAMETERS_LENGTH = 4 * 1024;

    private final ClientThreads threads = new ClientThreads("mcdata-lab");
    private final ExecutorService workers = Executors.newFixedThreadPool(4, threads.factory("idms"));
    private final HttpsServer server;
    private final URI issuer;
    private final IdentityEndpoints endpoints;

    public IdentityServer(IdentitySettings settings, Grants grants, InetSocketAddress address, SSLContext tls) {
        try {
            server = HttpsServer.create(address, 64);
        } catch (IOException e) {
            throw new UncheckedIOException(
                    "cannot listen on " + HeaderSyntax.hostPort(address) + ": " + e.getMessage(), e);
        }
        issuer = URI.create("https://" + HeaderSyntax.hostPort(server.getAddress()));
        endpoints = new IdentityEndpoints(settings, grants, issuer);
        server.setHttpsConfigurator(new HttpsConfigurator(tls));
        server.setExecutor(workers);
        server.createContext("/", this::handle);
        server.start();
    }

    public URI issuer() {
        return issuer;
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            Answer answer = answer(exchange);
            byte[] body = answer.body().getBytes(UTF_8);
            exchange.getResponseHeaders().set(answer.header(), answer.value());
            exchange.getResponseHeaders().set("Cache-Control", "no-store");
            exchange.sendResponseHeaders(answer.status(), body.length == 0 ? -1 : body.length);
            if (body.length > 0) {
                exchange.getResponseBody().write(body);
            }
        }
    }

    private Answer answer(HttpExchange exchange) throws IOException {
        try {
            return endpoints.answer(
                    exchange.getRequestMethod(),
                    exchange.getRequestURI().getRawPath(),
                    parameters(requireNonNullElse(exchange.getRequestURI().getRawQuery(), "")),
                    parameters(new String(exchange.getRequestBody().readNBytes(MAX_PARAMETERS_LENGTH + 1), UTF_8)));
        } catch (IllegalArgumentException e) {
            return Answer.error(400, "invalid_request", "the parameters are malformed or too long");
        }
    }

    private static Map<String, String> parameters(String encoded) {
        if (encoded.length() > MAX_PARAMETERS_LENGTH) {
            throw new IllegalArgumentException();
        }
        Map<String, String> parameters = new HashMap<>();
        for (String pair : encoded.split("&", -1)) {
            String[] halves = pair.split("=", 2);
            if (halves.length == 2) {
                parameters.put(URLDecoder.decode(halves[0], UTF_8), URLDecoder.decode(halves[1], UTF_8));
            }
        }
        return parameters;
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
