package io.mcdata.testkit.internal.documents;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.xcap.XcapPaths;
import io.mcdata.testkit.internal.documents.ServedDocuments.Bearer;
import io.mcdata.testkit.internal.documents.ServedDocuments.Document;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ssl.SSLContext;

/** Serves the lab's documents by HTTPS, with entity tags. All but the UE initial configuration need a bearer token. */
public final class XcapServer {
    private static final String INITIAL_PATH = "ue.xml";
    private static final String ROOT_PATH = "xcap-root";
    private static final int MAX_BODY_READ = 16 * 1024;
    private static final int MAX_REMEMBERED = 1_000;

    private record Answer(int status, Optional<Document> document) {
        static Answer of(int status) {
            return new Answer(status, Optional.empty());
        }
    }

    private final ClientThreads threads = new ClientThreads("mcdata-lab");
    private final ExecutorService workers = Executors.newFixedThreadPool(4, threads.factory("documents"));
    private final Map<String, Integer> forcedStatuses = new ConcurrentHashMap<>();
    private final Deque<String> requests = new ArrayDeque<>();
    private final ServedDocuments documents;
    private final HttpsServer server;
    private final URI base;

    public XcapServer(ServedDocuments documents, InetSocketAddress address, SSLContext tls) {
        this.documents = documents;
        try {
            server = HttpsServer.create(address, 64);
        } catch (IOException e) {
            throw new UncheckedIOException(
                    "cannot listen on " + HeaderSyntax.hostPort(address) + ": " + e.getMessage(), e);
        }
        InetAddress host =
                address.getAddress().isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : address.getAddress();
        base = URI.create("https://"
                + HeaderSyntax.hostPort(new InetSocketAddress(
                        host.getHostAddress(), server.getAddress().getPort())) + "/");
        server.setHttpsConfigurator(new HttpsConfigurator(tls));
        server.setExecutor(workers);
        server.createContext("/", this::handle);
        server.start();
    }

    public URI initialConfigurationUrl() {
        return base.resolve(INITIAL_PATH);
    }

    public URI root() {
        return base.resolve(ROOT_PATH);
    }

    /** Answers each GET whose path holds that text with the status. The status 200 ends that. */
    public void force(String pathPart, int status) {
        forcedStatuses.compute(pathPart, (part, before) -> status == 200 ? null : status);
    }

    public synchronized List<String> requests() {
        return List.copyOf(requests);
    }

    private synchronized void remember(String request) {
        if (requests.size() == MAX_REMEMBERED) {
            requests.removeFirst();
        }
        requests.addLast(request);
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            String path = XcapPaths.decoded(exchange.getRequestURI().getRawPath());
            Answer answer = answer(exchange, path);
            String line = Printable.line(exchange.getRequestMethod() + " /" + path + ": " + answer.status);
            remember(line);
            documents.texts().lab().log().accept(line);
            if (answer.status == 401) {
                exchange.getResponseHeaders().set("WWW-Authenticate", "Bearer error=\"invalid_token\"");
            }
            answer.document.ifPresent(document -> exchange.getResponseHeaders().set("ETag", quotedTag(document)));
            if (answer.status != 200) {
                exchange.sendResponseHeaders(answer.status, -1);
                return;
            }
            Document document = answer.document.orElseThrow();
            byte[] body = document.text().getBytes(UTF_8);
            exchange.getResponseHeaders().set("Content-Type", "application/vnd." + document.subtype() + "+xml");
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
        }
    }

    private Answer answer(HttpExchange exchange, String path) throws IOException {
        String body = new String(exchange.getRequestBody().readNBytes(MAX_BODY_READ), UTF_8);
        boolean isGet = exchange.getRequestMethod().equals("GET");
        Optional<Integer> forced = forcedStatuses.entrySet().stream()
                .filter(entry -> isGet && path.contains(entry.getKey()))
                .map(Map.Entry::getValue)
                .findFirst();
        if (forced.isPresent()) {
            return Answer.of(forced.get());
        }
        if (isGet && path.equals(INITIAL_PATH)) {
            String text = documents.texts().initialConfiguration(root());
            return unlessHeld(exchange, new Document("3gpp.mcptt-ue-init-config", text, Set.of()));
        }
        String given = requireNonNullElse(exchange.getRequestHeaders().getFirst("Authorization"), "");
        Optional<Bearer> bearer =
                given.matches("(?i)Bearer \\S+") ? documents.bearer(given.substring(7)) : Optional.empty();
        if (bearer.isEmpty()) {
            return Answer.of(401);
        }
        Document document = path.startsWith(ROOT_PATH + "/")
                ? documents.find(path.substring(ROOT_PATH.length() + 1)).orElse(null)
                : null;
        if (document == null) {
            return Answer.of(404);
        } else if (!bearer.get().isAmong(document.readers())) {
            return Answer.of(403);
        } else if (isGet) {
            return unlessHeld(exchange, document);
        } else if (exchange.getRequestMethod().equals("POST") && body.contains("get-excluding-memberlist")) {
            String text = document.text().replaceFirst("(?s)<list>.*</list>", "");
            return new Answer(200, Optional.of(new Document(document.subtype(), text, document.readers())));
        }
        return Answer.of(405);
    }

    private static Answer unlessHeld(HttpExchange exchange, Document document) {
        boolean held = quotedTag(document).equals(exchange.getRequestHeaders().getFirst("If-None-Match"));
        return new Answer(held ? 304 : 200, Optional.of(document));
    }

    private static String quotedTag(Document document) {
        return "\"" + document.entityTag() + "\"";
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
