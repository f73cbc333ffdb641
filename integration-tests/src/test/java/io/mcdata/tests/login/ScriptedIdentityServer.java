package io.mcdata.tests.login;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.mcdata.oidc.OidcLogin;
import io.mcdata.oidc.OidcLoginBuilder;
import io.mcdata.testing.TestCertificate;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;

/** An identity server on loopback whose answers a test sets. By default a login at it succeeds. */
final class ScriptedIdentityServer implements AutoCloseable {
    /** In a Location, {@code STATE} stands for the state of the login. */
    record Answer(int status, String location, String body) {
        static Answer page(String body) {
            return new Answer(200, "", body);
        }

        static Answer redirect(String location) {
            return new Answer(302, location, "");
        }
    }

    static final Answer CODE = Answer.redirect("http://127.0.0.1/cb?code=the-code&state=STATE");
    static final String INPUTS = "<input name=u><input type=password name=p>";

    final Map<String, Supplier<Answer>> answers = new ConcurrentHashMap<>();

    /** Each request as its method, its path and its body, with a space between them. */
    final List<String> requests = new CopyOnWriteArrayList<>();

    final List<String> authorizations = new CopyOnWriteArrayList<>();
    final ECKey key = new ECKeyGenerator(Curve.P_256).generate();
    final URI issuer;
    volatile String query = "";

    private final HttpsServer server =
            HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 8);

    ScriptedIdentityServer() throws Exception {
        issuer = URI.create("https://127.0.0.1:" + server.getAddress().getPort());
        on("GET /idms/authorize", Answer.page("<form method=post action=/login>" + INPUTS + "</form>"));
        on("POST /login", CODE);
        on(
                "GET /.well-known/openid-configuration",
                Answer.page("{\"issuer\":\"%s\",\"jwks_uri\":\"%1$s/keys\"}".formatted(issuer)));
        on("GET /keys", Answer.page(new JWKSet(key).toString()));
        issue(signed(claims(), key));
        server.setHttpsConfigurator(
                new HttpsConfigurator(TestCertificate.forLoopback().context()));
        server.createContext("/", this::handle);
        server.start();
    }

    void on(String request, Answer answer) {
        answers.put(request, () -> answer);
    }

    JWTClaimsSet.Builder claims() {
        return new JWTClaimsSet.Builder()
                .issuer(issuer.toString())
                .audience(List.of("other", "console"))
                .expirationTime(Date.from(Instant.now().plusSeconds(600)))
                .claim("mcptt_id", LabLogins.ANN);
    }

    static String signed(JWTClaimsSet.Builder claims, ECKey key) throws JOSEException {
        SignedJWT token = new SignedJWT(new JWSHeader(JWSAlgorithm.ES256), claims.build());
        token.sign(new ECDSASigner(key));
        return token.serialize();
    }

    void issue(String idToken) {
        on("POST /token", tokens("first", ",\"refresh_token\":\"the-refresh\",\"id_token\":\"" + idToken + "\""));
    }

    static Answer tokens(String accessToken, String more) {
        return Answer.page("{\"token_type\":\"bearer\",\"access_token\":\"" + accessToken + "\"" + more + "}");
    }

    OidcLoginBuilder login() throws Exception {
        return OidcLogin.builder()
                .endpoints(issuer.resolve("/idms/authorize"), issuer.resolve("/token"))
                .sslContext(TestCertificate.forLoopback().anonymousContext())
                .clientId("console")
                .redirectUri(LabLogins.REDIRECT)
                .user("ann")
                .password(() -> "hush");
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            String request =
                    exchange.getRequestMethod() + " " + exchange.getRequestURI().getPath();
            requests.add(request + " " + new String(exchange.getRequestBody().readAllBytes(), UTF_8));
            authorizations.addAll(exchange.getRequestHeaders().getOrDefault("Authorization", List.of()));
            if (String.valueOf(exchange.getRequestURI().getRawQuery()).contains("state=")) {
                query = exchange.getRequestURI().getRawQuery();
            }
            Answer answer =
                    answers.getOrDefault(request, () -> new Answer(404, "", "")).get();
            if (!answer.location.isEmpty()) {
                String state = query.replaceFirst(".*\\bstate=([^&]*).*", "$1");
                exchange.getResponseHeaders().set("Location", answer.location.replace("STATE", state));
            }
            exchange.sendResponseHeaders(answer.status, 0);
            exchange.getResponseBody().write(answer.body.getBytes(UTF_8));
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
