package io.mcdata.testkit.internal.idms;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.testkit.internal.idms.Grants.Grant;
import io.mcdata.testkit.internal.idms.Grants.TokenPair;
import java.net.URI;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.bouncycastle.crypto.digests.SHA256Digest;

/** Answers the requests of OpenID Connect's code flow with PKCE (TS 33.180 Annex B), for public clients. */
final class IdentityEndpoints {
    /** The form has no action, so that it is posted to the URL that holds the authentication request. */
    private static final String FORM = """
            <!DOCTYPE html>
            <html lang="en"><title>MCData lab</title>
            <form method="post">
            <p>%s</p>
            <label>Name <input name="username" autofocus></label>
            <label>Password <input type="password" name="password"></label>
            <button>Log in</button>
            </form></html>
            """;

    /** An HTTP response with one header. */
    record Answer(int status, String header, String value, String body) {
        static Answer json(int status, Map<String, ?> members) {
            return new Answer(status, "Content-Type", "application/json", IdTokenSigner.json(members));
        }

        static Answer error(int status, String code, String description) {
            return json(status, Map.of("error", code, "error_description", description));
        }

        static Answer form(String prompt) {
            return new Answer(200, "Content-Type", "text/html; charset=utf-8", FORM.formatted(prompt));
        }
    }

    private final IdentitySettings settings;
    private final Grants grants;
    private final URI issuer;
    private final IdTokenSigner signer = new IdTokenSigner();

    IdentityEndpoints(IdentitySettings settings, Grants grants, URI issuer) {
        this.settings = settings;
        this.grants = grants;
        this.issuer = issuer;
    }

    Answer answer(String method, String path, Map<String, String> query, Map<String, String> form) {
        return switch (method + " " + path) {
            case "GET /.well-known/openid-configuration" -> discovery();
            case "GET /keys" -> Answer.json(200, signer.keySet());
            case "GET " + IdentityServer.AUTHORISATION_PATH ->
                refusalOf(query).orElse(Answer.form("Log in to the MCData lab."));
            case "POST " + IdentityServer.AUTHORISATION_PATH -> refusalOf(query).orElseGet(() -> logIn(query, form));
            case "POST " + IdentityServer.TOKEN_PATH -> token(form);
            default -> Answer.error(404, "invalid_request", "there is no such endpoint");
        };
    }

    private Answer discovery() {
        return Answer.json(
                200,
                Map.of(
                        "issuer",
                        issuer,
                        "authorization_endpoint",
                        issuer + IdentityServer.AUTHORISATION_PATH,
                        "token_endpoint",
                        issuer + IdentityServer.TOKEN_PATH,
                        "jwks_uri",
                        issuer + "/keys",
                        "response_types_supported",
                        List.of("code"),
                        "subject_types_supported",
                        List.of("public"),
                        "code_challenge_methods_supported",
                        List.of("S256"),
                        "id_token_signing_alg_values_supported",
                        List.of("ES256")));
    }

    /** Checks an authentication request. An unknown client or redirect URI gets no redirect (RFC 6749 4.1.2.1). */
    private Optional<Answer> refusalOf(Map<String, String> request) {
        URI registered = settings.clients().get(request.getOrDefault("client_id", ""));
        if (registered == null) {
            return Optional.of(Answer.error(400, "invalid_request", "the client ID is not registered"));
        } else if (!anyPort(registered.toString()).equals(anyPort(request.getOrDefault("redirect_uri", "")))) {
            return Optional.of(Answer.error(400, "invalid_request", "the redirect URI is not registered"));
        } else if (!"code".equals(request.get("response_type"))
                || !"S256".equals(request.get("code_challenge_method"))
                || !request.containsKey("code_challenge")) {
            return Optional.of(redirect(request, "error=invalid_request"));
        }
        return List.of(request.getOrDefault("scope", "").split(" ", -1)).contains("openid")
                ? Optional.empty()
                : Optional.of(redirect(request, "error=invalid_scope"));
    }

    /** Leaves out the port of a loopback redirect URI, which the client may choose (RFC 8252 7.3). */
    private static String anyPort(String uri) {
        return uri.replaceFirst("^(http://(127\\.0\\.0\\.1|\\[::1])):\\d{1,5}(?=/|$)", "$1");
    }

    private Answer logIn(Map<String, String> request, Map<String, String> form) {
        return grants.logIn(form.getOrDefault("username", ""), form.getOrDefault("password", ""), request)
                .map(code -> redirect(request, "code=" + code))
                .orElse(Answer.form("The name or the password is wrong."));
    }

    private static Answer redirect(Map<String, String> request, String result) {
        String uri = request.getOrDefault("redirect_uri", "");
        String state = URLEncoder.encode(request.getOrDefault("state", ""), UTF_8);
        return new Answer(302, "Location", uri + (uri.contains("?") ? "&" : "?") + result + "&state=" + state, "");
    }

    private Answer token(Map<String, String> form) {
        Optional<TokenPair> issued = switch (form.getOrDefault("grant_type", "")) {
            case "authorization_code" ->
                grants.redeem(form.getOrDefault("code", ""))
                        .filter(grant -> matches(grant, form))
                        .map(grants::issueTokens);
            case "refresh_token" ->
                grants.refresh(form.getOrDefault("refresh_token", ""), form.getOrDefault("client_id", ""));
            default -> Optional.empty();
        };
        return issued.map(tokens -> Answer.json(
                        200,
                        Map.of(
                                "access_token", tokens.accessToken(),
                                "token_type", "Bearer",
                                "expires_in", settings.tokenLifetime().toSeconds(),
                                "refresh_token", tokens.refreshToken(),
                                "id_token", idToken(tokens.grant()))))
                .orElse(Answer.error(400, "invalid_grant", "the grant is unknown, used, expired or revoked"));
    }

    private static boolean matches(Grant grant, Map<String, String> form) {
        byte[] verifier = form.getOrDefault("code_verifier", "").getBytes(UTF_8);
        byte[] hash = new byte[32];
        SHA256Digest digest = new SHA256Digest();
        digest.update(verifier, 0, verifier.length);
        digest.doFinal(hash, 0);
        return IdTokenSigner.base64(hash).equals(grant.request.get("code_challenge"))
                && form.getOrDefault("client_id", "").equals(grant.request.get("client_id"))
                && form.getOrDefault("redirect_uri", "").equals(grant.request.get("redirect_uri"));
    }

    private String idToken(Grant grant) {
        long now = settings.date().get().getEpochSecond();
        Map<String, Object> claims = new HashMap<>(Map.of(
                "iss",
                issuer,
                "sub",
                grant.account.name(),
                "aud",
                grant.request.getOrDefault("client_id", ""),
                "iat",
                now,
                "exp",
                now + settings.tokenLifetime().toSeconds(),
                "acr",
                "3gpp:acr:password",
                "mcdata_id",
                grant.account.mcDataId()));
        Optional.ofNullable(grant.request.get("nonce")).ifPresent(nonce -> claims.put("nonce", nonce));
        return signer.sign(claims);
    }
}
